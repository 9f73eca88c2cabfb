import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from valves.errors import Conflict
from valves.judging import judge_of
from valves.models import Event
from valves.services.events import correct_event, rejudge_tests, void_events


def test_a_bench_test_aims_at_the_cdtp_and_a_test_in_place_at_the_set_pressure(site):
    valve = add_valve(site, set_pressure=23.83, cdtp=7.575)
    assert add_test(valve, 2, 22.7).outcome == "fail_to_open"
    assert add_test(valve, 1, 22.7, method="in_situ").outcome == "pass"


@pytest.mark.parametrize(("as_found", "unit"), [(145, "psig"), (11.01325, "bara"), (1000, "kPag"), (10.2, "kg/cm2g")])
def test_a_pressure_is_converted_to_judge_it_and_stored_as_entered(site, as_found, unit):
    event = add_test(add_valve(site), 1, as_found, pressure_unit=unit)
    assert (event.as_found_pressure, event.pressure_unit, event.outcome) == (as_found, unit, "pass")
    assert event.pop_ratio == pytest.approx(1, abs=1e-3)


def test_editing_the_valve_leaves_past_outcomes_until_an_engineer_rejudges(site, engineer):
    valve = add_valve(site)
    add_test(valve, 12)
    valve = edit_valve(valve, set_pressure=5)
    assert standing_of(valve).last_outcome == "pass"
    assert rejudge_tests(engineer, valve, "The set pressure was mistyped") == 1
    assert standing_of(valve).last_outcome == "fail_to_open"


def test_a_test_is_judged_once_the_valve_has_a_set_pressure(site):
    valve = add_valve(site, set_pressure=None)
    assert add_test(valve, 12, 12).outcome == "not_tested"
    edit_valve(valve, set_pressure=10)
    assert Event.objects.get().outcome == standing_of(valve).last_outcome == "lifted_high"


@pytest.mark.parametrize(
    ("date", "values", "field", "words"),
    [
        (-1, {}, "date", "future"),
        (121, {}, "date", "before the valve was installed"),
        (1, {"as_found": -3}, "as_found_pressure", "negative"),
        (1, {"kind": "overhaul"}, "as_found_pressure", "Record this as a test"),
        (1, {"as_found": None, "kind": "partial_stroke", "result": "pass"}, "kind", "shutdown valve"),
        (1, {"returned_on": months_ago(2)}, "returned_on", "before the event"),
        (2, {"removed_on": months_ago(1)}, "removed_on", "after the event"),
    ],
)
def test_a_bad_event_is_named_and_not_saved(site, date, values, field, words):
    with pytest.raises(ValidationError) as refusal:
        add_test(add_valve(site), date, **values)
    assert words in refusal.value.message_dict[field][0]
    assert not Event.objects.exists()


def test_sending_a_test_twice_stores_it_once_and_a_different_one_is_never_an_overwrite(site):
    valve = add_valve(site)
    assert add_test(valve, 1, 14) == add_test(valve, 1, 14)
    with pytest.raises(ValidationError, match="already has a test"):
        add_test(valve, 1, 10)
    assert Event.objects.get().as_found_pressure == 14


@pytest.mark.parametrize(
    ("set_barg", "values", "warned"),
    [
        (10, {"as_left_pressure": 10.3}, []),
        (10, {"as_left_pressure": 10.31}, ["as_left_pressure"]),
        (2, {"as_left_pressure": 2.13}, []),
        (2, {"as_left_pressure": 2.15}, ["as_left_pressure"]),
        (10, {"as_found_pressure": 145}, ["as_found_pressure"]),
        (10, {"as_found_pressure": 3}, ["as_found_pressure"]),
    ],
)
def test_a_suspicious_pressure_is_accepted_with_a_warning(site, set_barg, values, warned):
    event = add_test(add_valve(site, set_pressure=set_barg), 1, set_barg, **values)
    assert [field for field, _ in judge_of(site).warnings(vars(event))] == warned


@pytest.mark.parametrize(
    "values", [{"as_found": None, "kind": "design_change"}, {"as_found": 14, "target_pressure": 14}]
)
def test_a_technician_cannot_clear_a_failure_by_declaring_a_change_or_a_target(site, technician, values):
    with pytest.raises(PermissionDenied):
        add_test(add_valve(site), 1, actor=technician, **values)


def test_a_correction_needs_a_reason_and_keeps_the_old_value(site, engineer):
    event = add_test(add_valve(site), 1, 100)
    with pytest.raises(ValidationError, match="reason"):
        correct_event(engineer, event, {"as_found_pressure": 10}, " ")
    assert correct_event(engineer, event, {"as_found_pressure": 10}, "Typing slip", version=1).outcome == "pass"
    assert event.valve.changes.get(action="corrected").old == {"as_found_pressure": 100, "outcome": "fail_to_open"}
    with pytest.raises(Conflict):
        correct_event(engineer, event, {"as_found_pressure": 11}, "Also a slip", version=1)


def test_a_voided_event_stays_on_record_and_stops_counting(site, engineer):
    valve = add_valve(site)
    event = add_test(valve, 1)
    assert standing_of(valve).grade == 1
    void_events(engineer, site, [event.pk], "Another valve's test")
    assert standing_of(valve).grade == 0
    assert list(valve.grades.values_list("grade", "superseded")) == [(1, True)]
    assert add_test(valve, 1, 10.1).pk != event.pk
    assert Event.objects.count() == 2
