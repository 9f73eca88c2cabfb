"""The short cuts that keep a large load quick must change nothing that it says."""

import gc

import pytest
from django.db import connection

from analyses.intervals.assessments import outlook
from tests.plant import months_ago
from tests.valves.importing.helpers import load
from valves.bulk import seldom_collecting
from valves.importing import loading
from valves.importing.writing import write_rows
from valves.jobs.running import run_waiting_jobs
from valves.rehearsing import rehearsal

pytestmark = pytest.mark.django_db

REGISTER = f"""tag,set_pressure,pressure_unit,installed,current_interval_months
PSV-1,10,barg,{months_ago(30)},24
PSV-2,10,barg,{months_ago(30)},24
"""
RELABELLED = "tag,description\nPSV-1,Drum\nPSV-2,Column\n"


@pytest.fixture
def assessed():
    load(REGISTER)
    run_waiting_jobs()


def test_new_descriptions_are_counted_without_assessing_again(assessed, monkeypatch):
    monkeypatch.setattr(outlook, "assess", lambda *_: pytest.fail("A valve was assessed."))
    counted = load(RELABELLED).report.outlook
    assert (counted.valves, counted.overdue) == (2, 2)


def test_a_test_beside_a_new_description_is_counted(assessed):
    assert load(RELABELLED, f"tag,date,result\nPSV-1,{months_ago(1)},pass\n").report.outlook.overdue == 1


def test_a_new_description_does_not_bring_back_a_stale_date(assessed):
    load(f"tag,date,result\nPSV-1,{months_ago(1)},pass\n")
    assert load(RELABELLED).report.outlook.overdue == 1


def test_each_row_of_a_batch_gets_its_own_warnings(assessed):
    history = f"""tag,date,as_found_pressure,as_left_pressure
PSV-1,{months_ago(3)},10,
PSV-1,{months_ago(2)},10,10.5
PSV-2,{months_ago(2)},10,10
"""
    (warning,) = map(str, load(history).report.warnings)
    assert "row 3" in warning
    assert "more than 3% from its target" in warning


@pytest.mark.parametrize("few_rows", [0, 2], ids=["rehearsed", "under the lock"])
def test_the_planner_is_told_of_a_large_register(monkeypatch, few_rows):
    monkeypatch.setattr(loading, "FEW_ROWS", few_rows)
    for module in (write_rows, rehearsal):
        monkeypatch.setattr(module, "MANY_ROWS", 2)
    assert load(REGISTER).report.total("added") == 2
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT reltuples FROM pg_class WHERE oid = 'valves_valve'::regclass")
            assert cursor.fetchone() == (2,)


def test_the_collector_is_put_back_only_when_all_bulk_work_has_ended():
    usual = gc.get_threshold()
    with seldom_collecting():
        with seldom_collecting():
            pass
        assert gc.get_threshold() != usual
    assert gc.get_threshold() == usual
