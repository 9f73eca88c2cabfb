"""Putting jobs on the queue."""

import logging
from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.text import Truncator

from analyses.models import Job
from valves.access import Actor
from valves.models import Site

logger = logging.getLogger(__name__)


def enqueue(
    actor: Actor, site: Site, kind: str, label: str, arguments: dict[str, Any], queue: str = Job.Queue.BULK
) -> Job:
    """Store a job, to be sent to a worker once the transaction around it commits."""
    job = _draft(actor, site, kind, label, arguments=arguments, queue=queue, seen_at=timezone.now())
    job.save()
    transaction.on_commit(lambda: send([job]), robust=True)
    return job


def enqueue_in_parts(
    actor: Actor, site: Site, kind: str, label: str, parts: Sequence[tuple[dict[str, Any], int]]
) -> Job:
    """Store one job whose parts, each (arguments, size), any number of workers can share."""
    with transaction.atomic():
        whole = _draft(actor, site, kind, label, total=sum(size for _, size in parts))
        if not parts:
            whole.status, whole.finished_at = Job.Status.DONE, timezone.now()
        whole.save()
        common = {"parent": whole, "queue": Job.Queue.BULK, "seen_at": timezone.now()}
        jobs = Job.objects.bulk_create(
            _draft(actor, site, kind, label, arguments=arguments, total=size, **common) for arguments, size in parts
        )
        transaction.on_commit(lambda: send(jobs), robust=True)
    return whole


def send(jobs: Sequence[Job]) -> None:
    """Tell the workers. If the broker is down the jobs stay queued, and the sweep sends them later."""
    from config.celery import app

    try:
        for job in jobs:
            app.send_task("valvebook.run_job", args=[job.pk], queue=job.queue, retry=False)
    except Exception as error:
        logger.warning("The broker took no message, so jobs wait for the next sweep: %s", error)


def _draft(actor: Actor, site: Site, kind: str, label: str, **fields: Any) -> Job:
    return Job(
        kind=kind, label=Truncator(label).chars(200), site=site, user=actor.user, requested_by=actor.name, **fields
    )
