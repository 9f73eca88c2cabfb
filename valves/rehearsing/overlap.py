"""Which of a rehearsal's valves were reached by what other people wrote meanwhile."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from valves import chains
from valves.bulk import batches
from valves.external_ids import id_key
from valves.models import Event, OwnField, Site, Unit, Valve
from valves.querying import among
from valves.serials import is_serial

#: Every row of a load rests on these.
_SETTINGS = {model._meta.label_lower for model in (Site, Unit, OwnField)} | {"analyses.policyversion"}
#: A field and a value. Through it, what is written of one valve can bear on another that has the same.
Link = tuple[str, str]


class Overtaken(Exception):
    """What was written meanwhile bears on too much of the rehearsal for it to be published."""


class Overlap:
    def __init__(self, valve_ids: Collection[int]) -> None:
        """Make this on the private copy, with the valves that the rehearsal wrote."""
        self._written = set(valve_ids)
        self._linked: dict[Link, set[int]] = defaultdict(set)
        for link, valve_id in _links_of(valve_ids):
            self._linked[link].add(valve_id)

    def since(self, last_entries: Mapping[int, int]) -> set[int]:
        """`last_entries` is where each site's chain ended as the rehearsal began. The caller holds their locks."""
        written_by_others = set()
        for site_id, last in last_entries.items():
            for object_type, valve_id in chains.stretch([site_id], last + 1).values_list("object_type", "valve"):
                if object_type in _SETTINGS:
                    raise Overtaken("A site's settings changed.")
                if valve_id:
                    written_by_others.add(valve_id)
        reached = written_by_others & self._written
        for link, _ in _links_of(written_by_others):
            reached |= self._linked.get(link, set())
        return reached


def _links_of(valve_ids: Collection[int]) -> Iterator[tuple[Link, int]]:
    for ids in batches(valve_ids):
        valves = Valve.objects.filter(among("pk", ids)).order_by()
        for pk, external_id, group in valves.values_list("pk", "external_id", "parallel_group"):
            if external_id:
                yield ("external_id", id_key(external_id)), pk
            if group:
                yield ("parallel_group", group.casefold()), pk
        events = Event.objects.filter(among("valve__pk", ids)).exclude(serial="").order_by()
        for pk, serial in {*valves.values_list("pk", "serial"), *events.values_list("valve", "serial").distinct()}:
            if is_serial(serial.lower()):
                yield ("serial", serial.lower()), pk
