"""Reads a plant's own list of actions, in any format that the importer reads. Nothing here touches the database."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

from analyses.actions.models import State
from valves.choices import FailureCause
from valves.importing.cells.dates import parse_date
from valves.importing.cells.text import CellError, is_blank, key, text_of
from valves.importing.reading.files import read_file
from valves.importing.reading.grid import TOP_ROWS, Cell, Grid, Unreadable, shown
from valves.importing.recognising.header_words import date_order_in
from valves.importing.recognising.headers import TAG_HEADERS
from valves.importing.values.spelling import decide_date_order

MOST_ROWS = 20_000
#: Each column's headers. Where a file has several of them, the first here is taken.
_HEADERS = {
    "tag": ("tag", *sorted(TAG_HEADERS)),
    "failure_mode": ("failure mode",),
    "description": (
        "description", "action required", "corrective action", "action description", "what is to be done", "action",
        "measure", "recommendation", "task",
    ),
    "owner": ("owner", "action owner", "responsible", "responsible person", "assigned to", "actionee", "action by"),
    "due": ("due", "due date", "target date", "target", "deadline", "required by", "target completion date"),
    "state": ("state", "status", "action status"),
    "reference": ("reference", "ref", "ref no", "action no", "action number", "action id", "action ref", "capa no"),
    "opened_on": ("opened on", "opened", "date opened", "date raised", "raised", "raised on", "created", "created on"),
    "event": ("event",),
    "event_date": ("event date", "test date", "failure date", "date of failure", "date found"),
    "cause": ("cause", "root cause", "cause of failure", "failure cause"),
    "close_out": ("close out", "close out notes", "action taken", "resolution", "closure notes", "closing comments"),
    "done_on": (
        "done on", "closed on", "date closed", "closed date", "closed", "close out date", "completed on",
        "date completed", "completion date", "completed",
    ),
}  # fmt: skip
_COLUMN_OF = {key(header): column for column, headers in _HEADERS.items() for header in headers}
_DATES = ("due", "opened_on", "event_date", "done_on")
_STATE_WORDS = {
    State.OPEN: ("open", "overdue", "late", "new", "in progress", "ongoing", "pending", "outstanding", "on hold"),
    State.DONE: ("done", "closed", "closed out", "complete", "completed", "finished", "verified"),
    State.WITHDRAWN: ("withdrawn", "cancelled", "canceled", "rejected", "void", "not required", "superseded"),
}
_STATE_OF = {key(word): state for state, words in _STATE_WORDS.items() for word in words}
_CAUSE_OF = {key(word): cause.value for cause in FailureCause for word in (cause.value, cause.label)}


@dataclass
class ListedAction:
    """One row. A blank cell, or a column that the file lacks, is in neither `texts` nor `dates`."""

    number: int
    texts: dict[str, str] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)
    state: State | None = None
    #: By column, why a cell cannot be read.
    problems: dict[str, str] = field(default_factory=dict)

    @property
    def cause(self) -> str:
        """The code of a cause that is on Valvebook's list, or else nothing."""
        return _CAUSE_OF.get(key(self.texts.get("cause", "")), "")


@dataclass
class ActionList:
    rows: list[ListedAction]
    notices: list[str]


def read_action_list(data: bytes, date_order: str = "") -> ActionList:
    """The first sheet that has a header for a description, and one for a tag or a failure mode."""
    try:
        grids = read_file(data, _count_headers)
    except Unreadable as error:
        raise ValidationError({"file": str(error)}) from None
    for grid in grids:
        for at, row in enumerate(grid.rows[:TOP_ROWS]):
            positions = _positions(row)
            if "description" in positions and positions.keys() & {"tag", "failure_mode"}:
                found = _read_below(grid, at, positions, date_order)
                if len(grids) > 1:
                    found.notices.append(f"Only the sheet {grid.name} is read.")
                return found
    raise ValidationError(
        {"file": "No row of headers names both a tag and an action, such as: Tag, Action, Owner, Due."}
    )


def _count_headers(cells: Iterable[str]) -> int:
    return sum(key(cell) in _COLUMN_OF for cell in cells)


def _positions(header: Iterable[Cell]) -> dict[str, int]:
    """A note in brackets, such as the order of a date, is no part of a header's name."""
    keys = [key(shown(cell).partition("(")[0]) for cell in header]
    positions: dict[str, int] = {}
    for word, column in _COLUMN_OF.items():
        if word in keys:
            positions.setdefault(column, keys.index(word))
    return positions


def _read_below(grid: Grid, at: int, positions: dict[str, int], date_order: str) -> ActionList:
    header = grid.rows[at]
    cells_by_row = {}
    for number, row in zip(grid.numbers[at + 1 :], grid.rows[at + 1 :], strict=True):
        if row != header:
            cells_by_row[number] = {column: row[place] for column, place in positions.items() if place < len(row)}
    if not 0 < len(cells_by_row) <= MOST_ROWS:
        raise ValidationError({"file": f"Give 1 to {MOST_ROWS:,} rows below the header."})

    dates = {cells[column] for cells in cells_by_row.values() for column in _DATES if column in cells}
    hint = next(filter(None, (date_order_in(shown(cell)) for cell in header)), "")
    order = decide_date_order(dates, date_order, hint)
    if order.question:
        raise ValidationError({"date_order": order.question})

    notices = [*grid.notices, order.notice] if order.notice else list(grid.notices)
    if unused := [shown(cell)[:40] for place, cell in enumerate(header) if cell and place not in positions.values()]:
        notices.append(f"These columns are not loaded: {', '.join(unused)}.")
    return ActionList(
        [_read_row(number, cells, grid, order.spelling) for number, cells in cells_by_row.items()], notices
    )


def _read_row(number: int, cells: dict[str, Cell], grid: Grid, date_order: str) -> ListedAction:
    row = ListedAction(number)
    for column, cell in cells.items():
        try:
            if is_blank(cell):
                continue
            if column in _DATES:
                if day := parse_date(cell, date_order, grid.dates_from_1904):
                    row.dates[column] = day
            elif column == "state":
                row.state = _state(cell)
            else:
                row.texts[column] = text_of(cell, guarded=bool(grid.delimiter))
        except CellError as error:
            row.problems[column] = f"“{shown(cell)[:40]}”. {error}"
    return row


def _state(cell: Cell) -> State:
    if key(cell) not in _STATE_OF:
        raise CellError("Use open, closed or withdrawn.")
    return _STATE_OF[key(cell)]
