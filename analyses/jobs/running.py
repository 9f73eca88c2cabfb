"""Claiming a job, running it and recording how it ended."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.core.cache import caches
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from analyses.jobs.registry import handler_for
from analyses.models import Job

logger = logging.getLogger(__name__)


def run_job(job_id: int) -> None:
    """Run a queued job. Only one caller wins the claim, so a message delivered twice does no harm."""
    with transaction.atomic():
        waiting = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED).exclude(queue="")
        if not waiting.update(status=Job.Status.RUNNING, attempts=F("attempts") + 1, seen_at=timezone.now()):
            return
        job = Job.objects.select_related("site", "user").get(pk=job_id)
    # If the sweep gives the job to another worker, `attempts` moves on and this one's reports are ignored.
    mine = Job.objects.filter(pk=job_id, status=Job.Status.RUNNING, attempts=job.attempts)

    def progress(done: int, total: int, message: str = "") -> None:
        if connection.in_atomic_block:
            caches["progress"].set(job.progress_key, (done, total, message))
        else:
            caches["progress"].delete(job.progress_key)
            mine.update(done=done, total=total, message=message[:200], seen_at=timezone.now())

    try:
        with _heartbeat(mine):
            result = handler_for(job.kind)(job, progress)
    except (InterfaceError, OperationalError):
        logger.exception("Job %s lost the database, and will be picked up again", job_id)
        connection.close()
    except ValidationError as error:
        finish(job, mine, status=Job.Status.FAILED, error=" ".join(error.messages))
    except PermissionDenied as error:
        finish(job, mine, status=Job.Status.FAILED, error=str(error))
    except Exception as error:
        logger.exception("Job %s failed", job_id)
        finish(
            job, mine, status=Job.Status.FAILED, error=f"Unexpected {type(error).__name__}. The log has the details."
        )
    else:
        finish(job, mine, status=Job.Status.DONE, result=result, done=F("total"), message="")
    finally:
        caches["progress"].delete(job.progress_key)


def run_waiting_jobs() -> None:
    """Run whatever is queued, in this process. For commands, which work with no worker running."""
    while job := Job.objects.filter(status=Job.Status.QUEUED).exclude(queue="").order_by("pk").first():
        run_job(job.pk)


def finish(job: Job, mine: QuerySet[Job], **ending: Any) -> None:
    with transaction.atomic():
        whole = Job.objects.select_for_update().get(pk=job.parent_id) if job.parent_id else None
        if mine.update(finished_at=timezone.now(), **ending) and whole:
            _gather(whole)


def _gather(whole: Job) -> None:
    parts = list(whole.parts.values_list("status", "total", "error"))
    whole.done = sum(total for status, total, _ in parts if status == Job.Status.DONE)
    whole.status = Job.Status.RUNNING
    if all(status in (Job.Status.DONE, Job.Status.FAILED) for status, _, _ in parts):
        whole.error = next((error for _, _, error in parts if error), "")
        whole.status = Job.Status.FAILED if whole.error else Job.Status.DONE
        whole.finished_at = timezone.now()
    whole.save()


@contextmanager
def _heartbeat(mine: QuerySet[Job]) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.VALVEBOOK_JOB_LEASE_SECONDS / 4):
            with suppress(DatabaseError, InterfaceError):
                mine.update(seen_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
