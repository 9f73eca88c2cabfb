"""Seeded fleets of mixed risk, and the exact answer to a budget."""

import random

import numpy as np
from scipy import optimize, sparse

from analyses.methods.fleet.policy import DEMAND_CASES, SEVERITIES
from tests.snapshots import item, popped, valve

LEAK = {"capacity_kg_per_hour": 20000, "inlet_size_inches": 2, "fluid_cost_per_kg": 0.6}


def mixed_fleet(size, seed):
    chance = random.Random(str(seed))
    return [_any_valve(chance) for _ in range(size)]


def _any_valve(chance):
    tests = [popped(30 * run, 1.4 if chance.random() < 0.04 else 1.0) for run in range(1, chance.randint(1, 9))]
    case = {"case": chance.choice(DEMAND_CASES), "overpressure_ratio": chance.choice([1.05, 1.2, 2])}
    return valve(
        *tests,
        consequence=chance.choice([2, 3, 3, 4, 4, 5]),
        severity=chance.choice(SEVERITIES),
        sil=chance.choice([0, 1, 2]),
        test_cost=chance.choice([600, 900, 1500, 4000]),
        max_interval_months=26 if chance.random() < 0.1 else None,
        equipment=[item(case)],
        **(LEAK if chance.random() < 0.3 else {}),
    )


def least_loss(spend, loss, budget):
    """By branch and bound, with a binary variable for each option of each valve."""
    valves, options = spend.shape
    one_each = optimize.LinearConstraint(sparse.kron(sparse.eye(valves), np.ones((1, options))), 1, 1)
    within_budget = optimize.LinearConstraint(spend.ravel(), 0, budget)
    solved = optimize.milp(
        loss.ravel(), integrality=1, bounds=(0, 1), constraints=[one_each, within_budget], options={"mip_rel_gap": 1e-6}
    )
    assert solved.success
    return solved.fun
