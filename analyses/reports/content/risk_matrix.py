"""Failure modes and what is being done about them."""

from collections.abc import Sequence

from analyses.reports.content.actions import state_cell
from analyses.reports.modes import Mode
from analyses.reports.record import Record
from analyses.reports.sections import WORKBOOK_ONLY, ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Cell, Highlighted
from analyses.studies.models import Measure


def section(record: Record) -> Section:
    listings = [modes_listing(record.modes)]
    if record.modes:
        listings.append(_measures(record))
    return Section("Operational risk matrix", listings, wide=True)


def modes_listing(modes: Sequence[Mode]) -> Listing:
    findings_share = 3 if any(row.observed for row in modes) else WORKBOOK_ONLY
    columns: list[ListColumn[Mode]] = [
        ListColumn("Failure mode", lambda row: row.mode.name, 2),
        ListColumn("Applies to", lambda row: row.applies_to, 2),
        ListColumn("Severity", lambda row: row.mode.severity, numeric=True),
        ListColumn("Probability", lambda row: row.mode.probability, numeric=True),
        ListColumn("Score", lambda row: row.mode.score, 0.7, numeric=True),
        ListColumn("Level", lambda row: _level(row.mode.level)),
        ListColumn("Found in the site's tests (90% bounds)", lambda row: row.observed, findings_share),
    ]
    return Listing.of(
        "Failure modes",
        columns,
        modes,
        empty="No failure mode has been scored.",
        note="The score is severity × probability, each judged from 1 to 10.",
    )


def _measures(record: Record) -> Listing:
    # Not `measure.mode`, which would be read from the database as it is now.
    names: dict[int | None, str] = {row.mode.pk: row.mode.name for row in record.modes}
    columns: list[ListColumn[Measure]] = [
        ListColumn("Failure mode", lambda measure: names[measure.mode_id], 2),
        ListColumn("Measure", lambda measure: measure.description, 5),
        ListColumn("Owner", lambda measure: measure.owner, 2),
        ListColumn("Due", lambda measure: measure.due),
        ListColumn("State", lambda measure: state_cell(record, measure), 1.4),
    ]
    return Listing.of("Measures", columns, [measure for row in record.modes for measure in row.measures])


def _level(level: str) -> Cell:
    return Highlighted("High", "bad") if level == "high" else level.capitalize()
