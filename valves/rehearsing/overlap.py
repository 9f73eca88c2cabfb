"""Which of a rehearsal's valves were reached by what other people wrote meanwhile."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import chain

import orjson
from django.db.models import Q, QuerySet

from valves import chains
from valves.bulk import batches
from valves.external_ids import ID_FIELDS, id_key
from valves.models import ChangeRecord, Event, Valve
from valves.querying import among
from valves.serials import is_serial
from valves.services.parallel_groups import group_key

#: No row of a load rests on these. Any other entry that is of no one valve is taken for a change of settings.
NOT_SETTINGS = frozenset({
    chains.JOIN, "analyses.assessment", "importing.import", "importing.savedmapping", "reports.report",
    "planning.turnaround", "planning.reminders", "maintenance.maintenancelist", "reliability.failuremode",
    "actions.action",
})  # fmt: skip
#: Through these, what is written of one valve can bear on another that has the same. A blank key links nothing.
_KEYS: dict[str, Callable[[str], str]] = {
    "external_id": id_key,
    "parallel_group": group_key,
    "serial": lambda serial: serial.lower() if is_serial(serial.lower()) else "",
}
_VALVE, _EVENT = Valve._meta.label_lower, Event._meta.label_lower
#: One of those fields, and a key.
Link = tuple[str, str]


class Overtaken(Exception):
    """What was written meanwhile bears on too much of the rehearsal for it to be published."""


class Overlap:
    def __init__(self, valve_ids: Collection[int], entries: QuerySet[ChangeRecord]) -> None:
        """Make this on the private copy, with the valves that the rehearsal wrote and the entries that it made."""
        self._written = set(valve_ids)
        self._linked: dict[Link, set[int]] = defaultdict(set)
        self._links: dict[int, list[Link]] = defaultdict(list)
        for link, valve_id in _links_of(valve_ids, entries):
            self._linked[link].add(valve_id)
            self._links[valve_id].append(link)

    def since(self, last_entries: Mapping[int, int]) -> set[int]:
        """`last_entries` is where each site's chain ended as the rehearsal began. The caller holds their locks."""
        reached: set[int] = set()
        for site_id, last in last_entries.items():
            entries, written_by_others = chains.stretch([site_id], last + 1), set()
            for object_type, valve_id in entries.values_list("object_type", "valve"):
                if valve_id:
                    written_by_others.add(valve_id)
                elif object_type not in NOT_SETTINGS:
                    raise Overtaken(f"A site's settings changed ({object_type}).")
            reached |= written_by_others & self._written
            for link, _ in _links_of(written_by_others, entries):
                reached |= self._linked.get(link, set())
            # Rows that name a valve by its number were given their tags once, at the start.
            if reached and _changing(entries, ID_FIELDS).exists():
                raise Overtaken("A valve's number changed.")
        return reached

    def with_linked(self, valve_ids: Collection[int]) -> set[int]:
        """These valves, and all that their rows may have borne on. They are published together, or not at all."""
        found, unseen, followed = set(valve_ids), list(valve_ids), set()
        while unseen:
            for link in self._links.get(unseen.pop(), ()):
                if link not in followed:
                    followed.add(link)
                    unseen += self._linked[link] - found
                    found |= self._linked[link]
        return found


def _changing(entries: QuerySet[ChangeRecord], fields: Collection[str]) -> QuerySet[ChangeRecord]:
    any_of_them = Q(*(Q(before__contains=f'"{field}":') for field in fields), _connector=Q.OR)
    return entries.filter(any_of_them, object_type__in=(_VALVE, _EVENT)).order_by()


def _links_of(valve_ids: Collection[int], entries: QuerySet[ChangeRecord]) -> Iterator[tuple[Link, int]]:
    """Those that the valves have now, and those that these entries took from them."""
    for field, text, valve_id in chain(_present_values(valve_ids), _former_values(entries)):
        if text and (key := _KEYS[field](text)):
            yield (field, key), valve_id


def _present_values(valve_ids: Collection[int]) -> Iterator[tuple[str, str, int]]:
    for ids in batches(valve_ids):
        for pk, *texts in Valve.objects.filter(among("pk", ids)).order_by().values_list("pk", *_KEYS):
            for field, text in zip(_KEYS, texts, strict=True):
                yield field, text, pk
        events = Event.objects.filter(among("valve__pk", ids)).exclude(serial="").order_by()
        for pk, serial in events.values_list("valve", "serial").distinct():
            yield "serial", serial, pk


def _former_values(entries: QuerySet[ChangeRecord]) -> Iterator[tuple[str, str, int]]:
    for valve_id, before in _changing(entries, _KEYS).values_list("valve", "before"):
        old = orjson.loads(before)
        for field in _KEYS:
            yield field, old.get(field, ""), valve_id
