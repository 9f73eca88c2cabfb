import pytest

from analyses.methods.fleet import Policy
from analyses.methods.fleet.due import Approved, in_force
from tests.snapshots import at, event, popped, result


def due(found, months=None, seen=()):
    force = in_force(found, months and Approved(months, seen), Policy())
    return force.due and force.due.isoformat(), force.basis


def test_the_approved_interval_comes_before_the_registers_and_that_before_twelve_months():
    assert due(result(current_interval_months=30), 48) == (at(48), "approved")
    assert due(result(current_interval_months=30)) == (at(30), "register")
    assert due(result()) == (at(12), "fallback")


def test_a_recommendation_alone_never_makes_the_date_later():
    found = result(popped(24), popped(60), current_interval_months=24)
    assert (found["recommended_months"], due(found)) == (48, (at(84), "register"))


def test_the_code_and_the_statutory_maximum_cap_any_interval():
    assert due(result(), 96) == (at(60), "code")
    assert due(result(current_interval_months=36, max_interval_months=14)) == (at(14), "valve_maximum")
    assert due(result(popped(119, method="in_situ")), 24) == (at(120), "deadline")


@pytest.mark.parametrize("trigger", [popped(24, 1.2), event(0, "process_change"), event(24, "design_change")])
def test_after_a_failure_or_change_the_earlier_date_holds_until_reviewed(trigger):
    found = result(trigger, current_interval_months=48)
    assert due(found) == due(found, 48) == (found["recommended_due"], "held")
    assert due(found, 48, found["triggers"])[1] == "approved"


def test_no_approval_lifts_a_repair():
    found = result(popped(24, 1.4, overhauled=False))
    assert due(found, 48, found["triggers"]) == (at(24), "repair")


def test_repair_and_recovery_bind_an_incomplete_valve():
    unrated = {"consequence": None, "current_interval_months": 48}
    assert due(result(popped(24, 1.4, overhauled=False), **unrated)) == (at(24), "repair")
    assert due(result(popped(24, 1.4), **unrated)) == (at(36), "held")
    assert due(result(popped(80, 1.4), popped(160, 1.4), **unrated)) == (at(166), "held")


def test_a_valve_with_no_start_has_no_date():
    assert due(result(installed=None)) == (None, "no_start")
