"""How each column of a table reads when taken by itself: as the user chose, by its name, or by its words and cells."""

from dataclasses import dataclass

from valves.importing.cells.text import key, spellings_of
from valves.importing.cells.words import UNCLEAR_STATUS, Vocabulary
from valves.importing.columns import (
    COLUMNS,
    HISTORY,
    NEWER,
    OWN,
    OWN_PREFIX,
    REASON,
    Column,
    column_named,
    split_item_column,
)
from valves.importing.recognising.claims import Claim, claim_of
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.header_words import HeaderWords
from valves.importing.recognising.headers import HeaderMatch, match_name
from valves.importing.recognising.heading import Heading, headings_of
from valves.importing.recognising.newer_columns import fits
from valves.importing.recognising.table import Header, Table
from valves.workshop import LIFT_FIELDS

#: These headers mean other things too, so they match only where the values under them agree.
VAGUE = frozenset(
    spellings_of(
        ["type", "tipo", "typ", "kind", "activity", "driver", "damage", "overhaul", "método", "methode", "evento"]
    )
    + spellings_of(["status", "estado", "situação", "zustand", "état", "statut"])
)
_SERIAL_OR_COUNT = {"slno", "sn", "serialno"}
#: A work list of ours has columns that are only there to be read.
FOR_INFORMATION = "info: "
#: A file with so many of our own names is an export of ours, whose other columns are the site's own fields.
_NAMES_OF_AN_EXPORT = 25


@dataclass
class Reading:
    table: Table
    heading: Heading
    #: What the user said that it holds: a column, ``OWN``, or nothing to leave it out. None if they did not say.
    chosen: str | None

    @property
    def header(self) -> Header:
        return self.table.header(self.heading.position)

    @property
    def words(self) -> HeaderWords:
        return self.header.words

    @property
    def cells(self) -> Contents:
        return self.table.contents(self.heading.position)

    @property
    def has_our_name(self) -> bool:
        return any(column_named(kind, str(self.header)) for kind in COLUMNS)

    def claim(self) -> Claim:
        return claim_of(self.words, self.cells)

    def named(self, kind: str) -> HeaderMatch | None:
        """The column that its header names outright."""
        header = self.header
        match = match_name(kind, str(header))
        if match is None and header.group:
            match = self._named_under_its_group(kind)
        column = column_named(kind, match.column) if match else None
        if match is None or column is None:
            return None
        if key(header.name) in _SERIAL_OR_COUNT and self._counts_the_rows():
            self.heading.note = "It looks like a row count, not a serial number."
            return None
        if key(header.name) in VAGUE and isinstance(column.holds, Vocabulary):
            known = [column.holds, UNCLEAR_STATUS] if column.name == "status" else [column.holds]
            understood = any(words.find(value) is not None for words in known for value in self.cells.values)
            if not understood and (match.rank or not self.cells.empty):
                return None
        return match if split_item_column(column.name)[0] not in NEWER or self._fits(column) else None

    def _fits(self, column: Column) -> bool:
        if column.name in LIFT_FIELDS and not self._may_list_lifts():
            return False
        return str(self.header) == column.name or fits(column, self.header, self.cells)

    def _may_list_lifts(self) -> bool:
        """In a log of tests alone, "Reseated" is about the test."""
        names = {match.column for title in self.table.headers if (match := match_name(HISTORY, title))}
        return bool(names & {"event", "lift_cause", "lift_count"})

    def _named_under_its_group(self, kind: str) -> HeaderMatch | None:
        match, above = match_name(kind, self.header.name), Header(self.header.group).words
        if match is None or match.column in ("date", "result"):
            return None
        if above.has(Mark.VESSEL):
            if match.column == "tag":
                return match_name(kind, "protects")
            return match if match.column in ("mawp", "damage_class") else None
        return None if above.as_left and match.column in ("did_not_open", "plugged") else match

    def _counts_the_rows(self) -> bool:
        values = list(map(key, self.cells.values))
        return bool(values) and values == [str(number + 1) for number in range(len(values))]


def readings_of(table: Table, chosen: dict[str, str]) -> list[Reading]:
    """``chosen`` maps titles to columns."""
    exactly = {table.title_meant_by(title): column for title, column in chosen.items()}
    loosely = {key(title): column for title, column in exactly.items() if title not in table.titles}
    readings = [
        Reading(table, heading, exactly.get(heading.title, loosely.get(key(heading.title))))
        for heading in headings_of(table)
    ]
    is_export = sum(reading.has_our_name for reading in readings) >= _NAMES_OF_AN_EXPORT
    for reading in readings:
        title = reading.heading.title
        if reading.chosen is not None:
            continue
        if title == REASON or title.startswith(FOR_INFORMATION):
            reading.chosen = ""
        elif title.startswith(OWN_PREFIX) or (is_export and not could_be_ours(title)):
            reading.chosen = OWN
    return readings


def could_be_ours(title: str) -> bool:
    """Whether a header might be read as one of our columns, or be asked about, whatever is under it."""
    if title == REASON or title.startswith((FOR_INFORMATION, OWN_PREFIX)):
        return True
    words = Header(title).words
    if any(match_name(kind, title) for kind in COLUMNS) or words.has(Mark.UNIT):
        return True
    examples = ((), (10.0,), ("2020-01-31",), ("yes",))
    return any(claim_of(words, Contents(cells)).columns for cells in examples)
