"""What the tests found: the outcomes of each year, and the tests that failed."""

from collections import Counter, defaultdict
from typing import NamedTuple

from analyses.actions.causes import CauseCount, is_counted, ranked
from analyses.methods.months import months_after
from analyses.reports.content import audit_charts
from analyses.reports.content.cells import TAG_SHARE, ratio_text
from analyses.reports.content.tallies import YearOfTests, pop_tests_by_year
from analyses.reports.record import Record
from analyses.reports.sections import WORKBOOK_ONLY, ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Block
from analyses.reports.wording import outcome_cell
from valves.choices import DANGEROUS_OUTCOMES, FailureCause, Outcome
from valves.models import Event


class _Failure(NamedTuple):
    tag: str
    test: Event
    cause: str


def is_recent(record: Record, test: Event) -> bool:
    return test.date > months_after(record.day, -12)


def section(record: Record) -> Section:
    years, causes = pop_tests_by_year(record.entries), _causes_by_event(record)
    items = [
        *audit_charts.failure_rate_by_year(years),
        _outcomes_by_year(record, years),
        *_causes(record, causes),
        _failed_tests(record, causes),
    ]
    return Section("Test results and failures", items, wide=True)


def _causes_by_event(record: Record) -> dict[int, str]:
    """For each failure, the cause that its action found, or else the one recorded with it, or else nothing."""
    found = {row.action.event_id: row.action.cause for row in record.actions}
    causes = {}
    for entry in record.entries:
        for event in filter(is_counted, entry.events):
            causes[event.pk] = found.get(event.pk) or event.failure_cause
    return causes


def _causes(record: Record, causes: dict[int, str]) -> list[Block | Listing]:
    if not any(causes.values()):
        return []
    failures = [event for entry in record.entries for event in entry.events if event.pk in causes]
    rows = ranked((causes[event.pk], event.outcome, 1) for event in failures)
    columns: list[ListColumn[CauseCount]] = [
        ListColumn("Cause", lambda row: row.label, 3),
        ListColumn("Dangerous", lambda row: row.dangerous, numeric=True),
        ListColumn("Other", lambda row: row.other, numeric=True),
        ListColumn("All", lambda row: row.total, numeric=True),
    ]
    note = "Failed tests and lifts that did not reseat, by the cause that their action found or else the one logged."
    coded = [row for row in rows if row.cause]
    return [Listing.of("Causes of failure", columns, rows, note=note), audit_charts.causes(coded)]


def _outcomes_by_year(record: Record, years: dict[int, YearOfTests]) -> Listing:
    outcomes: dict[int, Counter[str]] = defaultdict(Counter)
    for entry in record.entries:
        for test in entry.tests:
            outcomes[test.date.year][test.outcome] += 1

    def outcome_column(outcome: Outcome) -> ListColumn[int]:
        return ListColumn(outcome.label, lambda year: outcomes[year][outcome.value], numeric=True)

    columns: list[ListColumn[int]] = [
        ListColumn("Year", str),
        ListColumn("Tests", lambda year: outcomes[year].total(), numeric=True),
    ]
    columns += [outcome_column(outcome) for outcome in Outcome]
    columns.append(
        ListColumn("Pop tests failed (%)", lambda year: years.get(year, YearOfTests()).failure_percent, numeric=True)
    )
    return Listing.of(
        "Outcomes by year",
        columns,
        sorted(outcomes, reverse=True),
        empty="No test is on record.",
        note="Pop tests and stroke tests, including those of valves since retired. Voided tests are left out.",
    )


def _failed_tests(record: Record, causes: dict[int, str]) -> Listing:
    pressure = record.wording.pressure
    columns: list[ListColumn[_Failure]] = [
        ListColumn("Date", lambda row: row.test.date),
        ListColumn("Tag", lambda row: row.tag, TAG_SHARE),
        ListColumn("Serial", lambda row: row.test.serial, 1.2),
        ListColumn("Test", lambda row: row.test.get_method_display() or row.test.get_kind_display(), 1.6),
        ListColumn("Outcome", lambda row: outcome_cell(row.test.outcome), 1.3),
        ListColumn(
            "As found", lambda row: pressure(row.test.as_found_pressure, row.test.pressure_unit), 1.1, numeric=True
        ),
        ListColumn("Target", lambda row: pressure(row.test.target_pressure, row.test.target_unit), 1.1, numeric=True),
        ListColumn("Ratio", lambda row: ratio_text(row.test), 0.6, numeric=True),
        ListColumn("Cause", lambda row: row.cause, 1.7 if any(causes.values()) else WORKBOOK_ONLY),
        ListColumn("Notes", lambda row: row.test.notes, 3.2),
    ]
    failures = []
    for entry in record.entries:
        for test in entry.tests:
            failed = test.outcome not in (Outcome.PASS, Outcome.NOT_TESTED)
            if test.outcome in DANGEROUS_OUTCOMES or (failed and is_recent(record, test)):
                cause = FailureCause(causes[test.pk]).label if causes[test.pk] else ""
                failures.append(_Failure(entry.valve.tag, test, cause))
    return Listing.of(
        "Failed tests",
        columns,
        sorted(failures, key=lambda row: row.test.date, reverse=True),
        empty="No dangerous failure is on record, and no other failure in the last 12 months.",
        note="Every dangerous failure on record, in bold, and every other failure of the last 12 months.",
    )
