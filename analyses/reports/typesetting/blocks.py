"""A document as a list of blocks, for those that need no template of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from analyses.reports.typesetting.bars import BarChart
from analyses.reports.typesetting.charts import Charts
from analyses.reports.typesetting.pdf import typeset

Tone = Literal["plain", "muted", "good", "warn", "bad", "info"]


@dataclass(frozen=True, slots=True)
class Highlighted:
    """A table cell or fact in bold and in colour. Its words must say what the colour does."""

    text: str
    tone: Tone = "plain"


Cell = str | Highlighted


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    level: int = 1
    new_page: bool = False
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    tone: Tone = "plain"
    keep_with_next: bool = False
    kind: str = field(default="paragraph", init=False)


@dataclass(frozen=True, slots=True)
class Notice:
    text: str
    tone: Tone = "warn"
    kind: str = field(default="notice", init=False)


@dataclass(frozen=True, slots=True)
class Bullets:
    items: Sequence[str]
    kind: str = field(default="bullets", init=False)


@dataclass(frozen=True, slots=True)
class Facts:
    """Labels and values, `across` pairs to a line."""

    pairs: Sequence[tuple[str, Cell]]
    across: int = 2
    kind: str = field(default="facts", init=False)


@dataclass(frozen=True, slots=True)
class Column:
    """`share` is the column's width against the others'."""

    title: str
    share: float = 1
    numeric: bool = False


@dataclass(frozen=True, slots=True)
class Table:
    """Its header repeats on every page. With no rows, `empty` is printed instead."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    empty: str = "None."
    kind: str = field(default="table", init=False)

    @classmethod
    def fitted(cls, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> "Table":
        """Each column's share follows the length of what is in it."""
        columns = []
        for header, *cells in zip(headers, *rows, strict=True):
            # A heading may wrap between its words.
            longest = max((len(text) for text in header.split() + cells), default=0)
            columns.append(Column(header, min(longest, 70) + 4))
        return cls(columns, rows)


@dataclass(frozen=True, slots=True)
class Signatures:
    """Lines to sign by hand, one for each capacity."""

    capacities: Sequence[str]
    kind: str = field(default="signatures", init=False)


@dataclass(frozen=True, slots=True)
class Contents:
    """The top-level headings and their pages. It ends its page."""

    kind: str = field(default="contents", init=False)


@dataclass(frozen=True, slots=True)
class Wide:
    """Blocks on landscape pages of their own."""

    blocks: Sequence["Block"]
    kind: str = field(default="wide", init=False)


Block = Heading | Paragraph | Notice | Bullets | Facts | Table | Signatures | Contents | Wide | Charts | BarChart


@dataclass(frozen=True, slots=True)
class Document:
    """A document with a `bookmark` has that one entry in a PDF reader's side panel, in place of its headings."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    footer: str = ""
    landscape: bool = False
    bookmark: str = ""
    #: A value of `valves.choices.PaperSize`.
    paper_size: str = "a4"
    #: Set more tightly, so that it fits one sheet.
    compact: bool = False

    def pdf(self) -> bytes:
        return typeset_documents([self])


def typeset_documents(documents: Sequence[Document], *, tagged: bool = True) -> bytes:
    """One PDF, in which each document numbers its own pages."""
    return typeset(Path(__file__).with_name("document.typ"), documents, tagged=tagged)
