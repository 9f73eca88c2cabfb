"""Visual checks on the report's day: the dates, what was found, and the checklist."""

import datetime
from collections import Counter
from typing import NamedTuple

from analyses.models import DueState
from analyses.models.standing import DUE_SOON_DAYS
from analyses.reports.content.cells import TAG_SHARE
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Block, Bullets, Cell, Facts, Heading, Highlighted, Notice, Paragraph
from analyses.reports.wording import months
from analyses.rounds.checks import quoted
from analyses.rounds.due import Calendar, start_of
from analyses.rounds.models import Checklist, CheckSettings, HeldStart, VisualCheck
from valves.choices import ServiceStatus


class _Dated(NamedTuple):
    entry: Entry
    start: datetime.date | None
    due: datetime.date | None
    state: DueState


class _Found(NamedTuple):
    tag: str
    date: datetime.date
    check: VisualCheck


def section(record: Record) -> Section | None:
    """None for a site that had never turned visual checks on."""
    stored = record.rewind(CheckSettings.objects.filter(site=record.site))
    if not stored:
        return None
    (settings,) = stored
    if not settings.enabled:
        off = Notice("The site has turned visual checks off, so no valve has a date for one.")
        return Section("Visual checks", [off, _findings(record)], wide=True)
    items = Checklist.objects.get(pk=settings.checklist_id).items
    checklist = [
        item["wording"] + (" (if not, the valve is not protecting)" if item["vital"] else "") for item in items
    ]
    dates = _dates(record, Calendar(settings.interval_months, record.day))
    return Section("Visual checks", [*dates, _findings(record), Heading("Checklist", 2), Bullets(checklist)], wide=True)


def _dates(record: Record, calendar: Calendar) -> list[Block | Listing]:
    holds = record.rewind(HeldStart.objects.filter(valve__site=record.site))
    held = {hold.valve_id: hold.counts_from for hold in holds}
    dated = []
    for entry in record.entries:
        if entry.valve.status == ServiceStatus.IN_SERVICE:
            start = start_of(entry.valve, entry.events, held.get(entry.valve.pk))
            dated.append(_Dated(entry, start, calendar.due(start), calendar.state(entry.valve.status, start)))
    counts = Counter(row.state for row in dated)
    rule = (
        f"A valve in service is due a visual check {months(calendar.interval_months)} after its last check, test or "
        "installation. One with none of these on record is overdue."
    )
    facts = [
        ("Valves in service", f"{len(dated):,}"),
        ("Check overdue", f"{counts[DueState.OVERDUE]:,}"),
        (f"Check due within {DUE_SOON_DAYS} days", f"{counts[DueState.DUE_SOON]:,}"),
        ("Check due later", f"{counts[DueState.IN_DATE]:,}"),
    ]
    columns = [
        ListColumn[_Dated]("Tag", lambda row: row.entry.valve.tag, TAG_SHARE),
        ListColumn[_Dated]("Unit", lambda row: row.entry.unit, 2),
        ListColumn[_Dated]("Last check, test or installation", lambda row: row.start, 2),
        ListColumn[_Dated]("Check was due", lambda row: row.due, 2),
    ]
    overdue = [row for row in dated if row.state == DueState.OVERDUE]
    overdue.sort(key=lambda row: row.due or datetime.date.min)
    return [
        Paragraph(rule, keep_with_next=True),
        Facts(facts),
        Listing.of("Overdue visual checks", columns, overdue, "No check is overdue."),
    ]


def _findings(record: Record) -> Listing:
    failed = VisualCheck.objects.filter(valve__site=record.site, passed=False).select_related("checklist")
    checks = record.rewind(failed)
    wanted = {check.event_id for check in checks}
    events = {}
    for entry in record.entries:
        for event in entry.events:
            if event.pk in wanted and not event.voided:
                events[event.pk] = entry.valve.tag, event.date
    found = [_Found(*events[check.event_id], check) for check in checks if check.event_id in events]
    columns = [
        ListColumn[_Found]("Tag", lambda row: row.tag, TAG_SHARE),
        ListColumn[_Found]("Date", lambda row: row.date),
        ListColumn[_Found]("Items failed", lambda row: quoted(row.check.findings), 3),
        ListColumn[_Found]("Meaning", lambda row: _meaning(row.check), 1.8),
        ListColumn[_Found]("Checked by", lambda row: row.check.checked_by, 1.5),
        ListColumn[_Found]("Notes", lambda row: row.check.notes, 3.5),
    ]
    found.sort(key=lambda row: row.date, reverse=True)
    note = "Each item is worded as it was when the check was made. What was done about it is among the actions."
    return Listing.of("Findings of visual checks", columns, found, "No check has found anything wrong.", note)


def _meaning(check: VisualCheck) -> Cell:
    if not check.not_protecting:
        return "A lesser finding"
    return Highlighted("Not protecting; put right", "warn") if check.restored else Highlighted("Not protecting", "bad")
