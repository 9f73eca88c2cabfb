"""A large load is rehearsed while others go on writing. Here they write just before it is published."""

import datetime

import pytest
from django.apps import apps
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analyses.actions.models import Action
from analyses.actions.services import save_settings
from analyses.intervals.assessments.storing import reassess
from analyses.intervals.verification import verify
from analyses.models import Hold, Standing
from analyses.reports.rewinding import Rewind
from analyses.rounds.check_settings import change_settings
from analyses.rounds.models import HeldStart
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from tests.valves.importing.helpers import OPERATOR, attempt, load, record
from valves import chains, changelog
from valves.access import Actor
from valves.importing import loading, reversal
from valves.jobs.running import run_waiting_jobs
from valves.models import ChangeRecord, Event, InspectionGrade, Valve
from valves.private_copy.dialects import execute
from valves.rehearsing.differences import Differences
from valves.rehearsing.overlap import NOT_SETTINGS
from valves.services.sites import change_site

LAST_YEAR = months_ago(12)
NEW_VALVES = "tag,set_pressure,pressure_unit,serial\nNEW-1,10,barg,S-100\nNEW-2,12,barg,S-200\n"
FAILURE = f"tag,date,as_found_pressure,overhauled\nPSV-1,{LAST_YEAR},14,no\n"
HISTORY = f"tag,date,as_found_pressure\nPSV-1,{LAST_YEAR},10.1\nPSV-2,{LAST_YEAR},10.2\n"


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


def test_a_valve_that_was_assessed_meanwhile_is_stale_again_with_the_loads_failure(meanwhile, valves):
    add_test(valves[0], 24)
    meanwhile(run_waiting_jobs)
    load(FAILURE)
    assert Standing.objects.get(pk=valves[0].pk).stale
    assert standing_of(valves[0]).needs_repair


def test_visual_checks_turned_on_meanwhile_hold_a_date_that_the_load_makes_later(meanwhile, valves, site):
    meanwhile(lambda: change_settings(OPERATOR, site, enabled=True))
    load(f"tag,installed\nPSV-1,{LAST_YEAR}\n")
    assert HeldStart.objects.get().counts_from == valves[0].installed


def test_the_loads_actions_follow_settings_changed_meanwhile(meanwhile, valves, site):
    meanwhile(lambda: save_settings(OPERATOR, site, {"owner": "Workshop"}))
    load(FAILURE)
    assert Action.objects.get().owner == "Workshop"


def test_what_is_known_to_be_no_setting_is_named_as_the_log_names_it():
    assert NOT_SETTINGS - {model._meta.label_lower for model in apps.get_models()} == {chains.JOIN}


def test_a_load_that_starts_again_reads_the_sites_settings_again(meanwhile, valves, site):
    meanwhile(lambda: change_site(OPERATOR, site, second_sign_off=True))
    assert any("waits for a second person" in notice for notice in load(HISTORY, site=site).report.notices)


def test_a_group_that_a_valve_left_meanwhile_is_worked_out_without_it(meanwhile, valves):
    edit_valve(valves[0], parallel_group="Drum")
    meanwhile(lambda: edit_valve(valves[0], parallel_group=""))
    load("tag,set_pressure,pressure_unit,parallel_group\nNEW-1,11,barg,Drum\n")
    assert not Valve.objects.get(tag="NEW-1").further_valve


def test_a_row_goes_to_the_valve_that_was_given_its_number_meanwhile(meanwhile, valves):
    edit_valve(valves[0], external_id="1001")
    meanwhile(lambda: (edit_valve(valves[0], external_id="1002"), edit_valve(valves[1], external_id="1001")))
    load(f"external_id,date,as_found_pressure\n1001,{LAST_YEAR},10.1\n")
    assert Event.objects.get().valve == valves[1]


def test_rows_that_the_database_numbers_do_not_clash_with_those_added_meanwhile(meanwhile, valves, site):
    add_test(valves[0], 12)
    meanwhile(lambda: (add_test(valves[2], 1), reassess(site, [valves[2].pk])))
    load("tag,current_interval_months\nPSV-1,48\n")
    assert InspectionGrade.objects.filter(valve__in=[valves[0], valves[2]]).values("valve").distinct().count() == 2
    assert meanwhile.rehearsals == 1


def test_a_refusal_that_nobody_else_caused_is_logged_and_not_rehearsed_again(meanwhile, site, monkeypatch, caplog):
    def refuse(*arguments, **options):
        raise IntegrityError("a fault of our own")

    monkeypatch.setattr(Differences, "insert", refuse)
    load(NEW_VALVES)
    assert (meanwhile.rehearsals, site.valves.count()) == (1, 2)
    assert "a fault of our own" in caplog.text


@pytest.mark.parametrize("few_rows", [0, 1000])
def test_reversing_leaves_alone_a_site_that_the_file_only_named(monkeypatch, few_rows, engineer, valves, other_site):
    monkeypatch.setattr(loading, "FEW_ROWS", few_rows)
    theirs = add_test(add_valve(other_site), 1)
    rows = "".join(f"{site},PSV-1,{LAST_YEAR},10\n" for site in (valves[0].site, other_site))
    stored = load(f"site,tag,date,as_found_pressure\n{rows}", actor=engineer, skip_invalid=True).stored
    stored.reversal_reason = "Wrong file"
    with changelog.writing():
        reversal.reverse(OPERATOR, stored)
    assert list(Event.objects.filter(voided=False)) == [theirs]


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
