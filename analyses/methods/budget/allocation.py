"""The intervals that lose least for a budget, and what more or less would buy."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.budget.knapsack import ROUNDING, Knapsack
from analyses.methods.budget.options import Options

#: What a budget is counted in: tests a year, or the money that they cost a year.
Measure = Literal["tests", "money"]
_CURVE_POINTS = 60


class Totals(NamedTuple):
    tests_per_year: float
    test_cost_per_year: float
    expected_loss_per_year: float

    def spent(self, measure: Measure) -> float:
        return self.tests_per_year if measure == "tests" else self.test_cost_per_year


class CurvePoint(NamedTuple):
    budget: float
    expected_loss_per_year: float


@dataclass(frozen=True)
class Allocation:
    budget: float
    months: Floats
    totals: Totals
    #: By how much the recommendations alone pass the budget. They are then the intervals.
    over_by: float
    #: What is left of the budget once no further test would remove any loss.
    not_needed: float


def totals_of(months: Floats, test_cost: Floats, loss_per_year: Floats) -> Totals:
    tests = 12 / months
    return Totals(float(tests.sum()), float((tests * test_cost).sum()), float(np.nansum(loss_per_year)))


class Allocator:
    """Orders every valve's steps once, so that each budget tried afterwards is quick."""

    def __init__(self, options: Options, measure: Measure = "tests") -> None:
        self.options, self.measure = options, measure
        tests = 12 / options.months
        spend = tests if measure == "tests" else tests * options.test_cost[:, None]
        self._knapsack = Knapsack(spend, options.loss_per_year)
        #: What the recommendations alone spend.
        self.least_budget = self._knapsack.least_spend

    def allocate(self, budget: float) -> Allocation:
        if not (math.isfinite(budget) and budget >= 0):
            raise ValueError("A budget must be a number, and not below zero.")
        choice, options = self._knapsack.choose(budget), self.options
        chosen = np.arange(choice.size), choice
        months = options.months[chosen]
        totals = totals_of(months, options.test_cost, options.loss_per_year[chosen])
        over_by = self.least_budget - budget if self.least_budget > budget + ROUNDING else 0.0
        not_needed = budget - self._knapsack.most_useful_spend
        return Allocation(budget, months, totals, over_by, not_needed if not_needed > ROUNDING * budget else 0.0)

    def curve(self, up_to: float) -> list[CurvePoint]:
        """The least loss against the budget, from the recommendations alone until `up_to` or nothing is left to buy."""
        spent, loss = self._knapsack.curve()
        # The loss falls fastest at first, so the points lie closest there.
        wanted = spent[0] + max(up_to - spent[0], 0) * np.linspace(0, 1, _CURVE_POINTS) ** 2
        at = np.unique(np.minimum(np.searchsorted(spent, wanted), spent.size - 1))
        return list(map(CurvePoint, spent[at].tolist(), loss[at].tolist()))
