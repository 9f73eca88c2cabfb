"""A large load is rehearsed while others go on writing. Here they write just before it is published."""

import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analyses.intervals.verification import verify
from analyses.models import Hold
from analyses.reports.rewinding import Rewind
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from tests.valves.importing.helpers import OPERATOR, attempt, load, record
from valves import chains, changelog
from valves.access import Actor
from valves.importing import loading, reversal
from valves.models import ChangeRecord, Event, Valve
from valves.private_copy.dialects import execute
from valves.rehearsing import rehearsal
from valves.services.sites import change_site

LAST_YEAR = months_ago(12)
NEW_VALVES = "tag,set_pressure,pressure_unit,serial\nNEW-1,10,barg,S-100\nNEW-2,12,barg,S-200\n"
HISTORY = f"tag,date,as_found_pressure\nPSV-1,{LAST_YEAR},10.1\nPSV-2,{LAST_YEAR},10.2\n"


class Meanwhile:
    """Runs one piece of work after each rehearsal, and counts the rehearsals."""

    def __init__(self, monkeypatch):
        self.work, self.rehearsals = [], 0
        published = rehearsal.Rehearsal.published

        def after_other_work(*arguments):
            self.rehearsals += 1
            if self.work:
                self.work.pop(0)()
            return published(*arguments)

        monkeypatch.setattr(loading, "FEW_ROWS", 0)
        monkeypatch.setattr(rehearsal.Rehearsal, "published", after_other_work)

    def __call__(self, *work):
        self.work += work


@pytest.fixture
def meanwhile(monkeypatch, db):
    yield Meanwhile(monkeypatch)
    assert verify(lambda name: None) == []


@pytest.fixture
def valves(site):
    valves = [add_valve(site, f"PSV-{number}", current_interval_months=24) for number in (1, 2, 3)]
    standing_of(valves[0])
    return valves


def days_tested(valve):
    return list(valve.events.filter(voided=False).order_by("date").values_list("date", flat=True))


def test_a_save_on_another_valve_costs_no_second_rehearsal(meanwhile, valves):
    meanwhile(lambda: add_test(valves[2], 1))
    load(HISTORY, NEW_VALVES)
    assert meanwhile.rehearsals == 1
    assert [days_tested(valve) for valve in valves] == [[LAST_YEAR], [LAST_YEAR], [months_ago(1)]]
    assert not standing_of(Valve.objects.get(tag="NEW-2")).stale


def test_a_valve_that_both_wrote_keeps_both_and_is_judged_on_both(meanwhile, valves):
    meanwhile(lambda: add_test(valves[0], 1, did_not_open=True, as_found=None, overhauled=False))
    stored = load(HISTORY).stored
    assert meanwhile.rehearsals == 1
    assert days_tested(valves[0]) == [LAST_YEAR, months_ago(1)]
    assert Event.objects.filter(source_import=stored.pk).count() == 2
    assert standing_of(valves[0]).needs_repair
    assert standing_of(valves[1]).due == months_ago(-12)


def test_an_edit_meanwhile_is_not_overwritten_by_the_copy(meanwhile, valves):
    meanwhile(lambda: edit_valve(valves[0], manufacturer="Acme"))
    load("tag,description\nPSV-1,Drum\nPSV-2,Column\n")
    assert Valve.objects.values_list("description", "manufacturer").get(tag="PSV-1") == ("Drum", "Acme")


def test_a_row_whose_effect_has_changed_is_rehearsed_again(meanwhile, valves):
    meanwhile(lambda: edit_valve(valves[0], set_pressure=7))
    outcome = load(HISTORY)
    assert meanwhile.rehearsals == 2
    assert valves[0].events.get().outcome == "fail_to_open"
    assert any("1 failed to open" in notice for notice in outcome.report.notices)


def test_another_result_logged_meanwhile_for_that_day_is_a_conflict_and_nothing_loads(meanwhile, valves):
    meanwhile(lambda: add_test(valves[0], LAST_YEAR, 14))
    assert not attempt(HISTORY).accepted
    assert list(Event.objects.values_list("as_found_pressure", flat=True)) == [14]


def test_a_tag_added_meanwhile_is_not_added_twice(meanwhile, site):
    meanwhile(lambda: add_valve(site, "new-1"))
    assert load(NEW_VALVES).report.count_table()["valves"] == {"added": 1, "changed": 1, "unchanged": 0, "refused": 0}
    assert site.valves.count() == 2


def test_a_serial_that_fails_meanwhile_takes_its_need_for_repair_to_the_new_tag(meanwhile, valves):
    meanwhile(lambda: add_test(valves[0], 1, 14, overhauled=False, serial="S-100"))
    load(NEW_VALVES)
    assert list(Hold.objects.values_list("kind", "valve__tag")) == [("serial", "NEW-1")]


def test_a_longer_interval_is_held_as_one_change_of_the_import(meanwhile, valves):
    due = standing_of(valves[0]).due
    meanwhile(lambda: edit_valve(valves[2], current_interval_months=36))
    stored = load("tag,current_interval_months\nPSV-1,48\nPSV-2,48\n").stored
    changes = dict(Hold.objects.values_list("change", "source_import"))
    assert sorted(changes.values(), key=bool) == [None, stored.pk]
    assert [standing_of(valve).due for valve in valves] == [due] * 3


def test_a_load_that_is_overtaken_again_and_again_takes_the_lock(meanwhile, site):
    meanwhile(*(lambda code=code: change_site(Actor.system(), site, currency=code) for code in ("EUR", "USD", "NOK")))
    load(NEW_VALVES)
    assert (meanwhile.rehearsals, site.valves.count()) == (loading.MOST_REHEARSALS, 2)
    assert not ChangeRecord.objects.exclude(branch=None).exists()


def test_reversing_takes_back_the_load_and_not_what_others_did_during_it(meanwhile, valves):
    meanwhile(lambda: (add_test(valves[0], 1), add_test(valves[2], 1)))
    stored = load(HISTORY).stored
    stored.reversal_reason = "Wrong file"
    with changelog.writing(stored.site):
        reversal.reverse(OPERATOR, stored)
    assert [days_tested(valve) for valve in valves] == [[months_ago(1)], [], [months_ago(1)]]


def test_a_load_counts_from_when_it_was_published(meanwhile, valves, site):
    moments = []
    meanwhile(lambda: (add_test(valves[2], 1), moments.append(timezone.now())))
    load(NEW_VALVES)
    assert len(Rewind.to(site, moments[0])(site.valves.all())) == 3
    since = changelog.committed_since([site], moments[0]).exclude(valve=None)
    assert set(since.values_list("valve__tag", flat=True)) == {"NEW-1", "NEW-2"}
    assert not changelog.committed_since([site], timezone.now() + datetime.timedelta(seconds=1)).exists()


def test_a_file_for_two_sites_and_a_new_one_loads_whole(meanwhile, site, other_site):
    rows = "".join(f"{name},PSV-9\n" for name in (site.name, other_site.name.upper(), "East works"))
    assert load(f"site,tag\n{rows}", actor=Actor.command_line()).stored.sites.count() == 3
    assert ChangeRecord.objects.filter(object_type=chains.JOIN).count() == Valve.objects.count() == 3


def test_a_preview_writes_to_no_real_table_and_leaves_no_copy(valves):
    before, tables = (record(), ChangeRecord.objects.count()), connection.introspection.table_names()
    with CaptureQueriesContext(connection) as captured:
        assert load(HISTORY, NEW_VALVES, dry_run=True).report.total("added") == 4
    copied = set()
    for sql in (query["sql"].split("times: ")[-1] for query in captured):
        named = next((table for table in tables if f'"{table}"' in sql.partition("(")[0]), None)
        if sql.startswith("CREATE TEMPORARY TABLE"):
            copied.add(named)
        elif named and sql.startswith(("INSERT", "UPDATE", "DELETE")):
            assert named in copied, sql
    assert "valves_event" in copied
    assert (record(), ChangeRecord.objects.count()) == before
    assert connection.introspection.table_names() == tables


@pytest.mark.parametrize(
    ("tampering", "finding"),
    [
        ("DELETE FROM valves_changerecord WHERE id = {last}", "joined to it are missing or were altered"),
        ("UPDATE valves_changerecord SET actor = 'someone else' WHERE id = {last}", "entry {last} was altered"),
        ("UPDATE valves_changerecord SET branch = NULL WHERE id = {last}", "entry {last} was altered"),
        ("UPDATE valves_changerecord SET object_id = 0 WHERE object_type = 'valves.branch'", "never joined"),
    ],
)
def test_verify_finds_a_branch_that_was_altered(monkeypatch, site, tampering, finding):
    monkeypatch.setattr(loading, "FEW_ROWS", 0)
    load(NEW_VALVES)
    last = ChangeRecord.objects.exclude(branch=None).first().pk
    execute(tampering.format(last=last))
    assert finding.format(last=last) in "\n".join(verify(lambda name: None))
