"""Why valves failed: the coded causes, counted."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf

from analyses.actions.triggers import FAILED_OUTCOMES
from valves.choices import DANGEROUS_OUTCOMES, FailureCause
from valves.models import Event

NOT_RECORDED = "Not recorded"


class CauseCount(NamedTuple):
    #: Blank for the failures that have none.
    cause: str
    dangerous: int
    other: int

    @property
    def label(self) -> str:
        return FailureCause(self.cause).label if self.cause else NOT_RECORDED

    @property
    def total(self) -> int:
        return self.dangerous + self.other


def is_counted(event: Event) -> bool:
    """A failed test, a lift that did not reseat, or anything else with a cause. `failures` is the same, as a query."""
    return not event.voided and bool(event.outcome in FAILED_OUTCOMES or event.reseated is False or event.failure_cause)


def failures(events: QuerySet[Event]) -> QuerySet[Event]:
    counted = Q(outcome__in=FAILED_OUTCOMES) | Q(reseated=False) | ~Q(failure_cause="")
    return events.filter(counted, voided=False)


def count_causes(events: QuerySet[Event]) -> list[CauseCount]:
    """A failure's cause is the one that its action found, or else the one recorded with it."""
    with_causes = failures(events).annotate(cause=Coalesce(NullIf("action__cause", Value("")), "failure_cause"))
    return ranked(with_causes.order_by().values_list("cause", "outcome").annotate(Count("pk")))


def ranked(counts: Iterable[tuple[str, str, int]]) -> list[CauseCount]:
    """From counts by cause and outcome. The commonest cause comes first, and the failures with none last."""
    dangerous: Counter[str] = Counter()
    other: Counter[str] = Counter()
    for cause, outcome, number in counts:
        (dangerous if outcome in DANGEROUS_OUTCOMES else other)[cause] += number
    rows = [CauseCount(cause, dangerous[cause], other[cause]) for cause in {*dangerous, *other}]
    return sorted(rows, key=lambda row: (not row.cause, -row.total, -row.dangerous, row.label))
