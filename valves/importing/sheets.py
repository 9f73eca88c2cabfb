"""Reads files into sheets of parsed columns. Nothing here touches the database."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

from valves.importing import spelling
from valves.importing.cells.dates import ORDERS
from valves.importing.cells.pressures import Pressure
from valves.importing.cells.text import key
from valves.importing.choices import SKIP, Choices, SheetChoices
from valves.importing.columns import COLUMNS, HISTORY, REQUIRED
from valves.importing.headers import count_headers, match_header
from valves.importing.layout import Table, find_table
from valves.importing.matching import Heading, column_in, fingerprint, guess_kind, kinds_of, match_headings
from valves.importing.parsing import NUMERIC, parse_column
from valves.importing.reading.files import read_file
from valves.importing.reading.grid import MAX_BYTES, Grid, Unreadable

#: A row's other pressures take their unit from these.
_LEADING_PRESSURES = ("set_pressure", "as_found_pressure")
#: Finds the name and choices of the mapping saved for a fingerprint.
MappingFinder = Callable[[str], tuple[str, SheetChoices] | None]


class Source(NamedTuple):
    name: str
    data: bytes


def source_of(name: str, file: IO[bytes]) -> Source:
    """Reads no more than shows the file to be too large, and makes its name one that can be stored and shown."""
    return Source("".join(c if c.isprintable() else "?" for c in name)[-200:] or "file", file.read(MAX_BYTES + 1))


@dataclass
class Sheet:
    """``values`` holds each matched column, row for row. While ``questions`` remain, nothing may be loaded."""

    label: str
    table: Table
    delimiter: str
    chosen: SheetChoices
    notices: list[str]
    kind: str = SKIP
    headings: list[Heading] = field(default_factory=list)
    values: dict[str, list[Any]] = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)

    def heading_of(self, column: str) -> Heading | None:
        return next((heading for heading in self.headings if column and heading.column == column), None)


def read_sheets(
    sources: Sequence[Source], choices: Choices, find_mapping: MappingFinder
) -> tuple[list[Sheet], list[str]]:
    """The sheets, and what is wrong with whole files or with the choices."""
    sheets, faults, names = [], [], set()
    seen: Counter[str] = Counter()
    for name, data in sources:
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        try:
            grids = read_file(data, count_headers, choices.encoding)
        except Unreadable as error:
            faults.append(f"{name}: {error}")
            continue
        names |= {grid.name.casefold() for grid in grids}
        found = [_open(name, grid, choices, find_mapping, alone=len(grids) == 1) for grid in grids]
        if all(sheet.kind == SKIP and sheet.chosen.kind != SKIP for sheet in found):
            faults.append(f"{name}: No sheet was read. Choose one (--sheet), and its tag column (--map HEADER=tag).")
        sheets += found
    if not faults:
        headers = {key(heading.title) for sheet in sheets for heading in sheet.headings}
        faults += [f"No file has a column headed “{title}”." for title in choices.columns if key(title) not in headers]
        faults += [
            f"No file has a sheet named “{name}”." for name in choices.only_sheets if name.casefold() not in names
        ]
    return sheets, faults


def _open(file_name: str, grid: Grid, choices: Choices, find_mapping: MappingFinder, alone: bool) -> Sheet:
    label = f"{file_name}: {grid.name}" if grid.name else file_name
    table = find_table(grid, choices.columns)
    sheet = Sheet(label, table, grid.delimiter, choices.sheets.get(label, SheetChoices()), grid.notices)
    if label not in choices.sheets and (saved := find_mapping(fingerprint(table))):
        sheet.chosen = saved[1]
        sheet.notices.append(f"Recognised: the saved mapping “{saved[0]}” was applied.")
    columns = sheet.chosen.columns | choices.columns
    sheet.kind = choices.kind or sheet.chosen.kind or guess_kind(table, columns)
    sheet.headings = match_headings(table, sheet.kind, columns)
    if reason := _reason_to_skip(sheet, grid, choices, alone):
        sheet.kind = SKIP
        sheet.notices.append(reason)
    if sheet.kind != SKIP:
        _parse(sheet, choices)
        _review(sheet)
    return sheet


def _reason_to_skip(sheet: Sheet, grid: Grid, choices: Choices, alone: bool) -> str:
    if choices.only_sheets and grid.name:
        return (
            "" if grid.name.casefold() in map(str.casefold, choices.only_sheets) else "Left out, as it was not chosen."
        )
    if sheet.chosen.kind or alone:
        return ""
    if grid.hidden:
        return "Left out, as it is hidden. Choose it (--sheet) to load it."
    # A sheet that looks like data but lacks its tag column is asked about, so that no history is lost unnoticed.
    matched = sum(bool(heading.column) for heading in sheet.headings)
    return "" if sheet.heading_of("tag") or matched > 2 else "Left out, as it has no tag column."


def _parse(sheet: Sheet, choices: Choices) -> None:
    matched = [(h, column) for h in sheet.headings if h.column and (column := column_in(sheet.kind, h.column))]
    marks = {
        heading.title: spelling.marks_shown(dict.fromkeys(sheet.table.cells(heading.position)))
        for heading, column in matched
        if column.holds in NUMERIC
    }
    sheet_marks = {mark for shown in marks.values() for mark in shown}
    for heading, column in matched:
        cells = sheet.table.cells(heading.position)
        chosen = sheet.chosen.spellings.get(heading.title, "")
        decision = spelling.Decision("")
        if column.holds == "date":
            order = choices.date_order or (chosen if chosen in ORDERS else "")
            decision = spelling.decide_date_order(dict.fromkeys(cells), order, hint=heading.unit)
        elif column.holds in NUMERIC:
            mark = choices.decimal or (chosen if chosen in spelling.DECIMAL_MARKS else "")
            decision = spelling.decide_decimal(marks[heading.title], sheet_marks, mark, sheet.delimiter)
        heading.spelling, heading.question, notice = decision
        sheet.notices += [f"Column “{heading.title}”: {notice}"] if notice else []
        meanings = sheet.chosen.values.get(heading.title, {}) | choices.values.get(heading.column, {})
        sheet.values[heading.column] = parse_column(cells, column, heading, meanings, guarded=bool(sheet.delimiter))
        if heading.column in _LEADING_PRESSURES and not heading.unit and not sheet.heading_of("pressure_unit"):
            values = sheet.values[heading.column]
            heading.needs_unit = any(isinstance(value, Pressure) and not value.unit for value in values)


def _review(sheet: Sheet) -> None:
    sheet.questions += [
        f"Column “{heading.title}”: {heading.question}" for heading in sheet.headings if heading.question
    ]
    for name in REQUIRED[kinds_of(sheet.kind)[-1]]:
        if name not in sheet.values:
            likely = next((heading.title for heading in sheet.headings if heading.suggestion == name), "HEADER")
            sheet.questions.append(
                f"No column was recognised as the {name}, in the header on row {sheet.table.header_number}. "
                f"Choose it (--map '{likely}={name}')."
            )
    if passed := sheet.table.passed_over:
        rows = ", ".join(map(str, passed[:10])) + (f" and {len(passed) - 10:,} more" if len(passed) > 10 else "")
        sheet.notices.append(f"Passed over as repeated headings or totals: row {rows}.")
    other = next((kind for kind in COLUMNS if kind not in kinds_of(sheet.kind)), "")
    unused = [heading.title for heading in sheet.headings if not heading.column and heading.samples]
    others = {match.column for title in unused if other and (match := match_header(other, title))}
    if "date" in others or (sheet.kind == HISTORY and len(others) > 2):
        sheet.notices.append(f"It has {other} columns too. To load those, read it as register and history (--as both).")
