import datetime

import pytest
from django.db.models import Max
from django.utils import timezone

from analyses.intervals.holds.selectors import waiting_holds
from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.review.deferrals import approve_deferral, request_deferral
from analyses.intervals.review.holds import accept_hold
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from tests.analyses.intervals.holds import steps
from tests.analyses.maintenance.exports import DAY, DONE, DUE, valve_due
from tests.analyses.rounds.steps import GAG, check, turn_on
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from tests.valves.importing.helpers import load
from valves.access import Actor
from valves.choices import Role
from valves.jobs.running import run_waiting_jobs
from valves.models import ChangeRecord, Site
from valves.services.events import correct_event, void_events
from valves.services.people import set_role


class Poller:
    """Each call gives the rows that changed since the last, by tag."""

    def __init__(self, client, resource):
        self.client, self.url, self.since = client, f"/api/v1/{resource}/", timezone.now()

    def __call__(self):
        page = self.client.get(self.url, {"changed_since": self.since}).json()
        self.since = page["as_of"]
        return {row["tag"]: row for row in page["results"]}

    def dates(self):
        return {tag: datetime.date.fromisoformat(row["standing"]["due"]) for tag, row in self().items()}


@pytest.fixture
def poller(api, viewer):
    return lambda resource: Poller(api(viewer, read_only=True), resource)


def test_a_date_that_the_worker_moves_comes_after_the_test_that_caused_it(site, other_site, poller):
    valve, _ = valve_due(site, "A"), valve_due(site, "UNCHANGED")
    poll = poller("valves")
    valve_due(other_site, "ELSEWHERE")
    assert poll() == {}
    add_test(valve, DONE)
    assert poll.dates() == {"A": DUE}
    moved = standing_of(valve).due
    assert moved > DUE
    assert poll.dates() == {"A": moved}
    assert poll() == {}


def test_a_date_that_an_approver_releases_from_a_hold_comes(site, approver, poller):
    valve = valve_due(site, "A")
    edit_valve(valve, current_interval_months=30)
    assert standing_of(valve).due == DUE
    poll = poller("valves")
    accept_hold(approver, waiting_holds(site).get())
    assert poll.dates()["A"] > DUE


def test_a_date_that_an_approval_or_a_policy_moves_comes(site, engineer, approver, poller):
    valve = add_valve(site, "A", installed=months_ago(1))
    first = standing_of(valve).due
    version = propose_figures(engineer, site, {"fallback_interval_months": 9}, "Insurer's advice")
    run_waiting_jobs()
    adopt_policy(approver, version)
    poll = poller("valves")
    run_waiting_jobs()
    by_policy = poll.dates()["A"]
    proposal = propose_interval(engineer, valve, interval_months=6, justification="Fouling")
    poll()
    approve_interval(approver, proposal)
    assert poll.dates()["A"] < by_policy < first


def test_a_deferral_comes_when_it_is_granted_and_when_it_runs_out(site, engineer, approver, poller, monkeypatch):
    valve = add_valve(site, "A", current_interval_months=24, installed=months_ago(25))
    end = standing_of(valve).due + 60 * DAY
    deferral = request_deferral(engineer, valve, deferred_to=end, kind="simplified", reason="no_shutdown")
    poll = poller("valves")
    approve_deferral(approver, deferral)
    assert poll()["A"]["standing"]["deferred_to"] == str(end)
    monkeypatch.setattr(Site, "today", lambda site: end)
    assert poll() == {}
    monkeypatch.setattr(Site, "today", lambda site: end + DAY)
    assert poll()["A"]["standing"]["state"] == "overdue"


def test_an_event_comes_when_it_is_logged_corrected_and_voided(site, engineer, poller):
    valve, _ = valve_due(site, "A"), valve_due(site, "UNCHANGED")
    poll = poller("events")
    test = add_test(valve, DONE)
    assert poll()["A"]["id"] == test.pk
    correct_event(engineer, test, {"as_found_pressure": 10.2}, "Misread")
    assert poll()["A"]["as_found_pressure"] == 10.2
    void_events(engineer, site, [test.pk], "The wrong valve")
    assert [row["voided"] for row in poll().values()] == [True]
    assert poll() == {}


@pytest.mark.parametrize("resource", ["valves", "events"])
def test_every_row_of_a_site_comes_once_the_reader_is_let_in(site, other_site, viewer, poller, resource):
    valve_due(site, "KNOWN")
    valve_due(other_site, "NEW TO THEM")
    poll = poller(resource)
    assert poll() == {}
    set_role(Actor.system(), other_site, viewer.user, Role.VIEWER)
    assert list(poll()) == ["NEW TO THEM"]
    assert poll() == {}


def test_a_copy_that_is_kept_by_polling_follows_every_kind_of_change(site, engineer, viewer, api, poller):
    poll, copy, records = poller("valves"), {}, []
    valve, late = valve_due(site, "A"), steps.overdue_valve(site, "B")
    changes = {
        "a deferral": lambda: steps.defer(late),
        "a held date": lambda: edit_valve(valve, current_interval_months=60),
        "an approval": lambda: steps.approve(valve),
        "a failure": lambda: steps.fail_in_place(valve),
        "a voided test": lambda: steps.void(valve.events.latest("pk")),
        "a gag": lambda: (turn_on(site), check(valve, GAG)),
        "a gag removed": lambda: check(valve, restored=True),
        "a load": lambda: records.append(steps.load(engineer, site, f"tag,date,as_found (barg)\nB,{DONE},10\n")),
        "a load reversed": lambda: steps.reverse(engineer, records.pop()),
    }
    for name, change in changes.items():
        for step in (change, run_waiting_jobs):
            step()
            copy |= {tag: row["standing"] | {"stale": None} for tag, row in poll().items()}
            rows = api(viewer).get("/api/v1/valves/").json()["results"]
            assert copy == {row["tag"]: row["standing"] | {"stale": None} for row in rows}, name


def test_a_large_import_comes_though_its_entries_were_stamped_before_the_last_poll(site, poller, monkeypatch):
    monkeypatch.setattr("valves.importing.loading.FEW_ROWS", 0)
    poll = poller("valves")
    load("tag\nA\nB\n", site=site)
    poll.since = ChangeRecord.objects.exclude(valve=None).aggregate(last=Max("at"))["last"]
    poll.since += datetime.timedelta(microseconds=1)
    assert list(poll()) == ["A", "B"]


def test_rows_that_change_between_pages_shift_no_other_and_come_with_the_next_poll(site, api, viewer):
    client, since = api(viewer), timezone.now()
    valves = [add_valve(site, tag) for tag in "DCBA"]
    query = {"changed_since": since, "status": "in_service", "page_size": 2}
    first = client.get("/api/v1/valves/", query).json()
    edit_valve(valves[0], status="retired")
    edit_valve(valves[1], tag="Z")
    second = client.get(first["next"]).json()
    assert [row["tag"] for row in first["results"] + second["results"]] == ["D", "C", "B", "A"]
    assert (first["count"], second["next"], second["as_of"]) == (4, None, first["as_of"])
    again = client.get("/api/v1/valves/", {"changed_since": second["as_of"]}).json()
    assert [row["tag"] for row in again["results"]] == ["D", "Z"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("valves/?changed_since=yesterday", "changed_since"),
        ("valves/?changed_since=", "changed_since"),
        ("valves/?changed_since=0001-01-01T00:00:00Z", "changed_since"),
        ("valves/?changed_since=2026-01-01T00:00:00Z&page=2", "page"),
        ("valves/?changed_since=2026-01-01T00:00:00Z&colour=red", "colour"),
        ("events/?after=3", "changed_since"),
        ("equipment/?changed_since=2026-01-01T00:00:00Z", "changed_since"),
    ],
)
def test_a_poll_that_cannot_be_answered_safely_is_refused(api, viewer, query, field):
    response = api(viewer).get(f"/api/v1/{query}")
    assert (response.status_code, list(response.json())) == (400, [field])
