"""Matches one header to a column by its name, whatever its case, spacing and abbreviation, and reads its unit."""

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from valves.external_ids import ID_FIELDS
from valves.importing.cells.numbers import CURRENCY
from valves.importing.cells.periods import period_named
from valves.importing.cells.pressures import unit_named
from valves.importing.cells.text import key, plain, spellings_of
from valves.importing.cells.workshop import area_unit
from valves.importing.columns import COLUMNS, DECISIVE, ITEM_COLUMNS, Column, item_column
from valves.importing.recognising.claims import claim_of
from valves.importing.recognising.column_names import TRANSLATIONS
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.header_words import LONGEST_HEADER, date_order_in, read_words

_NUMBER_WORDS = ("", "no", "nr", "num", "number", "id")
_NUMBERED = ("tag", "serial", "model", "work_order")
#: To anyone else, "After overhaul" heads the as-left pop.
_ONLY_BY_OUR_NAME = ("after_overhaul", "from_register", "next_due_after", "restored")
# Where what follows the name could change the meaning of the numbers, it must be understood for the header to match.
_MEASURED = ("pressure", "days", "celsius", "fraction", "number", "inches")
_ANOTHER_MEANING = (
    *(Mark.LEFT, Mark.NEXT, Mark.LAST, Mark.DUE, Mark.PREVIOUS, Mark.NOT_IN_FORCE, Mark.VESSEL, Mark.RESULT),
    *(Mark.INTERVAL, Mark.SET, Mark.POP),
)


class HeaderMatch(NamedTuple):
    """A lower ``rank`` is a surer match, and 0 is the column's own name."""

    column: str
    rank: int
    unit: str


def _names(columns: Iterable[Column]) -> dict[str, tuple[Column, int]]:
    names: dict[str, tuple[Column, int]] = {}
    for column in columns:
        only_helps_to_read = not column.exported and column.name not in ID_FIELDS
        if column.name in DECISIVE or column.name in _ONLY_BY_OUR_NAME or only_helps_to_read:
            continue
        aliases = [column.name, *column.aliases.split(","), *TRANSLATIONS.get(column.name, "").split(",")]
        for rank, alias in enumerate(spellings_of(aliases)):
            for ending in _NUMBER_WORDS if column.name in _NUMBERED else ("",):
                names.setdefault(alias + ending, (column, 2 * rank + bool(ending)))
    return names


_NAMES = {kind: _names(columns.values()) for kind, columns in COLUMNS.items()}
TAG_HEADERS = frozenset(name for name, (column, _) in _NAMES["register"].items() if column.name == "tag")


def stated_unit(column: Column, text: str) -> str | None:
    """``text`` as a unit (or, for a date, an order) that makes sense for the column."""
    word = key(text)
    if column.holds in ("pressure", "as_found"):
        return unit_named(text)
    if column.holds in ("months", "days"):
        return period_named(text)
    if column.holds == "celsius":
        return word[-1] if word in ("c", "f", "degc", "degf") else None
    if column.holds == "fraction":
        if "%" in text or word in ("percent", "pct"):
            return "%"
        return "" if word in ("01", "0to1") else None
    if column.holds == "orifice":
        return area_unit(text)
    if column.holds == "inches":
        return "" if word in ("in", "inch", "inches") else None
    if column.holds == "date":
        return date_order_in(text) or None
    return "" if column.holds == "money" and CURRENCY.fullmatch(text.strip("()[] ")) else None


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to cut the header into a name and what follows it, the longest name first."""
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    cuts = [gap.start() for gap in re.finditer(r"[\s_(\[,/%-]+", text)]
    return [(text[:cut], text[cut:].strip().removeprefix("in ")) for cut in reversed(cuts)] if len(cuts) < 30 else []


def units_in_header(column: Column, header: str) -> tuple[str, ...]:
    """Each unit that the header names anywhere, of those that make sense for the column."""
    if column.holds in ("pressure", "as_found"):
        return read_words(header).pressure_units
    if column.holds in ("months", "days"):
        return read_words(header).periods
    for _, rest in reversed(_splits(header)):
        if unit := stated_unit(column, rest):
            return (unit,)
    return ()


def unit_in_header(column: Column, header: str) -> str:
    units = units_in_header(column, header)
    return units[0] if len(units) == 1 else ""


@lru_cache(maxsize=4096)
def match_name(kind: str, header: str) -> HeaderMatch | None:
    """By our own name for a column, or one of the other names of a column that is not decisive."""
    if header in COLUMNS[kind]:
        return HeaderMatch(header, 0, unit_in_header(COLUMNS[kind][header], header))
    if len(header) > LONGEST_HEADER:
        return None
    for name, rest in [(header, ""), *_splits(header)]:
        stem, number = re.findall(r"(?s)^(.*?)([1-9][0-9]?)?$", key(name))[0]
        column, rank = _NAMES[kind].get(stem, (None, 0))
        if column is None or (number and column.name not in ITEM_COLUMNS):
            continue
        unit: str | None = ""
        if rest:
            unit = stated_unit(column, rest)
        elif column.holds == "fraction" and "%" in header:
            unit = "%"
        if unit is not None or _is_a_remark(column, rest):
            return HeaderMatch(item_column(column.name, int(number or 1)), rank, unit or "")
    return None


def _is_a_remark(column: Column, rest: str) -> bool:
    if not rest.startswith(("(", "[")) or column.holds in _MEASURED:
        return False
    words = read_words(rest)
    return not (words.has(*_ANOTHER_MEANING) or words.periods or (words.has(Mark.DATE) and column.holds != "date"))


@lru_cache(maxsize=4096)
def match_header(kind: str, header: str) -> HeaderMatch | None:
    """The column that a header surely names, going by the header alone."""
    if match := match_name(kind, header):
        return match
    claim = claim_of(read_words(header), Contents(()))
    if claim.sure and (column := COLUMNS[kind].get(claim.columns[0])):
        return HeaderMatch(column.name, 1, unit_in_header(column, header))
    return None


def count_headers(cells: Iterable[object]) -> int:
    """How many different columns these cells name, taken as the header of a register or of a history."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    return max(len({match.column for text in texts if (match := match_header(kind, text))}) for kind in COLUMNS)


def suggest_column(kind: str, header: str, taken: Iterable[str]) -> str:
    """The free column that the header most nearly names, if any is close."""
    used = set(taken)
    free = {name: column.name for name, (column, _) in _NAMES[kind].items() if column.name not in used}
    close = difflib.get_close_matches(key(re.split(r"[(\[]", header[:LONGEST_HEADER])[0]), free, n=1, cutoff=0.82)
    return free[close[0]] if close else ""
