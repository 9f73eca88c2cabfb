"""Where each physical valve is, and where it has served. Serials are the same if they differ only in case."""

import datetime
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from django.db import models
from django.db.models import Max, Q, QuerySet

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.intervals.policy_versions import current_version
from analyses.methods.months import months_after
from valves.choices import EventKind, Outcome, ServiceStatus
from valves.event_queries import OVERHAULED
from valves.models import Event, Site, Valve
from valves.querying import at_site
from valves.serials import is_serial

_FITS_A_VALVE = (EventKind.OVERHAUL, EventKind.DESIGN_CHANGE)
_NAMING_A_SERIAL = Event.objects.filter(voided=False).exclude(serial="").order_by()
#: A search that touches no more valves than this is traced by itself, and does not wait for the whole site.
_FEW_VALVES = 5000


class Whereabouts(models.TextChoices):
    FITTED = "fitted", "Fitted"
    SPARE = "spare", "Spare"
    UNCERTAIN = "uncertain", "Check"


class Position(NamedTuple):
    valve_id: int
    tag: str


class Sighting(NamedTuple):
    """A serial's last event at one tag. Sightings sort in order of time: in a day, a swap comes after the test."""

    day: datetime.date
    swapped_in: bool
    serial_key: str
    taken_off: bool


@dataclass(slots=True)
class Serial:
    serial: str
    whereabouts: str = Whereabouts.SPARE.value
    fitted_at: Position | None = None
    served_at: list[Position] = field(default_factory=list)
    last_seen: datetime.date | None = None
    note: str = ""


class Stay(NamedTuple):
    valve: Valve
    events: list[Event]


def serials_of(site: Site, containing: str = "") -> list[Serial]:
    """In order of serial. Requests share these, so never alter one."""
    if not containing:
        return _every_serial(site)
    registered = Valve.objects.filter(serial__icontains=containing).values("pk")
    named = Event.objects.filter(serial__icontains=containing).values("valve")
    valves = site.valves.filter(Q(pk__in=registered) | Q(pk__in=named))
    ids = list(valves.order_by().values_list("pk", flat=True)[: _FEW_VALVES + 1])
    near = _every_serial(site) if len(ids) > _FEW_VALVES else _trace_valves(site, ids)
    wanted = containing.casefold()
    return [serial for serial in near if wanted in serial.serial.casefold()]


def _trace_the_site(site: Site) -> list[Serial]:
    return _trace(site, site.valves.all(), _NAMING_A_SERIAL.filter(valve__site=site))


def _trace_valves(site: Site, valve_ids: Collection[int]) -> list[Serial]:
    """Right for each serial that has served at no other valve than these."""
    return _trace(site, Valve.objects.filter(pk__in=valve_ids), _NAMING_A_SERIAL.filter(valve__in=valve_ids))


def _trace_changes(site: Site, earlier: list[Serial], changed: set[int]) -> list[Serial]:
    """Only the serials that are, or were, on record at a valve that changed are traced again."""
    keys = set(map(_key, _trace_valves(site, changed)))
    keys.update(_key(serial) for serial in earlier for valve_id, _ in serial.served_at if valve_id in changed)
    serials, valve_ids = list(earlier), set(changed)
    for key in keys:
        at = bisect_left(serials, key, key=_key)
        if at < len(serials) and _key(serials[at]) == key:
            valve_ids.update(position.valve_id for position in serials.pop(at).served_at)
    if len(valve_ids) > _FEW_VALVES:
        return _trace_the_site(site)
    for serial in _trace_valves(site, valve_ids):
        if _key(serial) in keys:
            insort(serials, serial, key=_key)
    return serials


def _key(serial: Serial) -> str:
    return serial.serial.casefold()


_every_serial = KeptUntilChanged(_trace_the_site, _trace_changes)


def _trace(site: Site, valves: QuerySet[Valve], events: QuerySet[Event]) -> list[Serial]:
    """The register says which serial is fitted; where it is blank, the tag's last event does.

    A serial that is fitted nowhere is spare. Where the register and the history disagree, neither is believed.
    """
    serials: dict[str, Serial] = {}
    sightings = _sightings(events, serials)
    for pk, tag, registered, status in valves.order_by("tag_key").values_list("pk", "tag", "serial", "status"):
        position, seen = Position(pk, tag), sightings.get(pk, [])
        for sighting in seen:
            serial = serials[sighting.serial_key]
            serial.last_seen = max(sighting.day, serial.last_seen or sighting.day)
            if position not in serial.served_at:
                serial.served_at.append(position)
        held = serials.setdefault(registered.casefold(), Serial(registered)) if is_serial(registered) else None
        if held and position not in held.served_at:
            held.served_at.append(position)
        if status != ServiceStatus.RETIRED.value:
            _settle(position, held, max(seen, default=None), serials)
    _mark_old_spares(site, events, serials)
    return [serials[key] for key in sorted(serials)]


def _sightings(events: QuerySet[Event], serials: dict[str, Serial]) -> dict[int, list[Sighting]]:
    rows = events.values_list("valve", "serial").annotate(
        last=Max("date"),
        swap=Max("date", filter=Q(kind__in=_FITS_A_VALVE)),
        off=Max("date", filter=Q(removed_on__isnull=False, returned_on=None)),
    )
    sightings = defaultdict(list)
    for pk, text, last, swap, off in rows:
        if not is_serial(text):
            continue
        serials.setdefault(text.casefold(), Serial(text))
        sightings[pk].append(Sighting(last, swap == last, text.casefold(), off == last))
    return sightings


def _settle(position: Position, held: Serial | None, last: Sighting | None, serials: dict[str, Serial]) -> None:
    """Decide what is fitted at one tag, from the serial in the register and the tag's last sighting."""
    seen = serials[last.serial_key] if last else None
    in_place = seen if last and not last.taken_off else None
    if held and in_place and held is not in_place:
        conflict = f"The register has {held.serial} at {position.tag}, but its last event names {in_place.serial}."
        _doubt(held, conflict)
        _doubt(in_place, conflict)
    elif held and held is seen and not in_place:
        _doubt(held, f"It was taken off {position.tag}, and no return to service is recorded.")
    elif fitted := held or in_place:
        if fitted.fitted_at:
            _doubt(fitted, f"It is on record at both {fitted.fitted_at.tag} and {position.tag}.")
        elif not fitted.note:
            fitted.whereabouts, fitted.fitted_at = Whereabouts.FITTED.value, position


def _doubt(serial: Serial, note: str) -> None:
    serial.whereabouts, serial.fitted_at, serial.note = Whereabouts.UNCERTAIN.value, None, serial.note or note


def _mark_old_spares(site: Site, events: QuerySet[Event], serials: dict[str, Serial]) -> None:
    spares = {key: serial for key, serial in serials.items() if serial.whereabouts == Whereabouts.SPARE.value}
    if not spares:
        return
    shelf_life = current_version(site).policy.shelf_life_months
    # Wider than what restarts the clock: a spare that was only found to leak must say so.
    worked_on = Q(kind=EventKind.OVERHAUL) | OVERHAULED | ~Q(outcome__in=["", Outcome.NOT_TESTED])
    recent = events.filter(worked_on, date__gte=months_after(site.today(), -shelf_life))
    in_order = recent.order_by("date", "pk").values_list("serial", "outcome")
    latest = {text.casefold(): outcome for text, outcome in in_order}
    for key, serial in spares.items():
        if key not in latest:
            serial.note = f"Not tested or overhauled within the shelf life of {shelf_life} months."
        elif (outcome := latest[key]) not in ("", Outcome.PASS, Outcome.NOT_TESTED):
            serial.note = f"Last found: {Outcome(outcome).label.lower()}. Check that it was repaired."


def events_naming(site: Site, serial: str) -> QuerySet[Event]:
    # Asked for by itself, the serial is found in its index alone. Otherwise SQLite goes valve by valve.
    named = Event.objects.filter(serial__iexact=serial).values("pk")
    return _NAMING_A_SERIAL.filter(at_site(site), pk__in=named)


def _unnamed_where_fitted(position: Position) -> list[Event]:
    """The tag's events that name no serial, back to the last sign that another valve was there."""
    events = []
    for event in Event.objects.filter(valve=position.valve_id, voided=False).select_related("valve"):
        if is_serial(event.serial):
            if event.serial.casefold() != event.valve.serial.casefold() or event.kind in _FITS_A_VALVE:
                break
        else:
            events.append(event)
    return events


def stays_of(site: Site, serial: str, fitted_at: Position | None = None) -> list[Stay]:
    """The serial's events, latest first, with each unbroken run at one tag together."""
    events = list(events_naming(site, serial).select_related("valve"))
    if fitted_at:
        events += _unnamed_where_fitted(fitted_at)
    events.sort(key=lambda event: (event.date, event.pk), reverse=True)
    return [Stay(valve, list(run)) for valve, run in groupby(events, lambda event: event.valve)]
