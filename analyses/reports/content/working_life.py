"""The audit report's parts for statutory rules, the workshop and lifts. Each appears once the site uses it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from analyses.methods.fleet.policy_entries import CHECK_THE_LAW, StatutoryRule
from analyses.methods.fleet.records import as_date
from analyses.reports.content.cells import DUE, MARKED_TAG, TAG_SHARE, UNIT, basis_of
from analyses.reports.content.failures import is_recent
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Cell, Highlighted, Notice
from analyses.reports.wording import outcome_cell, state_cell
from valves.choices import EventKind
from valves.models import Event
from valves.serials import is_serial
from valves.workshop import gauge_had_lapsed


class _Row(NamedTuple):
    tag: str
    event: Event
    #: For the fitting of a spare, the serial that it replaced.
    serial_before: str = ""


_FITTINGS = (EventKind.OVERHAUL, EventKind.DESIGN_CHANGE)
_DATE = ListColumn[_Row]("Date", lambda row: row.event.date)
_TAG = ListColumn[_Row]("Tag", lambda row: row.tag, TAG_SHARE)
_OUTCOME = ListColumn[_Row]("Outcome", lambda row: outcome_cell(row.event.outcome), 1.2)
_TESTED_BY = ListColumn[_Row]("Tested by", lambda row: row.event.tested_by, 1.6)


def statutory_rules(record: Record) -> Section | None:
    ruled = [entry for entry in record.active if entry.valve.statutory_rule]
    if not ruled:
        return None
    valves = Counter(entry.valve.statutory_rule for entry in ruled)
    rules = {rule.key: rule for rule in record.policy.statutory_rules if rule.key in valves}
    rule_columns: list[ListColumn[StatutoryRule]] = [
        ListColumn("Rule", lambda rule: rule.name, 2),
        ListColumn("Source", lambda rule: rule.source, 3),
        ListColumn("What it demands", lambda rule: rule.demands.capitalize(), 4),
        ListColumn("Valves", lambda rule: valves[rule.key], 0.7, numeric=True),
    ]

    def rule_of(entry: Entry) -> Cell:
        key = entry.valve.statutory_rule
        return rules[key].name if key in rules else Highlighted(f"{key} (not in the policy)", "bad")

    valve_columns: list[ListColumn[Entry]] = [
        MARKED_TAG,
        UNIT,
        ListColumn("Rule", rule_of, 2.4),
        ListColumn("Last test", lambda entry: entry.standing.last_test_date),
        ListColumn(
            "Latest by the rule", lambda entry: entry.result and as_date(entry.result.get("statutory_due")), 1.2
        ),
        DUE,
        ListColumn("Date set by", basis_of, 2.4),
        ListColumn("State", lambda entry: state_cell(entry.state)),
    ]
    note = "No approval or deferral passes the date that a rule gives."
    listings = [
        Listing.of("Rules in use", rule_columns, rules.values()),
        Listing.of("Valves under a rule", valve_columns, ruled, note=note),
    ]
    return Section("Statutory rules", [Notice(CHECK_THE_LAW, "info"), *listings], wide=True)


def workshop(record: Record) -> Section | None:
    rows = _events(record)
    listings = []
    if record.site.second_sign_off or any(row.event.awaits_sign_off for row in rows):
        listings.append(_unsigned(rows))
    if any(row.event.gauge_calibration_due for row in rows):
        listings.append(_lapsed_gauges(rows))
    if swaps := [row for row in rows if row.serial_before and is_recent(record, row.event)]:
        listings.append(_swaps(swaps))
    return Section("Workshop records", listings, wide=True) if listings else None


def _unsigned(rows: list[_Row]) -> Listing:
    columns = [
        _DATE,
        _TAG,
        ListColumn[_Row]("Work", lambda row: row.event.get_kind_display(), 1.2),
        _OUTCOME,
        _TESTED_BY,
        ListColumn[_Row]("Recorded by", lambda row: row.event.recorded_by, 1.6),
    ]
    return Listing.of(
        "Work awaiting sign-off",
        columns,
        [row for row in rows if row.event.awaits_sign_off],
        empty="Nothing is waiting to be signed off.",
        note="Until a second person signs it off, a failure counts at once, and a pass or an overhaul moves no date.",
    )


def _lapsed_gauges(rows: list[_Row]) -> Listing:
    columns = [
        _DATE,
        _TAG,
        _OUTCOME,
        ListColumn[_Row]("Gauge", lambda row: row.event.gauge, 1.4),
        ListColumn[_Row]("Calibration was due", lambda row: row.event.gauge_calibration_due, 1.3),
        _TESTED_BY,
        ListColumn[_Row]("Repair firm", lambda row: row.event.repair_firm, 1.6),
    ]
    return Listing.of(
        "Tests on a lapsed gauge",
        columns,
        [row for row in rows if gauge_had_lapsed(vars(row.event))],
        empty="No test names a gauge whose calibration had lapsed.",
        note="The gauge's calibration was due before the day of the test.",
    )


def _swaps(rows: list[_Row]) -> Listing:
    columns = [
        _DATE,
        _TAG,
        ListColumn[_Row]("Serial before", lambda row: row.serial_before, 1.3),
        ListColumn[_Row]("Serial fitted", lambda row: row.event.serial, 1.3),
        ListColumn[_Row]("Work order", lambda row: row.event.work_order, 1.3),
        ListColumn[_Row]("Notes", lambda row: row.event.notes, 4),
    ]
    note = "The overhauls and design changes of the last 12 months that name another serial than the event before."
    return Listing.of("Spares fitted", columns, rows, note=note)


def lifts(record: Record) -> Section | None:
    rows = []
    for entry in record.entries:
        rows += [
            _Row(entry.valve.tag, each) for each in entry.events if each.kind == EventKind.LIFT and not each.voided
        ]
    rows.sort(key=lambda row: row.event.date, reverse=True)
    if not rows:
        return None
    columns = [
        _DATE,
        _TAG,
        ListColumn[_Row]("Lifts that day", lambda row: row.event.lift_count or 1, numeric=True),
        ListColumn[_Row]("Cause", lambda row: row.event.lift_cause, 3),
        ListColumn[_Row]("Reseated", lambda row: _reseated(row.event)),
        ListColumn[_Row]("Notes", lambda row: row.event.notes, 3),
    ]
    listing = Listing.of(
        "Lifts in service",
        columns,
        [row for row in rows if is_recent(record, row.event) or row.event.reseated is False],
        empty="No valve lifted in the last 12 months.",
        note="Every lift of the last 12 months, and every one on record that did not reseat. A lift is not a test.",
    )
    return Section(listing.name, [listing], wide=True)


def _reseated(lift: Event) -> Cell:
    if lift.reseated is None:
        return "Not known"
    return "Yes" if lift.reseated else Highlighted("No", "bad")


def _events(record: Record) -> list[_Row]:
    """Those that count, the newest first."""
    rows = [row for entry in record.entries for row in _events_of(entry)]
    return sorted(rows, key=lambda row: row.event.date, reverse=True)


def _events_of(entry: Entry) -> Iterator[_Row]:
    last_serial = ""
    # On the day of a swap, the test is of the valve that came off.
    for event in sorted(entry.events, key=lambda event: (event.date, event.kind in _FITTINGS)):
        if event.voided:
            continue
        serial = event.serial if is_serial(event.serial) else last_serial
        swapped = event.kind in _FITTINGS and serial.casefold() != last_serial.casefold()
        yield _Row(entry.valve.tag, event, last_serial if swapped else "")
        last_serial = serial
