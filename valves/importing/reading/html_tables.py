"""Reads the tables of a web page, which is what Maximo and others download under the name of an XLS file."""

from html.parser import HTMLParser

from valves.importing.reading import grid
from valves.importing.reading.grid import Grid


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.cell: list[str] | None = None
        self.span = 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self.cell, self.span = [], int(span[:4]) if span.isdecimal() else 1
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self.cell is not None:
            self.rows[-1] += [" ".join("".join(self.cell).split())] + [""] * (self.span - 1)
            grid.check_columns(len(self.rows[-1]))
            self.cell = None

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.cell.append(data)


def read_html(text: str, name: str) -> Grid:
    grid.check_rows(text.count("<tr") + text.count("<TR"))
    tables = _Tables()
    tables.feed(text)
    tables.handle_endtag("table")
    return Grid(name).fill(enumerate(tables.rows, 1))
