"""Choosing one option for each valve, so that the summed loss is least and the summed spending is within a budget.

This is the multiple-choice knapsack problem. At a given price of a test each valve takes its cheapest option, and as
the price falls it steps along the lower convex hull of its options. So all valves' steps, in order of the loss that
each removes for what it spends, are the best choice at every price. The budget stops part of the way through one step,
and what is left is spent greedily. Where that one step matters, as in a small fleet, the close calls are then searched.
"""

from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Floats, Ints

#: Spending that passes the budget by less than this is rounding error.
ROUNDING = 1e-10
#: A choice that is known to be within this share of the least loss is not searched further.
_CLOSE_ENOUGH = 1e-4
_MOST_SEARCHED_VALVES, _MOST_PARTIAL_CHOICES = 80, 3000


class _Steps(NamedTuple):
    """Moves of one valve from one option to another."""

    valve: Ints
    start: Ints
    end: Ints
    spends: Floats
    saves: Floats
    #: Loss removed for each unit spent.
    worth: Floats


class Knapsack:
    """`spend` and `loss` have a row for each valve and a column for each option, the first of which spends least.

    A valve with fewer options than the others repeats one of them.
    """

    def __init__(self, spend: Floats, loss: Floats) -> None:
        self.spend, self.loss = spend, loss
        self.least_spend = float(spend[:, 0].sum())
        self._steps = _steps_along_hulls(spend, loss)
        self._spent = np.cumsum(self._steps.spends)
        self.most_useful_spend = self.least_spend + float(self._steps.spends.sum())

    def curve(self) -> tuple[Floats, Floats]:
        """Spending, and the least loss that it buys, at each price from the highest down."""
        saved = np.cumsum(np.append(0, self._steps.saves))
        return self.least_spend + np.append(0, self._spent), self.loss[:, 0].sum() - saved

    def choose(self, budget: float) -> Ints:
        """Each valve's option. Where the first options alone pass the budget, those."""
        steps, choice = self._steps, np.zeros(len(self.spend), dtype=np.int64)
        if budget + ROUNDING < self.least_spend:
            return choice
        taken = int(np.searchsorted(self._spent, budget - self.least_spend + ROUNDING, side="right"))
        # A valve's steps are in order, so it is left with its last.
        choice[steps.valve[:taken]] = steps.end[:taken]
        if taken == steps.valve.size:
            return choice
        price, left = float(steps.worth[taken]), budget + ROUNDING - _total(self.spend, choice)
        greedy = self._spend_the_rest(choice, taken, left)
        # No choice within the budget loses less than this.
        floor = _total(self.loss, choice) - price * left
        gap = _total(self.loss, greedy) - floor
        if gap <= _CLOSE_ENOUGH * floor:
            return greedy
        searched = self._search_close_calls(choice, price, left, gap)
        return min(greedy, searched, key=lambda each: _total(self.loss, each))

    def _spend_the_rest(self, choice: Ints, taken: int, left: float) -> Ints:
        steps, choice = self._steps, choice.copy()
        waiting = np.arange(taken, steps.valve.size)
        while (waiting := waiting[steps.spends[waiting] <= left]).size:
            # A few at a time, because most of the others no longer fit once these have been taken.
            for at in waiting[:1000].tolist():
                if steps.spends[at] <= left and choice[steps.valve[at]] == steps.start[at]:
                    choice[steps.valve[at]] = steps.end[at]
                    left -= steps.spends[at]
            waiting = waiting[1000:]
        return choice

    def _search_close_calls(self, choice: Ints, price: float, left: float, gap: float) -> Ints:
        """The best change to `choice`, by dynamic programming over the valves that nearly chose otherwise.

        An option's regret is how much dearer it is, at this price, than the one chosen. A set of changes whose regrets
        sum to more than `gap` cannot beat the greedy choice.
        """
        rows = np.arange(choice.size)
        more_spend = self.spend - self.spend[rows, choice][:, None]
        more_loss = self.loss - self.loss[rows, choice][:, None]
        regret = more_loss + price * more_spend
        least_regret = np.where(more_spend == 0, np.inf, regret).min(axis=1)
        valves = np.argsort(least_regret, kind="stable")[:_MOST_SEARCHED_VALVES]

        spends, losses, trail = np.zeros(1), np.zeros(1), []
        for valve in valves.tolist():
            options = np.flatnonzero(regret[valve] <= gap)
            spends = (spends[:, None] + more_spend[valve, options]).ravel()
            losses = (losses[:, None] + more_loss[valve, options]).ravel()
            kept = _undominated(spends, losses)
            kept = kept[losses[kept] + price * spends[kept] <= gap]
            kept = kept[:: 1 + kept.size // _MOST_PARTIAL_CHOICES]
            spends, losses = spends[kept], losses[kept]
            trail.append((valve, options, kept))

        affordable, changed = np.flatnonzero(spends <= left), choice.copy()
        if affordable.size:
            at = affordable[-1]
            for valve, options, kept in reversed(trail):
                at, option = divmod(kept[at], options.size)
                changed[valve] = options[option]
        return changed


def _total(values: Floats, choice: Ints) -> float:
    return float(values[np.arange(choice.size), choice].sum())


def _undominated(spends: Floats, losses: Floats) -> Ints:
    """The positions, in order of spending, of those that lose less than every one that spends no more."""
    order = np.lexsort((losses, spends))
    least_before = np.minimum.accumulate(np.append(np.inf, losses[order]))[:-1]
    return order[losses[order] < least_before]


def _steps_along_hulls(spend: Floats, loss: Floats) -> _Steps:
    """Every valve's steps, the most worthwhile first. Each round finds one more step for all the valves at once."""
    valve = np.arange(len(spend))
    start, last_worth = np.zeros_like(valve), np.full(valve.size, np.inf)
    rounds: list[_Steps] = []
    while valve.size or not rounds:
        spends = spend[valve] - spend[valve, start][:, None]
        saves = loss[valve, start][:, None] - loss[valve]
        with np.errstate(divide="ignore", invalid="ignore"):
            worths = np.where((saves > 0) & (spends >= 0), saves / spends, 0)
        end = worths.argmax(axis=1)
        moving = np.flatnonzero(worths.max(axis=1) > 0)
        cell = moving, end[moving]
        # Rounding must not put a valve's later step before its earlier one.
        worth = np.minimum(worths[cell], last_worth[moving])
        rounds.append(_Steps(valve[moving], start[moving], end[moving], spends[cell], saves[cell], worth))
        valve, start, last_worth = valve[moving], end[moving], worth
    order = np.argsort(-np.concatenate([each.worth for each in rounds]), kind="stable")
    return _Steps._make(np.concatenate(column)[order] for column in zip(*rounds, strict=True))
