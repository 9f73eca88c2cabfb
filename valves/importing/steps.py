"""Each step of a staged import, with the job that carries it out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction

from valves.access import Actor
from valves.importing import staging
from valves.importing.choices import Choices
from valves.importing.models import Import, State
from valves.importing.sheets import Source
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.models import ChangeRecord, Site

KIND = "import"
#: A smaller file is checked in less time than a job takes to come back, so it is checked at once.
CHECK_AT_ONCE_BYTES = 200_000
#: But a check copies the site's tables, so not where its log is longer than this.
CHECK_AT_ONCE_ENTRIES = 50_000
_VERBS = {State.CHECKING: "Check", State.LOADING: "Load", State.REVERSING: "Reverse"}


def upload(actor: Actor, site: Site, sources: Sequence[Source], choices: Choices) -> Import:
    with transaction.atomic():
        record = staging.stage(actor, site, sources, choices)
        _queue(actor, record)
    _check_if_small(actor, record)
    return record


def choose(actor: Actor, record: Import, choices: Choices, version: int | None = None) -> None:
    with _queued(actor, record):
        staging.choose(actor, record, choices, version)


def accept(actor: Actor, record: Import, skip_invalid: bool, version: int | None = None) -> None:
    with _queued(actor, record):
        staging.accept(actor, record, skip_invalid, version)


def reverse(actor: Actor, record: Import, reason: str) -> None:
    with _queued(actor, record):
        staging.ask_reversal(actor, record, reason)


def catch_up_with_job(record: Import) -> Job | None:
    """The job that the import is waiting for. If that has failed, the import goes back a step and says why."""
    if not record.busy:
        return None
    jobs = Job.objects.filter(site=record.site, kind=KIND)
    job = jobs.filter(arguments__import_id=record.pk, arguments__version=record.version).first()
    if job and job.status == Job.Status.FAILED:
        staging.give_up(record.pk, record.version, job.error)
    if job and job.finished:
        record.refresh_from_db()
    return job if record.busy else None


job_of = catch_up_with_job  # its name in release 1.0


@contextmanager
def _queued(actor: Actor, record: Import) -> Iterator[None]:
    with transaction.atomic():
        yield
        _queue(actor, record)
    _check_if_small(actor, record)


def _queue(actor: Actor, record: Import) -> None:
    assert record.site
    label = f"{_VERBS[State(record.state)]} import {record.pk}"
    enqueue(actor, record.site, KIND, label, {"import_id": record.pk, "version": record.version})


def _is_quick_to_check(record: Import) -> bool:
    if sum(file.size_bytes for file in record.files.all()) > CHECK_AT_ONCE_BYTES:
        return False
    return not ChangeRecord.objects.filter(site=record.site_id).order_by()[CHECK_AT_ONCE_ENTRIES:].exists()


def _check_if_small(actor: Actor, record: Import) -> None:
    """The job stands behind this, in case the request is cut short. Whichever comes second does nothing."""
    if record.state == State.CHECKING and _is_quick_to_check(record):
        staging.carry_out(actor, record.pk, record.version)
        record.refresh_from_db()
