import pytest

from analyses.intervals.review.deferrals import approve_deferral, request_deferral
from analyses.maintenance.comparing import compare
from tests.analyses.maintenance.exports import (
    DAY,
    DONE,
    DUE,
    EARLIER,
    EXPORTS,
    FINDINGS,
    LATER,
    TESTED,
    add_plant,
    found,
    listing,
    valve_due,
)
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from valves.access import Actor
from valves.services.events import void_events

PLANS = "Equipment,Maintenance Plan,Planned date\n"
ORDERS = "Order,Equipment,Maintenance Plan,Bas. start date,Actual finish,System status\n"
PLACES = "Equipment,Functional Loc.,Maintenance Plan,Planned date\n"


def notes(site, text):
    return [difference.note for difference in compare(site, [listing(text)]).differences]


@pytest.mark.parametrize("export", EXPORTS)
def test_each_layout_shows_every_kind_of_finding_with_the_late_valve_first(site, export):
    add_plant(site)
    comparison = compare(site, [listing(export())])
    differences = [each._replace(external_id=each.external_id.lstrip("0"))[:5] for each in comparison.differences]
    assert differences == FINDINGS
    assert comparison.agreeing == 2


def test_of_several_calls_the_next_counts_until_it_has_been_done_here(site):
    valve = valve_due(site, "A", 1)
    calls = f"{PLANS}1,7,{DUE + 900 * DAY}\n1,7,{DONE}\n"
    assert found(site, calls) == [("A", "earlier_there", DONE)]
    add_test(valve, DONE - 31 * DAY)
    assert found(site, calls) == [("A", "earlier_there", DONE)]
    add_test(valve, DONE - 30 * DAY)
    assert found(site, calls) == [("A", "later_there", DUE + 900 * DAY)]
    assert notes(site, calls) == ["Sooner work that is still open there was done here."]
    assert notes(site, f"{PLANS}1,7,{DONE}\n") == ["This was done here, but is still open there."]


def test_the_order_for_a_repair_is_not_taken_for_the_test_that_failed(site):
    add_test(valve_due(site, "A", 1), DONE, 14.0, method="in_situ")
    assert found(site, f"{PLANS}1,7,{DONE + DAY}\n1,7,{DUE}\n") == [("A", "later_there", DONE + DAY)]


def test_an_open_order_that_a_test_here_names_hides_no_later_one(site):
    valve = valve_due(site, "A", 1)
    add_test(valve, DONE, work_order="000041")
    far = DUE + 900 * DAY
    assert found(site, f"{ORDERS}41,1,7,{DUE},,REL\n42,1,7,{far},,CRTD\n") == [("A", "later_there", far)]


def test_other_work_on_the_valve_does_not_pass_for_its_test(site):
    valve = valve_due(site, "A", 1, plan_id="7")
    orders = f"{ORDERS}41,1,8,{EARLIER},,REL\n42,1,,{EARLIER},,REL\n43,1,7,{LATER},,CRTD\n44,1,8,{DONE},{DONE},TECO\n"
    assert found(site, orders) == [("A", "later_there", LATER)]
    assert notes(site, orders) == ["Order 42 is in time, but is not of its plan."]
    assert notes(site, f"{PLANS}1,8,{DUE}\n") == ["It is listed only under another plan: 8."]
    edit_valve(valve, plan_id="")
    assert "Give it the plan ID" in notes(site, f"{PLANS}1,8,{DUE}\n1,7,{LATER}\n")[0]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (f"{ORDERS}41,1,7,{DUE},,CRTD DLFL\n", "cancelled"),
        (f"PM,Asset,Status,Next Due Date\n7,1,INACTIVE,{DUE}\n", "inactive"),
        (f"{PLANS}1,7,\n", "no date"),
        (f"Call number,Equipment,Planned date,Completion date\n1,1,{TESTED},{TESTED}\n", "Nothing is scheduled"),
    ],
)
def test_a_valve_that_is_listed_with_nothing_to_come_is_missing_there(site, text, why):
    valve_due(site, "A", 1)
    assert found(site, text) == [("A", "missing_there", None)]
    assert why in notes(site, text)[0]


def test_after_a_completed_order_the_next_is_missed_only_when_it_is_nearly_due(site):
    valve = valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    orders = f"{ORDERS}41,1,7,{TESTED},{TESTED},TECO\n42,2,8,{DUE},,REL\n"
    assert found(site, orders) == []
    edit_valve(valve, current_interval_months=7)
    assert found(site, orders) == [("A", "missing_there", None)]


def test_a_deferred_valve_is_compared_with_the_end_of_its_deferral(site, engineer, approver, monkeypatch):
    valve = add_valve(site, "A", external_id="1", current_interval_months=24, installed=months_ago(25))
    end = standing_of(valve).due + 60 * DAY
    deferral = request_deferral(engineer, valve, deferred_to=end, kind="simplified", reason="no_shutdown")
    assert found(site, f"{PLANS}1,7,{end}\n") == [("A", "later_there", end)]
    approve_deferral(approver, deferral)
    assert found(site, f"{PLANS}1,7,{end}\n") == []
    assert found(site, f"{PLANS}1,7,{end + DAY}\n") == [("A", "later_there", end + DAY)]
    monkeypatch.setattr(site, "today", lambda: end + DAY)
    assert found(site, f"{PLANS}1,7,{end}\n") == [("A", "later_there", end)]


def test_valves_that_need_no_test_are_neither_late_nor_missing(site):
    for number, status in enumerate(["retired", "retired", "out_of_service", "out_of_service"], 1):
        edit_valve(valve_due(site, f"V{number}", number), status=status)
    add_valve(site, "UNDATED", external_id="5", installed=None)
    plans = f"{PLANS}1,7,{LATER}\n3,8,{LATER}\n5,9,{LATER}\n"
    assert found(site, plans) == [("V1", "missing_here", LATER)]
    assert compare(site, [listing(plans)]).not_compared == 2


def test_a_valve_with_no_number_is_found_by_its_tag_or_its_plan(site):
    valve_due(site, "BY-PLACE")
    valve_due(site, "BY-ASSET")
    valve_due(site, "BY-PLAN", plan_id="0073")
    valve_due(site, "UNKNOWN")
    plans = f"{PLACES}1,by-place,71,{LATER}\nBY-ASSET,,72,{LATER}\n3,1000-CDU,73,{LATER}\n"
    assert [tag for tag, finding, _ in found(site, plans) if finding == "later_there"] == [
        "BY-ASSET",
        "BY-PLACE",
        "BY-PLAN",
    ]
    assert "no external ID" in notes(site, plans)[-1]


def test_other_equipment_at_its_place_or_in_its_plan_is_not_the_valve(site):
    valve_due(site, "A", 1, plan_id="7")
    plans = f"{PLACES}2,A,7,{DUE}\n"
    assert found(site, plans) == [("A", "missing_there", None), (None, "missing_here", DUE)]
    assert notes(site, plans)[1] == "It is at A, whose external ID here is 1."


def test_a_row_for_a_whole_plan_is_about_each_of_its_valves(site):
    valve_due(site, "A", 1, plan_id="7")
    valve_due(site, "B", 2, plan_id="7")
    assert found(site, f"PM,Next Due Date\n7,{LATER}\n") == [("A", "later_there", LATER), ("B", "later_there", LATER)]


def test_a_number_that_two_valves_share_is_told_apart_or_named(site):
    edit_valve(valve_due(site, "OLD", 1), status="retired")
    valve_due(site, "A", 1, plan_id="7")
    assert found(site, f"{PLANS}1,,{DUE}\n") == []
    valve_due(site, "B", "001", plan_id="8")
    assert found(site, f"{PLANS}1,7,{DUE}\n1,8,{LATER}\n") == [("B", "later_there", LATER)]
    assert notes(site, f"{PLANS}1,,{LATER}\n") == ["B has the same external ID.", "A has the same external ID."]


def test_a_list_of_part_of_the_plant_or_of_past_orders_misses_no_valve(site):
    valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    assert found(site, f"{PLANS}1,7,{LATER}\n", partial=True) == [("A", "later_there", LATER)]
    assert found(site, f"{ORDERS}41,1,7,{DONE},{DONE},TECO\n") == [("A", "no_result_here", DONE)]


def test_a_list_of_items_with_no_dates_shows_what_is_missing_on_either_side(site):
    valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    items = "Maintenance item,Maintenance Plan,Equipment,Created on\n1,7,1,2020-01-13\n2,8,3,2020-01-13\n"
    assert found(site, items) == [("B", "missing_there", None), (None, "missing_here", None)]


@pytest.mark.parametrize(("days", "recorded"), [(-31, False), (-30, True), (30, True), (31, False)])
def test_a_test_within_thirty_days_of_an_order_is_its_result(site, days, recorded):
    valve_due(site, "A", 1)
    done = TESTED + days * DAY
    assert found(site, f"{ORDERS}41,1,7,{done},{done},TECO\n") == ([] if recorded else [("A", "no_result_here", done)])


def test_a_result_is_a_test_that_stands_and_is_of_that_order(site):
    valve = valve_due(site, "A", 1)
    closed_late = f"{ORDERS}41,1,7,{TESTED},{DONE},TECO\n"
    assert found(site, closed_late) == []
    both = f"{ORDERS}42,1,7,{DONE},{DONE},TECO\n42,1,7,{DONE},{DONE},TECO\n43,1,7,{DONE},{DONE + DAY},TECO\n"
    add_test(valve, DONE, None, kind="external_check")
    assert len(found(site, both)) == 2
    test = add_test(valve, DONE, work_order="42")
    assert found(site, both) == [("A", "no_result_here", DONE + DAY)]
    void_events(Actor.system(), site, [test.pk], "The wrong valve")
    assert len(found(site, both)) == 2


def test_an_order_that_is_raised_counts_before_the_next_date_of_its_pm(site):
    valve_due(site, "A", 1, plan_id="7")
    pms = f"PM,Asset,Next Due Date\n7,1,{DUE + 730 * DAY}\n"
    assert found(site, pms) == [("A", "later_there", DUE + 730 * DAY)]
    assert found(site, pms, f"Work Order,PM,Asset,Status,Target Start\n41,7,1,WSCH,{DUE}\n") == []


def test_another_sites_valve_is_never_matched(site, other_site):
    valve_due(other_site, "A", 1)
    assert found(site, f"{PLANS}1,7,{LATER}\n") == [(None, "missing_here", LATER)]


@pytest.mark.parametrize("number", ["000000000010004001", "10004001.0", '"10,004,001"', "10\xa0004\xa0001"])
def test_a_number_is_known_however_a_spreadsheet_wrote_it(site, number):
    valve_due(site, "A", 10004001)
    assert found(site, f"{PLANS}{number},7,{LATER}\n") == [("A", "later_there", LATER)]


def test_a_past_order_does_not_hide_that_the_plans_leave_a_valve_out(site):
    valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    past = f"{ORDERS}41,1,7,{TESTED},{TESTED},TECO\n"
    assert found(site, past, f"{PLANS}2,8,{DUE}\n") == [("A", "missing_there", None)]


def test_an_order_closed_years_after_the_test_that_names_it_has_its_result(site):
    add_test(valve_due(site, "A", 1), 40, work_order="41")
    assert found(site, f"Order,Equipment,Completion date\n41,1,{DONE}\n") == []


def test_with_no_plans_a_late_order_for_other_work_is_named(site):
    valve_due(site, "A", 1)
    orders = f"Work Order,Asset,Description,Target Start\n41,1,Paint,{EARLIER}\n42,1,Pop test,{LATER}\n"
    assert notes(site, orders) == ["Order 42 is for other work, and is too late if that is the test."]
