import datetime

import pytest
from django.core.exceptions import ValidationError

from analyses.intervals.review.holds import accept_hold, reject_hold
from analyses.intervals.verification import verify
from analyses.models import Hold
from tests.analyses.intervals.holds.steps import (
    SECOND_APPROVER,
    SHUTDOWN,
    SYSTEM,
    approve,
    defer,
    load,
    log,
    reverse,
    void,
)
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from valves.integrity import check_record
from valves.services.events import correct_event


def position(valve):
    standing = standing_of(valve)
    return standing.due, standing.held


def open_kinds():
    return sorted(Hold.objects.filter(ended_at=None).values_list("kind", flat=True))


@pytest.fixture
def ammonia(site):
    """Its next test is due in 2 months, and its replacement in 6."""
    valve = add_valve(
        site, statutory_rule="ammonia_refrigeration", installed=months_ago(54), current_interval_months=12
    )
    add_test(valve, 10)
    return valve


@pytest.mark.parametrize(
    "edit",
    [
        {"statutory_rule": ""},
        {"statutory_rule": "uk_steam_plant"},
        {"installed": months_ago(11)},
    ],
)
def test_a_replacement_that_is_not_yet_the_due_date_is_held_through_a_routine_test(ammonia, edit):
    edit_valve(ammonia, **edit)
    assert (position(ammonia), open_kinds()) == ((months_ago(-2), True), ["replacement"])
    add_test(ammonia, 0)
    approve(ammonia, 12)
    assert (*position(ammonia), standing_of(ammonia).due_basis) == (months_ago(-6), True, "replacement")
    with pytest.raises(ValidationError, match="has not been accepted"):
        defer(ammonia)
    assert verify() == list(check_record()) == []
    accept_hold(SECOND_APPROVER, Hold.objects.get())
    assert position(ammonia) == (months_ago(-12), False)


def test_a_replacement_ends_the_hold_only_if_the_valve_still_has_its_rule(site, ammonia):
    edit_valve(ammonia, installed=months_ago(11))
    log(ammonia, "overhaul", 1)
    assert open_kinds() == []
    edit_valve(ammonia, statutory_rule="")
    log(ammonia, "overhaul")
    assert Hold.objects.get(ended_at=None).due == months_ago(-60)


@pytest.mark.parametrize(("fields", "test"), [({}, "test"), (SHUTDOWN, "full_stroke")])
def test_a_rule_that_was_taken_off_follows_each_test_until_it_is_put_back(site, fields, test):
    valve = add_valve(site, statutory_rule="nbic_boiler", installed=months_ago(9), current_interval_months=24, **fields)
    edit_valve(valve, statutory_rule="")
    assert (position(valve), open_kinds()) == ((months_ago(-3), True), ["rule"])
    reject_hold(SECOND_APPROVER, Hold.objects.get(), "It is a boiler")
    passed = log(valve, test, 1, result="pass")
    assert (position(valve), open_kinds()) == ((months_ago(-11), True), ["rule"])
    void(passed)
    assert (position(valve), open_kinds()) == ((months_ago(-3), True), ["rule"])
    assert verify() == []
    edit_valve(valve, statutory_rule="nbic_boiler")
    assert (position(valve), open_kinds()) == ((months_ago(-3), False), [])


def test_the_calendar_year_still_holds_and_no_correction_moves_it_out(site):
    year = site.today().year
    valve = add_valve(site, statutory_rule="us_gas_pipeline", current_interval_months=24)
    add_test(valve, datetime.date(year - 2, 3, 1))
    edit_valve(valve, statutory_rule="uk_steam_boiler")
    test = add_test(valve, datetime.date(year - 1, 12, 14))
    assert position(valve) == (datetime.date(year, 12, 31), True)
    correct_event(SYSTEM, test, {"date": datetime.date(year, 1, 1)}, "Wrong day")
    assert Hold.objects.get(ended_at=None, kind="rule").due == datetime.date(year, 12, 31)


def test_a_stricter_rule_needs_no_approver(site):
    valve = add_valve(site, statutory_rule="uk_steam_plant", installed=months_ago(3), current_interval_months=24)
    edit_valve(valve, statutory_rule="nbic_boiler")
    assert position(valve) == (months_ago(-9), False)


def test_reversing_the_import_that_gave_a_rule_is_held(site, engineer):
    valve = add_valve(site, installed=months_ago(3), current_interval_months=12)
    reverse(engineer, load(engineer, site, "tag,statutory_rule\nPSV-1,uk_steam_plant\n"))
    assert (position(valve), open_kinds()) == ((months_ago(-9), True), ["rule"])
