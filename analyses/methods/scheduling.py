"""Puts tests into dated windows, none of which may take more than its limit.

In order of importance, a schedule places as many tests as can be placed, the most urgent among them, and at the least
total loss of interval, Σ (deadline − day of the window). Days are whole numbers from any origin.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import linprog

from analyses.methods.arrays import Flags, Ints

NONE = -1
EVERY_UNIT = -1
NO_LIMIT = 2**31


@dataclass(frozen=True)
class Windows:
    """In order of day. A window serves one unit, or EVERY_UNIT."""

    day: Ints
    unit: Ints
    limit: Ints


@dataclass(frozen=True)
class Work:
    """One entry for each test, which may go in a window from `earliest` to `deadline`.

    A test that is `pinned` to a window goes there or nowhere, whatever its dates, and comes before all others.
    Among the rest, the higher `urgency` (0 or more) is placed first when there is no room for all.
    """

    earliest: Ints
    deadline: Ints
    unit: Ints
    urgency: Ints
    pinned: Ints


@dataclass(frozen=True)
class Schedule:
    """For each test, the position of a window, or NONE."""

    window: Ints
    #: Where it would go if no window had a limit.
    latest: Ints


def last_on_or_before(window_days: ArrayLike, deadlines: ArrayLike) -> Ints:
    """For each deadline, the position of the last of these sorted days that is not after it, or NONE."""
    return np.searchsorted(np.asarray(window_days), np.asarray(deadlines), side="right").astype(np.int64) - 1


def schedule(work: Work, windows: Windows) -> Schedule:
    if not (work.deadline.size and windows.day.size):
        nowhere = np.full(work.deadline.size, NONE)
        return Schedule(nowhere, nowhere)
    group, allowed = _groups(work, windows)
    positions = np.arange(windows.day.size)
    latest = np.where(allowed, positions, NONE).max(axis=1)[group]
    if np.all(np.bincount(latest[latest != NONE], minlength=positions.size) <= windows.limit):
        return Schedule(latest, latest)
    window = np.full(group.size, NONE)
    fits = np.flatnonzero(latest != NONE)
    urgency = np.where(work.pinned == NONE, work.urgency, work.urgency.max() + 1)
    window[fits] = _within_limits(group[fits], allowed, urgency[fits], work.deadline[fits], windows)
    return Schedule(window, latest)


def _distinct(*columns: Ints) -> tuple[Ints, Ints]:
    """One row that stands for each distinct combination, in sorted order, and each row's combination."""
    code = np.zeros(columns[0].size, dtype=np.int64)
    for column in columns:
        values, rank = np.unique(column, return_inverse=True)
        _, example, code = np.unique(code * values.size + rank, return_index=True, return_inverse=True)
    return example, code


def _groups(work: Work, windows: Windows) -> tuple[Ints, Flags]:
    """Tests that may use the same windows are one group. Returns each test's group, and each group's windows."""
    free = work.pinned == NONE
    first = np.where(free, np.searchsorted(windows.day, work.earliest), work.pinned)
    last = np.where(free, last_on_or_before(windows.day, work.deadline), work.pinned)
    example, group = _distinct(work.unit, first, last)
    positions = np.arange(windows.day.size)
    serves = (windows.unit == EVERY_UNIT) | (windows.unit == work.unit[example, None])
    return group, serves & (first[example, None] <= positions) & (positions <= last[example, None])


def _within_limits(group: Ints, allowed: Flags, urgency: Ints, deadline: Ints, windows: Windows) -> Ints:
    """A least-cost flow from kinds of test, through their groups, to windows. Its linear programme has whole vertices.

    Placing one more test, or swapping one for another, changes the loss by at most the span of all the days, however
    many others must shift. So a reward of more than that span for each step of urgency keeps the aims in order.
    """
    example, kind = _distinct(group, urgency, deadline)
    counts = np.bincount(kind)
    route_group, route_window = np.nonzero(allowed)
    origin = min(windows.day.min(), deadline.min())
    span = max(windows.day.max(), deadline.max()) - origin + 2
    day = windows.day[route_window] - origin
    # Between equal losses, prefer short moves. No chain of moves can add up to a whole day of this.
    moved = np.where(allowed, windows.day - origin, 0).max(axis=1)[route_group] - day
    tie_break = (moved / span) ** 2 / (2 * windows.day.size + 2)
    cost = np.concatenate([deadline[example] - origin - span * (urgency[example] + 1), tie_break - day])

    kinds, routes = np.arange(counts.size), counts.size + np.arange(day.size)
    signs = np.concatenate([np.ones(kinds.size), -np.ones(routes.size)])
    balance = sparse.coo_array(
        (signs, (np.concatenate([group[example], route_group]), np.arange(cost.size))), (len(allowed), cost.size)
    )
    filling = sparse.coo_array((np.ones(routes.size), (route_window, routes)), (windows.day.size, cost.size))
    most = np.concatenate([counts, np.full(routes.size, group.size)])
    solved = linprog(
        cost,
        A_ub=filling,
        b_ub=np.minimum(windows.limit, group.size),
        A_eq=balance,
        b_eq=np.zeros(len(allowed)),
        bounds=np.column_stack([np.zeros(cost.size), most]),
        method="highs-ds",
        options={"presolve": False},  # it takes longer than the solve, on so many parallel columns
    )
    if not solved.success:
        raise ArithmeticError(f"The solver found no schedule: {solved.message}")
    flow = np.rint(solved.x).astype(np.int64)

    by_kind = np.argsort(kind, kind="stable")
    rank_in_kind = np.arange(kind.size) - (np.cumsum(counts) - counts)[kind[by_kind]]
    placed = by_kind[rank_in_kind < flow[kinds][kind[by_kind]]]
    # Within a group, the earliest deadlines take the earliest windows.
    placed = placed[np.lexsort((deadline[placed], group[placed]))]
    window = np.full(group.size, NONE)
    window[placed] = np.repeat(route_window, flow[routes])
    return window
