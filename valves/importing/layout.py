"""Finds the table in a grid: its header, below any titles, and its data, without page furniture and totals."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import zip_longest

from valves.importing.cells.pressures import unit_named
from valves.importing.cells.text import key, plain
from valves.importing.columns import REGISTER
from valves.importing.headers import count_headers, match_header
from valves.importing.reading.grid import TOP_ROWS, Cell, Grid, Row, shown

_TOTAL = re.compile(r"(?i)(\*+ ?)?((grand |sub ?)?totals?|sum|summe|gesamt|count)\b[ :]*(\(?\d+\)?( \w+)?)?|\*+")
_UNIT_WORDS = re.compile(r"[(\[].*[)\]]|[-%$€£]|months?|years?|days?|°[cf]|y(es)?/no?|[dmy]{2,4}([-/.][dmy]{2,4}){2}")


@dataclass
class Table:
    """``passed_over`` holds the numbers of the rows below the header that are not data."""

    headers: list[str]
    header_number: int
    header_width: int
    rows: list[Row]
    numbers: list[int]
    passed_over: list[int]

    def cells(self, position: int) -> list[Cell]:
        return [row[position] if position < len(row) else "" for row in self.rows]


def find_table(grid: Grid, mapped: Collection[str] = ()) -> Table:
    """``mapped`` are headers that the user has named, which count as known."""
    start, known = grid.rows[:TOP_ROWS], set(map(key, mapped))

    def merit(index: int) -> tuple[int, int]:
        texts = [cell for cell in start[index] if isinstance(cell, str) and cell]
        named = count_headers(texts) + sum(key(text) in known for text in texts)
        # One known word ("Site:") does not make a header of a row much narrower than the table.
        return (named, 0) if named > 1 or 2 * len(texts) > widest else (0, min(len(texts), widest - 1))

    widest = max(len(row) - row.count("") for row in start)
    at = max(range(len(start)), key=merit)
    headers = [" ".join(shown(cell).split()) for cell in start[at]]
    first = at + 1
    if at and _is_upper_tier(start[at - 1], start[at]):
        headers = _joined(start[at - 1], headers)
    # A header cell that is merged down repeats in the row below.
    below = (
        tuple("" if cell == top else cell for cell, top in zip_longest(grid.rows[first], start[at], fillvalue=""))
        if first < len(start)
        else ()
    )
    if any(below) and _is_lower_tier(below, headers):
        headers = _joined(headers, below)
        first += 1
    table = Table(headers, grid.numbers[at], max(grid.widths[at], len(headers)), [], [], [])
    furniture = _Furniture(grid.rows[:first], at)
    for row, number in zip(grid.rows[first:], grid.numbers[first:], strict=True):
        if furniture.includes(row):
            table.passed_over.append(number)
        else:
            table.rows.append(row)
            table.numbers.append(number)
    return table


def _is_upper_tier(above: Row, header: Row) -> bool:
    """Group names stand over the columns; a title, or a label and its value, stand at the left."""
    return len(above) > 2 or ("" in header[: len(above)] and len(above) - above.count("") > 1)


def _is_lower_tier(below: Row, headers: list[str]) -> bool:
    """A row of units or sub-headings, which has no tag and no number."""
    words = [plain(cell) for cell in below if cell != ""]
    if all(unit_named(word) or _UNIT_WORDS.fullmatch(word) for word in words):
        return True
    tags = [
        n for n, header in enumerate(headers) if (match := match_header(REGISTER, header)) and match.column == "tag"
    ]
    untagged = bool(tags) and (tags[0] >= len(below) or below[tags[0]] == "")
    if not untagged or any(re.match(r"\d", word) for word in words):
        return False
    return any(map(unit_named, words)) or count_headers(_joined(headers, below)) > count_headers(headers)


def _joined(upper: Row | list[str], lower: Row | list[str]) -> list[str]:
    """One header from two tiers. A merged upper cell has its text only in its first column."""
    headers, group = [], ""
    for top, bottom in zip_longest(map(shown, upper), map(shown, lower), fillvalue=""):
        group = top or group
        if not key(bottom) and "%" not in bottom:
            headers.append(top)
        elif unit_named(bottom) or _UNIT_WORDS.fullmatch(plain(bottom)):
            headers.append(f"{top} ({bottom.strip('()[]')})" if top else "")
        else:
            both = f"{group} {bottom}".strip()
            headers.append(both if count_headers([both]) or re.search(r"(?i)\bleft\b", group) else bottom)
    return headers


class _Furniture:
    """The titles and header that a printed list repeats on each page, and the totals at its foot."""

    def __init__(self, top: list[Row], header_at: int) -> None:
        self.repeats = set(top)
        self.titles = {self._shape(row) for row in top[:header_at]}
        self.title_widths = {len(row) for row in top[:header_at]}

    @staticmethod
    def _shape(row: Row) -> str:
        """The row without its page number and time."""
        return re.sub(r"[\d\s]+", "", "\x00".join(map(shown, row)))

    def includes(self, row: Row) -> bool:
        if row in self.repeats or (len(row) in self.title_widths and self._shape(row) in self.titles):
            return True
        start = row[0] or next(cell for cell in row if cell != "")
        if not isinstance(start, str) or not _TOTAL.fullmatch(start):
            return False
        # "Total" may also be a site or a maker: a row of totals holds nothing else but numbers.
        return not any(isinstance(cell, str) and re.search(r"[^\W\d]|\d-", cell) for cell in row if cell is not start)
