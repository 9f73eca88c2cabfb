"""Reads XLSX, XLS and ODS workbooks."""

import contextlib
import pickle
import subprocess
import sys
from pathlib import Path
from typing import IO

from valves.importing.reading import grid
from valves.importing.reading.grid import Grid, Unreadable
from valves.importing.reading.packages import checked_package

ZIP_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_LEAST_MEMORY_BYTES = 900 * grid.MEGABYTE
_MEMORY_PER_UNPACKED_BYTE = 5


def read_workbook(data: bytes) -> list[Grid]:
    data, unpacked = checked_package(data) if data.startswith(ZIP_SIGNATURE) else (data, len(data))
    memory = max(_LEAST_MEMORY_BYTES, _MEMORY_PER_UNPACKED_BYTE * unpacked)
    command = [sys.executable, "-P", str(_SCRIPT), str(memory)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdin and child.stdout
        try:
            with contextlib.suppress(BrokenPipeError), child.stdin:
                child.stdin.write(data)
            grids = _receive(child.stdout)
        except BaseException:
            child.kill()
            raise
    if child.returncode:
        raise Unreadable(
            f"The workbook is damaged, or spreads too far to open (the limits are {grid.MAX_ROWS:,} rows and "
            f"{grid.MAX_COLUMNS} columns). Delete anything far below or beside the table, or save it as CSV."
        )
    return grids


def _receive(stream: IO[bytes]) -> list[Grid]:
    grids: list[Grid] = []
    while True:
        try:
            kind, content = pickle.load(stream)
        except (EOFError, pickle.UnpicklingError):
            return grids
        if kind == "refused":
            raise Unreadable(content)
        if kind == "sheet":
            name, hidden, last_row = content
            grid.check_rows(last_row)
            grids.append(Grid(name, hidden=hidden))
        else:
            grids[-1].fill(content)
            grid.check_rows(sum(len(sheet.rows) for sheet in grids))
