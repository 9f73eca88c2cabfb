"""Tests a year against expected loss, for a set of relief valves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Snapshot
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.risk import RiskModel

_PRICES = 60


class Point(NamedTuple):
    tests_per_year: float
    expected_loss_per_year: float


class Curves(NamedTuple):
    #: By interval in months, with every valve on that interval.
    one_interval: dict[int, Point]
    #: The least loss that each number of tests can buy, fewest tests first. It ignores every limit on an interval.
    least_loss: list[Point]


def trade_off(snapshots: Sequence[Snapshot], weights: Floats, policy: Policy) -> Curves:
    """The curves for complete relief valves, each of which stands for `weights` valves.

    For the least loss, each valve takes the candidate T that minimises its yearly loss + price × 12/T. Sweeping the
    price of a test traces the lower convex hull of all the ways to give each valve a candidate.
    """
    if not snapshots:
        return Curves({}, [])
    model = RiskModel(Fleet(snapshots), policy)
    months = policy.candidates
    tests = 12 / months
    loss = model.yearly_loss(months[None, :].astype(float)).total

    def point(choice: Floats | int) -> Point:
        chosen = np.broadcast_to(choice, weights.size).astype(np.int64)
        return Point(float(weights @ tests[chosen]), float(weights @ loss[np.arange(weights.size), chosen]))

    # The prices at which some valve changes its mind.
    turning = np.diff(loss, axis=1) / -np.diff(tests)
    prices = np.quantile(turning, np.linspace(0, 1, _PRICES)) if turning.size else ()
    found = {point((loss + price * tests).argmin(axis=1)) for price in prices} | {point(0), point(months.size - 1)}
    return Curves({interval: point(at) for at, interval in enumerate(months.tolist())}, sorted(found))
