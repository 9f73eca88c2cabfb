"""Counts that an audit report gives both as a table and as a chart."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from analyses.models import DueState
from analyses.reports.entries import Entry
from analyses.reports.wording import BLANK
from valves.choices import DANGEROUS_OUTCOMES, EventKind, Outcome

WITHIN_DATE = (DueState.IN_DATE, DueState.DUE_SOON)


class YearOfTests(NamedTuple):
    """Pop tests that have a result. Frequent partial strokes would water the rate down."""

    tests: int = 0
    dangerous: int = 0
    other_failures: int = 0

    @property
    def failure_percent(self) -> float | None:
        return round(100 * (self.dangerous + self.other_failures) / self.tests, 1) if self.tests else None


def pop_tests_by_year(entries: Iterable[Entry]) -> dict[int, YearOfTests]:
    outcomes: dict[int, Counter[str]] = defaultdict(Counter)
    for entry in entries:
        for test in entry.tests:
            if test.kind == EventKind.TEST and test.outcome != Outcome.NOT_TESTED:
                outcomes[test.date.year][test.outcome] += 1
    years = {}
    for year, found in outcomes.items():
        dangerous = sum(found[outcome] for outcome in DANGEROUS_OUTCOMES)
        years[year] = YearOfTests(found.total(), dangerous, found.total() - dangerous - found[Outcome.PASS])
    return years


def share_text(part: int, whole: int) -> str:
    """Rounded down, so that one overdue valve among thousands never reads as 100%."""
    return f"{math.floor(1000 * part / whole) / 10:.1f}%" if whole else BLANK
