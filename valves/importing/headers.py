"""Matches one header to a column, whatever its case, spacing and abbreviation, and reads the unit it states."""

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from valves.importing.cells.numbers import CURRENCY, DAYS_IN, MONTHS_IN
from valves.importing.cells.pressures import unit_named
from valves.importing.cells.text import key, plain
from valves.importing.columns import COLUMNS, ITEM_COLUMNS, Column, item_column

_NUMBER_WORDS = ("", "no", "nr", "num", "number", "id")
_LONGEST_HEADER = 120
# Where what follows the name could change the meaning of the numbers, it must be understood for the header to match.
_MEASURED = ("pressure", "as_found", "months", "days", "celsius", "fraction", "number")
_ANOTHER_MEANING = re.compile(r"\b(left|final|after|next|due|old|previous|proposed|planned)\b")


class HeaderMatch(NamedTuple):
    """A lower ``rank`` is a surer match, and 0 is the column's own name."""

    column: str
    rank: int
    unit: str


def _names(columns: Iterable[Column]) -> dict[str, tuple[Column, int]]:
    names: dict[str, tuple[Column, int]] = {}
    for column in columns:
        endings = _NUMBER_WORDS if column.holds == "tag" or column.name in ("serial", "model", "work_order") else ("",)
        for rank, alias in enumerate(filter(None, [column.name, *column.aliases.split(",")])):
            for ending in endings:
                names.setdefault(key(alias) + ending, (column, 2 * rank + bool(ending)))
    return names


_NAMES = {kind: _names(columns.values()) for kind, columns in COLUMNS.items()}


def stated_unit(column: Column, text: str) -> str | None:
    """``text`` as a unit (or, for a date, an order) that makes sense for the column."""
    word = key(text)
    if column.holds in ("pressure", "as_found"):
        return unit_named(text)
    if column.holds in ("months", "days"):
        return word if word and word in (MONTHS_IN if column.holds == "months" else DAYS_IN) else None
    if column.holds == "celsius":
        return word[-1] if word in ("c", "f", "degc", "degf") else None
    if column.holds == "fraction":
        return "%" if "%" in text or word in ("percent", "pct") else "" if word in ("01", "0to1") else None
    if column.holds == "date":
        order = re.sub(r"(.)\1+", r"\1", word)
        return order if order in ("dmy", "mdy", "ymd") else None
    return "" if column.holds == "money" and CURRENCY.fullmatch(text.strip("()[] ")) else None


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to cut the header into a name and what follows it, the longest name first."""
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    cuts = [gap.start() for gap in re.finditer(r"[\s_(\[,/%-]+", text)]
    return [(text[:cut], text[cut:].strip().removeprefix("in ")) for cut in reversed(cuts)] if len(cuts) < 30 else []


def unit_in_header(column: Column, header: str) -> str:
    return next((unit for _, rest in reversed(_splits(header)) if (unit := stated_unit(column, rest))), "")


@lru_cache(maxsize=4096)
def match_header(kind: str, header: str) -> HeaderMatch | None:
    if len(header) > _LONGEST_HEADER:
        return None
    for name, rest in [(header, ""), *_splits(header)]:
        stem, number = re.findall(r"(?s)^(.*?)([1-9][0-9]?)?$", key(name))[0]
        column, rank = _NAMES[kind].get(stem, (None, 0))
        if column is None or (number and column.name not in ITEM_COLUMNS):
            continue
        unit = stated_unit(column, rest) if rest else "%" * (column.holds == "fraction" and "%" in header)
        is_remark = rest.startswith(("(", "[")) and column.holds not in _MEASURED and not _ANOTHER_MEANING.search(rest)
        if unit is not None or is_remark:
            return HeaderMatch(item_column(column.name, int(number or 1)), rank, unit or "")
    return None


def count_headers(cells: Iterable[object]) -> int:
    """How many different columns these cells name, taken as the header of a register or of a history."""
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    return max(len({match.column for text in texts if (match := match_header(kind, text))}) for kind in COLUMNS)


def suggest_column(kind: str, header: str, taken: Iterable[str]) -> str:
    """The free column that the header most nearly names, if any is close."""
    used = set(taken)
    free = {name: column.name for name, (column, _) in _NAMES[kind].items() if column.name not in used}
    close = difflib.get_close_matches(key(re.split(r"[(\[]", header[:_LONGEST_HEADER])[0]), free, n=1, cutoff=0.82)
    return free[close[0]] if close else ""
