"""A document as a list of blocks, for those that need no template of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from analyses.typesetting.pdf import typeset

Tone = Literal["plain", "muted", "good", "warn", "bad", "info"]


@dataclass(frozen=True, slots=True)
class Toned:
    """A table cell or fact in bold and in colour. Its words must say what the colour does."""

    text: str
    tone: Tone = "plain"


Cell = str | Toned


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


@dataclass(frozen=True, slots=True)
class Signatures:
    """Lines to sign by hand, one for each capacity."""

    capacities: Sequence[str]
    kind: str = field(default="signatures", init=False)


Block = Heading | Paragraph | Notice | Bullets | Facts | Table | Signatures


@dataclass(frozen=True, slots=True)
class Document:
    title: str
    subtitle: str
    blocks: Sequence[Block]
    footer: str = ""
    landscape: bool = False

    def pdf(self) -> bytes:
        return typeset(Path(__file__).with_name("document.typ"), self)
