"""When valves are assessed: by themselves after a change, or all together in a fleet run."""

from collections.abc import Sequence
from typing import Any

from django.db.models import OuterRef, Subquery

from analyses.intervals.assessments.storing import CHUNK_SIZE
from analyses.intervals.assessments.upgrading import by_an_earlier_method
from analyses.models import Standing
from valves import changelog
from valves.access import Actor
from valves.bulk import batches, defaults_of, insert_rows
from valves.choices import Role
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue, enqueue_in_parts
from valves.models import Site, Valve
from valves.querying import among

#: Up to this many valves go on the quick queue, which fleet runs, imports and reports never use.
QUICK_LIMIT = 50
_COPIED = ("status", "consequence")


def on_valves_changed(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    blank = {name: value for name, value in defaults_of(Standing).items() if name not in ("site_id", *_COPIED)}
    for ids in batches(valve_ids):
        copies = {name: Subquery(Valve.objects.filter(pk=OuterRef("pk")).order_by().values(name)) for name in _COPIED}
        if Standing.objects.filter(among("valve__pk", ids)).update(stale=True, **copies) < len(ids):
            new = (
                Valve.objects.filter(among("pk", ids), standing__isnull=True)
                .order_by("pk")
                .values_list("pk", "site", *_COPIED)
            )
            insert_rows(Standing, ("valve_id", "site_id", *_COPIED, *blank), [(*row, *blank.values()) for row in new])
    _queue(Actor.system(), site, valve_ids, QUICK_LIMIT)


def run_fleet(actor: Actor, site: Site) -> Job:
    """Assess every valve of a site. A run that has not started yet serves a second request too."""
    actor.require(Role.ENGINEER, site)
    ids = list(site.valves.order_by("pk").values_list("pk", flat=True))
    waiting = site.jobs.filter(kind="assess", queue="", status=Job.Status.QUEUED, total=len(ids))
    return waiting.exclude(parts__attempts__gt=0).first() or _queue(actor, site, ids, quick_limit=-1)


def reassess_after_upgrade() -> None:
    """Start a fleet run for each site that an earlier version of the method assessed. Safe to call at any time."""
    for site in Site.objects.all():
        under_way = site.jobs.filter(kind="assess", queue="", status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
        if ids := by_an_earlier_method(Standing.objects.filter(site=site)):
            with changelog.writing(site):
                if not under_way.exists():
                    _queue(Actor.system(), site, ids, quick_limit=-1)


def _queue(actor: Actor, site: Site, ids: Sequence[int], quick_limit: int) -> Job:
    label = f"Assess {len(ids):,} valve{'' if len(ids) == 1 else 's'}"
    if len(ids) <= quick_limit:
        return enqueue(actor, site, "assess", label, {"valve_ids": list(ids)}, Job.Queue.QUICK)
    parts = [({"valve_ids": chunk}, len(chunk)) for chunk in batches(ids, CHUNK_SIZE)]
    return enqueue_in_parts(actor, site, "assess", label, parts)
