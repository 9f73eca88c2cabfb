"""Pressures and their units, as people write them: ``4.5kg/cm2``, ``7 kg/cm²``, ``150 psi(g)``."""

import re
from typing import NamedTuple

from valves.importing.cells.numbers import split_number
from valves.importing.cells.text import CellError, UnknownValue, is_blank, key, plain
from valves.importing.reading.grid import Cell
from valves.pressure import PressureUnit

_STEMS = {
    "bar": "bar bars бар",
    "psi": "psi lbin2 lbfin2",
    "kPa": "kpa knm2 кпа",
    "MPa": "mpa nmm2 мпа",
    "mbar": "mbar millibar",
    "kg/cm2": "kgcm2 kgfcm2 kgsqcm kgscm2 kpcm2 ksc кгссм2",
}
_ENDINGS = {"g": ("", "g", "ga", "gauge", "gage", "u"), "a": ("a", "abs", "absolute")}
_UNITS = {
    spelling + ending: stem + reference
    for stem, spellings in _STEMS.items()
    for spelling in spellings.split()
    for reference, endings in _ENDINGS.items()
    for ending in endings
    if stem + reference in PressureUnit.values
}
_KNOWN = f"Known units are {', '.join(PressureUnit.values)}."
# A remark that only repeats what the column is, such as "(Set Pressure)".
_LABEL = re.compile(r"\((?: ?(?:set|pressure|cold|differential|test|point|cdtp|cdsp|mawp|design))+ ?\)")


class Pressure(NamedTuple):
    value: float | None
    unit: str | None


def unit_named(text: Cell) -> str | None:
    return _UNITS.get(key(text))


def parse_unit(cell: Cell) -> str | None:
    if is_blank(cell):
        return None
    if unit := unit_named(cell):
        return unit
    raise UnknownValue(f"This is not a pressure unit. {_KNOWN}")


def parse_pressure(cell: Cell, decimal: str) -> Pressure | None:
    """A number, a unit (``- kg/cm2``), or both."""
    if is_blank(cell):
        return None
    if isinstance(cell, str):
        cell = _LABEL.sub("", plain(cell)).strip()
        if unit := unit_named(cell):
            return Pressure(None, unit)
    value, rest = split_number(cell, decimal)
    if value < 0:
        raise CellError("A pressure cannot be negative.")
    if not rest or unit_named(rest):
        return Pressure(value, unit_named(rest))
    if re.search(r"(?<![a-z^])\d", rest):
        raise CellError("This is ambiguous: it holds more than one pressure. Keep one.")
    if sum(bool(unit_named(word)) for word in rest.split()) > 1:
        raise CellError("This is ambiguous: it names more than one unit. Keep one.")
    raise CellError(f"“{rest}” is not a pressure unit. {_KNOWN}")
