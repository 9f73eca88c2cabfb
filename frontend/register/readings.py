"""An event's pressures, in its valve's own unit."""

from typing import NamedTuple

from valves.models import Event
from valves.pressure import convert, pressure_text


class Reading(NamedTuple):
    as_found: str
    target: str
    ratio: float | None


def readings_of(event: Event, unit: str) -> list[Reading]:
    """One for its pressure setting and one for its vacuum setting, as far as it has them."""
    readings = []
    if event.as_found_pressure is not None or event.target_pressure is not None:
        as_found = _text(event.as_found_pressure, event.pressure_unit, unit)
        readings.append(Reading(as_found, _text(event.target_pressure, event.target_unit, unit), event.pop_ratio))
    found, target = event.as_found_vacuum, event.target_vacuum
    if found is not None or target is not None:
        gauge = f"{unit[:-1]}g"
        as_found = _text(found, event.pressure_unit, gauge, sign="−")
        readings.append(Reading(as_found, _text(target, event.target_vacuum_unit, gauge, sign="−"), event.vacuum_ratio))
    return readings


def _text(value: float | None, entered_in: str, unit: str, sign: str = "") -> str:
    return "–" if value is None else sign + pressure_text(convert(value, entered_in, unit), unit)
