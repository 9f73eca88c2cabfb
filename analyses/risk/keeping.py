"""A site's figures: worked out on the spot where it is small, and by a worker where it is large."""

import datetime
import hashlib
from functools import lru_cache
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from analyses.intervals.assessments.keeping import KeptUntilChanged, state_of
from analyses.models import Standing
from analyses.risk.figures import Figures
from analyses.risk.models import StoredFigures
from analyses.risk.working_out import work_out
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress
from valves.models import Site

MOST_VALVES_ON_THE_SPOT = 2000
RETRY_AFTER = datetime.timedelta(minutes=1)
#: Raise this when `Figures` changes, so that what an earlier release stored is worked out again.
LAYOUT = 2
_kept = KeptUntilChanged(work_out)


class Latest(NamedTuple):
    #: None until the first job has finished.
    figures: Figures | None
    #: The job that is to replace them, where the record has moved on.
    job: Job | None


def latest_figures(actor: Actor, site: Site) -> Latest:
    actor.require(Role.VIEWER, site)
    if not Standing.objects.filter(site=site).order_by()[MOST_VALVES_ON_THE_SPOT:].exists():
        return Latest(_kept(site), None)
    basis = _basis(site)
    finished = _stored(site).filter(content__isnull=False).first()
    figures = _unpacked(finished.pk, finished.basis) if finished else None
    if finished and finished.basis == basis:
        return Latest(figures, None)
    if figures is None and finished:  # it was replaced between the two queries
        return latest_figures(actor, site)
    return Latest(figures, _pending_job(site) or _queue(actor, site, basis))


def store_figures(site: Site, stored_id: int, progress: Progress) -> None:
    # Read first, so that the figures are never older than the basis that they are kept under.
    basis = _basis(site)
    content = work_out(site, progress).packed()
    with changelog.writing(site):
        if StoredFigures.objects.filter(pk=stored_id).update(basis=basis, content=content):
            StoredFigures.objects.filter(site=site, pk__lt=stored_id).defer("content").delete()


def _basis(site: Site) -> str:
    return hashlib.sha256(repr(state_of(site)).encode()).hexdigest()


def _stored(site: Site) -> QuerySet[StoredFigures]:
    return StoredFigures.objects.filter(site=site, layout=LAYOUT).defer("content")


@lru_cache(maxsize=2)
def _unpacked(stored_id: int, basis: str) -> Figures | None:
    """The basis is part of the key because a restored database may use an id again."""
    content = StoredFigures.objects.filter(pk=stored_id).values_list("content", flat=True).first()
    return Figures.unpacked(bytes(content)) if content else None


def _pending_job(site: Site) -> Job | None:
    """One job at a time, however often the record changes. One that has failed is shown for a while."""
    waiting = _stored(site).filter(content__isnull=True).select_related("job").first()
    job = waiting.job if waiting else None
    if job and job.finished_at and timezone.now() - job.finished_at > RETRY_AFTER:
        return None
    return job


def _queue(actor: Actor, site: Site, basis: str) -> Job:
    with changelog.writing(site):
        if job := _pending_job(site):
            return job
        stored = StoredFigures.objects.create(site=site, basis=basis, layout=LAYOUT)
        stored.job = job = enqueue(actor, site, "risk_figures", "Risk of every valve", {"stored_id": stored.pk})
        stored.save(update_fields=["job"])
    return job
