"""Risk to people from a relief valve and from testing it (Okoh, Haugen and Vinnem, 2016, equations 4 to 7).

PLL(τ) = (f_GO + f_B/τ)(ρ + λτ/2)·C1 + (f_RIF + f_L/τ)·C2, with τ in years. Advice only: it sets no interval.
"""

import math
from dataclasses import dataclass, fields, replace

from analyses.methods.parameters import parameter, probability

# The formula takes λτ/2 for the valve's unavailability, which holds only while λτ is small.
LINEAR_EXPOSURE_LIMIT = 0.2
SENSITIVITY_FACTOR = 10


@dataclass(frozen=True)
class PersonnelRiskInputs:
    demands_per_year: float = parameter(0.5, "Demands from a blocked gas outlet", "per year", 0.0, 1000.0)
    process_shutdown_pfd: float = probability(0.0035, "PFD of the process shutdown system")
    rupture_disk_pfd: float = probability(0.0001, "PFD of the rupture disk")
    fatality_given_rupture: float = probability(0.3, "Chance of death if the vessel ruptures")
    people_exposed: float = parameter(5.0, "People exposed", "", 0.0, 10000.0)
    induced_failures_per_year: float = parameter(0.0003, "Failures induced by recertification", "per year", 0.0, 100.0)
    immediate_ignition: float = probability(0.001, "Chance of immediate ignition")
    gas_detection_pfd: float = probability(0.008, "PFD of gas detection")
    delayed_ignition_undetected: float = probability(0.016, "Chance of delayed ignition, gas not detected")
    delayed_ignition_detected: float = probability(0.004, "Chance of delayed ignition, gas detected")
    fire_detection_pfd: float = probability(0.004, "PFD of fire detection")
    emergency_shutdown_pfd: float = probability(0.09, "PFD of emergency shutdown")
    blowdown_pfd: float = probability(0.022, "PFD of blowdown")
    fatality_fire_undetected: float = probability(0.06, "Chance of death, fire not detected")
    fatality_shutdown_failed: float = probability(0.15, "Chance of death, emergency shutdown failed")
    fatality_blowdown_failed: float = probability(0.08, "Chance of death, blowdown failed")
    fatality_blowdown_worked: float = probability(0.03, "Chance of death, blowdown worked")
    fatality_delayed_undetected: float = probability(0.2, "Chance of death, delayed ignition of undetected gas")
    fatality_delayed_detected: float = probability(0.21, "Chance of death, delayed ignition of detected gas")
    leaks_per_test: float = probability(0.001, "Chance that a test causes a leak")
    blockages_per_test: float = probability(0.001, "Chance that a test leaves a block valve shut")
    test_error_unavailability: float = probability(0.01, "Chance that a test leaves the valve unable to open")
    failure_rate_per_year: float = parameter(0.025, "Rate of failure to open", "per year", 0.0, 100.0)


@dataclass(frozen=True)
class Branch:
    """One path through an event tree: each step with its probability, and the chance of death at its end."""

    steps: tuple[tuple[str, float], ...]
    fatality: float

    @property
    def probability(self) -> float:
        return math.prod(chance for _, chance in self.steps)


@dataclass(frozen=True)
class EventTree:
    initiating_event: str
    events_per_year: float
    people_exposed: float
    branches: tuple[Branch, ...]

    def branch_pll(self, branch: Branch) -> float:
        return self.events_per_year * branch.probability * branch.fatality * self.people_exposed

    @property
    def pll_per_year(self) -> float:
        return sum(map(self.branch_pll, self.branches))


@dataclass(frozen=True)
class Sensitivity:
    """The optimum with one input divided and multiplied by SENSITIVITY_FACTOR, within the input's range."""

    name: str
    label: str
    optimum_years_if_lower: float | None
    optimum_years_if_higher: float | None

    @property
    def swing(self) -> float:
        lower, higher = self.optimum_years_if_lower, self.optimum_years_if_higher
        return abs(math.log(higher) - math.log(lower)) if lower and higher else 0.0


def overpressure_tree(interval_years: float, inputs: PersonnelRiskInputs) -> EventTree:
    """The first term of equation 4. The valve's unavailability ρ + λτ/2 is a probability, so it stops at 1."""
    unavailable = min(1.0, inputs.test_error_unavailability + inputs.failure_rate_per_year * interval_years / 2)
    shutdown_fails = ("Process shutdown fails", inputs.process_shutdown_pfd)
    valve_fails = ("Relief valve stays shut", unavailable)
    branches = (
        Branch((("Process shutdown works", 1 - inputs.process_shutdown_pfd),), 0.0),
        Branch((shutdown_fails, ("Relief valve opens", 1 - unavailable)), 0.0),
        Branch((shutdown_fails, valve_fails, ("Rupture disk opens", 1 - inputs.rupture_disk_pfd)), 0.0),
        Branch(
            (shutdown_fails, valve_fails, ("Rupture disk fails", inputs.rupture_disk_pfd)),
            inputs.fatality_given_rupture,
        ),
    )
    frequency = inputs.demands_per_year + inputs.blockages_per_test / interval_years
    return EventTree("Gas outlet blocked", frequency, inputs.people_exposed, branches)


def leak_tree(interval_years: float, inputs: PersonnelRiskInputs) -> EventTree:
    """The second term of equation 4."""
    frequency = inputs.induced_failures_per_year + inputs.leaks_per_test / interval_years
    return EventTree("Leak caused by testing", frequency, inputs.people_exposed, _leak_branches(inputs))


def optimum_years(inputs: PersonnelRiskInputs) -> float | None:
    """τ* = √(2(f_B·ρ·C1 + f_L·C2) / (f_GO·λ·C1)), or None where waiting longer adds no risk. N cancels."""
    rupture = inputs.process_shutdown_pfd * inputs.rupture_disk_pfd * inputs.fatality_given_rupture
    leak = sum(branch.probability * branch.fatality for branch in _leak_branches(inputs))
    per_test = inputs.blockages_per_test * inputs.test_error_unavailability * rupture + inputs.leaks_per_test * leak
    growth = inputs.demands_per_year * inputs.failure_rate_per_year * rupture
    optimum = math.sqrt(2 * per_test / growth) if growth else math.inf
    return optimum if math.isfinite(optimum) else None


def is_beyond_formula(interval_years: float, inputs: PersonnelRiskInputs) -> bool:
    return inputs.failure_rate_per_year * interval_years > LINEAR_EXPOSURE_LIMIT


def sensitivities(inputs: PersonnelRiskInputs) -> list[Sensitivity]:
    """Every input's effect on the optimum, the strongest first."""
    rows = []
    for field in fields(inputs):
        value = getattr(inputs, field.name)
        trials = value / SENSITIVITY_FACTOR, min(value * SENSITIVITY_FACTOR, field.metadata["high"])
        lower, higher = (optimum_years(replace(inputs, **{field.name: trial})) for trial in trials)
        rows.append(Sensitivity(field.name, field.metadata["label"], lower, higher))
    return sorted(rows, key=lambda row: -row.swing)


def _leak_branches(inputs: PersonnelRiskInputs) -> tuple[Branch, ...]:
    fire = (("Ignites at once", inputs.immediate_ignition),)
    fire_seen = (*fire, ("Fire detected", 1 - inputs.fire_detection_pfd))
    shut_down = (*fire_seen, ("Emergency shutdown works", 1 - inputs.emergency_shutdown_pfd))
    gas = (("Does not ignite at once", 1 - inputs.immediate_ignition),)
    gas_unseen = (*gas, ("Gas not detected", inputs.gas_detection_pfd))
    gas_seen = (*gas, ("Gas detected", 1 - inputs.gas_detection_pfd))
    late_unseen, late_seen = inputs.delayed_ignition_undetected, inputs.delayed_ignition_detected
    return (
        Branch((*fire, ("Fire not detected", inputs.fire_detection_pfd)), inputs.fatality_fire_undetected),
        Branch(
            (*fire_seen, ("Emergency shutdown fails", inputs.emergency_shutdown_pfd)), inputs.fatality_shutdown_failed
        ),
        Branch((*shut_down, ("Blowdown fails", inputs.blowdown_pfd)), inputs.fatality_blowdown_failed),
        Branch((*shut_down, ("Blowdown works", 1 - inputs.blowdown_pfd)), inputs.fatality_blowdown_worked),
        Branch((*gas_unseen, ("Ignites later", late_unseen)), inputs.fatality_delayed_undetected),
        Branch((*gas_unseen, ("Never ignites", 1 - late_unseen)), 0.0),
        Branch((*gas_seen, ("Ignites later", late_seen)), inputs.fatality_delayed_detected),
        Branch((*gas_seen, ("Never ignites", 1 - late_seen)), 0.0),
    )
