"""How long the law lets each valve run."""

from collections.abc import Sequence

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Snapshot
from analyses.methods.fleet.results import assess
from analyses.methods.months import NO_DAY, days_of, whole_months


def longest_months(snapshots: Sequence[Snapshot], policy: Policy) -> Floats:
    """Whole months from the clock start, by its own maximum and every term of its rule. NaN where it has neither."""
    months = np.array([snapshot.get("max_interval_months") for snapshot in snapshots], dtype=float)
    ruled = [at for at, snapshot in enumerate(snapshots) if "statutory_rule" in snapshot]
    results = assess([snapshots[at] for at in ruled], policy)
    start = days_of([result["clock_start"] for result in results])
    last_day = days_of([result["statutory_due"] for result in results])
    by_rule = np.where((start < NO_DAY) & (last_day < NO_DAY), np.maximum(whole_months(start, last_day), 0), np.nan)
    months[ruled] = np.fmin(months[ruled], by_rule)
    return months
