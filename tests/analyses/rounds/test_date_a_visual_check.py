import datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from analyses.intervals.verification import verify
from analyses.methods.months import months_after
from analyses.rounds.check_settings import change_settings
from analyses.rounds.due import STATES, Calendar, calendar_of, due_counts, start_of, with_start
from analyses.rounds.holding import accept_later_date
from analyses.rounds.models import HeldStart
from tests.analyses.rounds.steps import check, check_due, turn_on
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from tests.valves.importing.helpers import load
from valves.access import Actor
from valves.errors import Conflict
from valves.importing import loading
from valves.models import Event, Site, Valve
from valves.services.events import correct_event, log_event, void_events

DAY = datetime.timedelta(days=1)


def test_a_site_has_no_check_dates_until_it_turns_them_on_and_its_test_dates_stay(site, engineer):
    valve = add_valve(site, installed=datetime.date(2015, 8, 31))
    test_due = standing_of(valve).due
    assert calendar_of(site) is due_counts(site) is None
    change_settings(engineer, site, enabled=True)
    assert check_due(valve) == datetime.date(2020, 8, 31)
    assert due_counts(site) == (1, 0)
    check(valve)
    assert (due_counts(site), standing_of(valve).due) == ((0, 0), test_due)


@pytest.mark.parametrize(
    ("kind", "values", "counts"),
    [
        ("relief", {"kind": "external_check"}, True),
        ("relief", {"as_found_pressure": 10}, True),
        ("relief", {"as_found_pressure": 14}, True),
        ("relief", {"from_register": True}, True),
        ("relief", {"kind": "design_change"}, True),
        ("relief", {"notes": "It could not be reached"}, False),
        ("relief", {"kind": "process_change"}, False),
        ("relief", {"kind": "overhaul"}, False),
        ("relief", {"kind": "lift"}, False),
        ("shutdown", {"kind": "full_stroke", "result": "pass"}, True),
        ("shutdown", {"kind": "partial_stroke", "result": "pass"}, False),
    ],
)
def test_what_a_check_counts_from_in_the_database_and_in_python(site, kind, values, counts):
    turn_on(site)
    valve = add_valve(site, kind=kind)
    event = log_event(Actor.system(), valve, {"date": months_ago(6)} | values)

    def starts():
        return {with_start(Valve.objects.all()).get().check_start, start_of(valve, Event.objects.all(), None)}

    assert starts() == {event.date if counts else valve.installed}
    void_events(Actor.system(), site, [event.pk], "Another valve's")
    assert starts() == {valve.installed}


def test_a_pass_that_awaits_its_sign_off_moves_no_check_date(site, technician):
    turn_on(site)
    Site.objects.update(second_sign_off=True)
    site.refresh_from_db()
    valve = add_valve(site)
    test = add_test(valve, 1, actor=technician)
    assert test.awaits_sign_off
    assert check_due(valve) == months_after(valve.installed, 60)
    assert start_of(valve, [test], None) == valve.installed


def test_the_database_and_python_agree_on_each_state_at_the_ends_of_months(site):
    for offset in range(8):
        add_valve(site, f"A{offset}", installed=datetime.date(2023, 8, 26) + offset * DAY)
        add_valve(site, f"B{offset}", installed=datetime.date(2024, 2, 25) + offset * DAY)
    add_valve(site, "Never seen", installed=None)
    add_valve(site, "Idle", status="out_of_service")
    valves = with_start(Valve.objects.all())
    for first in (datetime.date(2023, 11, 28), datetime.date(2024, 2, 27), datetime.date(2024, 8, 27)):
        for calendar in (Calendar(6, first + days * DAY) for days in range(6)):
            for state in STATES:
                expected = {valve.tag for valve in valves if calendar.state(valve.status, valve.check_start) == state}
                assert {valve.tag for valve in valves.filter(calendar.state_filter(state))} == expected
    start = datetime.date(2023, 8, 31)
    assert Calendar(6, datetime.date(2024, 2, 29)).state("in_service", start) == "due_soon"
    assert Calendar(6, datetime.date(2024, 3, 1)).state("in_service", start) == "overdue"
    assert Calendar(6, start).state("in_service", None) == "overdue"


@pytest.mark.parametrize("change", [{"enabled": False}, {"interval_months": 25}])
def test_whatever_makes_check_dates_later_needs_an_approver_and_a_reason(site, engineer, approver, change):
    change_settings(engineer, site, enabled=True, interval_months=24)
    with pytest.raises(PermissionDenied, match="needs an approver"):
        change_settings(engineer, site, reason="Too many", **change)
    with pytest.raises(ValidationError, match="Give a reason"):
        change_settings(approver, site, **change)
    assert calendar_of(site).interval_months == 24
    change_settings(approver, site, reason="Agreed with the inspector", **change)
    assert calendar_of(site) in (None, Calendar(25, site.today()))


def test_an_engineer_cannot_start_with_more_than_the_default_or_save_over_a_colleague(site, engineer):
    with pytest.raises(PermissionDenied):
        change_settings(engineer, site, enabled=True, interval_months=61)
    seen = change_settings(engineer, site, enabled=True).version
    change_settings(engineer, site, interval_months=12, version=seen)
    with pytest.raises(Conflict):
        change_settings(engineer, site, interval_months=6, version=seen)


def test_a_later_installation_date_is_held_until_an_approver_accepts_it(site, engineer, approver):
    turn_on(site)
    valve = add_valve(site, installed=months_ago(70))
    due = check_due(valve)
    edit_valve(valve, engineer, installed=None)
    edit_valve(valve, engineer, installed=months_ago(10))
    assert check_due(valve) == due
    with pytest.raises(PermissionDenied):
        accept_later_date(engineer, valve, "It was new then")
    accept_later_date(approver, valve, "It was new then")
    assert check_due(valve) == months_after(months_ago(10), 60)
    standing_of(valve)
    assert verify(lambda name: None) == []


def test_a_corrected_event_date_is_held_until_there_is_new_evidence(site, engineer):
    turn_on(site)
    valve = add_valve(site)
    test = add_test(valve, 70)
    correct_event(engineer, test, {"date": months_ago(5)}, "Mistyped")
    assert check_due(valve) == months_after(months_ago(70), 60)
    check(valve, date=months_ago(30))  # evidence, but only of its own day
    assert check_due(valve) == months_after(months_ago(30), 60)
    check(valve)
    assert check_due(valve) == months_after(site.today(), 60)
    assert HeldStart.objects.get().counts_from is None


@pytest.mark.parametrize("few_rows", [0, 1000], ids=["on a private copy", "in place"])
def test_an_import_cannot_make_a_check_later_but_by_a_check_or_test(site, monkeypatch, few_rows):
    monkeypatch.setattr(loading, "FEW_ROWS", few_rows)
    turn_on(site)
    valve = add_valve(site, installed=datetime.date(2015, 1, 1))
    load("tag,installed\nPSV-1,2020-01-01\n", site=site)
    assert check_due(valve) == datetime.date(2020, 1, 1)
    load("tag,date,event\nPSV-1,2022-05-01,external_check\n", site=site)
    assert check_due(valve) == datetime.date(2027, 5, 1)
    standing_of(valve)
    assert verify(lambda name: None) == []
