from datetime import date

import pytest
from django.core.exceptions import ValidationError

from tests.valves.importing.helpers import OPERATOR, load, record
from valves.errors import Conflict
from valves.models import Event, Site, Valve
from valves.quality.checks import CHECKS
from valves.quality.services import mend

SOUND = {
    "set_pressure": "10 barg",
    "consequence": "3",
    "installed": "2015-01-01",
    "mawp": "145.04 psig",
    "serial": "n/a",
    "valve_type": "pilot",
    "severity": "mild",
    "clean_service": "yes",
    "discharge": "flare",
    "demand_cases": "fire",
    "damage_class": "minor",
    "sil": "0",
    "occupancy": "0",
    "current_interval_months": "24",
}
# For each check: how the valve BAD differs from a sound one, its event if any, and the values that mend it.
FLAWS = {
    "consequence": ({"consequence": ""}, "", {"consequence": 2}),
    "set-pressure": ({"set_pressure": ""}, "", {"set_pressure": 5, "pressure_unit": "barg"}),
    "start": ({"installed": ""}, "test,NA", {"installed": date(2015, 1, 1)}),
    "above-mawp": ({"mawp": "10.5 bara"}, "", {"mawp_unit": "barg"}),
    "unit-slip": ({}, "test,145", {"pressure_unit": "psig"}),
    "untested-overhaul": ({}, "overhaul,", {"as_found_pressure": 10.1}),
    "severe-and-clean": ({"severity": "severe"}, "", {"clean_service": False}),
    "valve-type": ({"valve_type": ""}, "", {"valve_type": "pilot"}),
    "severity": ({"severity": ""}, "", {"severity": "mild"}),
    "discharge": ({"discharge": ""}, "", {"discharge": "flare"}),
    "clean-service": ({"clean_service": ""}, "", {"clean_service": False}),
    "demand-cases": ({"demand_cases": "", "mawp": "", "damage_class": ""}, "", {"demand_cases": [{"case": "fire"}]}),
    "damage-class": ({"damage_class": ""}, "", {"damage_class": "none"}),
    "sil": ({"sil": ""}, "", {"sil": 0}),
    "occupancy": ({"occupancy": ""}, "", {"occupancy": 0.5}),
    "current-interval-months": ({"current_interval_months": ""}, "", {"current_interval_months": 12}),
}
pytestmark = pytest.mark.django_db


def plant(event="", **valves):
    rows = [",".join([tag, *(SOUND | differences).values()]) for tag, differences in ({"GOOD": {}} | valves).items()]
    history = "tag,date,event,as found\nGOOD,2020-01-01,test,10\n" + (f"BAD,2020-01-01,{event}\n" if event else "")
    load("\n".join([",".join(["tag", *SOUND]), *rows]), history)
    return Site.objects.get()


def found(site):
    return {key: list(rows) for key, check in CHECKS.items() if (rows := check.find(site))}


@pytest.mark.parametrize(
    "key", sorted(set(CHECKS) - {"shared-serial", "shared-external-id", "valve-failure-rate", "target-pfd"})
)
def test_each_flaw_is_found_by_its_own_check_and_can_be_mended(key):
    differences, event, values = FLAWS[key]
    site = plant(event, BAD=differences)
    assert list(found(site)) == [key]
    (row,) = found(site)[key]
    assert getattr(row, "valve", row).tag == "BAD"
    assert set(values) <= set(CHECKS[key].fields)
    mend(OPERATOR, site, CHECKS[key], {row.pk: values}, "From the certificate")
    assert key not in found(site)


def test_one_serial_in_two_places_is_found_in_any_case():
    site = plant(A={"serial": "x7"}, B={"serial": "X7"}, C={"serial": "X8"})
    first, second = found(site)["shared-serial"]
    assert (first.tag, second.tag) == ("A", "B")
    mend(OPERATOR, site, CHECKS["shared-serial"], {first.pk: {"serial": "X9"}}, "")
    assert not found(site)


def test_one_external_id_on_two_valves_is_found_whatever_its_zeros_and_an_import_says_so():
    site = plant(A={}, B={}, C={})
    load("tag,external_id,status\nA,4711,in_service\nB,4712,in_service\nC,4712,retired\n", site=site)
    assert not found(site)
    report = load("tag,external_id\nB,0004711\n", site=site).report
    assert "2 valves have the external ID 4711: A, B. See Data quality." in report.notices
    first, second = found(site)["shared-external-id"]
    assert (first.tag, second.tag) == ("A", "B")
    mend(OPERATOR, site, CHECKS["shared-external-id"], {second.pk: {"external_id": "4713"}}, "")
    assert not found(site)


def test_one_bad_value_saves_nothing_and_names_its_valve():
    site = plant(A={"sil": ""}, B={"sil": ""})
    before, (first, second) = record(), found(site)["sil"]
    with pytest.raises(ValidationError, match="B: "):
        mend(OPERATOR, site, CHECKS["sil"], {first.pk: {"sil": 1}, second.pk: {"sil": 9}}, "")
    assert record() == before


def test_what_a_colleague_has_mended_is_not_overwritten():
    site = plant()
    with pytest.raises(Conflict):
        mend(OPERATOR, site, CHECKS["sil"], {Valve.objects.get().pk: {"sil": 1}}, "")


def test_correcting_a_test_needs_a_reason():
    site = plant("test,145", BAD={})
    with pytest.raises(ValidationError, match="reason"):
        mend(
            OPERATOR, site, CHECKS["unit-slip"], {Event.objects.get(valve__tag="BAD").pk: {"pressure_unit": "psig"}}, ""
        )
