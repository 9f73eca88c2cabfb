"""Tables of short figures. Typst spends its time by the cell, so setting each column as one cell halves it."""

import re
from collections.abc import Sequence

from analyses.typesetting.blocks import Column, Figures, Table

#: Narrow characters that are sure to fit across a portrait page, and lines that fit down half of one.
_PAGE_WIDTH, _MOST_LINES = 108, 30
_GAP = 2
_BROAD = re.compile(r"[^ !-$&-?a-ln-vx-z]")


def figure_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Figures | Table:
    """Columns as wide as their contents. If any cell might wrap, and so put a column out of step, an ordinary table."""
    cells = list(zip(*rows, strict=True))
    widths = [
        _GAP + max(map(_width, (*header.split(), *column))) for header, column in zip(headers, cells, strict=True)
    ]
    lines = ["\n".join(column) for column in cells]
    one_line_each = all(cell and cell.isprintable() for row in rows for cell in row)
    if one_line_each and sum(widths) <= _PAGE_WIDTH and len(rows) <= _MOST_LINES:
        return Figures([Column(header, width) for header, width in zip(headers, widths, strict=True)], lines)
    return Table([Column(header, min(width, 60)) for header, width in zip(headers, widths, strict=True)], rows)


def _width(text: str) -> int:
    return len(text) + len(_BROAD.findall(text))
