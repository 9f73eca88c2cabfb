"""Picks up jobs whose message was lost or whose worker died."""

import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from analyses.jobs.queueing import send
from analyses.jobs.running import finish
from analyses.models import Job
from valves.access import Actor
from valves.choices import Role

MOST_ATTEMPTS = 3


def sweep() -> None:
    now = timezone.now()
    lapsed = now - datetime.timedelta(seconds=settings.VALVEBOOK_JOB_LEASE_SECONDS)
    silent = Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING], seen_at__lt=lapsed).exclude(
        queue=""
    )
    for job in silent.defer("arguments").order_by("pk"):
        unchanged = silent.filter(pk=job.pk)
        if job.status == Job.Status.RUNNING and job.attempts >= MOST_ATTEMPTS:
            finish(job, unchanged, status=Job.Status.FAILED, error=f"Its worker stopped {job.attempts} times.")
        elif unchanged.update(status=Job.Status.QUEUED, seen_at=now):
            send([job])


def retry(actor: Actor, job: Job) -> None:
    """Queue a failed job, or its failed parts, again."""
    actor.require(Role.ADMINISTRATOR, job.site_id)
    with transaction.atomic():
        failed = Job.objects.filter(Q(pk=job.pk) | Q(parent=job), status=Job.Status.FAILED)
        runnable = list(failed.exclude(queue=""))
        if not failed.update(status=Job.Status.QUEUED, attempts=0, error="", finished_at=None, seen_at=timezone.now()):
            raise ValidationError("Only a failed job can be tried again.")
        transaction.on_commit(lambda: send(runnable), robust=True)
