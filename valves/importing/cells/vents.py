"""A tank vent's two sides in one cell: ``-5``, ``+20 / -5 mbar``, ``±20``, SAP's ``5-``, ``5 mbar vacuum``."""

import re
from typing import NamedTuple

from valves.importing.cells.text import plain
from valves.importing.reading.grid import Cell

_NUMBER = r"[.,]?\d[\d.,]*"
_BETWEEN = re.compile(rf" ?[/;|] ?(?=[+-]? ?{_NUMBER})")
_NEGATIVE = re.compile(rf"[-–] ?({_NUMBER}.*)|({_NUMBER}.*?) ?\(?vac(?:uum)?\.?\)?|({_NUMBER})-")
_BOTH_WAYS = re.compile(rf"(?:±|\+/?-) ?({_NUMBER}.*)")
_SIGN_OF_A_VACUUM = re.compile(r"[-−–±]|vac", re.IGNORECASE)


class Sides(NamedTuple):
    """Each as a cell of its own. The vacuum has no sign."""

    pressure: Cell
    vacuum: Cell


def sides_of(cell: Cell) -> Sides | None:
    """None unless the cell gives a vacuum."""
    if isinstance(cell, float):
        return Sides("", -cell) if cell < 0 else None
    if not isinstance(cell, str) or not _SIGN_OF_A_VACUUM.search(cell):
        return None
    if both := _BOTH_WAYS.fullmatch(plain(cell)):
        return Sides(both[1], both[1])
    parts = _BETWEEN.split(plain(cell))
    vacuums = ["".join(found.groups("")) for part in parts if (found := _NEGATIVE.fullmatch(part))]
    pressures = [part for part in parts if not _NEGATIVE.fullmatch(part)]
    if len(vacuums) != 1 or len(pressures) > 1:
        return None
    if not pressures:
        return Sides("", vacuums[0])
    # A unit that is written once is that of both.
    units = [re.sub(rf"^\+? ?{_NUMBER} ?", "", part) for part in (pressures[0], vacuums[0])]
    return Sides(pressures[0] + ("" if units[0] else f" {units[1]}"), vacuums[0] + ("" if units[1] else f" {units[0]}"))


def without_sign(cell: Cell) -> Cell:
    """In a column of vacuums, the minus may be written or not."""
    sides = sides_of(cell)
    return sides.vacuum if sides and sides.pressure == "" else cell
