import datetime

import pytest
from django.core.exceptions import ValidationError

from analyses.intervals.verification import verify
from analyses.models import Hold
from tests.analyses.intervals.holds.steps import RISKY, SYSTEM, approve, defer, fail_in_place, log, overdue_valve, void
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from valves.services.events import correct_event
from valves.services.sign_off import sign_off
from valves.services.sites import change_site


def position(valve):
    standing = standing_of(valve)
    return standing.due, standing.needs_repair, standing.held


@pytest.fixture
def sign(site, approver):
    """Turns second sign-off on, and signs a test."""
    change_site(SYSTEM, site, second_sign_off=True)
    site.refresh_from_db()
    return lambda test: sign_off(approver, site, {test.pk: None})


def test_no_approval_or_deferral_passes_a_rule_and_taking_it_off_is_held(site):
    year = site.today().year
    valve = add_valve(site, statutory_rule="us_gas_pipeline", current_interval_months=24)
    add_test(valve, datetime.date(year - 1, 11, 14))
    with pytest.raises(ValidationError, match="statutory maximum, 15 months"):
        approve(valve, 18)
    approve(valve, 15)
    assert position(valve) == (datetime.date(year, 12, 31), False, False)
    with pytest.raises(ValidationError, match="by its statutory maximum or rule"):
        defer(valve, days=1)
    edit_valve(valve, statutory_rule="")
    approve(valve, 24)
    assert position(valve) == (datetime.date(year, 12, 31), False, True)


def test_the_signature_is_the_new_evidence(site, technician, sign):
    valve = add_valve(site, installed=months_ago(20), current_interval_months=12)
    test = add_test(valve, 0, actor=technician)
    assert position(valve) == (months_ago(8), False, False)
    correct_event(SYSTEM, test, {"as_found_pressure": 10.1}, "Misread")
    sign(test)
    assert position(valve) == (months_ago(-12), False, False)
    assert verify() == []


def test_a_signature_ends_a_held_date_and_the_unsigned_test_does_not(site, technician, sign):
    valve = add_valve(site, installed=months_ago(20), current_interval_months=12)
    edit_valve(valve, current_interval_months=24)
    test = add_test(valve, 0, actor=technician)
    assert position(valve) == (months_ago(8), False, True)
    sign(test)
    assert position(valve) == (months_ago(-24), False, False)


@pytest.mark.parametrize(
    ("found", "correction"),
    [
        ({"as_found_pressure": 14}, {"as_found_pressure": 10}),
        ({"as_left_pressure": 14}, {"as_left_pressure": 10}),
    ],
)
def test_a_signature_does_not_clear_a_failure_that_was_corrected_away(site, technician, sign, found, correction):
    valve = add_valve(site, installed=months_ago(3))
    test = add_test(valve, 1, actor=technician, **found)
    correct_event(SYSTEM, test, correction, "Misread")
    sign(test)
    assert position(valve)[1:] == (True, True)


def test_signing_a_corrected_date_again_still_takes_an_approver(site, technician, sign):
    valve = add_valve(site, installed=months_ago(30), current_interval_months=12)
    test = add_test(valve, 20, actor=technician)
    sign(test)
    correct_event(SYSTEM, test, {"date": months_ago(1)}, "Wrong year")
    sign(test)
    due, _, held = position(valve)
    assert held
    assert due <= months_ago(8)


def test_restoring_protection_is_evidence_and_voiding_the_finding_is_not(site):
    restored, voided = (add_valve(site, tag, installed=months_ago(3)) for tag in "AB")
    findings = [log(valve, "external_check", 1, not_protecting=True) for valve in (restored, voided)]
    assert position(restored) == (months_ago(1), True, False)
    with pytest.raises(ValidationError, match="not protecting anything"):
        defer(restored)
    log(restored, "external_check", restored=True)
    void(findings[1])
    assert position(restored) == (months_ago(-9), False, False)
    assert position(voided) == (months_ago(1), True, True)
    assert Hold.objects.count() == 1


@pytest.mark.parametrize("edited_first", [True, False])
def test_restoring_protection_brings_in_no_later_date_that_the_finding_hid(site, edited_first):
    valve = overdue_valve(site)
    if edited_first:
        edit_valve(valve, current_interval_months=48)
    log(valve, "external_check", 10, not_protecting=True)
    edit_valve(valve, current_interval_months=48)
    log(valve, "external_check", restored=True)
    assert position(valve) == (months_ago(8), False, True)
    assert Hold.objects.count() == 1


def test_restoring_protection_does_not_clear_a_failure_that_was_voided_meanwhile(site):
    valve = add_valve(site, installed=months_ago(6))
    failure = fail_in_place(valve, 3)
    log(valve, "external_check", 2, not_protecting=True)
    void(failure)
    log(valve, "external_check", restored=True)
    assert position(valve) == (months_ago(3), True, True)


def under_review(site, tag="PSV-1", **values):
    """Its recommended date is in force, and its risk sets that."""
    fields = {"consequence": 2, "equipment": RISKY, "installed": months_ago(2), "current_interval_months": 60}
    valve = add_valve(site, tag, **fields | {"test_cost": 4000} | values)
    log(valve, "process_change", 1)
    return valve


def test_voiding_frequent_lifts_is_held(site):
    valve = under_review(site)
    free = standing_of(valve).due
    lifts = log(valve, "lift", lift_count=6, reseated=True)
    due = standing_of(valve).due
    void(lifts)
    assert due < free
    assert position(valve) == (due, False, True)


@pytest.mark.parametrize("leaving", [{"spare": True}, {"status": "retired"}, {"parallel_group": ""}])
def test_a_valve_is_reassessed_when_its_partner_leaves_and_held_when_one_joins(site, leaving):
    group = {"parallel_group": "V-1", "orifice": "D"}
    valve = under_review(site, **group)
    alone = standing_of(valve)
    partner = add_valve(site, "PSV-2", installed=months_ago(1), **group | {"orifice": "T"})
    beside = standing_of(valve)
    assert (beside.due, beside.held, beside.held_from > alone.due) == (alone.due, True, True)
    edit_valve(partner, **leaving)
    assert position(valve) == (alone.due, False, False)
    assert standing_of(valve).likelihood_per_year == alone.likelihood_per_year
    assert verify() == []
