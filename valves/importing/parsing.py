"""Turns a column of cells into a column of values, parsing each distinct cell once."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from valves.importing.cells import numbers, words
from valves.importing.cells.dates import parse_date
from valves.importing.cells.pressures import Pressure, parse_pressure, parse_unit
from valves.importing.cells.text import CellError, UnknownValue, is_blank, key, parse_tag, plain, text_of
from valves.importing.columns import Column
from valves.importing.matching import Heading
from valves.importing.reading.grid import Cell, shown

NUMERIC = ("pressure", "as_found", "number", "money", "fraction", "months", "days", "celsius")
_MOST_UNKNOWN_VALUES = 30


def parse_column(
    cells: list[Cell], column: Column, heading: Heading, meanings: dict[str, str], guarded: bool
) -> list[Any]:
    """A value, ``None`` or a ``CellError`` for each cell. ``meanings`` are the user's words for unknown values."""
    counts = Counter(cells)
    parse = _parser(column, heading, counts, guarded)
    meant = {plain(word): meaning for word, meaning in meanings.items()}
    parsed: dict[Cell, Any] = {}
    for cell, count in counts.items():
        try:
            parsed[cell] = None if cell == "" else parse(meant.get(plain(cell), cell) if meant else cell)
        except CellError as error:
            parsed[cell] = error.with_traceback(None)
            if isinstance(error, UnknownValue) and len(heading.unknown_values) < _MOST_UNKNOWN_VALUES:
                heading.unknown_values[shown(cell)[:200]] = count
    return list(map(parsed.__getitem__, cells))


def _parser(column: Column, heading: Heading, cells: Collection[Cell], guarded: bool) -> Callable[[Cell], Any]:
    if isinstance(column.holds, words.Vocabulary):
        return words.parse_result if column.holds is words.RESULT else column.holds.parse
    mark, unit = heading.spelling, heading.unit
    # Under a header in percent, a spreadsheet's own 40% is stored as 0.4.
    percent = unit == "%" and not all(isinstance(cell, float) and cell <= 1 for cell in cells if key(cell))
    parsers: dict[str, Callable[[Cell], Any]] = {
        "tag": partial(parse_tag, guarded=guarded),
        "text": partial(text_of, guarded=guarded),
        "date": partial(parse_date, order=heading.spelling),
        "unit": parse_unit,
        "cases": words.parse_demand_cases,
        "pressure": partial(parse_pressure, decimal=mark),
        "as_found": partial(_parse_as_found, decimal=mark),
        "number": partial(numbers.parse_number, decimal=mark),
        "money": partial(numbers.parse_money, decimal=mark),
        "fraction": partial(numbers.parse_fraction, decimal=mark, percent=percent),
        "months": partial(numbers.parse_period, decimal=mark, sizes=numbers.MONTHS_IN, unit=unit, name="months"),
        "days": partial(numbers.parse_period, decimal=mark, sizes=numbers.DAYS_IN, unit=unit, name="days"),
        "celsius": partial(_parse_celsius, decimal=mark, scale=unit),
    }
    return parsers[column.holds]


def _parse_as_found(cell: Cell, decimal: str) -> Pressure | str | None:
    """A pressure, or the name of a finding written in its place."""
    blank = is_blank(cell)
    if isinstance(cell, str) and not cell[:1].isdigit() and (finding := words.FINDING.find(cell)):
        return str(finding)
    try:
        return None if blank else parse_pressure(cell, decimal)
    except CellError:
        if any(map(str.isdigit, shown(cell))):
            raise
        raise UnknownValue(f"Expected a pressure, or one of: {', '.join(words.FINDING.names)}.") from None


def _parse_celsius(cell: Cell, decimal: str, scale: str) -> float | None:
    """°C = (°F − 32) / 1.8"""
    if is_blank(cell):
        return None
    if key(cell) in ("amb", "ambient"):
        raise UnknownValue("Give the ambient temperature as a number.")
    value, rest = numbers.split_number(cell, decimal)
    scale = key(rest).removeprefix("deg").removeprefix("o") or scale
    if scale not in ("", "c", "f"):
        raise CellError("Expected a temperature in °C or °F.")
    return round((value - 32) / 1.8, 6) if scale == "f" else value
