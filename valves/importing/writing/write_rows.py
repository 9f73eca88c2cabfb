"""Writes a load's rows through the record's services: all of them, or once more those of a few valves."""

from collections import Counter

from django.core.exceptions import PermissionDenied

from valves import chains, changelog
from valves.access import Actor
from valves.bulk import MANY_ROWS, refresh_statistics
from valves.importing.choices import Choices
from valves.importing.columns import REGISTER
from valves.importing.models import Import
from valves.importing.report import Report
from valves.importing.writing.load_history import load_history
from valves.importing.writing.load_register import load_register
from valves.importing.writing.run import Progress, Run
from valves.importing.writing.schedule import count_due_dates
from valves.models import ChangeRecord, Equipment, Event, Valve
from valves.rehearsing.overlap import Overtaken
from valves.rehearsing.rehearsal import Published

_RECORD = [model._meta.label_lower for model in (Valve, Equipment, Event)]
_WHAT_WAS_DONE = ("object_type", "valve_id", "action", "before", "after")


def no_progress(done: int, total: int) -> None:
    """For a caller with nobody to tell."""


def write_rows(actor: Actor, record: Import, report: Report, progress: Progress) -> bool:
    """Write every valid row, and say whether the result may stand. The caller is writing, and rolls back if not."""
    choices = Choices.from_json(record.choices)
    if report.blockers:
        return False
    changelog.change_under_way().import_id = record.pk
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
    report.sites = run.sites
    if report.blockers:
        return False
    for owner, names in run.new_fields.items():
        report.notices.append(f"New fields of your own, on each {owner.label.lower()}: {', '.join(names)}.")
    count_due_dates(run)
    return not report.problems or (choices.skip_invalid and report.total("added", "changed", "unchanged") > 0)


def write_again(actor: Actor, record: Import, report: Report, published: Published) -> None:
    """Load the rows of the valves that were left out. They must do just what they did in the rehearsal."""
    changelog.change_under_way().import_id = record.pk
    site_ids = [site.pk for site in report.sites]
    first_entry = chains.next_entry(site_ids)
    tags = set(Valve.objects.filter(pk__in=published.left_out).values_list("tag_key", flat=True))
    unit = Choices.from_json(record.choices).pressure_unit
    run = Run(actor, record.site, record.pk, Report(report.sheets, []), unit, no_progress, only_tags=tags)
    try:
        load_register(run)
        load_history(run)
    except PermissionDenied as error:
        raise Overtaken(str(error)) from None
    done = chains.stretch(site_ids, first_entry).filter(object_type__in=_RECORD).values_list(*_WHAT_WAS_DONE)
    rehearsed = [entry for entry in published.entries_left_out(*_WHAT_WAS_DONE) if entry[0] in _RECORD]
    if Counter(done) != Counter(rehearsed):
        raise Overtaken("Some rows now have another effect.")
