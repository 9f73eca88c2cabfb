"""Loads files into the record, whole or not at all. A preview is the same load, rolled back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from valves import changelog, files
from valves.access import Actor
from valves.bulk import refresh_statistics, seldom_collecting
from valves.importing.choices import Choices, SheetChoices
from valves.importing.columns import REGISTER
from valves.importing.models import Import, SavedMapping, SourceFile, State
from valves.importing.refused import refused_rows_file
from valves.importing.report import Report
from valves.importing.sheets import Source, read_sheets
from valves.importing.writing.load_history import load_history
from valves.importing.writing.load_register import load_register
from valves.importing.writing.run import Progress, Run
from valves.importing.writing.schedule import count_due_dates
from valves.models import ChangeRecord, Equipment, Event, Site, Valve
from valves.services.sites import create_site

#: Enough to change which plan is best for a query.
MANY_ROWS = 1000


@dataclass
class LoadResult:
    """``accepted`` says that nothing stood in the way. ``stored`` is None if nothing was written."""

    report: Report
    accepted: bool
    stored: Import | None = None


Outcome = LoadResult  # its name in release 1.0


def no_progress(done: int, total: int) -> None:
    """For a caller with nobody to tell."""


@seldom_collecting()
def load_files(
    actor: Actor,
    site: Site | str | None,
    sources: Sequence[Source],
    choices: Choices,
    *,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> LoadResult:
    """Load in one step. A load that changes nothing leaves no trace. A name for ``site`` creates that site."""
    report = read(actor, None if isinstance(site, str) else site, sources, choices)
    with changelog.writing():
        site = create_site(actor, site) if isinstance(site, str) else site
        record = Import.objects.create(site=site, created_by=actor.name, user=actor.user, choices=choices.as_json())
        accepted = write_rows(actor, record, report, progress)
        if dry_run or not accepted or not report.total("added", "changed"):
            transaction.set_rollback(True)
            return LoadResult(report, accepted)
        keep_sources(record, sources)
        finish(actor, record, report)
    return LoadResult(report, accepted, record)


def read(actor: Actor, site: Site | None, sources: Sequence[Source], choices: Choices) -> Report:
    mappings = SavedMapping.objects.filter(site=site) if site else actor.visible(SavedMapping.objects.all())
    return Report(*read_sheets(sources, choices, partial(_saved_mapping, list(mappings))))


def _saved_mapping(mappings: list[SavedMapping], fingerprint: str) -> tuple[str, SheetChoices] | None:
    return next(((m.name, SheetChoices(**m.choices)) for m in mappings if m.fingerprint == fingerprint), None)


def write_rows(actor: Actor, record: Import, report: Report, progress: Progress) -> bool:
    """Write every valid row, and say whether the result may stand. The caller holds the lock, and rolls back if not."""
    choices = Choices.from_json(record.choices)
    if report.blockers:
        return False
    record.first_change = log_length() + 1
    changelog.open_change().import_id = record.pk
    run = Run(actor, record.site, record.pk, report, choices.pressure_unit, progress)
    try:
        load_register(run)
        if report.counts[REGISTER]["added"] >= MANY_ROWS:
            refresh_statistics(Valve, Equipment)
        load_history(run)
        if report.total("added", "changed") >= MANY_ROWS:
            refresh_statistics(Event, ChangeRecord)
    except PermissionDenied as error:
        report.faults.append(f"Some rows record a change, or set what a test is judged by. {error}")
    record.site = run.site or min(run.sites, key=lambda site: site.pk, default=None)
    record.sites.set(run.sites)
    if report.blockers:
        return False
    for owner, names in run.new_fields.items():
        report.notices.append(f"New fields of your own, on each {owner.label.lower()}: {', '.join(names)}.")
    count_due_dates(run)
    return not report.problems or (choices.skip_invalid and report.total("added", "changed", "unchanged") > 0)


def keep_sources(record: Import, sources: Sequence[Source]) -> None:
    for name, data in sources:
        SourceFile.objects.create(owner=record, name=name, size_bytes=len(data), sha256=files.store([data]))


def keep_report(record: Import, report: Report) -> None:
    record.report = report.as_json()
    record.refused_sha256 = files.store([refused_rows_file(report, "xlsx")]) if report.problems else ""


def finish(actor: Actor, record: Import, report: Report) -> None:
    keep_report(record, report)
    sources = {"files": list(record.files.values("name", "sha256"))}
    log_step(actor, record, "imported", {**sources, **report.count_table()})
    record.state, record.loaded_at, record.last_change = State.LOADED, timezone.now(), log_length()
    record.save()


def log_step(actor: Actor, record: Import, action: str, details: dict[str, object], reason: str = "") -> None:
    change = changelog.Change(record.site_id, None, Import._meta.label_lower, record.pk, action, {}, details)
    changelog.append(actor, [change], reason)


def log_length() -> int:
    return ChangeRecord.objects.values_list("pk", flat=True).first() or 0
