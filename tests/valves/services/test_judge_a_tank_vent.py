import pytest
from django.core.exceptions import ValidationError

from tests.plant import add_test, add_valve, edit_valve, standing_of
from tests.valves.services.test_record_the_workshop import warnings
from valves.quality.checks import CHECKS
from valves.services.events import correct_event


def add_vent(site, **values):
    both = {"set_pressure": 20, "vacuum_setting": 5, "pressure_unit": "mbarg", "valve_type": "weight_loaded"}
    return add_valve(site, **both | values)


@pytest.mark.parametrize(
    ("pressure", "vacuum", "outcome"),
    [
        (22, 5.5, "pass"),
        (20, -5.5, "pass"),
        (20, 5.51, "lifted_high"),
        (17, 6.5, "fail_to_open"),
        (26, 4, "fail_to_open"),
        (20, None, "not_tested"),
        (None, 7, "fail_to_open"),
    ],
)
def test_a_vent_takes_the_worse_outcome_of_its_two_sides(site, pressure, vacuum, outcome):
    test = add_test(add_vent(site), 1, pressure, as_found_vacuum=vacuum)
    assert test.outcome == outcome
    assert ("vacuum setting too" in warnings(test).get("as_found_vacuum", "")) == (vacuum is None)


@pytest.mark.parametrize("pop", [5.2, -5.2])
def test_the_pop_of_a_vent_with_only_a_vacuum_setting_is_a_vacuum_in_that_unit(site, pop):
    vent = add_vent(site, set_pressure=None, pressure_unit="barg", vacuum_setting_unit="mbarg")
    test = add_test(vent, 1, pop)
    assert (test.as_found_pressure, test.as_found_vacuum, test.pressure_unit) == (None, 5.2, "mbarg")
    assert test.outcome == "pass"
    assert standing_of(vent).recommended_months
    assert not CHECKS["set-pressure"].find(site)


def test_an_old_test_keeps_its_outcome_when_the_vent_gains_a_vacuum_setting(site, engineer):
    vent = add_vent(site, vacuum_setting=None)
    old, waiting = add_test(vent, 2, 20), add_test(vent, 1, 20, as_found_vacuum=7)
    assert "once the valve has a vacuum setting" in warnings(waiting)["as_found_vacuum"]
    edit_valve(vent, vacuum_setting=5)
    assert correct_event(engineer, old, {"notes": "Seen"}, "A note").outcome == "pass"
    assert vent.events.get(pk=waiting.pk).outcome == "fail_to_open"


@pytest.mark.parametrize(
    ("left", "fields"),
    [((21, 5.25), []), ((21.01, 5), ["as_left_pressure"]), ((20, 4.74), ["as_left_vacuum"])],
)
def test_a_valves_own_tolerance_holds_for_each_side(site, left, fields):
    vent = add_vent(site, as_left_tolerance=0.05)
    test = add_test(vent, 1, 20, as_found_vacuum=5, as_left_pressure=left[0], as_left_vacuum=left[1])
    assert [field for field, text in warnings(test).items() if "more than 5%" in text] == fields


@pytest.mark.parametrize("tolerance", [0.1, None])
def test_a_20_mbar_vent_left_at_100_needs_repair(site, tolerance):
    vent = add_vent(site, vacuum_setting=None, as_left_tolerance=tolerance)
    assert "needs repair" in warnings(add_test(vent, 1, 20, as_left_pressure=100))["as_left_pressure"]
    assert standing_of(vent).needs_repair


@pytest.mark.parametrize(
    ("vacuum", "unit", "why"),
    [(1014, "mbarg", "beyond a full vacuum"), (0.9, "bara", "gauge"), (0, "mbarg", "not below")],
)
def test_an_impossible_vacuum_is_refused(site, vacuum, unit, why):
    with pytest.raises(ValidationError) as refused:
        add_vent(site, vacuum_setting=vacuum, vacuum_setting_unit=unit)
    assert why in refused.value.message_dict["vacuum_setting"][0]
