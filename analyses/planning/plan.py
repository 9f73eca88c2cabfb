"""Where each valve's next test goes. The plan is worked out from the due dates, so it cannot disagree with them."""

import datetime
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.db import models
from django.db.models import F, Q, QuerySet

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.intervals.assessments.overview import active_standings
from analyses.methods import scheduling
from analyses.methods.arrays import Ints
from analyses.methods.months import months_after
from analyses.methods.scheduling import EVERY_UNIT, NO_LIMIT, NONE
from analyses.models import Standing
from analyses.models.standing import deadline, due_state
from analyses.planning.models import Pin, Turnaround
from analyses.planning.statutory import Terms, terms_by_valve
from valves.bulk import Row
from valves.choices import Consequence, ServiceStatus
from valves.models import Site


class Placing(models.TextChoices):
    PLANNED = "planned", "Last window in time"
    EARLIER = "earlier", "Moved earlier"
    PINNED = "pinned", "Pinned"
    DEFERRED = "deferred", "Under a deferral"
    LATE = "late", "Pinned after its due date"
    NO_WINDOW = "no_window", "No window in time"
    NO_ROOM = "no_room", "No room in time"
    NO_DATE = "no_date", "No due date"


UNRESOLVED = frozenset({Placing.LATE, Placing.NO_WINDOW, Placing.NO_ROOM, Placing.NO_DATE})


class Need(NamedTuple):
    """A valve that needs a window."""

    valve_id: int
    tag: str
    unit_id: int | None
    consequence: int | None
    needs_repair: bool
    clock_start: datetime.date | None
    due: datetime.date | None
    deferred_to: datetime.date | None
    interval_months: int | None


class Placement(NamedTuple):
    need: Need
    placing: Placing
    turnaround: Turnaround | None
    pinned: bool

    @property
    def days_early(self) -> int | None:
        """The interval that is lost. Negative after the due date."""
        return (self.need.due - self.turnaround.starts_on).days if self.turnaround and self.need.due else None


@dataclass
class Plan:
    site: Site
    turnarounds: list[Turnaround]
    #: In order of due date.
    placements: list[Placement]
    #: By turnaround, the valves already tested in it. They count against its limit.
    tested: Counter[int]
    #: How many valves were waiting to be reassessed, so that their dates here may be out of date.
    stale: int

    def scope(self, turnaround: Turnaround) -> list[Placement]:
        return self._scopes.get(turnaround.pk, [])

    @cached_property
    def _scopes(self) -> dict[int, list[Placement]]:
        scopes: dict[int, list[Placement]] = {}
        for placement in self.placements:
            if placement.turnaround:
                scopes.setdefault(placement.turnaround.pk, []).append(placement)
        return scopes

    @cached_property
    def unresolved(self) -> list[Placement]:
        return [placement for placement in self.placements if placement.placing in UNRESOLVED]

    def left_out_of(self, turnaround: Turnaround) -> list[Placement]:
        """The valves that have no place, and for which this is the next chance."""
        return self._left_out.get(turnaround, [])

    @cached_property
    def _left_out(self) -> dict[Turnaround | None, list[Placement]]:
        waiting = defaultdict(list)
        for placement in self.unresolved:
            if not placement.turnaround:
                waiting[self.waits_for(placement)].append(placement)
        return waiting

    def can_wait_past(self, turnaround: Turnaround) -> list[Placement]:
        """The valves that it could take, and that are planned for a later one."""
        later = []
        for placement in self.placements:
            planned = placement.turnaround
            if planned and planned.starts_on > turnaround.starts_on and turnaround.serves(placement.need.unit_id):
                later.append(placement)
        return later

    def falling_short(self, turnaround: Turnaround) -> list[Placement]:
        """Those in its scope that, tested on its first day, would be due again before their next turnaround."""
        day, scope = turnaround.starts_on, self.scope(turnaround)
        units = {placement.need.unit_id for placement in scope}
        next_by_unit = {unit_id: self.next_after(day, unit_id) for unit_id in units}
        short = []
        for placement in scope:
            following, months = next_by_unit[placement.need.unit_id], placement.need.interval_months
            if following and months and self._terms_of(placement).due_after_a_test(day, months) < following.starts_on:
                short.append(placement)
        return short

    def replace_by(self, placement: Placement) -> datetime.date | None:
        """The day by which the law needs it replaced, if this turnaround is the last chance to do that."""
        terms, need, turnaround = self._terms_of(placement), placement.need, placement.turnaround
        if turnaround is None or terms.replace_by is None:
            return None
        if following := self.next_after(turnaround.starts_on, need.unit_id):
            next_chance = following.starts_on
        else:
            next_chance = months_after(turnaround.starts_on, need.interval_months or 0)
        return terms.replace_by if terms.replace_by < next_chance else None

    def _terms_of(self, placement: Placement) -> Terms:
        return self._terms.get(placement.need.valve_id, Terms())

    @cached_property
    def _terms(self) -> dict[int, Terms]:
        return terms_by_valve(self.site)

    def waits_for(self, placement: Placement) -> Turnaround | None:
        """The turnaround that an unresolved valve would be tested in, if nothing were done."""
        need = placement.need
        return placement.turnaround or self.next_after(need.due or datetime.date.min, need.unit_id)

    def next_after(self, day: datetime.date, unit_id: int | None) -> Turnaround | None:
        return next((stop for stop in self.turnarounds if stop.starts_on > day and stop.serves(unit_id)), None)


def pins_in_force(site: Site) -> QuerySet[Pin]:
    """Those whose turnaround is open and still serves the valve, and whose test has not been done."""
    return Pin.objects.filter(
        Q(turnaround__unit=None) | Q(turnaround__unit=F("valve__unit")),
        Q(valve__standing__clock_start__lte=F("clock_start"))
        | Q(valve__standing__clock_start=None, valve__standing__due__isnull=False),
        turnaround__site=site,
        turnaround__cancelled=False,
        turnaround__ends_on__gte=site.today(),
    ).exclude(valve__status=ServiceStatus.RETIRED)


def plan_of(site: Site) -> Plan:
    # Counted before the dates are read, so that a result arriving in between leaves no old date looking current.
    stale = _count_stale(site)
    return _planned(site, _needs(site, active_standings(site)), stale)


def _replanned(site: Site, earlier: Plan, changed: set[int]) -> Plan:
    """Only the valves that changed are read again. Every valve is placed again."""
    stale = _count_stale(site)
    needs = [placement.need for placement in earlier.placements if placement.need.valve_id not in changed]
    standings = Standing.objects.filter(pk__in=changed).exclude(status=ServiceStatus.RETIRED)
    for need in _needs(site, standings):
        insort(needs, need, key=_by_due_date)
    return _planned(site, needs, stale)


#: For what only shows the plan. At a large site, reading every valve takes a second.
kept_plan = KeptUntilChanged(plan_of, _replanned)


def _planned(site: Site, needs: list[Need], stale: int) -> Plan:
    today = site.today()
    turnarounds = [each for each in site.turnarounds.select_related("unit") if each.is_open(today)]
    tested = _count_tested(needs, turnarounds, today)

    position = {turnaround.pk: at for at, turnaround in enumerate(turnarounds)}
    pins = pins_in_force(site).values_list("valve", "turnaround")
    pinned = {valve: position.get(turnaround, NONE) for valve, turnaround in pins}
    dated = [need for need in needs if need.due]
    placements = [Placement(need, Placing.NO_DATE, None, pinned=False) for need in needs if not need.due]
    placements += _place(dated, _work(dated, pinned, today), turnarounds, tested)
    return Plan(site, turnarounds, placements, tested, stale)


def _count_stale(site: Site) -> int:
    return active_standings(site).filter(stale=True).count()


def _needs(site: Site, standings: QuerySet[Standing]) -> list[Need]:
    needs_window = Q(status=ServiceStatus.IN_SERVICE) & ~Q(valve__testable_in_service=True)
    standings = standings.filter(needs_window | Q(pk__in=pins_in_force(site).values("valve")))
    # After the first three, each field of Need is a field of Standing.
    rows = standings.values_list("pk", "valve__tag", "valve__unit", *Need._fields[3:])
    return sorted(map(Need._make, rows), key=_by_due_date)


def _by_due_date(need: Need) -> tuple[datetime.date, str]:
    """The undated come first."""
    return need.due or datetime.date.min, need.tag


def _count_tested(needs: list[Need], turnarounds: list[Turnaround], today: datetime.date) -> Counter[int]:
    tested: Counter[int] = Counter()
    for turnaround in turnarounds:
        if turnaround.starts_on > today:
            continue
        for need in needs:
            restarted = need.clock_start is not None and need.clock_start >= turnaround.starts_on
            if restarted and not need.needs_repair and turnaround.serves(need.unit_id):
                tested[turnaround.pk] += 1
    return tested


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def _days(dates: Iterable[datetime.date | None]) -> Ints:
    """No date is day 0, before any window."""
    return _ints([date.toordinal() if date else 0 for date in dates])


def _work(needs: list[Need], pinned: dict[int, int], today: datetime.date) -> scheduling.Work:
    """A valve that was tested in a window does not go back in it, unless it was left in need of repair."""
    repair = _ints(need.needs_repair for need in needs)
    rating = _ints(need.consequence or Consequence.CATASTROPHIC.value for need in needs)
    return scheduling.Work(
        earliest=np.where(repair, 0, _days(need.clock_start for need in needs) + 1),
        deadline=_days(need.due and deadline(need.due, need.deferred_to, today) for need in needs),
        unit=_ints(need.unit_id or 0 for need in needs),
        urgency=np.where(repair, len(Consequence), len(Consequence) - rating),
        pinned=_ints(pinned.get(need.valve_id, NONE) for need in needs),
    )


def _room(turnaround: Turnaround, tested: Counter[int]) -> int:
    if turnaround.valve_limit is None:
        return NO_LIMIT
    return max(turnaround.valve_limit - tested[turnaround.pk], 0)


def _place(
    needs: list[Need], work: scheduling.Work, turnarounds: list[Turnaround], tested: Counter[int]
) -> list[Placement]:
    windows = scheduling.Windows(
        day=_days(turnaround.starts_on for turnaround in turnarounds),
        unit=_ints(turnaround.unit_id or EVERY_UNIT for turnaround in turnarounds),
        limit=_ints(_room(turnaround, tested) for turnaround in turnarounds),
    )
    schedule = scheduling.schedule(work, windows)
    # NONE is -1, so it picks the last item: no turnaround, on day 0.
    days = np.append(windows.day, 0)
    stops = [*turnarounds, None]
    day, is_pinned = days[schedule.window], work.pinned != NONE
    rules = [
        (Placing.NO_WINDOW, (schedule.window == NONE) & (schedule.latest == NONE)),
        (Placing.NO_ROOM, schedule.window == NONE),
        (Placing.LATE, day > work.deadline),
        (Placing.DEFERRED, day > _days(need.due for need in needs)),
        (Placing.PINNED, is_pinned),
        (Placing.EARLIER, day < days[schedule.latest]),
        (Placing.PLANNED, np.full(len(needs), True)),
    ]
    first_rule = np.argmax([applies for _, applies in rules], axis=0)
    placings = [rules[number][0] for number in first_rule.tolist()]
    chosen = [stops[at] for at in schedule.window.tolist()]
    return list(map(Placement._make, zip(needs, placings, chosen, is_pinned.tolist(), strict=True)))


def plan_for_dates(site: Site, dates: Sequence[datetime.date]) -> list[Row]:
    """Every valve that is not retired, in the last of these dates on or before its due date in force."""
    today, windows = site.today(), sorted(dates)
    standings = active_standings(site).order_by("valve__tag_key")
    rows = list(standings.values_list("valve__tag", "due", "deferred_to", "status", "clock_start"))
    positions = scheduling.last_on_or_before(_days(windows), _days(due for _, due, *_ in rows)).tolist()
    planned = []
    for (tag, due, deferred_to, status, clock_start), position in zip(rows, positions, strict=True):
        window = None if position == NONE else windows[position]
        note = _note_on_window(window, due, clock_start, today)
        state = due_state(status, due, deferred_to, today).value
        planned.append({"tag": tag, "due": due, "window": window, "site": site.name, "state": state, "note": note})
    return planned


def _note_on_window(
    window: datetime.date | None, due: datetime.date | None, clock_start: datetime.date | None, today: datetime.date
) -> str:
    if due is None:
        return "It has no due date."
    if window is None:
        return "No window is on or before its due date."
    # A valve that is dated only by its register has a due date and no clock start.
    if clock_start and window <= clock_start:
        return "This window is not after the start of its present run."
    if window < today:
        return "This window has passed."
    return ""
