"""Turns a column of cells into a column of values, parsing each distinct cell once."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from valves.importing.cells import findings, numbers, words, workshop
from valves.importing.cells.dates import parse_date, parse_day_or_month
from valves.importing.cells.periods import parse_period, parse_period_unit
from valves.importing.cells.pressures import parse_pressure, parse_unit
from valves.importing.cells.text import CellError, UnknownValue, is_blank, key, parse_tag, plain, text_of
from valves.importing.cells.vents import without_sign
from valves.importing.columns import A_MONTH_WILL_DO, Column
from valves.importing.reading.grid import Cell, shown
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.header_words import read_words
from valves.importing.recognising.heading import Heading
from valves.vents import VACUUMS

NUMERIC = ("pressure", "as_found", "number", "money", "fraction", "months", "days", "celsius", "bubbles", "inches")
_MOST_UNKNOWN_VALUES = 30
Parser = Callable[[Cell], Any]


def parse_column(
    cells: list[Cell],
    column: Column,
    heading: Heading,
    meanings: dict[str, str],
    guarded: bool,
    from_1904: bool = False,
) -> list[Any]:
    """A value, ``None`` or a ``CellError`` for each cell. ``meanings`` are the user's words for unknown values."""
    counts = Counter(cells)
    parse = _parser(column, heading, counts, guarded, from_1904)
    # The user's answer is to our own question, so there yes is a leak whatever the header says.
    parse_meaning = partial(findings.parse_leak, yes_is_a_leak=True) if column.name == "leaked" else parse
    meant = {plain(word): meaning for word, meaning in meanings.items()}
    parsed: dict[Cell, Any] = {"": None}
    for cell, count in counts.items():
        try:
            if meant and plain(cell) in meant:
                parsed[cell] = parse_meaning(meant[plain(cell)])
            elif cell != "":
                parsed[cell] = parse(cell)
        except UnknownValue as error:
            word = shown(cell)[:200]
            parsed[cell] = UnknownValue(f"{error} Say what it means ({_value_flag(column, word)}).")
            if len(heading.unknown_values) < _MOST_UNKNOWN_VALUES:
                heading.unknown_values[word] = count
        except CellError as error:
            parsed[cell] = error.with_traceback(None)
    return list(map(parsed.__getitem__, cells))


def _value_flag(column: Column, word: str) -> str:
    return "--value '" + f"{column.name}:{word}=VALUE".replace("'", "'\\''") + "'"


def _parser(column: Column, heading: Heading, cells: Collection[Cell], guarded: bool, from_1904: bool) -> Parser:
    if column.name == "leaked":
        header = read_words(heading.title)
        yes_is_a_leak = not header.has(Mark.TIGHT, Mark.TEST, Mark.RESULT, Mark.STATUS) or header.has(Mark.LAST)
        return partial(findings.parse_leak, yes_is_a_leak=yes_is_a_leak and not header.has(Mark.TIGHT), column=cells)
    if isinstance(column.holds, words.Vocabulary):
        return findings.parse_result if column.holds is words.RESULT else column.holds.parse
    mark, unit = heading.spelling, heading.unit
    read_date = parse_day_or_month if column.name in A_MONTH_WILL_DO else parse_date
    # Under a header in percent, a spreadsheet's own 40% is stored as 0.4.
    percent = unit == "%" and not all(isinstance(cell, float) and cell <= 1 for cell in cells if key(cell))
    parsers: dict[str, Parser] = {
        "tag": partial(parse_tag, guarded=guarded),
        "text": partial(text_of, guarded=guarded),
        "date": partial(read_date, order=heading.spelling, from_1904=from_1904),
        "unit": parse_unit,
        "period_unit": parse_period_unit,
        "cases": words.parse_demand_cases,
        "pressure": partial(parse_pressure, decimal=mark),
        "as_found": partial(findings.parse_as_found, decimal=mark),
        "bubbles": partial(workshop.parse_bubbles, decimal=mark),
        "inches": partial(workshop.parse_inches, decimal=mark),
        "orifice": partial(workshop.parse_orifice, unit=unit, guarded=guarded),
        "stage": _parse_stage,
        "failure": partial(_parse_failure, column=column, heading=heading),
        "number": partial(numbers.parse_number, decimal=mark),
        "money": partial(numbers.parse_money, decimal=mark),
        "fraction": partial(numbers.parse_fraction, decimal=mark, percent=percent),
        "months": partial(parse_period, decimal=mark, unit=unit, wanted="months"),
        "days": partial(parse_period, decimal=mark, unit=unit or "days", wanted="days"),
        "celsius": partial(_parse_celsius, decimal=mark, scale=unit),
    }
    parse = parsers[column.holds]
    return (lambda cell: parse(without_sign(cell))) if column.name in VACUUMS else parse


def _parse_stage(cell: Cell) -> str | None:
    if is_blank(cell):
        return None
    said = read_words(shown(cell))
    if not (said.as_found or said.as_left):
        raise UnknownValue("Expected one of: as found, as left.")
    return "as left" if said.as_left else "as found"


def _parse_failure(cell: Cell, column: Column, heading: Heading) -> bool | None:
    """True for a failure. Anything else is only kept, in the site's own field."""
    if findings.is_failure(cell):
        return True
    header, said = read_words(heading.title), words.FLAG.find(cell) if isinstance(cell, str) else None
    asks_if_it_leaked = column.name == "as_left_leaked" and not header.has(Mark.TIGHT, Mark.TEST, Mark.RESULT)
    return True if (said is True and asks_if_it_leaked) or (said is False and header.has(Mark.TIGHT)) else None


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
