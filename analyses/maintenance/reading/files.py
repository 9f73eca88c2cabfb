"""Reads a list's files with the importer's reader. A list is read whole or not at all."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

from analyses.maintenance.listing import Kind, ListRow, State
from analyses.maintenance.reading import headers
from analyses.maintenance.reading.answers import Answers, Questions, Unanswered
from analyses.maintenance.reading.columns import IDENTIFYING, Columns
from analyses.maintenance.reading.headers import Column
from analyses.maintenance.reading.rows import RowReader
from valves.bulk import seldom_collecting
from valves.importing.cells.dates import is_written_date
from valves.importing.cells.text import key
from valves.importing.layouts import other_rows
from valves.importing.layouts.layout import find_tables
from valves.importing.reading.files import read_file
from valves.importing.reading.grid import Grid, Unreadable
from valves.importing.recognising.table import Table
from valves.importing.sheets import Source, struck_cells

_MOST_PROBLEMS = 20


@dataclass
class Reading:
    kind: Kind = Kind.PLANS
    rows: list[ListRow] = field(default_factory=list)
    #: How it was read, and what was left out.
    notices: list[str] = field(default_factory=list)


@seldom_collecting()
def read_list(source: Source, answers: Answers, earlier: Answers | None = None, *, confirm: bool = False) -> Reading:
    """Raises `Unanswered` while anything is in doubt or, with `confirm`, so that the user may check the columns."""
    answers.check()
    try:
        grids = read_file(source.data, headers.count_headers, answers.encoding)
    except Unreadable as error:
        raise ValidationError(f"{source.name}: {error}") from None
    reading, questions = Reading(), Questions(about_columns=confirm)
    earlier = earlier or Answers()
    if confirm:  # the statuses and the site are asked about afresh, so that a wrong answer can be put right
        earlier = Answers(columns=earlier.columns)
    readers = list(_readers(grids, answers.after(earlier), reading, questions))
    titles = {key(heading.title) for heading in questions.headings}
    for title in answers.columns:
        if not any(key(reader.table.title_meant_by(title)) in titles for reader in readers):
            raise ValidationError(f"{source.name} has no column headed “{title}”.")
    if questions.texts or confirm:
        raise Unanswered(questions)
    problems = []
    for reader in readers:
        reading.rows += reader.read()
        reading.notices += [*reader.notices, *_how_it_was_read(reader)]
        label = f"{source.name}: {reader.grid.name}" if reader.grid.name else source.name
        problems += [f"{label}, {problem}" for problem in reader.problems]
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [f"And {len(problems) - _MOST_PROBLEMS:,} more."]
    if problems:
        raise ValidationError(problems)
    if not reading.rows:
        raise ValidationError(f"{source.name} has a header, but no row that names equipment, a plan or a tag.")
    if recalled := [f"“{title}”" for title in earlier.columns if key(title) in titles and title not in answers.columns]:
        reading.notices.append(f"Read as was said of an earlier list: {', '.join(recalled)}.")
    reading.kind = _kind_of(readers, reading.rows)
    reading.notices = list(dict.fromkeys(reading.notices))
    return reading


def _readers(grids: Sequence[Grid], answers: Answers, reading: Reading, questions: Questions) -> Iterator[RowReader]:
    """One for each table that may be a list. A workbook may also have a sheet of notes or of search criteria."""
    known = [*headers.NAMES, *answers.columns]
    found = [(grid, Columns(table, answers.columns)) for grid in grids for table in find_tables(grid, known)]
    lists = [(grid, columns) for grid, columns in found if columns.has(*IDENTIFYING) and not grid.hidden] or found
    for grid, columns in found:
        if (grid, columns) not in lists:
            why = "is hidden" if grid.hidden else "names no equipment, plan or tag"
            reading.notices.append(f"The sheet “{grid.name}” was left out, as it {why}.")
            continue
        reading.notices += grid.notices
        _require_a_header(columns.table)
        if columns.has(*IDENTIFYING):
            columns = Columns(_without_other_rows(grid, columns, answers, reading, questions), answers.columns)
        questions.headings += columns.headings
        questions.texts += columns.questions
        questions.about_columns |= bool(columns.questions)
        reader = RowReader(grid, columns, answers)
        reader.ask(questions)
        yield reader


def _require_a_header(table: Table) -> None:
    """Its first row would otherwise be taken for one, and so be left out."""
    if not headers.count_headers(table.headers) and any(map(is_written_date, table.headers)):
        raise ValidationError(
            f"Row {table.header_number} holds a date, so the list seems to have no header. "
            "Put a row above it that names its columns, such as “Equipment” and “Planned date”."
        )


def _without_other_rows(grid: Grid, columns: Columns, answers: Answers, reading: Reading, asked: Questions) -> Table:
    """Without headings, totals and, if the user says so, rows that are struck through."""
    table = columns.table
    naming = [heading.position for column in (*IDENTIFYING, Column.ORDER) for heading in columns.of(column)]
    fullest = min(naming, key=lambda position: table.cells(position).count(""))
    struck = other_rows.struck_rows(struck_cells(grid), table, fullest, answers.struck_rows)
    totals = other_rows.headings_and_totals(table, fullest)
    if struck.question:
        asked.struck_rows = True
        asked.texts.append(struck.question)
    reading.notices += struck.notices
    if totals.numbers:
        reading.notices.append(f"Left out as headings, notes or totals: {other_rows.rows_text(totals.numbers)}.")
    if hidden := grid.hidden_rows.intersection(table.numbers):
        reading.notices.append(f"Hidden, but read: {other_rows.rows_text(hidden)}.")
    return table.without(struck.numbers | totals.numbers)


def _how_it_was_read(reader: RowReader) -> Iterator[str]:
    columns = reader.columns
    for column, said in ((Column.SCHEDULED, "Scheduled"), (Column.COMPLETED, "Completed")):
        if titles := [f"“{heading.title}”" for heading in columns.of(column)]:
            yield f"{said} dates are from {', or if that is blank '.join(titles)}."
    if unread := [f"“{heading.title}”" for heading in columns.unread_dates]:
        yield f"Dates that were not used: {', '.join(unread)}."
    if reader.kind == Kind.ITEMS:
        yield "It has no dates, so it shows only which valves are missing."
    elif reader.kind == Kind.ORDERS and not columns.has(Column.STATUS, Column.IS_DONE):
        yield "It has no status, so each order counts as open unless it has a date of completion."


def _kind_of(readers: list[RowReader], rows: list[ListRow]) -> Kind:
    kinds = {reader.kind for reader in readers}
    if Kind.PLANS in kinds:
        return Kind.PLANS
    if Kind.ORDERS not in kinds:
        return Kind.ITEMS
    states = {row.state for row in rows}
    return Kind.PAST_ORDERS if State.DONE in states and State.OPEN not in states else Kind.ORDERS
