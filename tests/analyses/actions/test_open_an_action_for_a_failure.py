import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import valves.importing.loading
from analyses.actions.models import Action
from analyses.actions.services import (
    close_action,
    open_action,
    reopen_action,
    save_action,
    save_settings,
    withdraw_action,
)
from analyses.intervals.verification import verify
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from tests.valves.importing.helpers import OPERATOR, attempt, load
from valves import changelog
from valves.access import Actor
from valves.importing import staging
from valves.services.event_checks import EventDraft
from valves.services.events import correct_event, log_event, log_events, void_events

SYSTEM = Actor.system()
IN_PLACE = {"method": "in_situ"}


def days_ago(days):
    return months_ago(0) - datetime.timedelta(days=days)


def triggers():
    return [action.trigger for action in Action.objects.order_by("pk")]


@pytest.mark.parametrize(
    ("found", "trigger", "days"),
    [
        ({"as_found_pressure": 11.01}, "dangerous", 30),
        ({"did_not_open": True}, "dangerous", 30),
        ({"as_found_pressure": 8.99} | IN_PLACE, "open_defect", 60),
        ({"as_found_pressure": 10, "leaked": True, "overhauled": False}, "open_defect", 60),
        ({"leaked": True}, "open_defect", 60),
        ({"as_found_pressure": 10, "as_left_pressure": 11.01}, "left_high", 30),
        ({"as_found_pressure": 10, "as_left_pressure": 10.6, "band_high": 1.05}, "left_high", 30),
        ({"kind": "overhaul", "as_left_pressure": 1.2, "pressure_unit": "MPag"}, "left_high", 30),
        ({"kind": "lift", "reseated": False}, "open_defect", 60),
        ({"kind": "external_check", "not_protecting": True}, "not_protecting", 0),
    ],
)
def test_bad_news_opens_one_action_with_an_owner_and_a_date(site, technician, engineer, approver, found, trigger, days):
    valve = add_valve(site)
    for _ in range(2):
        event = log_event(engineer if "band_high" in found else technician, valve, {"date": days_ago(3)} | found)
    action = Action.objects.get()
    assert (action.event, action.trigger, action.owner, action.due) == (event, trigger, "engineer", days_ago(-days))


@pytest.mark.parametrize(
    "found",
    [
        {"as_found_pressure": 11},
        {"as_found_pressure": 9} | IN_PLACE,
        {"as_found_pressure": 10, "leaked": True},
        {"kind": "lift", "reseated": True},
        {"kind": "lift"},
        {"kind": "external_check"},
    ],
)
def test_good_news_and_a_defect_mended_on_the_bench_open_none(site, found):
    log_event(SYSTEM, add_valve(site), {"date": days_ago(3)} | found)
    assert triggers() == []


def test_a_failed_stroke_opens_one(site):
    valve = add_valve(site, kind="shutdown", valve_failures_per_year=0.01, target_pfd=0.01)
    log_event(SYSTEM, valve, {"date": days_ago(3), "kind": "partial_stroke", "result": "fail"})
    assert triggers() == ["dangerous"]


def test_waiting_for_sign_off_delays_no_action_and_makes_no_mended_leak_a_defect(site, technician):
    site.second_sign_off = True
    changelog.save(SYSTEM, site)
    assert add_test(add_valve(site), 0, 10, leaked=True, actor=technician).awaits_sign_off
    add_test(add_valve(site, "PSV-2"), 0, 14, actor=technician)
    assert triggers() == ["dangerous"]


@pytest.mark.parametrize(
    ("between", "trigger"),
    [
        ([{"as_found_pressure": 10}], "repeated_failure"),
        ([{"as_found_pressure": 10}, {"leaked": True}], "repeated_failure"),
        ([{"as_found_pressure": 10}, {"as_found_pressure": 10}], "dangerous"),
        ([{"kind": "design_change"}], "dangerous"),
    ],
)
def test_a_repeat_is_what_the_calculation_calls_one(site, between, trigger):
    valve = add_valve(site)
    add_test(valve, 60, 14)
    for number, found in enumerate(between):
        log_event(SYSTEM, valve, {"date": months_ago(40 - number)} | found)
    assert add_test(valve, 0, 14).action.trigger == trigger
    assert standing_of(valve).repeated_failure == (trigger == "repeated_failure")


def test_a_mended_failure_is_history_after_the_sites_number_of_days(site, engineer):
    add_test(add_valve(site), days_ago(91), 14)
    assert triggers() == []
    add_test(add_valve(site, "PSV-2"), days_ago(90), 14)
    save_settings(engineer, site, {"history_days": 400, "owner": "Inspection", "dangerous_days": 7})
    add_test(add_valve(site, "PSV-3"), days_ago(400), 14)
    assert [(each.valve.tag, each.owner, each.due) for each in Action.objects.all()] == [
        ("PSV-3", "Inspection", days_ago(-7)),
        ("PSV-2", "engineer", days_ago(-30)),
    ]


REGISTER = "tag,set_pressure,pressure_unit,installed\n" + "".join(f"{tag},10,barg,2000-01-01\n" for tag in "ABCDEF")
HISTORY = f"""tag,date,method,as found (barg)
A,2005-01-01,bench,14
A,2007-01-01,bench,14
A,2009-01-01,bench,10
B,2005-01-01,in_situ,14
B,2006-01-01,in_situ,10
B,2007-01-01,in_situ,10
B,2008-01-01,in_situ,14
B,2009-01-01,in_situ,10
C,2005-01-01,in_situ,8
C,2009-01-01,in_situ,10
D,2009-01-01,in_situ,8
E,2005-01-01,bench,14
E,2009-01-01,bench,14
F,{days_ago(10)},bench,14
"""


@pytest.mark.parametrize("few_rows", [0, 1000], ids=["rehearsed", "direct"])
def test_a_long_history_opens_only_what_is_recent_or_still_stands(site, monkeypatch, few_rows):
    monkeypatch.setattr(valves.importing.loading, "FEW_ROWS", few_rows)
    assert attempt(REGISTER, HISTORY, dry_run=True).accepted
    assert triggers() == []
    stored = load(REGISTER, HISTORY).stored
    load(REGISTER, HISTORY)
    assert {(each.valve.tag, each.event.date, each.trigger) for each in Action.objects.all()} == {
        ("B", datetime.date(2008, 1, 1), "dangerous"),
        ("D", datetime.date(2009, 1, 1), "open_defect"),
        ("E", datetime.date(2009, 1, 1), "repeated_failure"),
        ("F", days_ago(10), "dangerous"),
    }
    staging.ask_reversal(OPERATOR, stored, "Wrong file")
    staging.carry_out(OPERATOR, stored.pk, stored.version)
    assert [(each.state, "Wrong file" in each.close_out) for each in Action.objects.all()] == [("withdrawn", True)] * 4
    assert verify() == []


def test_many_failures_take_no_more_queries_than_one(site):
    def queries_for(tags):
        drafts = [EventDraft(add_valve(site, tag).pk, {"date": days_ago(1), "did_not_open": True}) for tag in tags]
        with CaptureQueriesContext(connection) as captured:
            log_events(SYSTEM, site, drafts)
        return sum("actions_action" in query["sql"] for query in captured)

    assert queries_for("A") == queries_for("BCDEFGHIJ")
    assert len(triggers()) == 10


def test_a_failure_from_before_an_upgrade_opens_nothing_when_its_valve_is_worked_on(site, monkeypatch):
    valve = add_valve(site)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr("analyses.actions.watching.ActionWatch.settle", lambda watch: None)
        add_test(valve, 1, 14, **IN_PLACE)
    edit_valve(valve, consequence=2)
    log_event(SYSTEM, valve, {"date": days_ago(0), "kind": "external_check"})
    assert standing_of(valve).needs_repair
    assert triggers() == []


def test_a_test_that_waited_for_a_set_pressure_opens_one_once_it_is_judged(site):
    valve = add_valve(site, set_pressure=None)
    add_test(valve, 0, 14, pressure_unit="barg")
    assert triggers() == []
    edit_valve(valve, set_pressure=10, pressure_unit="barg")
    assert triggers() == ["dangerous"]


def test_an_action_follows_its_event_through_corrections(site, engineer):
    test = add_test(add_valve(site), 0, 10, **IN_PLACE)

    def corrected_to(as_found):
        correct_event(engineer, test, {"as_found_pressure": as_found}, "Misread")
        action = Action.objects.get()
        return action.trigger, action.state, action.due, action.description.split()[0]

    assert corrected_to(8) == ("open_defect", "open", days_ago(-60), "Repair")
    assert corrected_to(14) == ("dangerous", "open", days_ago(-30), "Find")
    assert corrected_to(10)[1] == "withdrawn"
    assert corrected_to(8) == ("open_defect", "open", days_ago(-30), "Repair")
    close_action(engineer, Action.objects.get(), "Reset", cause="spring")
    assert corrected_to(8.5)[1] == corrected_to(10)[1] == "done"
    assert corrected_to(14)[:2] == ("dangerous", "open")
    withdraw_action(engineer, Action.objects.get(), "Covered by another")
    assert corrected_to(15)[1] == "withdrawn"
    assert verify() == []


def test_voiding_a_failure_withdraws_its_action_and_the_next_is_no_longer_a_repeat(site, engineer):
    valve = add_valve(site)
    first, second = add_test(valve, 2, 14), add_test(valve, 1, 14)
    save_action(engineer, second.action, {"description": "Ask the maker"})
    void_events(engineer, site, [first.pk], "Another valve's test")
    assert [(each.trigger, each.state, each.close_out) for each in Action.objects.order_by("pk")] == [
        ("dangerous", "withdrawn", "Its event was voided: Another valve's test"),
        ("dangerous", "open", ""),
    ]
    assert Action.objects.get(event=second).description == "Ask the maker"
    reopen_action(engineer, first.action)
    add_test(valve, 0)
    assert Action.objects.get(event=first).state == "open"


def test_a_visual_checks_finding_has_one_action_until_the_check_is_voided(site, technician, engineer):
    valve = add_valve(site)
    check = log_event(technician, valve, {"date": days_ago(0), "kind": "external_check"})
    action = open_action(technician, valve, "Drain blocked. " * 50, event=check)
    assert open_action(technician, valve, "Sent again", event=check) == action
    add_test(valve, 1)
    assert Action.objects.get().state == "open"
    void_events(engineer, site, [check.pk], "Wrong valve")
    assert Action.objects.get().state == "withdrawn"
