"""Decides whether a table is a register or a history, and which column each of its headers feeds."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field

from valves.importing.cells.pressures import unit_named
from valves.importing.cells.text import key
from valves.importing.cells.words import Vocabulary
from valves.importing.choices import BOTH
from valves.importing.columns import COLUMNS, HISTORY, REASON, REGISTER, Column, column_named
from valves.importing.headers import match_header, suggest_column, unit_in_header
from valves.importing.layout import Table
from valves.importing.reading.grid import Cell, shown

_FINDINGS = {"as_found_pressure", "as_left_pressure", "result", "did_not_open", "leaked", "overhauled", "method"}
# These headers mean other things too, so they match only where the values under them agree.
_VAGUE = {"type", "status", "kind", "activity", "driver", "damage", "overhaul"}
_SERIAL_OR_COUNT = {"slno", "sn", "serialno"}
_CHOSEN = -1
_SAMPLES = 3


@dataclass
class Heading:
    """One column of the file and what became of it. ``title`` is its header, made unique within the sheet."""

    position: int
    title: str
    samples: list[str]
    column: str = ""
    unit: str = ""
    note: str = ""
    suggestion: str = ""
    spelling: str = ""
    question: str = ""
    needs_unit: bool = False
    unknown_values: dict[str, int] = field(default_factory=dict)


def fingerprint(table: Table) -> str:
    """The same for any sheet with these headers, in any order: how a saved mapping is recognised."""
    return hashlib.sha256("\n".join(sorted(set(table.headers) - {"", REASON})).encode(errors="replace")).hexdigest()


def kinds_of(sheet_kind: str) -> list[str]:
    return [REGISTER, HISTORY] if sheet_kind == BOTH else [sheet_kind] if sheet_kind in COLUMNS else []


def column_in(sheet_kind: str, name: str) -> Column | None:
    return next(filter(None, (column_named(kind, name) for kind in kinds_of(sheet_kind))), None)


def guess_kind(table: Table, chosen: dict[str, str]) -> str:
    """A history has a date and either a finding or little else; anything else is a register."""
    register, history = (
        {heading.column for heading in match_headings(table, kind, chosen) if heading.column} for kind in COLUMNS
    )
    only_register = register - history - {"unit", "description"}
    if "date" not in history:
        return HISTORY if history & _FINDINGS and not only_register else REGISTER
    return HISTORY if history & (_FINDINGS | {"event"}) or len(history - register) > len(only_register) else REGISTER


def match_headings(table: Table, sheet_kind: str, chosen: dict[str, str]) -> list[Heading]:
    """``chosen`` maps titles to columns. Of several headers for one column the surest wins, and a tie is a question."""
    loosely_chosen = {key(title): column for title, column in chosen.items()}
    headings: list[Heading] = []
    claims: dict[str, list[tuple[int, Heading]]] = {}
    for position, title in enumerate(_titles(table)):
        values = _some_values(table, position)
        header = table.headers[position] if position < len(table.headers) else ""
        if not header and not values:
            continue
        heading = Heading(position, title, [shown(value)[:60] for value in values[:_SAMPLES]])
        headings.append(heading)
        wanted = chosen.get(title, loosely_chosen.get(key(title)))
        if wanted and column_in(sheet_kind, wanted):
            claims.setdefault(wanted, []).append((_CHOSEN, heading))
        elif wanted is None or wanted:
            _claim(heading, header, values, sheet_kind, claims)
    for name, rivals in claims.items():
        _settle(table, sheet_kind, name, sorted(rivals, key=lambda rival: rival[0]))
    for heading in headings:
        if not heading.column and not heading.note and key(heading.title) not in _VAGUE:
            suggestions = (suggest_column(kind, heading.title, claims) for kind in kinds_of(sheet_kind))
            heading.suggestion = next(filter(None, suggestions), "")
    return headings


def _titles(table: Table) -> list[str]:
    width = max(len(table.headers), max(map(len, table.rows), default=0))
    seen: Counter[str] = Counter()
    titles = []
    for position, header in enumerate(table.headers + [""] * (width - len(table.headers))):
        seen[header] += 1
        titles.append(header if header and seen[header] == 1 else f"{header} (column {position + 1})".strip())
    return titles


def _some_values(table: Table, position: int) -> list[Cell]:
    """The column's distinct values, the commonest first, from its first rows that hold any."""
    found: Counter[Cell] = Counter()
    left = 500
    for row in table.rows:
        if position < len(row) and row[position] != "":
            found[row[position]] += 1
            if not (left := left - 1):
                break
    return [value for value, _ in found.most_common()]


def _claim(
    heading: Heading, header: str, values: list[Cell], sheet_kind: str, claims: dict[str, list[tuple[int, Heading]]]
) -> None:
    filled = [value for value in values if key(value)]
    if key(header) in ("unit", "units") and filled and 2 * sum(map(bool, map(unit_named, filled))) > len(filled):
        claims.setdefault("pressure_unit", []).append((1, heading))
        return
    if (
        key(header) in _SERIAL_OR_COUNT
        and filled
        and list(map(key, filled)) == [str(n + 1) for n in range(len(filled))]
    ):
        heading.note = "It looks like a row count, not a serial number."
        return
    for kind in kinds_of(sheet_kind):
        match = match_header(kind, header)
        column = column_named(kind, match.column) if match else None
        if not match or not column:
            continue
        if key(header) in _VAGUE and isinstance(column.holds, Vocabulary):
            understood = any(column.holds.find(value) is not None for value in filled)
            if not understood and (filled or match.rank):
                continue
        heading.unit = match.unit
        claims.setdefault(match.column, []).append((match.rank, heading))
        return
    if key(header) == "status" and sheet_kind != REGISTER:
        heading.note = "A certificate's status usually describes the valve as left, so it is not the as-found result."


def _settle(table: Table, sheet_kind: str, name: str, rivals: list[tuple[int, Heading]]) -> None:
    (rank, winner), *others = rivals
    column = column_in(sheet_kind, name)
    assert column
    winner.column = name
    if rank == _CHOSEN:
        winner.unit = unit_in_header(column, winner.title)
    for other_rank, other in others:
        other.note = f"“{winner.title}” already gives {name}."
        if other_rank == rank and other.samples and table.cells(other.position) != table.cells(winner.position):
            other.question = (
                f"“{winner.title}” and “{other.title}” both give {name}, and they differ. "
                f"Leave one out (--map '{other.title}=')."
            )
