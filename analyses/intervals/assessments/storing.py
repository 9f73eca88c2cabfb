"""Assessing valves and storing what is new."""

import datetime
import hashlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

import orjson
from django.db.models import Q
from django.utils import timezone

from analyses.intervals.assessments import upgrading
from analyses.intervals.assessments.grades import store_grades
from analyses.intervals.policy_versions import current_version
from analyses.intervals.snapshots import read_snapshots
from analyses.intervals.standing import refresh_standings, write_standings
from analyses.methods.fleet import METHOD_VERSION, assess
from analyses.methods.fleet.records import Result, Snapshot
from analyses.models import Assessment, PolicyVersion, Standing
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches, insert_dicts, seldom_collecting
from valves.jobs.registry import Progress
from valves.models import Site, Valve
from valves.querying import among

#: Valves assessed in one transaction. Small enough that another writer never waits long for the lock.
CHUNK_SIZE = 1000
SEALED_FIELDS = ("id", "valve_id", "policy_id", "method_version", "created_at", "inputs_hash", "result")


class _Stored(NamedTuple):
    """A valve, and what its current assessment was made from."""

    pk: int
    revision: int
    stale: bool
    inputs_hash: str | None
    policy_id: int | None
    method_version: int | None


_STORED_PATHS = (
    "pk",
    "revision",
    "standing__stale",
    "standing__assessment__inputs_hash",
    "standing__policy_id",
    "standing__assessment__method_version",
)


def inputs_hash(inputs: str) -> str:
    return hashlib.sha256(inputs.encode()).hexdigest()


def seal_of(row: Row) -> str:
    """What the change log keeps of an assessment."""
    return hashlib.sha256(orjson.dumps([row[name] for name in SEALED_FIELDS])).hexdigest()


@seldom_collecting()
def reassess(site: Site, valve_ids: Sequence[int]) -> int:
    """Bring these valves up to date, and return how many assessments were new.

    The reading and the calculation happen outside the write lock. A valve that changed meanwhile is left to the job
    that its change queued, so a late result never overwrites a newer one.
    """
    version = current_version(site)
    valves = Valve.objects.filter(among("pk", set(valve_ids))).order_by()
    revisions = dict(valves.values_list("pk", "revision"))
    snapshots = read_snapshots(revisions)
    results = dict(zip(snapshots, assess(list(snapshots.values()), version.policy), strict=True))
    rows = {pk: _row_of(pk, snapshot, results[pk], version) for pk, snapshot in snapshots.items()}

    with changelog.writing(site):
        if current_version(site).pk != version.pk:
            return 0
        new, confirmed, behind = [], [], {}
        # Without the ids on both sides of the join, PostgreSQL reads every standing for each chunk.
        with_standings = valves.filter(among("standing__valve__pk", set(valve_ids))).order_by("pk")
        for stored in map(_Stored._make, with_standings.values_list(*_STORED_PATHS)):
            if stored.revision != revisions[stored.pk]:
                continue
            row = rows[stored.pk]
            same_rules = stored.policy_id == version.pk and stored.method_version == METHOD_VERSION
            if same_rules and stored.inputs_hash == row["inputs_hash"]:
                if stored.stale:
                    confirmed.append(stored.pk)
                continue
            new.append(row)
            if stored.method_version and stored.method_version < METHOD_VERSION:
                behind[stored.pk] = stored.method_version
        Standing.objects.filter(pk__in=confirmed).update(stale=False)
        if behind:
            upgrading.hold_later_dates(site, behind)
            dates_before = upgrading.dates_of(behind)
        if new:
            _insert(site, new)
            store_grades({row["valve_id"]: results[row["valve_id"]] for row in new})
            assessed = {row["valve_id"]: (row["id"], results[row["valve_id"]]) for row in new}
            write_standings(version, assessed, stale=False)
        if behind:
            upgrading.log_moved_dates(site, dates_before, upgrading.dates_of(behind))
    return len(new)


def _row_of(valve_id: int, snapshot: Snapshot, result: Result, version: PolicyVersion) -> Row:
    inputs = changelog.to_json(snapshot)
    return {
        "valve_id": valve_id,
        "policy_id": version.pk,
        "method_version": METHOD_VERSION,
        "inputs": inputs,
        "inputs_hash": inputs_hash(inputs),
        "result": changelog.to_json(result),
    }


def restate(site: Site, valve_ids: Collection[int]) -> None:
    """Call this when holds start or end, so that no standing shows a date that only an ended hold kept back."""
    for ids in batches(sorted(valve_ids), CHUNK_SIZE):
        stale = list(Standing.objects.filter(among("valve__pk", ids), stale=True).values_list("pk", flat=True))
        if (reassess(site, stale) if stale else 0) < len(ids):
            refresh_standings(ids)


def bring_up_to_date(site: Site, progress: Progress | None = None, *, every_valve: bool = False) -> None:
    """Assess a site's outdated valves, or all of them, in this process."""
    standings = Standing.objects.filter(site=site)
    if not every_valve:
        older_rules = ~Q(policy=current_version(site)) | Q(assessment__method_version__lt=METHOD_VERSION)
        standings = standings.filter(Q(stale=True) | older_rules)
    ids = list(standings.order_by("pk").values_list("pk", flat=True))
    for number, chunk in enumerate(batches(ids, CHUNK_SIZE)):
        reassess(site, chunk)
        if progress:
            progress(number * CHUNK_SIZE + len(chunk), len(ids))


def _insert(site: Site, rows: list[Row]) -> None:
    now = timezone.now().astimezone(datetime.UTC)
    for row in rows:
        row["created_at"] = now
    insert_dicts(Assessment, rows)
    seals = {"seals": {str(row["id"]): seal_of(row) for row in rows}}
    change = changelog.Change(site.pk, None, Assessment._meta.label_lower, None, "assessed", {}, seals)
    changelog.append(Actor.system(), [change])
