"""What the valves' own tests show: life fits, the worst performers, and whether extending was safe."""

from collections.abc import Sequence
from typing import TypeVar

from analyses.methods.fleet.explanation import Step
from analyses.methods.fleet.records import as_date
from analyses.methods.life.history import FAILURES
from analyses.methods.text import words
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Block, Highlighted, Notice, Paragraph, Table
from analyses.studies.evidence import Evidence, evidence_of
from analyses.studies.extension import review_extensions
from analyses.studies.fleet import study_fleet
from analyses.studies.printing import comparison_table, fits_table
from analyses.studies.results import BadActor, BadGroup, ComparisonRow, FailureCount, FleetResult
from valves.choices import ValveKind

_AGES = "Ages are in years since the valve was last new or as good as new."
_Ranked = TypeVar("_Ranked", bound=FailureCount)


def _tally_columns() -> list[ListColumn[_Ranked]]:
    return [
        ListColumn("Tests", lambda row: row["tests"], numeric=True),
        ListColumn("Failures", lambda row: row["failures"], numeric=True),
        ListColumn("Expected", lambda row: row["expected"], numeric=True),
        ListColumn("Beyond chance", lambda row: Highlighted("Yes", "bad") if row["stands_out"] else "No", 1.3),
    ]


def sections(record: Record) -> list[Section]:
    """From the inputs of the assessments of the day, retired valves' included."""
    snapshots = {}
    for entry in record.entries:
        if entry.assessment and entry.assessment.snapshot["kind"] == ValveKind.RELIEF.value:
            snapshots[entry.valve.pk] = entry.assessment.snapshot
    evidence = {failure: evidence_of([snapshots], record.policy, failure) for failure in FAILURES}
    if not evidence["fail_to_open"].tests:
        return [Section("Fleet reliability", [Paragraph("No relief valve has a test to learn from.")])]
    items: list[Block | Listing] = []
    for failure, name in FAILURES.items():
        study = study_fleet(evidence[failure], failure)
        fit = study["fit"]
        remarks = [fit["summary"], *fit["warnings"], *study["notes"], _AGES]
        items.append(_listing(name, fits_table(fit), remarks))
        if failure == "fail_to_open":
            items.append(_worst_valves(record, study))
            # Groups are drawn from today's register, which a past day must not show.
            if not record.past:
                items.append(_worst_groups(study))
    return [Section("Fleet reliability", items), _extensions(record, evidence["fail_to_open"])]


def _listing(name: str, table: Step, remarks: Sequence[str] = ()) -> Listing:
    note = " ".join([*remarks, *table.conclusion])
    return Listing(name, Table.fitted(table.headers, table.rows).columns, table.rows, note=note)


def _worst_valves(record: Record, study: FleetResult) -> Listing:
    tags = {entry.valve.pk: entry.valve.tag for entry in record.entries}
    columns: list[ListColumn[BadActor]] = [
        ListColumn("Tag", lambda row: tags[row["valve_id"]], 2.5),
        ListColumn("Last failure", lambda row: as_date(row["last_failure"]), 1.3),
        *_tally_columns(),
    ]
    if any(row["factor"] for row in study["bad_actors"]):
        columns.append(ListColumn("Times as likely", lambda row: row["factor"], numeric=True))
    return Listing.of("Valves that stick most", columns, study["bad_actors"], empty="No test has found a valve stuck.")


def _worst_groups(study: FleetResult) -> Listing:
    columns: list[ListColumn[BadGroup]] = [
        ListColumn("Group", lambda row: f"{words(row['grouping']).capitalize()}: {row['label']}", 3),
        ListColumn("Valves", lambda row: row["valves"], 0.8, numeric=True),
        *_tally_columns(),
    ]
    empty = "No group has more failures than expected."
    return Listing.of("Groups that stick most", columns, study["groups"], empty=empty)


def _extensions(record: Record, evidence: Evidence) -> Section:
    review = review_extensions(evidence.for_comparing, record.day)

    def comparison(name: str, first_heading: str, rows: list[ComparisonRow]) -> Listing:
        return _listing(name, comparison_table(name, first_heading, rows))

    listings = [
        comparison("Before and after extension", "When", review["overall"]),
        comparison("By length of run", "Months run", review["by_interval"]),
        comparison("By year of test", "Year", review["by_year"]),
    ]
    verdict = Notice(review["warning"], "bad") if review["warning"] else Paragraph(review["summary"])
    return Section("Was extending safe?", [verdict, *listings])
