"""The columns that earlier releases kept as a site's own fields. A file that loaded then must load the same now."""

import re
from collections.abc import Callable

from valves.importing.cells import words
from valves.importing.cells.dates import is_written_date
from valves.importing.cells.numbers import parse_money, parse_number
from valves.importing.cells.pressures import parse_pressure
from valves.importing.cells.text import CellError, key
from valves.importing.cells.workshop import parse_inches
from valves.importing.columns import Column
from valves.importing.reading.grid import Cell, shown
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.table import Header

_LARGEST_INLET_INCHES = 14  # from 15 up, a bare number is as likely to be a nominal size in millimetres
_PARSERS: dict[object, Callable[[Cell, str], object]] = {
    "number": parse_number,
    "money": parse_money,
    "pressure": parse_pressure,
}


def fits(column: Column, header: Header, cells: Contents) -> bool:
    """Whether a header that is not our own name for the column has cells which the column can hold."""
    if column.name == "orifice":
        return True
    if column.name == "reseat_pressure" and header.words.as_found:
        return False
    if column.name == "external_id" and key(header.name) != "externalid":
        return all(re.fullmatch(r"\d{4,}(\.0)?", shown(cell)) for cell in cells.values)
    if column.holds in ("text", "tag"):
        return not (cells.flags or cells.has_failure or cells.dates or header.words.pressure_units)
    return all(_can_hold(column, cell) for cell in cells.values)


def _can_hold(column: Column, cell: Cell) -> bool:
    if isinstance(column.holds, words.Vocabulary):
        return column.holds.find(cell) is not None
    if column.holds == "date":
        return is_written_date(cell) or bool(re.fullmatch(r"[345]\d{4}", shown(cell)))
    try:
        if column.holds == "inches":
            return (parse_inches(cell, ".") or 0) <= _LARGEST_INLET_INCHES or '"' in shown(cell)
        if column.holds in _PARSERS:
            _PARSERS[column.holds](cell, ".")
    except CellError:
        return False
    return True
