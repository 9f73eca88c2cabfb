import numpy as np
import pytest

from analyses.methods.fleet import Policy, evaluate, explain
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.workbench.registry import METHODS
from tests.snapshots import item, policy, popped, result, valve

CASES = [{"case": "fire", "overpressure_ratio": 4}, {"case": "blocked_outlet_controlled", "overpressure_ratio": 2}]
LEAK = {
    "discharge": "flare",
    "flare_recovery": True,
    "capacity_kg_per_hour": 20000,
    "inlet_size_inches": 2,
    "fluid_cost_per_kg": 0.6,
    "environmental_cost": 500,
    "margin_per_day": 100000,
    "shutdown_days": 2,
    "mild_leak_tolerated": True,
}
DRUM = LEAK | {"severity": "moderate", "operating_pressure_barg": 8, "equipment": [item(*CASES, loss=5e6)]}
FIVE_YEARS = np.array([[60.0]])


def model(chosen=None, **fields):
    return RiskModel(Fleet([valve(**DRUM | fields)]), chosen or Policy())


def open_risk(**fields):
    drum = model(**fields)
    return drum.open_risk(drum.pofod(FIVE_YEARS)).item()


def leak_cost(**changes):
    case = {key: value for key, value in (LEAK | changes).items() if value is not None}
    return METHODS["leak-cost"].calculate([case])[0]


def test_a_drum_on_a_flare_with_recovery_gives_the_figures_worked_by_hand():
    assert result(**DRUM)["leak_cost"] == pytest.approx(41015)
    assert (open_risk(), open_risk(area_share=0.5)) == pytest.approx((1784.42, 776.81), abs=0.005)
    assert model().leak_risk(FIVE_YEARS).item() == pytest.approx(5502.59, abs=0.005)
    assert result(policy=policy(risk_target_per_year=5000), **DRUM)["limits"]["risk_target"] == 42


@pytest.mark.parametrize(
    ("inlet", "piped", "vented"),
    [(0.75, 60, 8), (0.76, 30, 4), (1.5, 30, 4), (1.51, 15, 2), (3, 15, 2), (3.01, 7, 1), (6, 7, 1), (6.01, 2, 0.33)],
)
def test_a_larger_leak_is_found_sooner(inlet, piped, vented):
    days = [leak_cost(inlet_size_inches=inlet, discharge=to)["days_until_found"] for to in ("flare", "atmosphere")]
    assert days == [piped, vented]


@pytest.mark.parametrize(("inlet", "own", "cost"), [(5.99, None, 1000), (6, None, 2000), (6, 0, 0)])
def test_a_closed_system_loses_no_stock_and_repair_defaults_by_size(inlet, own, cost):
    given = {"discharge": "closed", "environmental_cost": 0, "shutdown_days": 0}
    assert leak_cost(inlet_size_inches=inlet, repair_cost=own, **given)["leak_cost"] == pytest.approx(cost)


def test_a_mild_leak_that_is_not_tolerated_stops_the_unit():
    assert leak_cost(mild_leak_tolerated=None)["leak_cost"] == pytest.approx(41015 + 0.9 * 200000)


@pytest.mark.parametrize("missing", ["capacity_kg_per_hour", "inlet_size_inches", "fluid_cost_per_kg"])
@pytest.mark.parametrize("discharge", ["flare", "closed"])
def test_a_leak_cost_that_cannot_be_worked_out_is_never_zero(missing, discharge):
    changes = {missing: None, "discharge": discharge}
    found, typed = result(**DRUM | changes), leak_cost(**changes)
    assert (found["leak_cost"], found["leak_risk"], typed["leak_cost"]) == (None, None, None)
    assert found["risk_per_year"] == found["open_risk_per_year"]
    assert "leak_cost" in found["assumptions"]
    assert missing in typed["warnings"][0]


def test_a_valve_takes_its_units_and_its_fluids_costs_unless_it_has_its_own():
    shared = policy(
        unit_costs=[{"unit": "Crude", "margin_per_day": 100000, "flare_recovery": True}],
        fluid_costs=[{"fluid": "Fuel gas", "cost_per_kg": 0.6}],
    )
    named = DRUM | {"unit_name": "CRUDE", "fluid_name": "fuel gas "}
    blank = dict.fromkeys(("margin_per_day", "flare_recovery", "fluid_cost_per_kg"))
    assert result(policy=shared, **named | blank)["leak_cost"] == pytest.approx(41015)
    own = {"margin_per_day": 0, "flare_recovery": False, "fluid_cost_per_kg": 1}
    assert result(policy=shared, **named | own)["leak_cost"] == leak_cost(**own)["leak_cost"]
    elsewhere = result(policy=shared, **named | blank | {"unit_name": "Vacuum"})
    assert {"lost_production", "flare_recovery"} <= set(elsewhere["assumptions"])


@pytest.mark.parametrize(
    ("share", "ratio", "reduced"), [(1, 4, 4), (0.25, 4, 2), (0.01, 8, 2), (0.25, 2, 1.16), (0.25, 1.1, 1.1)]
)
def test_valves_in_parallel_lower_the_pressure_but_only_so_far(share, ratio, reduced):
    def exposure(at_ratio, chosen=None, **fields):
        return model(chosen, equipment=[item({"case": "fire", "overpressure_ratio": at_ratio})], **fields).exposure

    assert exposure(ratio, area_share=share).per_year == pytest.approx(exposure(reduced).per_year)
    older = policy(edition_2016=True)
    in_parallel = exposure(ratio, older, area_share=share)
    assert in_parallel.rupture_probability == pytest.approx(exposure(reduced, older).rupture_probability)
    assert in_parallel.opening_factor == exposure(ratio, older).opening_factor
    assert ("parallel" in result(area_share=share)["assumptions"]) == (share < 1)


@pytest.mark.parametrize(
    ("set_barg", "further", "flagged"),
    [(10, None, False), (10.01, None, True), (10.5, True, False), (10.51, True, True)],
)
def test_a_further_valve_may_be_set_up_to_105_percent_of_mawp(set_barg, further, flagged):
    found = result(set_pressure_barg=set_barg, further_valve=further, equipment=[item("fire", mawp_barg=10)])
    assert ("set_above_mawp" in found["flags"]) == flagged


def test_each_item_is_weighed_by_its_own_loss_and_the_worst_governs():
    likely, costly = item("blocked_outlet", loss=1000), item("thermal_controlled", loss=5e7)

    def risk_limit(*items):
        return result(consequence=2, equipment=list(items))["limits"]["risk"]

    assert risk_limit(likely, costly) == risk_limit(costly) < risk_limit(likely)
    assert risk_limit(item("blocked_outlet")) < risk_limit(likely)
    assert open_risk(equipment=[likely, costly]) == open_risk(equipment=[costly]) > open_risk(equipment=[likely])


def test_the_target_is_the_last_limit_and_binds_just_below_each_candidates_risk():
    at_18 = model().money_risk(np.array([[18.0]])).item()

    def under(target):
        found = result(policy=policy(risk_target_per_year=target), **DRUM)
        return found["limits"]["risk_target"], found["limited_by"], "risk_target_unmet" in found["flags"]

    assert under(at_18 + 0.001) == (18, "risk_target", False)
    assert under(at_18 - 0.001) == (12, "risk_target", False)
    assert under(1) == (3, "risk_target", True)
    assert under(model().money_risk(np.array([[24.0]])).item() + 0.001) == (24, "grade", False)
    assert under(1e12)[0] == 120


def test_a_yearly_loss_counts_only_the_leakage_that_the_interval_adds():
    aged = valve(popped(60, method="in_situ"), **DRUM)
    drum = RiskModel(Fleet([aged]), Policy())
    before, after = drum.leakage(np.array([[0.0, 24.0]]))[0]
    loss = drum.yearly_loss(np.array([[24.0]]))
    assert before > 0
    assert loss.leaking.item() == pytest.approx((after - before) / 2 * 41015)
    assert evaluate([aged], 24)[0]["expected_loss_per_year"] == pytest.approx(sum(loss).item())


def test_a_valve_that_gives_no_money_has_none_in_its_result_or_working():
    assert result(inlet_size_inches=2) == result()
    assert not {"risk_per_year", "leak_cost", "risk_target"} & {*result(), *result()["limits"]}
    assert not [step for step in explain(valve()).steps if "money" in step.title]


def test_the_working_arrives_at_the_stored_figures():
    told = explain(valve(**DRUM), policy(risk_target_per_year=5000))
    steps = {step.title: step for step in told.steps}
    assert steps["Risk in money: what a leak costs"].conclusion == ["Leak cost = 41,015."]
    assert [row[0] for row in steps["Risk in money: both together"].rows][-2:] == ["42", "48"]
    assert (told.limits[-1].label, told.limits[-1].months) == ("Risk target", 42)
