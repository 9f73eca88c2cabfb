"""A seat's leak rate, an orifice and an inlet, as a workshop or a data sheet writes them."""

import re

from django.core.exceptions import ValidationError

from valves.importing.cells.numbers import split_number
from valves.importing.cells.text import CellError, UnknownValue, is_blank, key, plain, text_of
from valves.importing.cells.words import FINDING, SEAT_TEST
from valves.importing.reading.grid import Cell
from valves.orifices import clean_orifice, inches

_NO_BUBBLES = ("nil", "none", "zero", "nobubble", "nobubbles")
_A_MINUTE = re.compile(r"(?:bpm|b|bubbles?|bubbles?(?:per|a)?min(?:ute)?|bmin|(?:per)?min)?(?:max)?")
_AT_MOST = re.compile(r"^(?:<=?|≤|max\.?) ?")
_AREA_UNIT = re.compile(r"(?:sq)?(in|mm|cm)2?")
_A_WRONG_AREA = re.compile(r"[-+\d.,]+ ?(?:(?:in|mm|cm)2)?")


def says_no_bubbles(cell: Cell) -> bool:
    return key(cell) in _NO_BUBBLES or SEAT_TEST.find(cell) == "tight"


def parse_bubbles(cell: Cell, decimal: str) -> float | None:
    """Bubbles a minute. "Under 5" is taken as 5."""
    if is_blank(cell) or FINDING.find(cell) == "not_tested":
        return None
    if says_no_bubbles(cell):
        return 0.0
    try:
        rate, rest = split_number(_AT_MOST.sub("", plain(cell)) if isinstance(cell, str) else cell, decimal)
    except CellError:
        raise UnknownValue("Expected a number of bubbles a minute.") from None
    if not _A_MINUTE.fullmatch(key(rest)):
        raise CellError(f"Expected bubbles a minute, but “{rest}” follows the number.")
    return rate


def parse_inches(cell: Cell, decimal: str) -> float | None:
    if is_blank(cell):
        return None
    if isinstance(cell, str) and (size := inches(cell)) is not None:
        return size
    size, rest = split_number(cell, decimal)
    if rest:
        raise CellError('Expected a size in inches, such as 1.5 or 1-1/2".')
    return size


def area_unit(text: str) -> str | None:
    """As a header states it."""
    found = _AREA_UNIT.fullmatch(key(text))
    return f"{found[1]}2" if found and key(text) != found[1] else None


def parse_orifice(cell: Cell, unit: str, guarded: bool) -> str | None:
    """Text, for the record to check: the column may hold a size instead."""
    if is_blank(cell):
        return None
    text = text_of(cell, guarded)
    return f"{text} {unit}" if unit and re.fullmatch(r"[\d.,]+", text) else text


def is_a_size(text: str) -> bool:
    """Whether a cell under "Orifice" is rather a size, such as ``1.5F2`` or ``3/4"``."""
    try:
        clean_orifice(text)
    except ValidationError:
        return any(map(str.isdigit, text)) and not _A_WRONG_AREA.fullmatch(plain(text))
    return False
