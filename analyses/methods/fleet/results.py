"""The way in: snapshots and a policy in, one result for each valve out."""

import datetime
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.fleet.explanation import BARG, DateText, Explanation, GaugeUnit
from analyses.methods.fleet.kinds import KINDS, kind_of
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Evaluation, Kind, Result, Snapshot
from analyses.methods.fleet.versions import METHOD_VERSION, inputs_under


def _positions_by_kind(snapshots: Sequence[Snapshot]) -> dict[Kind, list[int]]:
    positions: dict[Kind, list[int]] = {}
    for position, snapshot in enumerate(snapshots):
        positions.setdefault(kind_of(snapshot), []).append(position)
    return positions


def assess(snapshots: Sequence[Snapshot], policy: Policy | None = None, version: int = METHOD_VERSION) -> list[Result]:
    """Each valve's recommendation, in the order given. No result depends on any other valve."""
    results: dict[int, Result] = {}
    for kind, positions in _positions_by_kind(snapshots).items():
        of_kind = [inputs_under(version, snapshots[at]) for at in positions]
        found = KINDS[kind].assess(of_kind, policy or Policy(), version)
        results.update(zip(positions, found, strict=True))
    return [results[position] for position in range(len(snapshots))]


def evaluate(
    snapshots: Sequence[Snapshot],
    interval_months: ArrayLike,
    policy: Policy | None = None,
    version: int = METHOD_VERSION,
) -> list[Evaluation]:
    """Each valve's figures if it ran for this interval from its clock start: one interval for all, or one each."""
    months = np.broadcast_to(np.asarray(interval_months, dtype=float), len(snapshots))
    if not np.all(np.isfinite(months) & (months > 0)):
        raise ValueError("An interval must be a positive number of months.")
    results: dict[int, Evaluation] = {}
    for kind, positions in _positions_by_kind(snapshots).items():
        of_kind = [inputs_under(version, snapshots[at]) for at in positions]
        found = KINDS[kind].evaluate(of_kind, policy or Policy(), months[positions], version)
        results.update(zip(positions, found, strict=True))
    return [results[position] for position in range(len(snapshots))]


def explain(
    snapshot: Snapshot,
    policy: Policy | None = None,
    date_text: DateText = datetime.date.isoformat,
    version: int = METHOD_VERSION,
    unit: GaugeUnit = BARG,
) -> Explanation:
    """A result in plain words, and its working. The valve page and the dossier print the same explanation."""
    kind = KINDS[kind_of(snapshot)]
    return kind.explain(inputs_under(version, snapshot), policy or Policy(), date_text, version, unit)
