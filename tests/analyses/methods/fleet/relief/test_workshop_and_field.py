import datetime

import numpy as np
import pytest

from analyses.methods.fleet import Policy, explain
from analyses.methods.fleet.due import Approved, in_force
from analyses.methods.fleet.explanation import GaugeUnit
from analyses.methods.fleet.relief.seat import BAR_PER_PSI, seat_leak_limit
from tests.snapshots import START, at, event, item, popped, result, valve

VENT = {"valve_type": "weight_loaded", "set_pressure_barg": 0.02, "vacuum_setting_barg": 0.005}
SHUTDOWN = {"kind": "shutdown", "valve_failures_per_year": 0.001, "solenoid_failures_per_year": 0, "target_pfd": 0.01}
UNSIGNED = {"awaits_sign_off": True}


def vent_test(pressure, vacuum, **more):
    """Each reading is given as its ratio to target."""
    readings = {"as_found_barg": pressure and 0.02 * pressure, "as_found_vacuum_barg": vacuum and 0.005 * vacuum}
    known = {key: value for key, value in readings.items() if value}
    return popped(24, None, target_barg=0.02, target_vacuum_barg=0.005, **known) | more


def lift(days, **more):
    return {"date": (START + datetime.timedelta(days=days)).isoformat(), "kind": "lift", **more}


def check(months, **more):
    return event(months, "external_check") | more


@pytest.mark.parametrize(
    ("psig", "area", "soft", "allowed"),
    [
        (15, 0.307, False, 40),
        (15, 0.308, False, 20),
        (15, np.nan, False, 20),
        (np.nan, 0.11, False, 40),
        (1499, 0.11, False, 40),
        (1500, 0.11, False, 60),
        (2500, 0.11, False, 100),
        (2999, 26, False, 50),
        (4999, 26, False, 80),
        (5000, 26, False, 100),
        (9000, 26, False, 100),
        (5000, 0.11, True, 0),
    ],
)
def test_the_seat_leak_limit_follows_pressure_orifice_and_seat(psig, area, soft, allowed):
    assert seat_leak_limit(np.array([psig * BAR_PER_PSI]), np.array([area]), np.array([soft]), Policy()) == [allowed]


@pytest.mark.parametrize(
    ("bubbles", "allowed", "outcome"), [(20, 20, "pass"), (21, 20, "leaked"), (0, 0, "pass"), (1, 0, "leaked")]
)
def test_more_bubbles_than_the_limit_are_a_leak(bubbles, allowed, outcome):
    assert (
        result(popped(24, seat_leak_bubbles_per_minute=bubbles, seat_leak_allowed=allowed))["last_outcome"] == outcome
    )


@pytest.mark.parametrize(
    ("pressure", "vacuum", "outcome"),
    [
        (1.1, 0.9, "pass"),
        (1, 1.101, "lifted_high"),
        (1, 0.899, "lifted_low"),
        (1, 1.3, "fail_to_open"),
        (0.8, 1.2, "lifted_high"),
        (1.3, 0.8, "fail_to_open"),
        (None, 1.2, "lifted_high"),
        (1, None, None),
        (None, 1, None),
    ],
)
def test_a_vent_takes_the_worse_outcome_of_its_two_settings(pressure, vacuum, outcome):
    found = result(vent_test(pressure, vacuum), **VENT)
    assert (found["last_outcome"], found["clock_start"]) == (outcome, at(24 if outcome else 0))


def test_a_vacuum_setting_alone_completes_a_valve_and_its_assumptions_are_listed():
    test = popped(24, None, as_found_vacuum_barg=0.005, target_vacuum_barg=0.005)
    found = result(test, **VENT | {"set_pressure_barg": None})
    assert (found["last_outcome"], found["grade"], found["eta_years"]) == ("pass", 1, 50.5)
    assert {"weight_loaded", "vacuum"} <= set(found["assumptions"])


@pytest.mark.parametrize(("now", "reopened"), [(0.005, False), (0.006, True), (None, True)])
def test_a_changed_vacuum_setting_reopens_the_approval(now, reopened):
    approved = Approved(36, [], 0.02, vacuum_setting_barg=0.005)
    assert in_force(result(**VENT | {"vacuum_setting_barg": now}), approved, Policy()).unreviewed == reopened


@pytest.mark.parametrize(
    ("left", "own", "flags"),
    [
        ({"as_left_barg": 0.1}, None, ["needs_repair", "left_high"]),
        ({"as_left_barg": 0.0206}, None, []),
        ({"as_left_barg": 0.0207}, None, ["left_out_of_tolerance"]),
        ({"as_left_barg": 0.022}, 0.1, []),
        ({"as_left_barg": 0.0221}, 0.1, ["needs_repair", "left_high"]),
        ({"as_left_barg": 0.0203}, 0.01, ["left_out_of_tolerance"]),
        ({"as_left_vacuum_barg": 0.004}, None, ["left_out_of_tolerance"]),
        ({"as_left_vacuum_barg": 0.02}, None, ["needs_repair", "left_high"]),
    ],
)
def test_a_vent_is_left_within_its_own_tolerance_or_else_the_policys(left, own, flags):
    assert result(vent_test(1, 1, **left), as_left_tolerance=own, **VENT)["flags"] == flags


def test_a_lift_moves_no_clock_and_earns_nothing():
    assert result(popped(24), lift(1000, reseated=True), popped(60)) == result(popped(24), popped(60))


@pytest.mark.parametrize(
    ("lifts", "frequent"),
    [
        ([lift(days) for days in (100, 200, 300, 400, 465)], False),
        ([lift(days) for days in (100, 150, 200, 300, 400, 465)], True),
        ([lift(days) for days in (100, 150, 200, 300, 400, 466)], False),
        ([lift(100, lift_count=5)], False),
        ([lift(100, lift_count=5), lift(101)], True),
    ],
)
def test_over_five_lifts_in_the_year_to_the_latest_halve_the_life(lifts, frequent):
    found = result(*lifts)
    assert ("frequent_lifts" in found["flags"], found["eta_years"]) == (frequent, 25.25 if frequent else 50.5)
    assert result(*lifts, frequent_lifts=True)["eta_years"] == 25.25


@pytest.mark.parametrize(
    ("later", "is_open"),
    [
        ([], True),
        ([popped(30, method="in_situ")], True),
        ([event(30, "overhaul")], False),
        ([event(24, "overhaul")], False),
    ],
)
def test_a_lift_that_did_not_reseat_is_an_open_defect_until_an_overhaul(later, is_open):
    found = result(event(24, "lift") | {"reseated": False}, *later)
    assert found["flags"] == (["open_defect", "did_not_reseat"] if is_open else [])


def test_an_overhaul_does_not_mend_a_lift_that_came_after_it_that_day():
    lifted = event(24, "lift") | {"reseated": False, "after_overhaul": True}
    assert "open_defect" in result(event(24, "overhaul"), lifted)["flags"]


@pytest.mark.parametrize(
    ("days", "flagged"),
    # At 0.1 a year, a second lift within 187.35 days has a chance of 0.05.
    [([100], False), ([100, 287], True), ([100, 288], False), ([100, 5000, 5030], True)],
)
def test_lifts_are_flagged_where_the_demand_cases_cannot_explain_them(days, flagged):
    lifts = [lift(day) for day in days]
    found = result(*lifts, equipment=[item("blocked_outlet")])
    assert ("lifts_exceed_demands" in found["flags"]) == flagged
    frequent_demands = [item({"case": "blocked_outlet", "events_per_year": 4})]
    assert "lifts_exceed_demands" not in result(*lifts, equipment=frequent_demands)["flags"]


@pytest.mark.parametrize("before", [[], [popped(24)], [popped(12, 1.4), popped(24, 1.4, method="in_situ")]])
def test_an_unsigned_pass_changes_nothing_but_a_flag(before):
    without = result(*before)
    assert result(*before, popped(200, **UNSIGNED)) == without | {"flags": [*without["flags"], "awaits_sign_off"]}


def test_an_unsigned_failure_counts_but_its_overhaul_does_not():
    found, signed = result(popped(24), popped(48, 1.4, **UNSIGNED)), result(popped(24), popped(48, 1.4))
    assert (found["needs_repair"], found["recommended_due"], found["clock_start"]) == (True, at(36), at(24))
    assert not signed["needs_repair"]
    for key in ("grade", "eta_years", "triggers", "last_outcome"):
        assert found[key] == signed[key]


def test_an_unsigned_leak_is_a_defect_and_restarts_no_clock():
    found = result(popped(24, leaked=True, **UNSIGNED))
    assert (found["clock_start"], found["flags"]) == (at(0), ["open_defect", "awaits_sign_off"])


def test_the_next_test_is_not_credited_with_a_run_that_an_unsigned_one_cut_short():
    assert (result(popped(23, **UNSIGNED), popped(24))["grade"], result(popped(24))["grade"]) == (0, 1)


@pytest.mark.parametrize(("stated", "needs_repair"), [("pass", False), ("fail", True)])
def test_an_unsigned_stroke_counts_only_as_a_failure(stated, needs_repair):
    found = result(event(24, "full_stroke") | {"result": stated, "overhauled": True} | UNSIGNED, **SHUTDOWN)
    assert (found["clock_start"], found["needs_repair"]) == (at(0), needs_repair)


@pytest.mark.parametrize(
    ("later", "still"),
    [
        ([], True),
        ([check(7)], True),
        ([check(7, not_protecting=True)], True),
        ([event(6, "overhaul")], True),
        ([check(5, restored=True)], True),
        ([check(7, restored=True)], False),
        ([check(7, not_protecting=True, restored=True)], False),
        ([event(7, "overhaul")], False),
    ],
)
@pytest.mark.parametrize("fields", [{}, SHUTDOWN, {"consequence": None}])
def test_a_valve_found_not_protecting_is_due_that_day_until_it_is_put_right(fields, later, still):
    found = result(check(6, not_protecting=True), *later, **fields)
    force = in_force(found, Approved(24, []), Policy())
    assert (bool(found["needs_repair"]), found["flags"]) == (still, ["not_protecting"] * still)
    assert ((force.due.isoformat(), force.basis) == (at(6), "not_protecting")) == still


@pytest.mark.parametrize(("test", "still"), [({"method": "in_situ"}, False), (UNSIGNED, True)])
def test_a_test_puts_it_right_once_signed(test, still):
    assert result(check(6, not_protecting=True), popped(7, **test))["needs_repair"] == still


def test_the_working_is_in_the_unit_asked_for():
    step = explain(valve(vent_test(1.05, 1, as_left_barg=0.1), **VENT), unit=GaugeUnit("mbarg", 1000)).steps[0]
    assert dict(zip(step.headers, step.rows[0], strict=True)).items() >= {
        ("As found (mbarg)", "21"),
        ("Target (mbarg)", "20"),
        ("Vacuum found (mbarg)", "5"),
    }
    assert "left at 100 mbarg, for a target of 20" in step.rule[-1]
