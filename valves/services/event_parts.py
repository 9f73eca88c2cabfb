"""Checks of the parts that few events have: a vacuum, a workshop record, a lift, and a check's findings."""

from collections.abc import Iterator
from operator import itemgetter

from valves.bulk import Row, defaults_of
from valves.choices import EventKind
from valves.models import Event
from valves.services.cleaning import Complaint, check_pressure
from valves.workshop import CHECK_FIELDS, LIFT_FIELDS

_VACUUMS = ("as_found_vacuum", "as_left_vacuum")
_TEST_ONLY = ("as_found_vacuum", "seat_leak_bubbles_per_minute")
#: The one kind of event that may have each of these fields, and what to tell someone who gives it to another.
_OF_ONE_KIND = (
    (_TEST_ONLY, EventKind.TEST, "Only a pop test has this finding. Record this as a test, so that it counts."),
    (LIFT_FIELDS, EventKind.LIFT, "Only a lift in service has this. Make the event a lift."),
    (CHECK_FIELDS, EventKind.EXTERNAL_CHECK, "Only an external check has this. Make the event an external check."),
)
_parts_of = itemgetter(
    *_VACUUMS, *LIFT_FIELDS, *CHECK_FIELDS, "target_vacuum", "reseat_pressure", "seat_leak_bubbles_per_minute",
    "seat_leak_allowed",
)  # fmt: skip
_NO_PARTS = _parts_of(defaults_of(Event))


def has_parts(row: Row) -> bool:
    """Asked of every row of an import, so that the others skip `check_parts`."""
    return _parts_of(row) != _NO_PARTS


def check_parts(row: Row, valve: Row) -> Iterator[Complaint]:
    blank = defaults_of(Event)
    for names, kind, refusal in _OF_ONE_KIND:
        if row["kind"] != kind:
            yield from ((name, refusal) for name in names if row[name] != blank[name])
    for name in _VACUUMS:
        yield from check_pressure(row, name, "pressure_unit", _vacuum_unit(valve), zero=True)
    yield from check_pressure(
        row, "reseat_pressure", "pressure_unit", valve["pressure_unit"] or _vacuum_unit(valve), zero=True
    )
    target_unit = row["pressure_unit"] or _vacuum_unit(valve)
    yield from check_pressure(row, "target_vacuum", "target_vacuum_unit", target_unit)
    if row["lift_count"] == 1:
        row["lift_count"] = None
    if row["seat_leak_bubbles_per_minute"] is None:
        row["seat_leak_allowed"] = None
    elif row["seat_leak_limit"] is not None:
        row["seat_leak_allowed"] = row["seat_leak_limit"]


def _vacuum_unit(valve: Row) -> str:
    return valve["pressure_unit"] if valve["vacuum_setting"] is None else valve["vacuum_setting_unit"]
