"""Brings a comparison up to date after a few valves have changed, by comparing again only what they can affect."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from analyses.maintenance.comparing import Comparison, Difference, compare
from analyses.maintenance.listing import Listing
from analyses.maintenance.matching import OurValve, keys_of_row, keys_of_valve, our_valves, subject_key
from valves.models import Site

#: Which list a row is in, and where.
RowNumber = tuple[int, int]


class Compared(NamedTuple):
    """A comparison, with what it was made from. Requests share it, so nothing in it is ever altered."""

    comparison: Comparison
    listings: Sequence[Listing]
    rows_by_key: dict[str, list[RowNumber]]
    valves: dict[int, OurValve]
    #: A valve stays under a key that it no longer has, which only has it compared more often than it need be.
    valves_by_key: dict[str, list[int]]


def compare_all(site: Site, listings: Sequence[Listing]) -> Compared:
    rows_by_key = defaultdict(list)
    for which, listing in enumerate(listings):
        for where, row in enumerate(listing.rows):
            number = which, where
            for key in keys_of_row(row):
                rows_by_key[key].append(number)
    valves = our_valves(site)
    by_id = {valve.id: valve for valve in valves}
    return Compared(compare(site, listings, valves), listings, dict(rows_by_key), by_id, _with_keys_of(valves, {}))


def compare_changed(site: Site, earlier: Compared, changed: set[int]) -> Compared:
    renewed = our_valves(site, only=changed)
    now = earlier._replace(
        valves=earlier.valves | {valve.id: valve for valve in renewed},
        valves_by_key=_with_keys_of(renewed, earlier.valves_by_key),
    )
    as_they_were = [earlier.valves[pk] for pk in changed if pk in earlier.valves]
    part = _part_around(now, [*renewed, *as_they_were])
    listings = [listing._replace(rows=[]) for listing in now.listings]
    for which, where in sorted(part.rows):
        listings[which].rows.append(now.listings[which].rows[where])
    again = compare(site, listings, [now.valves[pk] for pk in part.valves])
    return now._replace(comparison=_merged(earlier.comparison, part, again))


def _with_keys_of(valves: Iterable[OurValve], earlier: dict[str, list[int]]) -> dict[str, list[int]]:
    added = defaultdict(list)
    for valve in valves:
        for key in keys_of_valve(valve):
            added[key].append(valve.id)
    for key in added.keys() & earlier.keys():
        added[key] = list({*added[key], *earlier[key]})
    return earlier | added


@dataclass
class _Part:
    """Valves and rows that no other valve or row bears on, and the keys that tie them together."""

    valves: set[int] = field(default_factory=set)
    rows: set[RowNumber] = field(default_factory=set)
    keys: set[str] = field(default_factory=set)

    def has(self, difference: Difference) -> bool:
        if difference.valve:
            return difference.valve in self.valves
        return subject_key(difference.external_id or "", difference.plan_id or "") in self.keys


def _part_around(compared: Compared, valves: list[OurValve]) -> _Part:
    part = _Part(valves={valve.id for valve in valves})
    waiting = [key for valve in valves for key in keys_of_valve(valve)]
    while waiting:
        key = waiting.pop()
        if key in part.keys:
            continue
        part.keys.add(key)
        for pk in compared.valves_by_key.get(key, ()):
            part.valves.add(pk)
            waiting += keys_of_valve(compared.valves[pk])
        for which, where in compared.rows_by_key.get(key, ()):
            part.rows.add((which, where))
            row = compared.listings[which].rows[where]
            # A key that no valve has, such as the location of a whole unit, ties only the rows that are about it.
            waiting += [each for each in keys_of_row(row) if each in compared.valves_by_key]
            waiting.append(subject_key(row.item, row.plan_id))
    return part


def _merged(earlier: Comparison, part: _Part, again: Comparison) -> Comparison:
    differences = [difference for difference in earlier.differences if not part.has(difference)]
    for difference in again.differences:
        insort(differences, difference, key=Difference.place)
    return Comparison(
        differences=differences,
        same_dates=earlier.same_dates - part.valves | again.same_dates,
        passed_over=earlier.passed_over - part.valves | again.passed_over,
        longer_cycles=earlier.longer_cycles - part.valves | again.longer_cycles,
        shorter_cycles=earlier.shorter_cycles - part.valves | again.shorter_cycles,
    )
