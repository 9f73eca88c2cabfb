"""Tells a file's format by its content, since exports are often misnamed, and reads it."""

import re
from collections.abc import Callable, Iterable

from valves.importing.reading.delimited import read_delimited
from valves.importing.reading.encodings import find_encoding
from valves.importing.reading.grid import Grid, Unreadable, check_size
from valves.importing.reading.html_tables import read_html
from valves.importing.reading.workbooks import XLS_SIGNATURE, ZIP_SIGNATURE, read_workbook

_OTHER_FORMATS = {
    r"%PDF": "a PDF document",
    r"(?s)<\?xml(?!.*<html)": "an XML document",
    r"MIME-Version": "a web archive",
    r'\{\s*"|\[\s*\{': "JSON",
}


def read_file(data: bytes, count_headers: Callable[[Iterable[str]], int], encoding: str = "") -> list[Grid]:
    """Every sheet that holds something. A text file is one sheet with no name."""
    check_size(len(data))
    if data.startswith((ZIP_SIGNATURE, XLS_SIGNATURE)):
        grids = read_workbook(data)
    else:
        grids = [_read_text(data, count_headers, encoding)]
    if not any(grid.rows for grid in grids):
        raise Unreadable("The file is empty.")
    return [grid for grid in grids if grid.rows]


def _read_text(data: bytes, count_headers: Callable[[Iterable[str]], int], chosen: str) -> Grid:
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, data[:2000].decode("ascii", "ignore").replace("\x00", "").lstrip()):
            raise Unreadable(f"This is {what}, not a table. Save it as CSV, XLSX, XLS or ODS.")
    encoding, notice = find_encoding(data, chosen)
    if re.match(r"(?is)\s*<(\?xml|!doctype|html|table|meta|head|body)\b", data[:400].decode(encoding, "ignore")):
        grid = read_html(data.decode(encoding), "")
    else:
        grid = read_delimited(data, encoding, "", count_headers)
    grid.notices += [notice] if notice else []
    return grid
