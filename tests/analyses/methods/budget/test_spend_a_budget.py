import numpy as np
import pytest

from analyses import notebook
from analyses.methods.budget.allocation import Allocator
from analyses.methods.budget.knapsack import Knapsack
from analyses.methods.budget.options import ReliefValves, options_of
from analyses.methods.fleet import Policy
from tests.analyses.methods.budget.fleets import LEAK, least_loss, mixed_fleet
from tests.snapshots import at, item, popped, valve

SHUTDOWN = {"kind": "shutdown", "installed": at(0), "valve_failures_per_year": 0.025, "target_pfd": 0.05}


def recommended(valves):
    return [result["recommended_months"] for result in notebook.assess(valves)]


def loss_at(valves, months):
    return sum(each["expected_loss_per_year"] for each in notebook.evaluate(valves, months))


@pytest.mark.parametrize("measure", ["tests", "money"])
@pytest.mark.parametrize(("size", "more"), [(2, 1.7), (3, 1.2), (5, 1.05), (8, 1.4), (12, 2.5), (20, 1.1)])
def test_it_is_within_one_percent_of_an_exact_solver_and_within_every_limit(size, more, measure):
    valves = mixed_fleet(size, seed=size)
    longest, costs = np.array(recommended(valves)), np.array([each["test_cost"] for each in valves])
    cost = costs if measure == "money" else np.ones(size)
    budget = more * (cost * 12 / longest).sum()
    months = np.array(notebook.allocate(valves, **{f"{measure}_per_year": budget}))
    assert (months <= longest).all()
    assert (cost * 12 / months).sum() <= budget + 1e-9

    options = np.minimum(longest[:, None], [3, *range(6, 121, 6)])
    losses = [[each["expected_loss_per_year"] for each in notebook.evaluate(valves, column)] for column in options.T]
    assert loss_at(valves, months) <= 1.01 * least_loss(cost[:, None] * 12 / options, np.transpose(losses), budget)


def test_it_passes_over_the_best_bargain_where_that_would_waste_the_rest():
    knapsack = Knapsack(np.array([[0.0, 1], [0, 10]]), np.array([[2.0, 0], [10, 0]]))
    assert knapsack.choose(10).tolist() == [0, 1]


def test_a_budget_that_just_meets_the_recommendations_gives_them_with_no_warning(recwarn):
    valves = mixed_fleet(60, seed=1)
    assert notebook.allocate(valves, sum(12 / months for months in recommended(valves))) == recommended(valves)
    assert not recwarn


def test_too_small_a_budget_gives_the_recommendations_and_says_by_how_much():
    valves = [valve(), valve(max_interval_months=8)]
    with pytest.warns(UserWarning, match=r"by 1\.25"):
        assert notebook.allocate(valves, tests_per_year=0.75) == [24, 8]


def test_the_extra_tests_go_to_the_riskier_valve():
    valves = [valve(), valve(equipment=[item("fire", loss=5e6)])]
    assert notebook.allocate(valves, tests_per_year=1.5) == [24, 12]


def test_leaks_are_weighed_too():
    assert notebook.allocate([valve(), valve(**LEAK)], tests_per_year=1.5) == [24, 12]


def test_no_test_is_spent_where_it_removes_no_loss():
    assert notebook.allocate([valve(), valve(equipment=[item("fire", loss=0)])], tests_per_year=1000) == [3, 24]


def test_a_test_that_costs_nothing_is_taken_from_a_budget_of_money():
    assert notebook.allocate([valve(test_cost=0), valve(test_cost=1000)], money_per_year=500) == [3, 24]


def test_incomplete_and_shutdown_valves_keep_their_intervals_and_use_their_share():
    others = [valve(consequence=None, current_interval_months=6), SHUTDOWN | {"current_interval_months": 12}]
    assert notebook.allocate([*others, valve()], tests_per_year=4) == [6, 12, 12]
    assert notebook.allocate(others, tests_per_year=40) == [6, 12]
    assert notebook.allocate([], tests_per_year=4) == []


def test_a_shutdown_valve_is_not_kept_beyond_its_recommendation():
    valves = [SHUTDOWN | {"current_interval_months": 120}]
    assert notebook.allocate(valves, tests_per_year=4) == recommended(valves) < [120]


def test_the_curve_falls_from_the_recommendations_and_holds_what_each_budget_buys():
    valves = mixed_fleet(40, seed=3)
    allocator = Allocator(options_of(ReliefValves(valves, Policy())))
    budgets, losses = np.transpose(allocator.curve(up_to=2 * allocator.least_budget))
    assert losses[0] == pytest.approx(loss_at(valves, recommended(valves)))
    assert (np.diff(budgets) > 0).all()
    assert (np.diff(losses) < 0).all()
    assert loss_at(valves, allocator.allocate(budgets[10]).months) == pytest.approx(losses[10])


@pytest.mark.parametrize(
    "given",
    [{}, {"tests_per_year": 1, "money_per_year": 1}, *({"tests_per_year": bad} for bad in (-1, np.nan, np.inf, "9"))],
)
def test_a_budget_that_is_no_amount_is_named(given):
    with pytest.raises(ValueError, match="tests_per_year"):
        notebook.allocate([valve()], **given)


def test_site_rates_adopts_only_the_groups_with_enough_evidence_and_keeps_the_rest_of_the_policy():
    history = [popped(48 * run) for run in range(1, 6)]
    valves = [valve(*history, severity="severe")] * 30 + [valve(*history)] * 9
    policy = notebook.site_rates(valves, policy={"test_cost": 5})
    (rate,) = policy["site_rates"]
    # With no failure, η = (Σ t^β / −ln(1 − confidence))^(1/β).
    assert (rate["severity"], rate["eta_years"]) == ("severe", pytest.approx(4 * (150 / -np.log(0.3)) ** (1 / 1.8)))
    assert notebook.assess(valves, policy)[0]["eta_years"] == rate["eta_years"]
    assert notebook.evaluate(valves, 12, policy)[0]["test_cost"] == 5
    assert notebook.site_rates(valves, 0.95)["site_rates"][0]["eta_years"] < rate["eta_years"]
    assert notebook.site_rates(iter(valves))["site_rates"] == [rate]
    assert notebook.site_rates([]) == {"site_rates": []}
    with pytest.raises(ValueError, match=r"confidence must be a number from 0\.6 to 0\.99"):
        notebook.site_rates(valves, 70)
