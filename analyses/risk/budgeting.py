"""A test budget spent on some of a site's valves, beside their intervals today. Nothing is saved."""

import hashlib
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analyses.methods.budget.allocation import Allocation, Allocator, CurvePoint, Measure, totals_of
from analyses.risk.figures import Figures
from analyses.risk.selecting import Named, Rows, whole_or_none

GREATEST_BUDGET = 1e15
#: The other budgets that are tried, as multiples of the one given.
_MULTIPLES = (0.8, 0.9, 1.1, 1.25, 1.5, 2)


class BudgetedValve(NamedTuple):
    valve_id: int
    tag: str
    unit: str
    in_force_months: int
    recommended_months: int | None
    #: What the budget gives it.
    interval_months: int
    # None for a valve that keeps its interval because it has no loss to weigh.
    loss_today_per_year: float | None
    expected_loss_per_year: float | None


class Change(NamedTuple):
    """An interval to propose, with the assessment that it was worked out from."""

    valve_id: int
    assessment_id: int
    interval_months: int


class BudgetPlan:
    """With no budget given, it spends what the intervals in force do."""

    def __init__(self, figures: Figures, measure: Measure = "tests", budget: float | None = None) -> None:
        self._figures, self.measure = figures, measure
        self._allocator = Allocator(figures.options, measure)
        self.valves = figures.valve_id.size
        self.kept = int((~figures.weighed).sum())
        self.today = totals_of(figures.months_in_force, figures.test_cost, figures.loss)
        self.budget = self.today.spent(measure) if budget is None else budget
        found = self._allocator.allocate(self.budget)
        self._months, self.allocated, self.over_by = found.months, found.totals, found.over_by
        self.not_needed = found.not_needed
        self._chosen = np.arange(self.valves), (figures.option_months == self._months[:, None]).argmax(axis=1)
        #: With no complete relief valve the loss is unknown, though it sums to 0.
        self.has_loss = self.kept < self.valves
        # Leaks often cost most, so the whole loss can fall while the danger rises.
        self.counts_leaks = bool(np.nansum(figures.leak_loss) > 0)
        self.failing_to_open_today = float(np.nansum(figures.open_loss))
        self.failing_to_open_allocated = float(np.nansum(figures.option_open_loss[self._chosen]))
        self.recommended = totals_of(figures.option_months[:, 0], figures.test_cost, figures.option_loss[:, 0])
        self.shorter = int((self._months < figures.months_in_force).sum())
        self.longer = int((self._months > figures.months_in_force).sum())

    @property
    def raises_failing_to_open(self) -> bool:
        """By enough to show in whole units of money."""
        return round(self.failing_to_open_allocated) > round(self.failing_to_open_today)

    @property
    def curve(self) -> list[CurvePoint]:
        spent = (self.budget, self.today.spent(self.measure), self._allocator.least_budget)
        return self._allocator.curve(up_to=max(_MULTIPLES) * max(spent))

    @property
    def other_budgets(self) -> list[Allocation]:
        """The least that the recommendations allow, this budget, and some on either side of it."""
        least = self._allocator.least_budget
        middle = max(self.budget, least)
        budgets = {least, middle, *(max(multiple * middle, least) for multiple in _MULTIPLES)}
        return [self._allocator.allocate(budget) for budget in sorted(budgets)]

    @cached_property
    def changes(self) -> list[Change]:
        """The intervals that differ from what is waiting for approval or, where nothing is, from what is in force."""
        figures = self._figures
        expected = np.where(np.isnan(figures.proposed_months), figures.months_in_force, figures.proposed_months)
        at = (self._months != expected) & ~np.isnan(figures.recommended_months)
        columns = figures.valve_id[at], figures.assessment_id[at], self._months[at].astype(np.int64)
        return list(map(Change._make, np.column_stack(columns).tolist()))

    @property
    def fingerprint(self) -> str:
        """Sent back with a proposal, so that nothing is proposed that its proposer did not see."""
        return hashlib.sha256(np.array(self.changes, dtype=np.int64).tobytes()).hexdigest()[:32]

    @cached_property
    def rows(self) -> Rows[BudgetedValve]:
        """The greatest fall in loss first."""
        figures = self._figures
        loss, today = figures.option_loss[self._chosen], figures.loss
        order = np.argsort(loss - today, kind="stable")

        def row(place: int, named: Named) -> BudgetedValve:
            at = order[place]
            return BudgetedValve(
                valve_id=int(figures.valve_id[at]),
                tag=named.tag,
                unit=named.unit,
                in_force_months=int(figures.months_in_force[at]),
                recommended_months=whole_or_none(figures.recommended_months[at]),
                interval_months=int(self._months[at]),
                loss_today_per_year=float(today[at]) if figures.weighed[at] else None,
                expected_loss_per_year=float(loss[at]) if figures.weighed[at] else None,
            )

        return Rows(figures, order, row)
