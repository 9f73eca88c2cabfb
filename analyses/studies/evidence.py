"""Reads the record's pop tests as findings."""

import datetime
from collections.abc import Iterator, Sequence

from django.db.models import QuerySet

from analyses.intervals.snapshots import read_snapshots
from analyses.methods.fleet import Policy
from analyses.methods.fleet.records import Snapshot
from analyses.methods.life.evidence import Evidence, evidence_of
from valves.bulk import batches
from valves.choices import ValveKind
from valves.jobs.registry import Progress
from valves.models import Valve

__all__ = ["Evidence", "evidence_of", "read_evidence", "relief_ids"]


def relief_ids(valves: QuerySet[Valve]) -> list[int]:
    return list(valves.filter(kind=ValveKind.RELIEF).order_by("pk").values_list("pk", flat=True))


def read_evidence(
    valve_ids: Sequence[int],
    policy: Policy,
    failure: str = "fail_to_open",
    as_of: datetime.date | None = None,
    progress: Progress | None = None,
) -> Evidence:
    def read() -> Iterator[dict[int, Snapshot]]:
        done = 0
        for ids in list(batches(sorted(valve_ids))) or [[]]:
            yield read_snapshots(ids, as_of)
            if progress:
                progress(done := done + len(ids), len(valve_ids), "Reading the history")

    return evidence_of(read(), policy, failure)
