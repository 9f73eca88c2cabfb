"""Reads the rows of one table of a list, once it is known what its columns hold."""

import datetime
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import TypeVar

from analyses.maintenance.listing import Kind, ListRow, State
from analyses.maintenance.reading import statuses
from analyses.maintenance.reading.answers import EVERY_SITE, Answers, Questions
from analyses.maintenance.reading.columns import Columns
from analyses.maintenance.reading.headers import DATE_COLUMNS, Column
from valves.importing.cells.dates import parse_date
from valves.importing.cells.periods import parse_period, period_named
from valves.importing.cells.text import CellError, key, parse_tag, says_nothing, text_of
from valves.importing.layouts.other_rows import rows_text
from valves.importing.reading.grid import Cell, Grid, shown
from valves.importing.recognising.header_words import date_order_in, read_words
from valves.importing.values.spelling import decide_date_order

T = TypeVar("T")
#: How a spreadsheet writes a long number to CSV, having lost its last digits.
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")
_MOST_STATUSES = 30
_LONGEST_TEXT = 200


class RowReader:
    """Call `ask`, and `read` only if that left no question."""

    def __init__(self, grid: Grid, columns: Columns, answers: Answers) -> None:
        self.grid, self.columns, self.table, self.answers = grid, columns, columns.table, answers
        self.notices: list[str] = []
        self.problems: list[str] = []
        self._meanings = {key(word): state for word, state in answers.statuses.items()}
        self._date_order = ""

    @property
    def kind(self) -> Kind:
        """As far as the columns show."""
        if self.columns.has(Column.ORDER) and not self.columns.lists_calls:
            return Kind.ORDERS
        if self.columns.has(Column.SCHEDULED):
            return Kind.PLANS
        return Kind.ORDERS if self.columns.has(Column.COMPLETED) else Kind.ITEMS

    def ask(self, questions: Questions) -> None:
        self._ask_which_site(questions)
        self._ask_about_statuses(questions)
        self._ask_for_the_date_order(questions)

    def _ask_which_site(self, questions: Questions) -> None:
        """Maximo's numbers are unique only within a site, so another site's row could pass for one of our valves."""
        if self.answers.their_site == EVERY_SITE:
            return
        for heading in self.columns.of(Column.SITE)[:1]:
            cells = self.table.cells(heading.position)
            sites = sorted({shown(cell) for cell in cells} - {""})
            chosen = key(self.answers.their_site)
            if chosen and chosen in map(key, sites):
                placed = zip(self.table.numbers, cells, strict=True)
                others = {number for number, cell in placed if key(cell) not in ("", chosen)}
                self.table = self.table.without(others)
                if others:
                    self.notices.append(f"Left out, as they are of other sites: {rows_text(others)}.")
            elif len(sites) > 1 or (chosen and sites):
                questions.their_sites += sites
                questions.texts.append(
                    f"Column “{heading.title}” names {', '.join(sites[:10])}. Say which is this site "
                    f"(--their-site NAME), or compare every row (--their-site '{EVERY_SITE}')."
                )

    def _ask_about_statuses(self, questions: Questions) -> None:
        for heading in self.columns.of(Column.STATUS):
            cells = dict.fromkeys(self.table.cells(heading.position))
            unknown = [shown(cell) for cell in cells if not says_nothing(cell) and not self._state_of(cell)]
            for word in unknown[:_MOST_STATUSES]:
                questions.statuses.append(word)
                flag = "--status '" + word.replace("'", "'\\''") + "=MEANING'"
                questions.texts.append(
                    f"Column “{heading.title}”: the status “{word}” is not known. "
                    f"Say whether it means open, done or cancelled ({flag})."
                )

    def _ask_for_the_date_order(self, questions: Questions) -> None:
        """A system writes all its dates one way, so any column may show the order."""
        read = [heading for column in DATE_COLUMNS for heading in self.columns.of(column)]
        hint = next(filter(None, (date_order_in(heading.title) for heading in read)), "")
        cells: dict[Cell, None] = {}
        for headings in (read, self.columns.unread_dates):
            for heading in headings:
                cells.update(dict.fromkeys(self.table.cells(heading.position)))
            decision = decide_date_order(cells, self.answers.date_order, hint)
            if not decision.question:
                break
        self._date_order = decision.spelling
        if decision.question:
            questions.date_order = True
            questions.texts.append(decision.question.replace("column", "list"))
        if decision.notice:
            self.notices.append(decision.notice)

    def _state_of(self, cell: Cell) -> str | None:
        if isinstance(cell, str) and parse_tag(cell, guarded=True) is None:
            return None
        return self._meanings.get(key(cell)) or statuses.state_of(cell)

    def read(self) -> Iterator[ListRow]:
        read_date = partial(parse_date, order=self._date_order, from_1904=self.grid.dates_from_1904)
        external_ids, plan_ids = self._only(Column.EXTERNAL_ID), self._only(Column.PLAN_ID)
        orders, places = self._only(Column.ORDER), self._all(Column.TAG, self._name)
        states, descriptions = self._states(), self._all(Column.DESCRIPTION, self._text)
        dates = {column: self._all(column, read_date) for column in DATE_COLUMNS}
        intervals = self._intervals()
        # In a list with a row for each plan, a date of completion is that of the cycle before.
        row_is_a_plan = self.kind == Kind.PLANS and not self.columns.lists_calls
        unnamed = []
        for index, number in enumerate(self.table.numbers):
            self._check_width(index)
            scheduled, started, completed, last_completed = (_first(dates[column][index]) for column in DATE_COLUMNS)
            state = statuses.overall(states[index])
            if state is None and completed and row_is_a_plan and scheduled and completed < scheduled:
                completed, last_completed = None, completed
            row = ListRow(
                external_id=external_ids[index],
                plan_id=plan_ids[index],
                places=tuple(places[index]),
                order=orders[index],
                state=state or (State.DONE if completed else State.OPEN).value,
                date=scheduled,
                started=None,
                interval_months=intervals[index],
                description=_first(descriptions[index]) or "",
            )
            if not row.item and not row.plan_id:
                unnamed.append(number)
                continue
            yield _done(row, started or scheduled, completed) if row.state == State.DONE else row
            if last_completed:
                yield _done(row._replace(order=""), None, last_completed)
        if unnamed:
            self.notices.append(f"Left out, as they name no equipment, plan or tag: {rows_text(unnamed)}.")

    def _states(self) -> list[list[str]]:
        """For each row, what its statuses and its columns of yes and no say."""
        states = self._all(Column.STATUS, self._state_of)
        for column in filter(self.columns.has, statuses.FLAGS):
            for of_row, flagged in zip(states, self._all(column, partial(statuses.state_of_flag, column)), strict=True):
                of_row += flagged
        return states

    def _check_width(self, index: int) -> None:
        if self.grid.delimiter and len(self.table.rows[index]) > self.table.header_width:
            delimiter = self.grid.delimiter.replace("\t", "tab")
            self.problems.append(
                f"row {self.table.numbers[index]}: The row has more cells than the header. "
                f"Is a “{delimiter}” not in quotes?"
            )

    def _all(self, column: Column, parse: Callable[[Cell], T | None], most: int | None = None) -> list[list[T]]:
        """For each row, its values in the columns of this kind that are filled. Each distinct cell is parsed once."""
        values: list[list[T]] = [[] for _ in self.table.rows]
        parse = cache(parse)
        for heading in self.columns.of(column)[:most]:
            for index, cell in enumerate(self.table.cells(heading.position)):
                try:
                    if cell != "" and (value := parse(cell)):
                        values[index].append(value)
                except CellError as error:
                    where = f"row {self.table.numbers[index]}, column {heading.title}, value “{shown(cell)[:100]}”"
                    self.problems.append(f"{where}: {error}")
        return values

    def _only(self, column: Column) -> list[str]:
        return [_first(values) or "" for values in self._all(column, self._name, most=1)]

    def _name(self, cell: Cell) -> str | None:
        if isinstance(cell, str) and _ROUNDED.fullmatch(cell):
            raise CellError("A spreadsheet has rounded this number. Use the file as it was exported.")
        name = parse_tag(cell, guarded=bool(self.grid.delimiter))
        return name[:_LONGEST_TEXT] if name else None

    def _text(self, cell: Cell) -> str:
        return text_of(cell, guarded=bool(self.grid.delimiter))[:_LONGEST_TEXT]

    def _intervals(self) -> list[int | None]:
        """A cycle decides no finding, so one in operating hours, or with no unit, is only not compared."""
        for heading in self.columns.of(Column.INTERVAL)[:1]:
            of_header = next(iter(read_words(heading.title).periods), "")
            units = self._all(Column.INTERVAL_UNIT, period_named, most=1)
            cells = self.table.cells(heading.position)
            months_of = cache(_months_of)
            return [months_of(cell, _first(unit) or of_header) for cell, unit in zip(cells, units, strict=True)]
        return [None] * len(self.table.rows)


def _months_of(cell: Cell, unit: str) -> int | None:
    try:
        return parse_period(cell, "", unit, "months") or None
    except CellError:
        return None


def _done(row: ListRow, started: datetime.date | None, completed: datetime.date | None) -> ListRow:
    return row._replace(state=State.DONE.value, date=completed or started, started=started)


def _first(values: list[T]) -> T | None:
    return values[0] if values else None
