"""When each valve's next visual check is due: the site's interval after its last check, test or installation.

No date is stored. The rule is given for the database and in Python, and a test holds the two equal.
"""

import datetime
from collections.abc import Iterable
from functools import cache, partial
from typing import Any, NamedTuple

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.methods.months import months_after
from analyses.models import DueState
from analyses.models.standing import DUE_SOON_DAYS, due_state
from analyses.rounds.check_settings import settings_in_force
from valves.choices import EventKind, Outcome, ServiceStatus
from valves.kinds import PROOF_TEST_KINDS
from valves.models import Event, Site, Valve

#: A design change installs a new valve.
_ALWAYS_COUNT = (EventKind.EXTERNAL_CHECK.value, EventKind.DESIGN_CHANGE.value)
_TESTED = Q(kind__in=sorted(PROOF_TEST_KINDS)) & (~Q(outcome=Outcome.NOT_TESTED) | Q(from_register=True))
STATES = (DueState.OVERDUE, DueState.DUE_SOON, DueState.IN_DATE)


def counting_events() -> QuerySet[Event]:
    """Those from which the next check may count."""
    return Event.objects.filter(Q(kind__in=_ALWAYS_COUNT) | _TESTED, voided=False, awaits_sign_off=False)


def is_counted(event: Event) -> bool:
    if event.voided or event.awaits_sign_off:
        return False
    if event.kind in PROOF_TEST_KINDS:
        return event.outcome != Outcome.NOT_TESTED or event.from_register
    return event.kind in _ALWAYS_COUNT


def with_start(valves: QuerySet[Valve]) -> QuerySet[Any]:
    """Gives each valve `check_start`, the day that its next check counts from. It is None if nothing is on record."""
    latest = Subquery(counting_events().filter(valve=OuterRef("pk")).order_by("-date").values("date")[:1])
    held = F("held_check_start__counts_from")
    # The first test spares the database a second look at the events of nearly every valve.
    is_held = Q(held_check_start__counts_from__isnull=False) & Q(recorded_start__gt=held)
    # No event is before the installation, which the record refuses.
    valves = valves.alias(recorded_start=Coalesce(latest, "installed"))
    return valves.annotate(check_start=Case(When(is_held, then=held), default="recorded_start"))


def start_of(valve: Valve, events: Iterable[Event], held: datetime.date | None) -> datetime.date | None:
    recorded = max((event.date for event in events if is_counted(event)), default=valve.installed)
    return min(recorded, held) if recorded and held else recorded


class Calendar(NamedTuple):
    """One site's interval, on one day."""

    interval_months: int
    today: datetime.date

    def due(self, start: datetime.date | None) -> datetime.date | None:
        return months_after(start, self.interval_months) if start else None

    def state(self, status: str, start: datetime.date | None) -> DueState:
        """A valve in service that nobody is known to have seen is overdue."""
        state = due_state(status, self.due(start), None, self.today)
        return DueState.OVERDUE if state == DueState.NO_DATE else state

    def state_filter(self, state: str) -> Q:
        """The same rule, for valves that have been through `with_start`."""
        in_date_from = self._first_start_due_from(self.today)
        not_soon_from = self._first_start_due_from(self.today + datetime.timedelta(days=DUE_SOON_DAYS + 1))
        starts = {
            DueState.OVERDUE: Q(check_start=None) | Q(check_start__lt=in_date_from),
            DueState.DUE_SOON: Q(check_start__gte=in_date_from, check_start__lt=not_soon_from),
            DueState.IN_DATE: Q(check_start__gte=not_soon_from),
        }
        return Q(status=ServiceStatus.IN_SERVICE) & starts[DueState(state)]

    def _first_start_due_from(self, day: datetime.date) -> datetime.date:
        start = months_after(day, -self.interval_months)
        while months_after(start, self.interval_months) < day:  # at the end of a short month
            start += datetime.timedelta(days=1)
        return start


def calendar_of(site: Site) -> Calendar | None:
    """None unless the site has visual checks turned on."""
    settings = settings_in_force(site)
    return Calendar(settings.interval_months, site.today()) if settings else None


class CheckDate(NamedTuple):
    interval_months: int
    start: datetime.date | None
    due: datetime.date | None
    state: DueState
    #: The later date that the record alone gives, while an earlier one is held.
    later_due: datetime.date | None


def check_date_of(valve: Valve) -> CheckDate | None:
    """None unless its site has visual checks turned on."""
    calendar = calendar_of(valve.site)
    if calendar is None:
        return None
    dated = with_start(Valve.objects.filter(pk=valve.pk))
    start, recorded = dated.values_list("check_start", F("recorded_start")).get()
    later_due = calendar.due(recorded) if recorded != start else None
    return CheckDate(
        calendar.interval_months, start, calendar.due(start), calendar.state(valve.status, start), later_due
    )


class DueCounts(NamedTuple):
    overdue: int
    due_soon: int


class _Due(NamedTuple):
    """The ids of the valves whose checks are in each state."""

    overdue: set[int]
    due_soon: set[int]


def _due_among(site: Site, valves: QuerySet[Valve]) -> _Due:
    calendar, due = calendar_of(site), _Due(set(), set())
    if calendar is None:
        return due
    state_from = cache(partial(calendar.state, ServiceStatus.IN_SERVICE))
    in_service = valves.filter(status=ServiceStatus.IN_SERVICE).order_by()
    for pk, start in with_start(in_service).values_list("pk", "check_start"):
        if state_from(start) == DueState.OVERDUE:
            due.overdue.add(pk)
        elif state_from(start) == DueState.DUE_SOON:
            due.due_soon.add(pk)
    return due


def _catch_up(site: Site, earlier: _Due, changed: set[int]) -> _Due:
    again = _due_among(site, Valve.objects.filter(pk__in=changed))
    return _Due(earlier.overdue - changed | again.overdue, earlier.due_soon - changed | again.due_soon)


_kept_due = KeptUntilChanged(lambda site: _due_among(site, site.valves.all()), _catch_up)


def due_counts(site: Site) -> DueCounts | None:
    """None unless the site has visual checks turned on."""
    if calendar_of(site) is None:
        return None
    due = _kept_due(site)
    return DueCounts(len(due.overdue), len(due.due_soon))
