"""Turns a register's row into a draft of a valve and the items it protects."""

from collections import defaultdict
from typing import Any, NamedTuple

from valves.choices import ValveType
from valves.external_ids import id_key
from valves.importing.cells.workshop import is_a_size
from valves.importing.columns import ITEM_COLUMNS, UNNAMED_ITEM, item_column, split_item_column
from valves.importing.writing.rows import Line
from valves.models.valves import PRESSURE_UNITS
from valves.orifices import read_size
from valves.services.valve_checks import ValveDraft
from valves.vents import SMALL_UNITS

_ITEM_FIELDS = dict(zip(ITEM_COLUMNS, ("name", *ITEM_COLUMNS[1:]), strict=True))
_WHOLE_ITEM = set(_ITEM_FIELDS.values()) - {"mawp_unit", "loss"}
_OTHER_PRESSURES = {name: unit for name, unit in PRESSURE_UNITS.items() if name != "set_pressure"}
#: These become events, once the valve is stored.
_LAST_TEST = ("last_test_date", "last_test_result", "last_overhaul_date")
_NEGATIVE = "A pressure cannot be negative. If this is a vacuum, give it in a column headed vacuum_setting."


class Stored(NamedTuple):
    """What the draft needs to know of the valve as it is."""

    pk: int | None = None
    tag: str = ""
    units: dict[str, str] = {}
    items: list[tuple[int, str]] = []  # id and MAWP unit
    #: Its numbers in SAP or Maximo, by field.
    ids: dict[str, str] = {}


def valve_draft(line: Line, stored: Stored) -> ValveDraft:
    values = line.values
    for name in _LAST_TEST:
        values.pop(name, None)
    if "next_due" not in values:
        values.pop("next_due_after", None)
    held_unit = stored.units.get("pressure_unit", "")
    row_unit = values.pop("pressure_unit", None)
    has_set_pressure = values.get("set_pressure") is not None
    set_unit = line.take_pressure("set_pressure", row_unit, None, held_unit)
    # In a file of other pressures only, pressure_unit is theirs, and leaves the set pressure's alone.
    only_for_others = held_unit and "set_pressure" not in values and _gives_other_pressures(values)
    if set_unit and not only_for_others:
        values["pressure_unit"] = set_unit
    shared_unit = set_unit or (None if has_set_pressure else line.lines.header_unit("set_pressure"))
    for name, unit_name in _OTHER_PRESSURES.items():
        _take_with_unit(line, name, unit_name, shared_unit, stored.units.get(unit_name) or held_unit)
    if (values.get("vacuum_setting") or 0) < 0 and not _is_surely_a_vent(values):
        line.problems.append(("vacuum_setting", _NEGATIVE))
    equipment = _equipment(line, stored, shared_unit, held_unit)
    if values.get("orifice") and is_a_size(values["orifice"]):
        _take_size_from_orifice(values)
    if stored.pk:
        # A tag is the same in any case, and a number with any leading zeros, so their spelling is no change.
        values["tag"] = stored.tag
        for field, number in stored.ids.items():
            if values.get(field) and id_key(values[field]) == id_key(number):
                values[field] = number
    return ValveDraft(values, stored.pk, equipment)


def _is_surely_a_vent(values: dict[str, Any]) -> bool:
    """Of a row with a negative among its set pressures. Alone, and in a unit as large as the bar, it may be a slip."""
    if values.get("set_pressure") is not None or values.get("valve_type") == ValveType.WEIGHT_LOADED:
        return True
    return not values["vacuum_setting_unit"] or values["vacuum_setting_unit"] in SMALL_UNITS


def _take_size_from_orifice(values: dict[str, Any]) -> None:
    """Many registers head their sizes "Orifice". Beside another size, only the letter of one can be used."""
    if values.get("size") in (None, "", values["orifice"]):
        values["size"] = values.pop("orifice")
    elif letter := read_size(values["orifice"]).orifice:
        values["orifice"] = letter


def column_of(field: str, line: Line) -> str:
    """The column behind a field that the record complained of: ``equipment.1.mawp`` is ``mawp_2``."""
    if not field.startswith("equipment."):
        return field
    _, place, name = field.split(".")
    return item_column("protects" if name == "name" else name, line.item_numbers[int(place)])


def _gives_other_pressures(values: dict[str, Any]) -> bool:
    return any(split_item_column(name)[0] in (*_OTHER_PRESSURES, "mawp") for name in values)


def _take_with_unit(line: Line, name: str, unit_name: str, shared_unit: str | None, stored_unit: str) -> None:
    values = line.values
    own_unit = values.pop(unit_name, None)
    if name in values:
        unit = line.take_pressure(name, own_unit, shared_unit, stored_unit)
        values[unit_name] = unit if values.get(name) is not None else own_unit
    elif own_unit and own_unit != stored_unit and name not in line.lines.headings:
        line.problems.append((unit_name, f"Give {name} with its unit: a unit is never just relabelled."))


def _equipment(line: Line, stored: Stored, shared_unit: str | None, held_unit: str) -> list[dict[str, Any]] | None:
    """The whole list of items. One that the file has no columns for is kept; one it leaves wholly blank is removed."""
    given: dict[int, dict[str, Any]] = defaultdict(dict)
    for number in line.lines.item_numbers:
        mawp_unit = stored.items[number - 1][1] if number <= len(stored.items) else ""
        names = [item_column(column, number) for column in ITEM_COLUMNS]
        _take_with_unit(line, names[1], names[2], shared_unit, mawp_unit or held_unit)
        for name, field in zip(names, _ITEM_FIELDS.values(), strict=True):
            if name in line.values:
                given[number][field] = line.values.pop(name)
    if not given:
        return None
    items = []
    for number in sorted({*given, *range(1, len(stored.items) + 1)}):
        item = given[number]
        pk = stored.items[number - 1][0] if number <= len(stored.items) else None
        says_something = any(item.get(field) not in (None, "", []) for field in (*_WHOLE_ITEM, "loss"))
        lacks_a_column = not item.keys() >= _WHOLE_ITEM
        if says_something or (pk and lacks_a_column):
            if item.get("name") == UNNAMED_ITEM:
                item["name"] = ""
            items.append(item | {"id": pk})
            line.item_numbers.append(number)
    return items
