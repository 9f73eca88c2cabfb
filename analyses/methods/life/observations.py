"""What is known of each item's life: a failure time, survival to an age, or a failure between two ages."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Observations:
    """Equal bounds are a failure time, an infinite `upper` is a survivor, and anything else is a failure between."""

    lower: Floats
    upper: Floats
    count: Floats

    @classmethod
    def of(cls, lower: ArrayLike, upper: ArrayLike, count: ArrayLike = 1) -> "Observations":
        """Merge equal rows, and drop those that say nothing: a count of zero, or survival to age zero."""
        low, high, weight = np.array(np.broadcast_arrays(lower, upper, count), float).reshape(3, -1)
        rows = np.flatnonzero((weight > 0) & ((low > 0) | np.isfinite(high)))
        rows = rows[np.lexsort((high[rows], low[rows]))]
        low, high = low[rows], high[rows]
        first = np.ones(len(rows), bool)
        first[1:] = (low[1:] != low[:-1]) | (high[1:] != high[:-1])
        return cls(low[first], high[first], np.bincount(np.cumsum(first) - 1, weight[rows]).astype(float))

    @cached_property
    def survived(self) -> Flags:
        return np.isinf(self.upper)

    @cached_property
    def timed(self) -> Flags:
        return self.lower == self.upper

    @cached_property
    def found_at_first_inspection(self) -> Flags:
        return self.lower == 0

    @cached_property
    def found_between_inspections(self) -> Flags:
        return ~(self.survived | self.timed | self.found_at_first_inspection)

    @cached_property
    def last_seen(self) -> Floats:
        return np.where(self.survived, self.lower, self.upper)

    @property
    def items(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        return int(self.count[~self.survived].sum())

    @property
    def oldest(self) -> float:
        return float(self.last_seen.max(initial=0))

    @property
    def one_inspection_each(self) -> bool:
        return bool((self.survived | self.found_at_first_inspection).all())

    @property
    def all_failures_timed(self) -> bool:
        return bool((self.survived | self.timed).all())

    def life_table(self) -> tuple[Floats, Floats, Floats]:
        """Each age at which an item was last seen, how many items reached it, and how many failures it showed."""
        ages, row = np.unique(self.last_seen, return_inverse=True)
        at_risk = np.bincount(row, self.count)[::-1].cumsum()[::-1]
        return ages, at_risk.astype(float), np.bincount(row, self.count * ~self.survived).astype(float)


class Lives(NamedTuple):
    """One entry for each life, in order of valve. Valves are numbered from 0, and a survivor's `failed_by` is ∞."""

    valve: Ints
    good_until: Floats
    failed_by: Floats


@dataclass(frozen=True)
class Inspections:
    """`count` items last known good at age `start` were seen again at `end`, and `failed` had failed."""

    start: Floats
    end: Floats
    count: Floats
    failed: Floats


Looks = Inspections  # its name in release 1.0
