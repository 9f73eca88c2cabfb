"""Opens a workbook from standard input and pickles its rows to standard output. Run as a script, by ``workbooks``.

Calamine allocates a sheet's whole rectangle and aborts the process if it cannot, so a 2 kB file with two distant
cells could take down a server. In a process of its own, with capped memory, that becomes an ordinary refusal.
"""

import contextlib
import io
import pickle
import sys
from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice
from typing import Any

import python_calamine as calamine

ROWS_PER_MESSAGE = 5000


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else str(value)


def _rows(sheet: calamine.CalamineSheet, first_column: int) -> Iterator[tuple[int, list[object]]]:
    margin: list[object] = [""] * first_column
    # A cell merged down several rows speaks for each of them.
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if bottom > top and 0 <= column - first_column < sheet.width:
            merged.setdefault(top + 1, []).append((column - first_column, bottom + 1))
    running: dict[int, tuple[Any, int]] = {}
    for number, row in enumerate(sheet.iter_rows(), 1):
        running |= {column: (row[column], last) for column, last in merged.get(number, ())}
        if running and row.count("") < len(row):
            running = {column: held for column, held in running.items() if number <= held[1]}
            for column, (value, _) in running.items():
                row[column] = value
        if row.count("") < len(row):
            yield number, margin + [value if type(value) in (str, float) else _cell(value) for value in row]


def _messages(data: bytes) -> Iterator[tuple[str, object]]:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start and sheet.end:
            yield "sheet", (about.name, about.visible != calamine.SheetVisibleEnum.Visible, sheet.end[0] + 1)
            rows = _rows(sheet, sheet.start[1])
            while batch := list(islice(rows, ROWS_PER_MESSAGE)):
                yield "rows", batch
        del sheet


def main(memory_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # already lower, or not enforced on this system
            resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    try:
        for message in _messages(sys.stdin.buffer.read()):
            pickle.dump(message, sys.stdout.buffer)
    except calamine.PasswordError:
        pickle.dump(("refused", "The workbook is protected by a password. Save a copy without one."), sys.stdout.buffer)
    except calamine.CalamineError as error:
        if "limit exceeded" in str(error):
            raise
        reason = f"The file cannot be read as a workbook ({error}). Open it and save it again as XLSX or CSV."
        pickle.dump(("refused", reason), sys.stdout.buffer)


if __name__ == "__main__":
    main(int(sys.argv[1]))
