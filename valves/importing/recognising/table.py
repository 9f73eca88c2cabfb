"""One table of a sheet: its headers and its rows of data."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from valves.importing.reading.grid import Cell, Row
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.header_words import HeaderWords, read_words

_STAGES = frozenset({Mark.FOUND, Mark.LEFT, Mark.AS})


class Header(NamedTuple):
    """``group`` is what stands above the name in a header of several rows."""

    name: str
    group: str = ""

    def __str__(self) -> str:
        return f"{self.group} {self.name}".strip()

    @property
    def words(self) -> HeaderWords:
        """A group lends its columns its stage and its unit. It says more only of a name that needs it, such as Date."""
        own, above = read_words(self.name), read_words(self.group)
        speaks_for_itself = own.has(Mark.SET, Mark.CDTP, Mark.INTERVAL) and not above.has(Mark.VESSEL)
        marks = above.marks & _STAGES if above.unknown or speaks_for_itself else above.marks
        if above.marks - _STAGES == {Mark.VACUUM} and not above.unknown:
            marks = above.marks
        # A group may be narrower than it looks, so one that is about something else only casts doubt.
        elsewhere = marks & {Mark.OTHER_THING, Mark.GAUGE}
        return replace(
            own,
            marks=own.marks | (marks - elsewhere),
            unknown=(*own.unknown, self.group) if elsewhere else own.unknown,
            pressure_units=own.pressure_units or above.pressure_units,
            periods=own.periods or above.periods,
            odd_unit=own.odd_unit or above.odd_unit,
        )


@dataclass
class Table:
    """``passed_over`` holds the numbers of the rows below the header that repeat it or its titles."""

    parts: list[Header]
    header_number: int
    header_width: int
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    #: Where each row of the sheet held several tests and became several rows: the positions that differ among them.
    block_positions: range = range(0)
    _contents: dict[int, Contents] = field(default_factory=dict, repr=False)

    @property
    def headers(self) -> list[str]:
        return list(map(str, self.parts))

    @cached_property
    def titles(self) -> list[str]:
        """The headers, made unique. There is one for each position that any row reaches."""
        width = max(len(self.parts), max(map(len, self.rows), default=0))
        seen: Counter[str] = Counter()
        titles = []
        for position in range(width):
            header = str(self.header(position))
            seen[header] += 1
            titles.append(header if header and seen[header] == 1 else _numbered(header, position))
        return titles

    def title_meant_by(self, text: str) -> str:
        """A column under a group may also be called by its name alone."""
        if text in self.titles:
            return text
        for position, part in enumerate(self.parts):
            if text in (part.name, _numbered(part.name, position), _numbered(str(part), position)):
                return self.titles[position]
        return text

    def header(self, position: int) -> Header:
        return self.parts[position] if position < len(self.parts) else Header("")

    def cell(self, index: int, position: int) -> Cell:
        row = self.rows[index]
        return row[position] if position < len(row) else ""

    def cells(self, position: int) -> list[Cell]:
        return [row[position] if position < len(row) else "" for row in self.rows]

    def contents(self, position: int) -> Contents:
        if position not in self._contents:
            self._contents[position] = Contents(self.cells(position))
        return self._contents[position]

    def without(self, numbers: Collection[int]) -> "Table":
        kept = [index for index, number in enumerate(self.numbers) if number not in numbers]
        rows, kept_numbers = [self.rows[index] for index in kept], [self.numbers[index] for index in kept]
        return replace(self, rows=rows, numbers=kept_numbers, _contents={})


def _numbered(header: str, position: int) -> str:
    return f"{header} (column {position + 1})".strip()
