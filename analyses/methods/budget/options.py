"""The intervals that each valve may take, and the loss to expect at each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.fleet import Policy, assess
from analyses.methods.fleet.due import in_force
from analyses.methods.fleet.kinds import kind_of
from analyses.methods.fleet.records import Snapshot
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.limits import Recommendation
from analyses.methods.fleet.relief.risk import RiskModel


class Options(NamedTuple):
    """`months` and `loss_per_year` have a row for each valve, longest interval first. A short row repeats its first."""

    months: Floats
    loss_per_year: Floats
    test_cost: Floats


class ReliefValves:
    """The relief valves among some snapshots, worked out. Only those that are complete have a loss to weigh."""

    def __init__(self, snapshots: Sequence[Snapshot], policy: Policy) -> None:
        self.snapshots, self.policy = snapshots, policy
        #: Where each lies among the snapshots.
        self.positions = np.flatnonzero([kind_of(snapshot) == "relief" for snapshot in snapshots])
        self.model = RiskModel(Fleet([snapshots[at] for at in self.positions.tolist()]), policy)
        self.advice = Recommendation(self.model)
        self.weighed = self.for_all(np.ones(self.positions.size), 0) > 0

    def for_all(self, values: Floats, otherwise: float = np.nan) -> Floats:
        """The relief valves' rows as one for every snapshot. A shutdown or incomplete valve gets `otherwise`."""
        rows = np.full((len(self.snapshots), *values.shape[1:]), otherwise, dtype=float)
        rows[self.positions[self.model.complete]] = values[self.model.complete]
        return rows


def options_of(valves: ReliefValves, months_in_force: Floats | None = None) -> Options:
    """A complete relief valve may take its recommendation, or any shorter candidate.

    Any other keeps its interval in force, which by default is the register's, unless a shorter one is recommended.
    """
    policy = valves.policy
    candidates = np.append(np.inf, policy.candidates[::-1])
    relief_months = np.minimum(valves.advice.months[:, None], candidates)
    months = valves.for_all(relief_months)

    others = np.flatnonzero(~valves.weighed).tolist()
    for at, result in zip(others, assess([valves.snapshots[at] for at in others], policy), strict=True):
        kept = in_force(result, None, policy).months if months_in_force is None else months_in_force[at]
        months[at] = min(kept, result["recommended_months"] or kept)
    return Options(
        months=months,
        loss_per_year=valves.for_all(valves.model.yearly_loss(relief_months).total, 0),
        test_cost=np.array([each.get("test_cost", policy.test_cost) for each in valves.snapshots], dtype=float),
    )
