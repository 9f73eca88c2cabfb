import pytest

from tests.plant import standing_of
from tests.valves.importing.helpers import ONE_VALVE, OPERATOR, load, record, refusal
from valves.importing.cells.words import FLAG
from valves.models import Event, Valve
from valves.services.events import correct_event, log_event, void_events

pytestmark = pytest.mark.django_db


def history(columns, cells):
    return f"tag,date,{columns}\nPSV-1,2024-03-15,{cells}\n"


@pytest.mark.parametrize(
    ("set_pressure", "cdtp", "as_found", "outcome"),
    [
        ("23.83 kg/cm2", "7.575", "22.7", "fail_to_open"),
        ("7 barg", "", "7.7", "pass"),
        ("10 barg", "", "145 psig", "pass"),
        ("10 barg", "", "NA", "not_tested"),
        ("10 barg", "", "not done", "not_tested"),
        ("10 barg", "", "Did not lift", "fail_to_open"),
        ("10 barg", "", "Passing", "leaked"),
    ],
)
def test_a_loaded_test_is_judged(set_pressure, cdtp, as_found, outcome):
    load(f"tag,sp,cdtp\nPSV-1,{set_pressure},{cdtp}\n", history("as found", as_found))
    assert Event.objects.get().outcome == outcome


def test_a_pass_beside_an_as_found_test_that_was_not_done_is_not_a_pass():
    report = load(ONE_VALVE, history("as found,result,overhauled", "not done,Pass,Y")).report
    assert Event.objects.values_list("outcome", "overhauled").get() == ("not_tested", True)
    assert "not counted" in report.warnings[0].message


@pytest.mark.parametrize("as_found", ["145", "3"])
def test_a_far_off_pressure_is_accepted_with_a_warning(as_found):
    (warning,) = load(ONE_VALVE, history("as found", as_found)).report.warnings
    assert (warning.row, warning.value) == (2, as_found)
    assert "unit" in warning.message
    assert Event.objects.count() == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("PSV-1,2999-01-01,10", "in the future"),
        ("PSV-1,2010-01-01,10", "before the valve was installed"),
        ("PSV 1,2024-03-15,10", "Unknown tag: Main site has no such valve. The nearest is PSV-1."),
        ("PSV-1,2024-03-15,-10", "negative"),
        ("PSV-1,,10", "needs a date"),
    ],
)
def test_an_impossible_test_is_an_error_that_says_so(row, cause):
    assert cause in refusal(ONE_VALVE, f"tag,date,as found\n{row}\n")


def test_a_repeat_is_left_alone_and_a_difference_is_a_conflict():
    load(ONE_VALVE, history("as found", "10.1"))
    assert load(history("as found", "10.1")).stored is None
    assert "already has a test on 2024-03-15" in refusal(history("as found", "10.2"))


def test_a_same_day_retest_never_replaces_the_first_pop():
    report = load(ONE_VALVE, history("as found", "14") + "PSV-1,2024-03-15,10\n", skip_invalid=True).report
    assert Event.objects.get().as_found_pressure == 14
    assert "as-left" in report.problems[0].message


def test_as_left_in_another_unit_is_converted():
    load(ONE_VALVE, history("as found,As left (kPa)", "10.1,1000"))
    assert Event.objects.values_list("as_left_pressure", "pressure_unit").get() == (10, "barg")


def test_the_unfilled_rows_of_a_work_list_are_left_alone():
    report = load(ONE_VALVE, "tag,Due,date,as found,serial\nPSV-1,2024-05-01,,,77\nPSV-1,,2024-03-15,10,77\n").report
    assert report.count_table()["events"] == {"added": 1, "changed": 0, "unchanged": 1, "refused": 0}


def test_tests_are_not_judged_against_a_valve_whose_update_was_refused():
    load(ONE_VALVE)
    report = load("tag,sp,sil\nPSV-1,5,9\nB,5 barg,1\n", history("as found", "10"), skip_invalid=True).report
    assert "register was refused" in report.problems[-1].message
    assert not Event.objects.exists()


def test_an_unknown_word_can_be_given_a_meaning():
    data = history("leaked", "weeping")
    assert ", ".join(FLAG.names) in refusal(ONE_VALVE, data)
    load(ONE_VALVE, data, values={"leaked": {"Weeping": "yes"}})
    assert Event.objects.get().outcome == "leaked"


def test_a_loaded_test_is_the_same_record_as_one_logged_by_hand():
    load(ONE_VALVE + "PSV-2,10,barg,2015-01-01\n", history("as found,leaked", "11.5,x"))
    log_event(
        OPERATOR, Valve.objects.get(tag="PSV-2"), {"date": "2024-03-15", "as_found_pressure": 11.5, "leaked": True}
    )
    loaded, logged = record()[2]
    assert loaded[1:] == logged[1:]


def test_loading_again_does_not_bring_back_a_voided_test_but_takes_a_mended_one():
    load(ONE_VALVE, history("as found", "10.1"))
    event = Event.objects.get()
    void_events(OPERATOR, event.valve.site, [event.pk], "Another valve's")
    assert "Another valve's" in load(history("as found", "10.1")).report.warnings[0].message
    assert Event.objects.count() == 1
    load(history("as found", "14"))
    assert Event.objects.get(voided=False).as_found_pressure == 14


def test_loading_again_does_not_bring_back_a_date_that_was_corrected():
    load(ONE_VALVE, history("as found", "10.1"))
    correct_event(OPERATOR, Event.objects.get(), {"date": "2023-03-15"}, "Wrong year")
    assert load(history("as found", "10.1")).stored is None


@pytest.mark.parametrize(("overhauled", "due"), [("", "2016-01-01"), ("yes", "2025-03-15")])
def test_a_test_that_was_not_done_moves_the_due_date_only_if_the_valve_was_overhauled(overhauled, due):
    load(ONE_VALVE, history("as found,overhauled", f"NA,{overhauled}"))
    assert str(standing_of(Valve.objects.get()).due) == due
