import pytest
from django.core.exceptions import ValidationError

from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.review.deferrals import approve_deferral, request_deferral
from analyses.maintenance.comparing import compare
from analyses.maintenance.lists import add_list
from analyses.maintenance.reading.answers import Answers
from analyses.maintenance.sheets import LAYOUTS, schedule_of
from analyses.methods.months import months_after
from tests.analyses.maintenance.exports import (
    DAY,
    DUE,
    TESTED,
    add_plant,
    listing,
    maximo_pms_by_labels,
    source,
    valve_due,
)
from tests.plant import add_valve, edit_valve, months_ago, standing_of
from valves.jobs.running import run_waiting_jobs
from valves.spreadsheets.tables import table_bytes


def lines(site, layout, **options):
    run_waiting_jobs()
    return table_bytes("csv", [schedule_of([site], layout, **options).sheet]).decode("utf-8-sig").splitlines()


def test_each_layout_has_its_systems_names_and_spelling(site):
    valve_due(site, "A", 101, plan_id="PM-7")
    valve_due(site, "NO-NUMBER")
    edit_valve(valve_due(site, "GONE", 102), status="retired")
    assert lines(site, "plain") == [
        "external_id,plan_id,tag,due,interval_months,deferred,in_service,site",
        f"101,PM-7,A,{DUE},24,no,yes,North works",
        f",,NO-NUMBER,{DUE},24,no,yes,North works",
    ]
    assert lines(site, "sap") == ["WARPL,EQUNR,NPLDA,ZYKL1,ZEIEH", f"PM-7,000000000000000101,{DUE:%Y%m%d},24,MON"]
    assert lines(site, "maximo") == ["PMNUM,ASSETNUM,NEXTDATE,FREQUENCY,FREQUNIT", f"PM-7,101,{DUE},24,MONTHS"]
    assert schedule_of([site], "sap").left_out == ["NO-NUMBER"]


def test_an_interval_or_a_deferral_goes_out_only_once_approved(site, engineer, approver):
    proposal = propose_interval(engineer, valve_due(site, "A", 1), interval_months=18, justification="Fouling")
    late = add_valve(site, "B", external_id="2", current_interval_months=24, installed=months_ago(25))
    due = standing_of(late).due
    deferral = request_deferral(engineer, late, deferred_to=due + 60 * DAY, kind="simplified", reason="no_shutdown")
    assert lines(site, "maximo")[1:] == [f",1,{DUE},24,MONTHS", f",2,{due},24,MONTHS"]
    approve_interval(approver, proposal)
    approve_deferral(approver, deferral)
    assert lines(site, "maximo")[1:] == [f",1,{months_after(TESTED, 18)},18,MONTHS", f",2,{due + 60 * DAY},24,MONTHS"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_system_that_took_the_schedule_agrees_with_it(site, layout):
    add_plant(site)
    comparison = compare(site, [listing(table_bytes("xlsx", [schedule_of([site], layout).sheet]))])
    assert (comparison.differences, comparison.agreeing, comparison.longer_cycles) == ([], 5, set())


def test_only_what_differs_is_a_date_or_a_cycle_that_the_last_list_does_not_have(site, engineer):
    add_plant(site)
    with pytest.raises(ValidationError, match="no list"):
        schedule_of([site], "plain", only_differing=True)
    add_list(engineer, site, source(maximo_pms_by_labels().replace(b"104,ACTIVE,2", b"104,ACTIVE,5")), Answers())
    tags = [line.split(",")[2] for line in lines(site, "plain", only_differing=True)[1:]]
    assert tags == ["ABSENT", "EARLIER", "LATER", "UNRECORDED"]
