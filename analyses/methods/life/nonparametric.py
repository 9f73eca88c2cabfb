"""The share failed by each age, assuming no distribution (Turnbull's estimate; Kaplan–Meier's for timed failures).

Bounds are pointwise likelihood-ratio bounds. Adding imaginary items that failed by an age (or survived it) pulls the
estimate along its profile likelihood; the bound is where the real data's log-likelihood has fallen by z²/2.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from analyses.methods.arrays import Floats
from analyses.methods.life.observations import Observations

MOST_AGES = 300
MOST_POINTS = 16


@dataclass(frozen=True)
class Point:
    age: float
    failed: float
    lower: float
    upper: float


@dataclass(frozen=True)
class _Spans:
    """Each row's failure lies after grid age `start` and by grid age `end`. Index 0 is age 0; the last is infinity."""

    start: NDArray[np.intp]
    end: NDArray[np.intp]
    count: Floats

    def plus(self, start: int, end: int, count: float) -> "_Spans":
        return _Spans(np.append(self.start, start), np.append(self.end, end), np.append(self.count, count))

    def log_likelihood(self, failed: Floats) -> float:
        return float((self.count * np.log(np.maximum(failed[self.end] - failed[self.start], 0))).sum())


@np.errstate(divide="ignore")
def share_failed(data: Observations, confidence: float = 0.9) -> list[Point]:
    """The estimate and its bounds at up to MOST_POINTS ages spread over the data."""
    if not data.items:
        return []
    fall = special.ndtri(0.5 + confidence / 2) ** 2 / 2
    if data.all_failures_timed:
        return _product_limit(data, fall)
    grid, spans = _on_grid(data)
    failed = _estimate(spans, np.linspace(0, 1, len(grid) + 1))
    return [
        Point(
            float(grid[at]),
            float(failed[at]),
            min(float(failed[at]), _bound(spans, failed, at, (at, len(grid)), fall)),
            max(float(failed[at]), _bound(spans, failed, at, (0, at), fall)),
        )
        for at in _spread(np.arange(1, len(grid)), MOST_POINTS).tolist()
    ]


def _spread(values: NDArray[Any], most: int) -> NDArray[Any]:
    return np.unique(values[np.linspace(len(values) - 1, 0, most).round().astype(int)])


def _product_limit(data: Observations, fall: float) -> list[Point]:
    ages, at_risk, failures = data.life_table()
    shown = _spread(np.flatnonzero(failures) if data.failures else np.arange(len(ages)), MOST_POINTS)
    return [_product_limit_point(float(ages[at]), at_risk[: at + 1], failures[: at + 1], fall) for at in shown]


def _product_limit_point(age: float, at_risk: Floats, failures: Floats, fall: float) -> Point:
    """With k imaginary survivors, or −k fewer, the estimate is 1 − Π(1 − d/(n + k)) (Thomas and Grunkemeier)."""
    if not failures.any():
        return Point(age, 0.0, 0.0, -math.expm1(-fall / at_risk[-1]))
    at_risk, failures = at_risk[failures > 0], failures[failures > 0]
    left = at_risk - failures

    def failed(extra: float) -> float:
        return float(1 - np.prod((left + extra) / (at_risk + extra)))

    def excess(extra: float) -> float:
        kept = special.xlogy(left, left / (left + extra + (left == 0)))
        return float((at_risk * np.log1p(extra / at_risk) + kept).sum() - fall)

    fewest = -left.min() * (1 - 1e-12)
    upper = failed(optimize.brentq(excess, fewest, 0)) if excess(fewest) > 0 else 1.0
    return Point(age, failed(0), failed(optimize.brentq(excess, 0, 1e9 * at_risk[0])), upper)


def _on_grid(data: Observations) -> tuple[Floats, _Spans]:
    """Round to at most MOST_AGES of the data's own ages: failure times up, and the ages of looks to the nearest."""
    ages = np.union1d(data.lower[data.lower > 0], data.last_seen)
    grid = np.append(0.0, _spread(ages, MOST_AGES))
    borders = np.append(0.0, (grid[1:-1] + grid[2:]) / 2)
    end = np.where(data.timed, np.searchsorted(grid, data.upper), np.searchsorted(borders, data.upper))
    end[data.survived] = len(grid)
    start = np.where(data.timed, end - 1, np.minimum(np.searchsorted(borders, data.lower), end - 1))
    pairs, row = np.unique(start * (len(grid) + 1) + end, return_inverse=True)
    return grid, _Spans(*np.divmod(pairs, len(grid) + 1), np.bincount(row, data.count).astype(float))


def _estimate(spans: _Spans, failed: Floats) -> Floats:
    """Alternate a convex minorant step with a self-consistency step (Wellner and Zhan's hybrid) until neither gains."""
    size, value = len(failed), spans.log_likelihood(failed)

    def at_each_end(weights: Floats) -> tuple[Floats, Floats]:
        return np.bincount(spans.start, weights, size).astype(float), np.bincount(spans.end, weights, size).astype(
            float
        )

    for _ in range(500):
        chance = failed[spans.end] - failed[spans.start]
        starting, ending = at_each_end(spans.count / chance)
        curvature = np.add(*at_each_end(spans.count / chance**2))[1:-1] + 1e-9
        aim = failed.copy()
        aim[1:-1] = optimize.isotonic_regression(
            failed[1:-1] + (ending - starting)[1:-1] / curvature, weights=curvature
        ).x.clip(0, 1)
        for step in 0.5 ** np.arange(12):
            trial = failed + step * (aim - failed)
            if spans.log_likelihood(trial) > value:
                failed = trial
                break
        starting, ending = at_each_end(spans.count / (failed[spans.end] - failed[spans.start]))
        mass = np.maximum(np.diff(failed) * np.cumsum(starting - ending)[:-1], 0).cumsum()
        failed = np.append(0.0, mass / mass[-1])
        before, value = value, spans.log_likelihood(failed)
        if value - before < 1e-7 + 1e-12 * abs(value):
            break
    return failed


def _bound(spans: _Spans, failed: Floats, at: int, imaginary: tuple[int, int], fall: float) -> float:
    peak = spans.log_likelihood(failed)
    start = 0.99 * failed + 0.01 * np.linspace(0, 1, len(failed))
    pulled = failed

    def excess(log_count: float) -> float:
        nonlocal pulled
        pulled = _estimate(spans.plus(*imaginary, math.exp(log_count)), start)
        return math.log(max(peak - spans.log_likelihood(pulled), 1e-6) / fall)

    few, many = math.log(1e-3), math.log(1e3 * spans.count.sum())
    if excess(many) < 0:
        return 1.0 if imaginary[0] == 0 else 0.0
    excess(optimize.brentq(excess, few, many, xtol=1e-3))
    return float(pulled[at])
