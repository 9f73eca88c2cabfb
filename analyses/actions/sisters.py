"""Sister valves: those of the same make, model and service, which may share a fault."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Q, QuerySet

from valves.choices import ServiceStatus
from valves.importing.cells.text import key
from valves.models import Valve


class Likeness(NamedTuple):
    """The fields of a valve that say which are its sisters."""

    kind: str
    manufacturer: str
    model: str
    fluid: str
    severity: str

    @classmethod
    def of(cls, valve: Valve) -> "Likeness":
        return cls(valve.kind, valve.manufacturer, valve.model, valve.fluid, valve.severity)

    @property
    def design(self) -> tuple[str, str, str] | None:
        """Without regard to case, spaces or punctuation. None where the make or model is not known."""
        make, model = key(self.manufacturer), key(self.model)
        return (self.kind, make, model) if make and model else None

    def is_sister_of(self, other: "Likeness") -> bool:
        """The service is the fluid. Where either has none on record, only a different severity tells them apart."""
        if self.design is None or self.design != other.design:
            return False
        if self.fluid and other.fluid:
            return key(self.fluid) == key(other.fluid)
        return self.severity == other.severity or not (self.severity and other.severity)


def sisters_of(valve: Valve) -> QuerySet[Valve]:
    """At its own site, leaving out those retired."""
    own = Likeness.of(valve)
    others = Valve.objects.filter(site=valve.site_id).exclude(pk=valve.pk).exclude(status=ServiceStatus.RETIRED)
    if own.design is None:
        return others.none()
    alike = Q(pk__in=[])
    for likeness in map(Likeness._make, others.order_by().values_list(*Likeness._fields).distinct()):
        if own.is_sister_of(likeness):
            alike |= Q(**likeness._asdict())
    return others.filter(alike).order_by("tag_key")


class Sisterhood:
    """The same for valves that are in memory, as those of a past day are."""

    def __init__(self, valves: Iterable[Valve]) -> None:
        self._by_design: dict[object, dict[Likeness, list[Valve]]] = defaultdict(lambda: defaultdict(list))
        for valve in valves:
            if valve.status != ServiceStatus.RETIRED:
                likeness = Likeness.of(valve)
                self._by_design[likeness.design][likeness].append(valve)

    def of(self, valve: Valve) -> list[Valve]:
        own, sisters = Likeness.of(valve), []
        for likeness, valves in self._by_design[own.design].items():
            if own.is_sister_of(likeness):
                sisters += [each for each in valves if each.pk != valve.pk]
        return sorted(sisters, key=lambda each: each.tag_key)
