"""Which valve each row of a list is about."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from analyses.maintenance.listing import ListRow
from analyses.maintenance.numbers import number_key
from analyses.models import Standing
from analyses.models.standing import deadline
from valves.choices import ServiceStatus
from valves.models import Site
from valves.models.valves import tag_key


class OurValve(NamedTuple):
    id: int
    tag: str
    external_id: str
    plan_id: str
    status: str
    due: datetime.date | None
    deferred_to: datetime.date | None
    clock_start: datetime.date | None
    interval_months: int | None

    def deadline(self, today: datetime.date) -> datetime.date | None:
        return deadline(self.due, self.deferred_to, today) if self.due else None


def our_valves(site: Site, only: Collection[int] | None = None) -> list[OurValve]:
    """In order of tag."""
    standings = Standing.objects.filter(valve__site=site) if only is None else Standing.objects.filter(pk__in=only)
    standings = standings.order_by("valve__tag_key")
    paths = ("valve_id", "valve__tag", "valve__external_id", "valve__plan_id", *OurValve._fields[4:])
    return list(map(OurValve._make, standings.values_list(*paths)))


def subject_key(item: str, plan_id: str) -> str:
    """The same for all the rows about one thing: their equipment or place, or else their plan."""
    return number_key(item) or f"plan {number_key(plan_id)}"


def keys_of_valve(valve: OurValve) -> set[str]:
    """A row can be about a valve only if they have a key in common."""
    return _keys([valve.external_id], [valve.tag], valve.plan_id)


def keys_of_row(row: ListRow) -> set[str]:
    names = [row.external_id, *row.places]
    return _keys(names, names, row.plan_id)


def _keys(numbers: list[str], tags: list[str], plan_id: str) -> set[str]:
    keys = {*map(number_key, numbers), *map(tag_key, tags)}
    if plan_id:
        keys.add(subject_key("", plan_id))
    keys.discard("")
    return keys


class Matched(NamedTuple):
    by_valve: dict[int, list[ListRow]]
    #: The rows that are about none of the site's valves.
    strangers: list[ListRow]


class Register:
    """A site's valves, by each thing that a list may call them."""

    def __init__(self, valves: list[OurValve]) -> None:
        self._by_tag = {tag_key(valve.tag): valve for valve in valves}
        self._by_number: dict[str, list[OurValve]] = defaultdict(list)
        self._by_plan: dict[str, list[OurValve]] = defaultdict(list)
        for valve in valves:
            if valve.external_id:
                self._by_number[number_key(valve.external_id)].append(valve)
            if valve.plan_id:
                self._by_plan[number_key(valve.plan_id)].append(valve)

    def match(self, rows: Iterable[ListRow]) -> Matched:
        """By number, else by tag, else by plan."""
        matched, left = Matched(defaultdict(list), []), []
        for row in rows:
            valves = self._named_by(row)
            for valve in valves:
                matched.by_valve[valve.id].append(row)
            if not valves:
                left.append(row)
        named = set(matched.by_valve)
        for row in left:
            valves = self._in_the_plan_of(row, named)
            for valve in valves:
                matched.by_valve[valve.id].append(row)
            if not valves:
                matched.strangers.append(row)
        return matched

    def sharing_a_number_with(self, valve: OurValve) -> list[OurValve]:
        same = self._by_number.get(number_key(valve.external_id), [])
        return sorted(_not_retired([other for other in same if other.id != valve.id]), key=lambda other: other.tag)

    def at_the_place_of(self, row: ListRow) -> OurValve | None:
        return next(filter(None, map(self._by_tag.get, map(tag_key, row.places))), None)

    def _named_by(self, row: ListRow) -> list[OurValve]:
        for name in (row.external_id, *row.places):
            if valves := self._by_number.get(number_key(name)):
                return valves if len(valves) == 1 else self._narrowed(valves, row)
        if valve := self._by_tag.get(tag_key(row.external_id)):
            return [valve]
        valve = self.at_the_place_of(row)
        # Other equipment, such as an isolation valve, may share the valve's location.
        return [valve] if valve and not (valve.external_id and row.external_id) else []

    def _narrowed(self, valves: list[OurValve], row: ListRow) -> list[OurValve]:
        """Of valves that share a number, those that the rest of the row points to."""
        valves = _not_retired(valves) or valves
        placed = self.at_the_place_of(row)
        if placed and placed in valves:
            return [placed]
        return [
            valve for valve in valves if row.plan_id and number_key(valve.plan_id) == number_key(row.plan_id)
        ] or valves

    def _in_the_plan_of(self, row: ListRow, named: set[int]) -> list[OurValve]:
        """A row for a whole plan is about all its valves. One for an item is about the only valve that it can be."""
        valves = self._by_plan.get(number_key(row.plan_id), [])
        valves = _not_retired(valves) or valves
        if not row.item:
            return valves
        if len(valves) != 1 or valves[0].id in named or (valves[0].external_id and row.external_id):
            return []
        return valves


def _not_retired(valves: list[OurValve]) -> list[OurValve]:
    return [valve for valve in valves if valve.status != ServiceStatus.RETIRED]
