"""Asking for a report, and issuing it. One request gives one report, however often it is sent or its job is run."""

import hashlib
import secrets

from analyses.intervals.assessments.storing import bring_up_to_date, reassess
from analyses.reports.models import Report, reference_of
from analyses.reports.orders import Order
from analyses.reports.record import read_record
from analyses.reports.rendering import render
from valves import changelog, files
from valves.access import Actor
from valves.choices import Role
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress

JOB_KIND = "report"


def new_token() -> str:
    return secrets.token_hex(16)


def request_report(actor: Actor, order: Order, token: str = "") -> Job:
    """Queue a report. The same person sending the same order and token again gets the same job, unless it failed."""
    actor.require(Role.VIEWER, order.site)
    order.check()
    key = _key(actor, order, token)
    queue = Job.Queue.BULK if order.kind == Report.Kind.AUDIT else Job.Queue.QUICK
    with changelog.writing(order.site):
        earlier = order.site.jobs.filter(kind=JOB_KIND, arguments__key=key).exclude(status=Job.Status.FAILED).first()
        return earlier or enqueue(actor, order.site, JOB_KIND, order.title, order.as_arguments() | {"key": key}, queue)


def issue(actor: Actor, order: Order, progress: Progress, key: str = "") -> Report:
    """Make the report and store it. The write lock is held only while its row is saved."""
    actor.require(Role.VIEWER, order.site)
    order.check()
    key = key or _key(actor, order, "")
    issued = Report.objects.filter(key=key)
    if report := issued.first():
        return report
    if order.as_of in (None, order.site.today()):
        if order.only_valve:
            reassess(order.site, [order.only_valve.pk])
        else:
            bring_up_to_date(order.site, progress)
    record = read_record(order, actor.name, reference_of(key))
    content = render(record, progress)
    report = Report(
        site=order.site,
        kind=order.kind,
        file_format=order.file_format,
        unit=order.unit,
        valve=order.only_valve,
        event=order.event,
        with_dossiers=order.with_dossiers,
        as_of=record.day,
        title=order.title,
        key=key,
        issued_by=actor.name,
        issued_at=record.read_at,
        log_entry=record.head.length,
        log_hash=record.head.hash,
        sha256=files.store([content]),
        size_bytes=len(content),
    )
    with changelog.writing(order.site):
        return issued.first() or changelog.save(actor, report, action="issued")


def _key(actor: Actor, order: Order, token: str) -> str:
    request = [actor.name, order.site.pk, order.as_arguments(), token or new_token()]
    return hashlib.sha256(changelog.to_json(request).encode()).hexdigest()
