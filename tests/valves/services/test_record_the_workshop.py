from datetime import date

import pytest
from django.core.exceptions import ValidationError

from tests.plant import add_test, add_valve, edit_valve, standing_of
from valves.judging import judge_of
from valves.services.events import correct_event, log_event
from valves.workshop import blowdown

DAY = date(2024, 3, 15)


def warnings(event):
    return dict(judge_of(event.valve.site).warnings(vars(event)))


@pytest.mark.parametrize(
    ("valve", "limit"),
    [
        ({"orifice": "F"}, 40),
        ({"size": "1.5F2"}, 40),
        ({"orifice": "198 mm²"}, 40),
        ({"orifice": "0.308"}, 20),
        ({}, 20),
        ({"orifice": "F", "soft_seat": True}, 0),
        ({"orifice": "F", "set_pressure": 1499, "pressure_unit": "psig"}, 40),
        ({"orifice": "F", "set_pressure": 1500, "pressure_unit": "psig"}, 60),
    ],
)
def test_a_seat_leaks_only_above_the_limit_for_its_valve(site, valve, limit):
    valve = add_valve(site, **valve)
    at, over = (
        add_test(valve, 2 - more, valve.set_pressure, seat_leak_bubbles_per_minute=limit + more) for more in (0, 1)
    )
    assert (at.outcome, over.outcome, over.seat_leak_allowed) == ("pass", "leaked", limit)


def test_a_test_keeps_the_limit_that_it_was_judged_by_until_it_is_judged_again(site, engineer):
    valve = add_valve(site, orifice="F")
    test = add_test(valve, 1, seat_leak_bubbles_per_minute=30)
    edit_valve(valve, orifice="J")
    assert correct_event(engineer, test, {"notes": "Seen"}, "A note").outcome == "pass"
    again = correct_event(engineer, test, {}, "The orifice was wrong", rejudge=True)
    assert (again.outcome, again.seat_leak_allowed) == ("leaked", 20)


def test_its_own_limit_overrides_even_when_it_is_zero_and_clearing_it_brings_back_the_standard(site, engineer):
    test = add_test(add_valve(site), 1, seat_leak_bubbles_per_minute=1, seat_leak_limit=0)
    assert test.outcome == "leaked"
    test = correct_event(engineer, test, {"seat_leak_limit": None}, "It has a metal seat")
    assert (test.outcome, test.seat_leak_allowed) == ("pass", 20)


def test_a_tight_seat_alone_is_no_pass(site):
    assert add_test(add_valve(site), 1, None, seat_leak_bubbles_per_minute=0).outcome == "not_tested"


def test_a_gauge_is_good_on_the_day_that_its_calibration_is_due(site):
    valve = add_valve(site)
    assert not warnings(add_test(valve, DAY, gauge_calibration_due=DAY))
    lapsed = add_test(valve, date(2024, 3, 16), gauge_calibration_due=DAY)
    assert "had lapsed" in warnings(lapsed)["gauge_calibration_due"]
    assert lapsed.outcome == "pass"


def test_blowdown_is_measured_from_the_last_pop(site):
    valve = add_valve(site)
    assert blowdown(vars(add_test(valve, 3, 12, as_left_pressure=10, reseat_pressure=9.3))) == 0.07
    assert blowdown(vars(add_test(valve, 2, 12, reseat_pressure=9))) == 0.25
    assert "above the pop" in warnings(add_test(valve, 1, 10, reseat_pressure=10.1))["reseat_pressure"]


def test_the_workshop_may_add_to_a_test_later_but_not_contradict_it(site, technician):
    valve = add_valve(site)
    first = add_test(valve, DAY, 13.5, gauge="G1")
    later = {"failure_cause": "corrosion", "gauge": "", "reseat_pressure": 1200, "pressure_unit": "kPag"}
    test = add_test(valve, DAY, 1350, actor=technician, **later)
    assert (test.pk, test.gauge, test.failure_cause) == (first.pk, "G1", "corrosion")
    assert (test.reseat_pressure, test.pressure_unit) == (pytest.approx(12), "barg")
    with pytest.raises(ValidationError, match="where gauge is G1"):
        add_test(valve, DAY, 13.5, gauge="G2")


@pytest.mark.parametrize(
    "values",
    [
        {"seat_leak_bubbles_per_minute": -1},
        {"failure_cause": "gremlins"},
        {"reseat_pressure": -1},
        {"reseated": False},
        {"not_protecting": True},
        {"kind": "overhaul", "seat_leak_bubbles_per_minute": 0},
    ],
)
def test_bad_input_names_its_field(site, technician, values):
    valve = add_valve(site)
    with pytest.raises(ValidationError) as refused:
        log_event(technician, valve, {"date": DAY, "result": "pass"} | values)
    assert list(refused.value.message_dict) == [list(values)[-1]]
    assert not valve.events.exists()


def test_adding_a_workshop_detail_is_no_new_evidence(site, engineer, technician):
    valve = add_valve(site, current_interval_months=24)
    test = add_test(valve, 3, 14, overhauled=False)
    correct_event(engineer, test, {"as_found_pressure": 10}, "A slip")
    held = standing_of(valve)
    assert held.held
    add_test(valve, 3, 10, actor=technician, gauge="G1", reseat_pressure=9)
    assert (standing_of(valve).held, standing_of(valve).due) == (True, held.due)
