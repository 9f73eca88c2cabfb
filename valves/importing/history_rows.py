"""Turns a history's row into the values of an event."""

from typing import Any

from valves.importing.rows import Line
from valves.pressure import convert

#: A work list fills these in beforehand, so they alone do not make a row an event.
_PREFILLED = frozenset({"tag", "event", "method", "pressure_unit", "serial", "work_order"})


def is_unfilled(line: Line) -> bool:
    if line.values.get("date") or line.problems:
        return False
    return all(
        value is None or value is False or value == "" for name, value in line.values.items() if name not in _PREFILLED
    )


def event_values(line: Line, valve_unit: str) -> dict[str, Any]:
    values = line.values
    values.pop("tag", None)
    values["kind"] = values.pop("event", None)
    if isinstance(values.get("as_found_pressure"), str):
        _apply_finding(line, values["as_found_pressure"])
    row_unit = values.pop("pressure_unit", None)
    found_unit = line.take_pressure("as_found_pressure", row_unit, None, valve_unit)
    values["pressure_unit"] = found_unit
    if values.get("as_left_pressure") is not None:
        left_unit = line.take_pressure("as_left_pressure", None, row_unit or found_unit, valve_unit)
        if values.get("as_found_pressure") is None:
            values["pressure_unit"] = left_unit
        elif values.get("as_left_pressure") is not None:
            values["as_left_pressure"] = convert(values["as_left_pressure"], left_unit, found_unit)
    if values.get("target_pressure") is not None:
        own_unit = values.get("target_unit")
        values["target_unit"] = line.take_pressure("target_pressure", own_unit, values["pressure_unit"], valve_unit)
    return values


def _apply_finding(line: Line, finding: str) -> None:
    """A word in the as-found column says what was found. A pass beside it describes the valve as left."""
    values = line.values
    values["as_found_pressure"] = None
    if finding == "not_tested":
        if values.get("result") == "pass" and values["kind"] in (None, "test"):
            values["result"] = None
            line.warnings.append(("result", "The as-found test was not done, so this pass is not counted as one."))
    elif finding in ("pass", "fail"):
        values["result"] = "fail" if "fail" in (finding, values.get("result")) else "pass"
    else:
        values[finding] = True
