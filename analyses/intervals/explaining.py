"""A stored assessment's working, in its site's dates and its valve's own pressure unit."""

from analyses.methods.fleet import explain
from analyses.methods.fleet.explanation import Explanation, GaugeUnit
from analyses.models import Assessment
from valves.models import Site, Valve
from valves.pressure import PressureUnit, from_barg


def own_unit(valve: Valve) -> str:
    return valve.pressure_unit or valve.vacuum_setting_unit or PressureUnit.BARG.value


def gauge_unit(valve: Valve) -> GaugeUnit:
    """A ratio is of gauge pressures, so a valve that is set in psia is worked in psig."""
    unit = PressureUnit(f"{own_unit(valve)[:-1]}g")
    return GaugeUnit(str(unit.label), from_barg(1, unit))


def explanation_of(assessment: Assessment, valve: Valve, site: Site) -> Explanation:
    policy = assessment.policy.policy
    return explain(assessment.snapshot, policy, site.date_text, assessment.method_version, gauge_unit(valve))
