"""Reads files into sheets of parsed columns. Nothing here touches the database."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import IO, Any, NamedTuple

from valves.choices import FieldOwner
from valves.external_ids import ID_FIELDS
from valves.importing.cells.dates import ORDERS
from valves.importing.cells.text import key
from valves.importing.choices import BOTH, SKIP, Choices, SheetChoices
from valves.importing.columns import COLUMNS, FAILURES_ONLY, HISTORY, REGISTER, REQUIRED
from valves.importing.layouts import other_rows
from valves.importing.layouts.blocks import unblocked
from valves.importing.layouts.layout import find_tables
from valves.importing.own_names import OwnNames, keep_to_own_fields
from valves.importing.reading.files import read_file
from valves.importing.reading.grid import MAX_BYTES, Cell, Grid, Unreadable
from valves.importing.recognising.headers import count_headers, match_header
from valves.importing.recognising.heading import Heading
from valves.importing.recognising.kinds import Shape, Survey, column_in, kinds_of
from valves.importing.recognising.matching import fingerprints, match_readings
from valves.importing.recognising.readings import readings_of
from valves.importing.recognising.table import Table
from valves.importing.recognising.tag_column import tag_position
from valves.importing.values.column_values import ColumnParser
from valves.importing.values.own_columns import OwnColumn, field_name
from valves.importing.values.spelling import DECIMAL_MARKS
from valves.text import printable

#: Finds the name and choices of the mapping saved for a fingerprint.
MappingFinder = Callable[[str], tuple[str, SheetChoices] | None]
_ORDERS = "Left out, as it is a list of work orders. That says nothing of a valve or of what a test found."


class Source(NamedTuple):
    name: str
    data: bytes


def source_of(name: str, file: IO[bytes]) -> Source:
    """Reads no more than shows the file to be too large, and makes its name one that can be stored and shown."""
    return Source(printable(name, "?")[-200:] or "file", file.read(MAX_BYTES + 1))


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
    own_columns: list[OwnColumn] = field(default_factory=list)
    #: Whether it has such rows, of which the user may say to load or to skip them.
    has_hidden_rows: bool = False
    has_struck_rows: bool = False
    #: How many of those the user chose to skip.
    rows_left_out: int = 0

    def heading_of(self, column: str) -> Heading | None:
        return next((heading for heading in self.headings if column and heading.column == column), None)


def read_sheets(
    sources: Sequence[Source], choices: Choices, find_mapping: MappingFinder, own_names: OwnNames | None = None
) -> tuple[list[Sheet], list[str]]:
    """The sheets, and what is wrong with whole files or with the choices."""
    sheets, faults, names = [], [], set()
    seen: Counter[str] = Counter()
    for name, data in sources:
        seen[name] += 1
        if seen[name] > 1:
            name += f" ({seen[name]})"
        try:
            grids = read_file(data, count_headers, choices.encoding)
        except Unreadable as error:
            faults.append(f"{name}: {error}")
            continue
        names |= {grid.name.casefold() for grid in grids}
        found: list[Sheet] = []
        for grid in grids:
            found += _sheets_in(grid, name, choices, find_mapping, own_names or {}, alone=len(grids) == 1)
        if why := _why_nothing_was_read(found):
            faults.append(f"{name}: {why}")
        sheets += found
    return sheets, faults or list(_choices_that_fit_nothing(choices, sheets, names))


def _sheets_in(
    grid: Grid, file_name: str, choices: Choices, find_mapping: MappingFinder, own_names: OwnNames, alone: bool
) -> Iterator[Sheet]:
    """One for each table. ``alone`` says that the file has no other grid."""
    for number, table in enumerate(find_tables(grid, choices.columns)):
        label = file_name
        if grid.name:
            label += f": {grid.name}"
        if number:
            label += f", from row {table.header_number}"
        sheet = Sheet(label, unblocked(table), grid.delimiter, SheetChoices(), list(grid.notices))
        _recall_choices(sheet, choices, find_mapping)
        _open(sheet, grid, choices, own_names, alone)
        yield sheet


def _why_nothing_was_read(sheets: list[Sheet]) -> str:
    """Empty if one of a file's sheets was read, or was left out by the user."""
    if any(sheet.kind != SKIP or sheet.chosen.kind == SKIP for sheet in sheets):
        return ""
    if any(_ORDERS in sheet.notices for sheet in sheets):
        return "This is a list of work orders, so it changes no valve. Load the tests' results instead."
    return "No sheet was read. Choose one (--sheet), and its tag column (--map HEADER=tag)."


def _choices_that_fit_nothing(choices: Choices, sheets: list[Sheet], grid_names: set[str]) -> Iterator[str]:
    for title in [*choices.columns, *choices.units]:
        if not any(_title_in(sheet.table, title) for sheet in sheets):
            yield f"No file has a column headed “{title}”."
    for name in choices.only_sheets:
        if name.casefold() not in grid_names:
            yield f"No file has a sheet named “{name}”."


def _title_in(table: Table, text: str) -> str:
    """The title that the user means, whatever its case and punctuation."""
    meant = table.title_meant_by(text)
    if meant in table.titles:
        return meant
    return next((title for title in table.titles if key(title) == key(text)), "")


def _recall_choices(sheet: Sheet, choices: Choices, find_mapping: MappingFinder) -> None:
    chosen = choices.sheets.get(sheet.label)
    if chosen is None and (saved := next(filter(None, map(find_mapping, fingerprints(sheet.table))), None)):
        chosen = saved[1]
        sheet.notices.append(f"Recognised: the saved mapping “{saved[0]}” was applied.")
    sheet.chosen = (chosen or SheetChoices()).retitled(sheet.table.title_meant_by)


def _open(sheet: Sheet, grid: Grid, choices: Choices, own_names: OwnNames, alone: bool) -> None:
    columns = sheet.chosen.columns | choices.columns
    struck = struck_cells(grid)
    readings = readings_of(sheet.table, columns)
    tags = tag_position(readings)
    if tags is not None and (left_out := _rows_to_leave_out(sheet, grid, choices, tags, struck)):
        sheet.table = sheet.table.without(left_out)
        readings = readings_of(sheet.table, columns)
    survey = Survey(sheet.table, readings, tags)
    shape = survey.shape(choices.kind or sheet.chosen.kind)
    if notices := list(keep_to_own_fields(readings, shape.kind, own_names)):
        sheet.notices += notices
        survey = Survey(sheet.table, readings, tags)
        shape = survey.shape(choices.kind or sheet.chosen.kind)
    if shape.kind != SKIP:
        match_readings(readings, shape)
    sheet.kind, sheet.headings = shape.kind, [reading.heading for reading in readings]
    if reason := _reason_to_skip(sheet, grid, choices, survey, alone):
        sheet.kind, sheet.notices = SKIP, [reason]
    if sheet.kind == SKIP:
        sheet.questions.clear()
        return
    # Where a row is loaded although its tag is struck through, the line says nothing of its other cells.
    whole_rows = other_rows.struck_tags(struck, sheet.table, tags or 0)
    _parse(sheet, grid, choices, {(number, cell) for number, cell in struck if number not in whole_rows})
    _keep_own_columns(sheet, grid, choices, shape)
    _gather_questions(sheet, shape)
    _gather_notices(sheet)


def struck_cells(grid: Grid) -> set[tuple[int, Cell]]:
    """By row number and content, which stay the same when a table is reshaped."""
    struck = set()
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        for position in grid.struck_cells.get(number, ()):
            if position < len(row) and row[position] != "":
                struck.add((number, row[position]))
    return struck


def _rows_to_leave_out(
    sheet: Sheet, grid: Grid, choices: Choices, tags: int, struck: set[tuple[int, Cell]]
) -> set[int]:
    hidden = other_rows.hidden_rows(grid, sheet.table, choices.hidden_rows or sheet.chosen.hidden_rows)
    lined = other_rows.struck_rows(struck, sheet.table, tags, choices.struck_rows or sheet.chosen.struck_rows)
    sheet.has_hidden_rows, sheet.has_struck_rows = bool(hidden.notices), bool(lined.notices or lined.question)
    sheet.rows_left_out = len(hidden.numbers | lined.numbers)
    numbers: set[int] = set()
    for found in (hidden, lined, other_rows.headings_and_totals(sheet.table, tags)):
        numbers |= found.numbers
        sheet.notices += found.notices
        if found.question:
            sheet.questions.append(found.question)
    return numbers


def _reason_to_skip(sheet: Sheet, grid: Grid, choices: Choices, survey: Survey, alone: bool) -> str:
    picked = bool(choices.only_sheets and grid.name)
    if picked and grid.name.casefold() not in map(str.casefold, choices.only_sheets):
        return "Left out, as it was not chosen."
    if sheet.chosen.kind:
        return ""
    if survey.lists_orders and not choices.kind and "date" not in survey.chosen:
        return _ORDERS
    if picked or alone:
        return ""
    if grid.hidden:
        return "Left out, as it is hidden. Choose it (--sheet) to load it."
    # A sheet that looks like data but lacks its tag column is asked about, so that no history is lost unnoticed.
    matched = sum(bool(heading.column) for heading in sheet.headings)
    has_tags = survey.tag_position is not None or any(heading.suggestion == "tag" for heading in sheet.headings)
    return "" if has_tags or matched > 2 else "Left out, as it has no tag column."


def _parse(sheet: Sheet, grid: Grid, choices: Choices, struck: set[tuple[int, Cell]]) -> None:
    units = {title: unit for text, unit in choices.units.items() if (title := _title_in(sheet.table, text))}
    columns = {title: name for text, name in choices.columns.items() if (title := _title_in(sheet.table, text))}
    choices = replace(choices, units=units, columns=columns)
    matched = []
    for heading in sheet.headings:
        if heading.column and (column := column_in(sheet.kind, heading.column)):
            matched.append((heading, column))
    sheet.values = ColumnParser(grid, sheet.table, choices, sheet.chosen, struck, sheet.notices).values(matched)
    may_hold_tags = any(heading.suggestion == "tag" for heading in sheet.headings)
    if "tag" not in sheet.values and not may_hold_tags and sheet.values.keys() & set(ID_FIELDS):
        sheet.values["tag"] = [None] * len(sheet.table.rows)  # each is looked up as the rows are loaded


def _keep_own_columns(sheet: Sheet, grid: Grid, choices: Choices, shape: Shape) -> None:
    spellings = {heading.spelling for heading in sheet.headings}
    order = choices.date_order or _only(spellings & ORDERS.keys())
    decimal = choices.decimal or _only(spellings & DECIMAL_MARKS.keys())
    names: set[str] = set()
    for heading in sheet.headings:
        if not heading.own:
            continue
        in_a_block = heading.position in sheet.table.block_positions
        of_a_log = shape.kind == HISTORY or (not shape.last_tests and not sheet.table.block_positions)
        owner = FieldOwner.EVENT if of_a_log or in_a_block or heading.column in FAILURES_ONLY else FieldOwner.VALVE
        name = field_name(heading)
        if name.casefold() in names:
            name = f"{name[:100]} (column {heading.position + 1})"
        names.add(name.casefold())
        own_spelling = sheet.chosen.spellings.get(heading.title, "")
        own_order = own_spelling if own_spelling in ORDERS else order
        own_mark = own_spelling if own_spelling in DECIMAL_MARKS else decimal
        cells = sheet.table.cells(heading.position)
        sheet.own_columns.append(OwnColumn(heading, owner, name, cells, grid, own_order, own_mark))


def _only(spellings: set[str]) -> str:
    return next(iter(spellings)) if len(spellings) == 1 else ""


def _gather_questions(sheet: Sheet, shape: Shape) -> None:
    for heading in sheet.headings:
        if heading.question:
            sheet.questions.append(f"Column “{heading.title}”: {heading.question}")
    is_a_log = HISTORY in kinds_of(sheet.kind) and not shape.last_tests
    for name in REQUIRED[HISTORY if is_a_log else REGISTER]:
        likely = [heading for heading in sheet.headings if heading.suggestion == name]
        if name in sheet.values or any(heading.undecided for heading in likely):
            continue
        option = likely[0].flag("map", name) if likely else f"--map HEADER={name}"
        sheet.questions.append(
            f"No column was recognised as the {name}, in the header on row {sheet.table.header_number}. "
            f"Choose it ({option})."
        )


def _gather_notices(sheet: Sheet) -> None:
    if sheet.table.block_positions:
        sheet.notices.append("Each row holds several tests, one in each block of columns.")
    if passed := sheet.table.passed_over:
        sheet.notices.append(f"Passed over as repeated headings: {other_rows.rows_text(passed)}.")
    if sheet.kind == HISTORY and _has_register_columns(sheet):
        sheet.notices.append(
            f"It has register columns too. To update the valves, read it as register and history (--as {BOTH})."
        )


def _has_register_columns(sheet: Sheet) -> bool:
    """Among those that are only kept: several of them, or one that would decide a date."""
    columns = set()
    for heading in sheet.headings:
        if heading.own and heading.samples and (match := match_header(REGISTER, heading.title)):
            columns.add(match.column)
    columns -= COLUMNS[HISTORY].keys()
    return len(columns) > 2 or bool(columns & {"current_interval_months", "next_due"})
