"""Reads the record into the plain objects that the calculation takes."""

import datetime
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any, cast

import orjson
from django.db.models import DateField, Q

from analyses.methods.fleet.records import EventInputs, ItemInputs, Snapshot
from valves.bulk import batches, fields_of
from valves.choices import EventKind
from valves.kinds import TEST_KINDS
from valves.models import Equipment, Event, Unit, Valve
from valves.models.valves import PRESSURE_UNITS
from valves.orifices import inlet_inches
from valves.pressure import to_barg
from valves.querying import among, driver_rows
from valves.same_day import came_after_overhaul

#: A field is read if the snapshot's type has a key of its name or, for a pressure, of its name and `_barg`.
_VALVE = [name for name in fields_of(Valve) if name in Snapshot.__annotations__]
_VALVE_DATES = [name for name in _VALVE if isinstance(fields_of(Valve)[name], DateField)]
_VALVE_PRESSURES = {name: unit for name, unit in PRESSURE_UNITS.items() if f"{name}_barg" in Snapshot.__annotations__}
#: Few events have any of these, so they are read by a query of their own. Zero and "no" are values here.
_SELDOM_GIVEN = ("seat_leak_bubbles_per_minute", "seat_leak_allowed", "lift_count", "reseated")
_SELDOM_SET = ("awaits_sign_off", "not_protecting", "restored")
_VACUUMS = {
    "as_found_vacuum": "pressure_unit",
    "as_left_vacuum": "pressure_unit",
    "target_vacuum": "target_vacuum_unit",
}
#: An event's other fields are left out where they are blank or false.
_READ_APART = ("date", "returned_on", "overhauled", "after_overhaul", *_SELDOM_GIVEN, *_SELDOM_SET)
_EVENT = [name for name in fields_of(Event) if name in EventInputs.__annotations__ and name not in _READ_APART]
_EVENT_PRESSURES = ("as_found_pressure", "as_left_pressure", "pressure_unit", "target_pressure", "target_unit")


def read_snapshots(valve_ids: Iterable[int], as_of: datetime.date | None = None) -> dict[int, Snapshot]:
    """Each valve's inputs, by id, in order of id. Voided events, and events after `as_of`, are left out."""
    snapshots: dict[int, Snapshot] = {}
    for ids in batches(sorted(valve_ids)):
        _read_valves(snapshots, ids)
        _read_equipment(snapshots, ids)
        _read_events(snapshots, ids, as_of or datetime.date.max)
        _read_seldom_given(snapshots, ids, as_of or datetime.date.max)
    return snapshots


def _known(names: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    return {name: value for name, value in zip(names, values, strict=True) if value is not None and value != ""}


def _read_valves(snapshots: dict[int, Snapshot], ids: list[int]) -> None:
    names = [*_VALVE, *_VALVE_PRESSURES, *_VALVE_PRESSURES.values()]
    rows = Valve.objects.filter(among("pk", ids)).order_by("pk").values_list("pk", *names)
    for pk, *values in driver_rows(rows):
        known = _known(names, values)
        for name in _VALVE_DATES:
            if name in known:
                known[name] = known[name].isoformat()
        for name, unit_name in _VALVE_PRESSURES.items():
            unit = known.pop(unit_name, "")
            if name in known:
                known[f"{name}_barg"] = to_barg(known.pop(name), unit)
        snapshots[pk] = cast(Snapshot, known | {"equipment": [], "events": []})
    if costed := [pk for pk in ids if "capacity_kg_per_hour" in snapshots.get(pk, ())]:
        _read_what_costs_a_leak(snapshots, costed)


def _read_what_costs_a_leak(snapshots: dict[int, Snapshot], ids: list[int]) -> None:
    """Nothing reads these of a valve with no capacity, so its inputs, and their hash, leave them out."""
    rows = list(Valve.objects.filter(among("pk", ids)).order_by().values_list("pk", "unit_id", "fluid", "size"))
    unit_names = dict(Unit.objects.filter(pk__in={row[1] for row in rows}).values_list("pk", "name"))
    for pk, unit_id, fluid, size in rows:
        snapshot = snapshots[pk]
        if unit_id:
            snapshot["unit_name"] = unit_names[unit_id]
        if fluid:
            snapshot["fluid_name"] = fluid
        if inlet := inlet_inches(snapshot.get("inlet_size_inches"), size):
            snapshot["inlet_size_inches"] = inlet


def _read_equipment(snapshots: dict[int, Snapshot], ids: list[int]) -> None:
    items = Equipment.objects.filter(among("valve__pk", ids), removed=False)
    rows = items.values_list("valve_id", "name", "damage_class", "demand_cases", "mawp", "mawp_unit", "loss")
    for pk, name, damage_class, cases, mawp, unit, loss in driver_rows(rows):
        item: ItemInputs = {}
        if name:
            item["name"] = name
        if damage_class:
            item["damage_class"] = damage_class
        item["demand_cases"] = orjson.loads(cases)
        if mawp is not None:
            item["mawp_barg"] = to_barg(mawp, unit)
        if loss is not None:
            item["loss"] = loss
        snapshots[pk]["equipment"].append(item)


def _read_events(snapshots: dict[int, Snapshot], ids: list[int], as_of: datetime.date) -> None:
    events = Event.objects.filter(among("valve__pk", ids), voided=False).order_by("valve_id", "date", "kind")
    rows = events.values_list("valve_id", "date", "returned_on", *_EVENT_PRESSURES, "overhauled", *_EVENT)
    previous, crowded = None, set()
    for pk, date, returned, as_found, as_left, unit, target, target_unit, overhauled, *values in driver_rows(rows):
        if date > as_of:
            continue
        if (pk, date) == previous:
            crowded.add(pk)
        previous = pk, date
        event = cast(EventInputs, dict(compress(zip(_EVENT, values, strict=True), values)))
        if overhauled is not None:
            event["overhauled"] = overhauled
        event["date"] = date.isoformat()
        if returned is not None and returned <= as_of:
            event["returned_on"] = returned.isoformat()
        if as_found is not None:
            event["as_found_barg"] = to_barg(as_found, unit)
        if as_left is not None:
            event["as_left_barg"] = to_barg(as_left, unit)
        if target is not None:
            event["target_barg"] = to_barg(target, target_unit)
        snapshots[pk]["events"].append(event)
    if crowded:
        _mark_tests_after_overhauls(snapshots, crowded)


def _read_seldom_given(snapshots: dict[int, Snapshot], ids: list[int], as_of: datetime.date) -> None:
    has_any = Q(*((name, True) for name in _SELDOM_SET), _connector=Q.OR)
    for name in (*_SELDOM_GIVEN, *_VACUUMS):
        has_any |= Q((f"{name}__isnull", False))
    events = Event.objects.filter(among("valve__pk", ids), has_any, voided=False).order_by()
    names = {"valve_id", "date", "kind", *_SELDOM_GIVEN, *_SELDOM_SET, *_VACUUMS, *_VACUUMS.values()}
    for row in events.values(*names):
        if row["date"] > as_of:
            continue
        more = {name: row[name] for name in _SELDOM_GIVEN if row[name] is not None}
        more |= {name: True for name in _SELDOM_SET if row[name]}
        for name, unit in _VACUUMS.items():
            if row[name] is not None:
                more[f"{name}_barg"] = to_barg(row[name], row[unit])
        day = row["date"].isoformat()
        for event in snapshots[row["valve_id"]]["events"]:
            if event["date"] == day and event["kind"] == row["kind"]:
                event.update(cast(EventInputs, more))


def _mark_tests_after_overhauls(snapshots: dict[int, Snapshot], ids: set[int]) -> None:
    """`ids` are the few valves that have two events on one day."""
    tests = Event.objects.filter(among("valve__pk", ids), voided=False, kind__in=[*TEST_KINDS, EventKind.LIFT])
    later = tests.alias(later=came_after_overhaul()).filter(later=True).order_by()
    for pk, date, kind in later.values_list("valve_id", "date", "kind"):
        that_day = [event for event in snapshots[pk]["events"] if event["date"] == date.isoformat()]
        for event in that_day:
            if event["kind"] == kind and len(that_day) > 1:
                event["after_overhaul"] = True
