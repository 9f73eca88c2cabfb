"""Compares lists from SAP or Maximo with the dates in force. It reads the record, and changes nothing."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import models

from analyses.maintenance.listing import Kind, Listing, ListRow, State
from analyses.maintenance.matching import OurValve, Register, our_valves, subject_key
from analyses.maintenance.numbers import number_key
from analyses.maintenance.results import NEAR, Results
from analyses.models.standing import DUE_SOON_DAYS
from valves.bulk import seldom_collecting
from valves.choices import ServiceStatus
from valves.models import Site
from valves.models.valves import tag_key


class Finding(models.TextChoices):
    """In the order in which they are shown."""

    LATER_THERE = "later_there", "Later there"
    MISSING_THERE = "missing_there", "Missing there"
    NO_RESULT_HERE = "no_result_here", "No result here"
    MISSING_HERE = "missing_here", "Missing here"
    EARLIER_THERE = "earlier_there", "Earlier there"


_PLACES = {finding: place for place, finding in enumerate(Finding.values)}


class Difference(NamedTuple):
    tag: str | None
    external_id: str | None
    ours: datetime.date | None
    theirs: datetime.date | None
    finding: str
    plan_id: str | None
    order: str | None
    note: str
    valve: int | None

    @property
    def days_later(self) -> int | None:
        """Negative where it is earlier there."""
        if self.ours and self.theirs and self.finding in (Finding.LATER_THERE, Finding.EARLIER_THERE):
            return (self.theirs - self.ours).days
        return None

    def place(self) -> tuple[int, datetime.date, bool, str]:
        """What differences are sorted by."""
        name = tag_key(self.tag) if self.tag else subject_key(self.external_id or "", self.plan_id or "")
        return _PLACES[self.finding], self.ours or self.theirs or datetime.date.max, self.tag is None, name


@dataclass
class Comparison:
    differences: list[Difference] = field(default_factory=list)
    #: The ids of the valves that are scheduled there on the day that they are due here.
    same_dates: set[int] = field(default_factory=set)
    #: The ids of those that are scheduled there, but are out of service or have no due date here.
    passed_over: set[int] = field(default_factory=set)
    #: The ids of the valves whose cycle there is longer, or shorter, than their interval in force.
    longer_cycles: set[int] = field(default_factory=set)
    shorter_cycles: set[int] = field(default_factory=set)

    @property
    def agreeing(self) -> int:
        return len(self.same_dates)

    @property
    def not_compared(self) -> int:
        return len(self.passed_over)

    def of(self, *findings: str) -> list[Difference]:
        return [difference for difference in self.differences if difference.finding in findings]

    def counts(self) -> Counter[str]:
        return Counter(difference.finding for difference in self.differences)

    def summary(self) -> str:
        counts = self.counts()
        said = {finding.label: counts[finding.value] for finding in Finding}
        said["Agree"] = self.agreeing
        if self.not_compared:
            said["Out of service or with no due date, so not compared"] = self.not_compared
        if self.longer_cycles:
            said["With a longer cycle there than their interval here"] = len(self.longer_cycles)
        return " ".join(f"{label}: {count:,}." for label, count in said.items())


@seldom_collecting()
def compare(site: Site, listings: Sequence[Listing], valves: list[OurValve] | None = None) -> Comparison:
    """`listings` come newest first. Of each kind, the newest that names a valve speaks for it.

    `valves` are all the site's, unless given.
    """
    return _Comparer(site, listings, our_valves(site) if valves is None else valves).compare()


class _Comparer:
    def __init__(self, site: Site, listings: Sequence[Listing], valves: list[OurValve]) -> None:
        self.today = site.today()
        self.valves = valves
        self.register = Register(self.valves)
        self.found = Comparison()
        #: For each valve and kind of list, its rows.
        self.rows: dict[int, dict[str, list[ListRow]]] = defaultdict(dict)
        self.strangers: dict[str, list[ListRow]] = {}
        for listing in listings:
            self._take(listing)
        self.whole_kinds = {listing.kind for listing in listings if not listing.partial}
        needing = [row for listing in listings for row in listing.rows if row.order or row.state == State.DONE]
        self.results = Results(site, self.rows.keys(), needing)

    def _take(self, listing: Listing) -> None:
        matched = self.register.match(listing.rows)
        for valve_id, rows in matched.by_valve.items():
            self.rows[valve_id].setdefault(listing.kind, rows)
        by_item = defaultdict(list)
        for row in matched.strangers:
            by_item[subject_key(row.item, row.plan_id)].append(row)
        self.strangers = by_item | self.strangers

    def compare(self) -> Comparison:
        for valve in self.valves:
            self._compare_valve(valve, _without_repeats(self.rows.get(valve.id, {})))
        for rows in self.strangers.values():
            self._report_stranger(rows)
        self.found.differences.sort(key=Difference.place)
        return self.found

    def _compare_valve(self, valve: OurValve, listed: list[ListRow]) -> None:
        rows = _for_its_test(valve, listed)
        open_rows = [row for row in rows if row.state == State.OPEN]
        if valve.status == ServiceStatus.RETIRED:
            if open_rows:
                self._report(Finding.MISSING_HERE, valve, _soonest(open_rows), "It is retired here.")
            return
        awaits_a_result = self._report_missing_results(valve, rows)
        scheduled = [row for row in open_rows if row.date]
        if valve.status != ServiceStatus.IN_SERVICE or (scheduled and valve.due is None):
            if scheduled:
                self.found.passed_over.add(valve.id)
        elif scheduled:
            self._compare_dates(valve, scheduled)
        elif why := self._why_missing(valve, listed, rows, awaits_a_result):
            self._report(Finding.MISSING_THERE, valve, None, why)

    def _report_missing_results(self, valve: OurValve, rows: list[ListRow]) -> bool:
        done = [row for row in rows if row.state == State.DONE]
        orders = {number_key(row.order) for row in done if row.order}
        # A plan's last completion is that of one of its orders.
        days_of_orders = {row.date for row in done if row.order}
        missing = False
        for row in done:
            if (row.order or row.date not in days_of_orders) and not self.results.account_for(valve.id, row, orders):
                self._report(Finding.NO_RESULT_HERE, valve, row, row.description)
                missing = True
        return missing

    def _compare_dates(self, valve: OurValve, scheduled: list[ListRow]) -> None:
        by_plan = defaultdict(list)
        for row in scheduled:
            by_plan[number_key(row.plan_id)].append(row)
        # An order outside any plan may be for any work. Of several plans, the test may be the one that comes last.
        plans = [rows for plan, rows in by_plan.items() if plan] or [scheduled]
        row = max((self._next_of(valve, rows) for rows in plans), key=_day_of)
        self._compare_cycles(valve, row)
        ours = valve.deadline(self.today)
        if ours is None or row.date == ours:
            self.found.same_dates.add(valve.id)
            return
        notes = []
        if len(plans) > 1:
            notes.append(f"It is in {len(plans)} plans there, and this is the last. Give it the plan ID of its test.")
        if row.plan_id and (outside := [each for each in by_plan[""] if each.order and _day_of(each) <= ours]):
            notes.append(f"Order {_soonest(outside).order} is in time, but is not of its plan.")
        if not row.plan_id and _day_of(row) < ours and (late := _other_work_after(ours, row, scheduled)):
            notes.append(f"Order {late.order} is for other work, and is too late if that is the test.")
        if self._is_spent(valve, row):
            notes.append("This was done here, but is still open there.")
        elif any(_day_of(each) < _day_of(row) for each in by_plan[number_key(row.plan_id)]):
            notes.append("Sooner work that is still open there was done here.")
        if ours != valve.due:
            notes.append("It is deferred here.")
        finding = Finding.LATER_THERE if _day_of(row) > ours else Finding.EARLIER_THERE
        self._report(finding, valve, row, *notes)

    def _next_of(self, valve: OurValve, rows: list[ListRow]) -> ListRow:
        """Work that has been done here no longer hides how late the next is."""
        to_come = [row for row in rows if not self._is_spent(valve, row)]
        return _soonest(to_come) if to_come else max(rows, key=_day_of)

    def _is_spent(self, valve: OurValve, row: ListRow) -> bool:
        """Whether work that is still open there has been done here."""
        if self.results.name_the_order(valve.id, row):
            return True
        if valve.clock_start is None:
            return False
        # A test is often done a little ahead of its plan. But a valve that is soon due again needs that order.
        due_again_soon = valve.due is not None and valve.due - valve.clock_start <= NEAR
        return _day_of(row) <= (valve.clock_start if due_again_soon else valve.clock_start + NEAR)

    def _compare_cycles(self, valve: OurValve, row: ListRow) -> None:
        if row.interval_months and valve.interval_months:
            if row.interval_months > valve.interval_months:
                self.found.longer_cycles.add(valve.id)
            elif row.interval_months < valve.interval_months:
                self.found.shorter_cycles.add(valve.id)

    def _why_missing(self, valve: OurValve, listed: list[ListRow], rows: list[ListRow], awaits_a_result: bool) -> str:
        """Of a valve with no date to come there. Empty where the lists cannot be expected to give one."""
        kinds = self.rows.get(valve.id, {}).keys()
        # A list of past orders schedules nothing, so it cannot make up for a list that leaves the valve out.
        if not kinds - {Kind.PAST_ORDERS}:
            if not self.whole_kinds - {Kind.PAST_ORDERS}:
                return ""
            if listed:
                return "Only past orders name it."
            if not valve.external_id and not valve.plan_id:
                return "It has no external ID or plan ID here, and no row has its tag."
            return "No row names it."
        if not rows:
            plans = ", ".join(sorted({row.plan_id for row in listed}))
            return f"It is listed only under another plan: {plans}."
        states = {row.state for row in rows}
        plans_cover_it = Kind.PLANS in kinds or Kind.PLANS in self.whole_kinds
        if states == {State.CANCELLED}:
            return "It is cancelled, skipped or inactive there."
        if State.OPEN in states:
            return "It is listed, but has no date there." if plans_cover_it or Kind.ORDERS in kinds else ""
        # A system raises the next order only when it is nearly due.
        ours = valve.deadline(self.today)
        needs_an_order = ours is not None and (ours - self.today).days <= DUE_SOON_DAYS and not awaits_a_result
        if plans_cover_it or needs_an_order:
            return "Nothing is scheduled after its completed work."
        return ""

    def _report_stranger(self, rows: list[ListRow]) -> None:
        open_rows = [row for row in rows if row.state == State.OPEN]
        done = [row for row in rows if row.state == State.DONE]
        if not open_rows and not done:
            return
        row = _soonest(open_rows) if open_rows else max(done, key=_day_of)
        notes = [row.description]
        if valve := self.register.at_the_place_of(row):
            notes.append(f"It is at {valve.tag}, whose external ID here is {valve.external_id}.")
        self._report(Finding.MISSING_HERE, None, row, *notes)

    def _report(self, finding: Finding, valve: OurValve | None, row: ListRow | None, *notes: str) -> None:
        external_id, plan_id = (row.item, row.plan_id) if row else ("", "")
        ours = None
        if valve:
            external_id = valve.external_id or (row.external_id if row else "")
            plan_id = plan_id or valve.plan_id
            if valve.status != ServiceStatus.RETIRED:
                ours = valve.deadline(self.today)
            if others := self.register.sharing_a_number_with(valve):
                notes = (*notes, f"{others[0].tag} has the same external ID.")
        difference = Difference(
            tag=valve.tag if valve else None,
            external_id=external_id or None,
            ours=ours,
            theirs=row.date if row else None,
            finding=finding.value,
            plan_id=plan_id or None,
            order=(row.order if row else "") or None,
            note=" ".join(filter(None, notes)),
            valve=valve.id if valve else None,
        )
        self.found.differences.append(difference)


def _without_repeats(by_kind: dict[str, list[ListRow]]) -> list[ListRow]:
    """An order may be in several lists, of which the newest comes first, or have a row for each operation."""
    rows: dict[object, ListRow] = {}
    for listed in by_kind.values():
        for row in listed:
            rows.setdefault(number_key(row.order) or row, row)
    return list(rows.values())


def _for_its_test(valve: OurValve, rows: list[ListRow]) -> list[ListRow]:
    """Without the rows of other plans, such as a yearly inspection."""
    if not valve.plan_id:
        return rows
    return [row for row in rows if number_key(row.plan_id) in ("", number_key(valve.plan_id))]


def _other_work_after(day: datetime.date, row: ListRow, rows: list[ListRow]) -> ListRow | None:
    late = [each for each in rows if each.order and each.description != row.description and _day_of(each) > day]
    return _soonest(late) if late else None


def _day_of(row: ListRow) -> datetime.date:
    return row.date or datetime.date.max


def _soonest(rows: list[ListRow]) -> ListRow:
    return min(rows, key=_day_of)
