"""The dashboard, the plan and the serials are kept between requests, and must never be out of date."""

import datetime
import random
import re

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from analyses.intervals.assessments import keeping
from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.intervals.review.holds import accept_holds
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.models import Standing
from analyses.planning import serials
from analyses.planning.turnarounds import change_turnaround, pin_valves, release_pins
from tests.analyses.intervals.holds import steps
from tests.analyses.planning.plans import days_ahead, stop_in, valve_due
from tests.plant import add_test, add_valve, edit_valve
from valves import changelog
from valves.jobs.running import run_waiting_jobs
from valves.models import Site

PAGES = ("/", "/review/", "/turnarounds/", "/turnarounds/valves/", "/serials/")


def shown(browser):
    return [re.sub(r'csrfmiddlewaretoken" value="\w+"', "", browser.get(path).text) for path in PAGES]


def shown_afresh(browser):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(KeptUntilChanged, "__call__", lambda kept, site: kept._work_out(site))
        return shown(browser)


def test_every_kind_of_change_shows_at_once(site, pages, engineer, approver):
    valve, late = valve_due(site, "A", 400, serial="S-1"), steps.overdue_valve(site, "B")
    early, browser = stop_in(site, 100), pages(engineer)

    def adopt_a_policy():
        version = propose_figures(engineer, site, {"acceptable_below.4": 1e-9}, "Stricter")
        run_waiting_jobs()
        adopt_policy(approver, version)

    changes = {
        "a turnaround": lambda: stop_in(site, 300),
        "a pin": lambda: pin_valves(engineer, early, [valve.pk]),
        "a pin released": lambda: release_pins(engineer, site, [valve.pk]),
        "a turnaround moved": lambda: change_turnaround(engineer, early, {"starts_on": days_ahead(5)}),
        "a tag and a serial": lambda: edit_valve(valve, tag="C", serial="S-2"),
        "a deferral": lambda: steps.defer(late),
        "a held date": lambda: edit_valve(valve, current_interval_months=60),
        "a hold accepted": lambda: accept_holds(approver, site, site.holds.all(), ""),
        "an approval": lambda: steps.approve(valve),
        "a failure": lambda: steps.fail_in_place(valve, serial="S-3"),
        "a voided test": lambda: steps.void(valve.events.get()),
        "a load": lambda: steps.load(engineer, site, "tag,serial\nD,S-4\n"),
        "a policy": adopt_a_policy,
    }
    run_waiting_jobs()
    for name, change in changes.items():
        before = shown(browser)
        change()
        assert before != shown(browser) == shown_afresh(browser), name
        run_waiting_jobs()
        assert shown(browser) == shown_afresh(browser), f"{name}, once assessed"


@pytest.fixture
def count_stale():
    return KeptUntilChanged(lambda site: [Standing.objects.filter(site=site, stale=True).count()])


def test_an_answer_outlasts_a_change_at_another_site(site, other_site, count_stale):
    first = count_stale(site)
    add_valve(other_site)
    assert count_stale(other_site) == [1]
    assert count_stale(site) is first


def test_an_assessment_that_logs_nothing_still_ends_an_answer(site, count_stale):
    valve = add_valve(site)
    run_waiting_jobs()
    edit_valve(valve, status="out_of_service")
    Standing.objects.update(stale=True)
    assert count_stale(site) == [1]
    last_entry = keeping.state_of(site).last_entry
    run_waiting_jobs()
    assert keeping.state_of(site).last_entry == last_entry
    assert count_stale(site) == [0]


def test_an_answer_ends_with_the_day(site, monkeypatch):
    today_at = KeptUntilChanged(lambda site: site.today())
    tomorrow = today_at(site) + datetime.timedelta(days=1)
    monkeypatch.setattr(Site, "today", lambda site: tomorrow)
    assert today_at(site) == tomorrow


def test_a_change_that_was_rolled_back_is_not_taken_for_the_next(site):
    tags = KeptUntilChanged(lambda site: [valve.tag for valve in site.valves.all()])
    with transaction.atomic():
        add_valve(site, "A")
        assert tags(site) == ["A"]
        transaction.set_rollback(True)
    add_valve(site, "B")
    assert tags(site) == ["B"]


def test_nothing_is_kept_in_the_middle_of_a_change(site, count_stale):
    with changelog.writing():
        midway = count_stale(site)
    assert count_stale(site) is not midway


@pytest.mark.parametrize("path", PAGES)
def test_a_second_look_takes_fewer_queries(site, pages, viewer, path):
    add_test(add_valve(site), 3, serial="S-1")
    browser, counts = pages(viewer), []
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[1] < counts[0]
    assert counts[1] <= 12


def test_a_wide_search_of_serials_agrees_with_a_narrow_one(site, other_site, monkeypatch):
    for place in (site, other_site):
        add_test(add_valve(place, "A", serial="S-1"), 30, serial="s-2")
        add_test(add_valve(place, "B"), 3, serial="S-1")
        add_valve(place, "C", serial="T-1")
    narrow = serials.serials_of(site, "s-")
    monkeypatch.setattr(serials, "_FEW_VALVES", 0)
    assert serials.serials_of(site, "s-") == narrow
    assert len(narrow) == 2


def test_only_the_valves_that_changed_are_caught_up_with(site, engineer, monkeypatch):
    first, second = add_valve(site, "A"), add_valve(site, "B")
    run_waiting_jobs()
    kept = KeptUntilChanged(lambda site: "everything", lambda site, earlier, changed: changed)
    assert kept(site) == "everything"
    add_test(second, 3)
    assert kept(site) == {second.pk}
    run_waiting_jobs()
    assert kept(site) == {second.pk}
    stop_in(site, 100)
    assert kept(site) == "everything"
    monkeypatch.setattr(keeping, "FEW_CHANGES", 1)
    for valve in (first, second):
        add_test(valve, 2)
    assert kept(site) == "everything"


def test_serials_that_are_caught_up_with_are_as_if_traced_afresh(site):
    chance, names = random.Random(1), ["", *(f"S-{number}" for number in range(6))]
    valves = [add_valve(site, f"PSV-{number}") for number in range(5)]
    for months in range(40, 0, -1):
        valve, serial = chance.choice(valves), chance.choice(names)
        if chance.random() < 0.5:
            add_test(valve, months, serial=serial)
        elif chance.random() < 0.3 and (event := valve.events.filter(voided=False).first()):
            steps.void(event)
        else:
            edit_valve(valve, serial=serial)
        assert serials.serials_of(site) == serials._trace_the_site(site)
