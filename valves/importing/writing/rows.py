"""One row of a sheet on its way to the record, and the rules that registers and histories share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from valves.choices import FieldOwner
from valves.importing.cells.pressures import Pressure
from valves.importing.cells.text import CellError
from valves.importing.columns import ITEM_COLUMNS, NEWER, REGISTER, STAND_INS, column_named, split_item_column
from valves.importing.recognising.heading import Heading
from valves.importing.report import Remark, remark_at
from valves.importing.sheets import Sheet
from valves.importing.values.own_columns import OwnColumn
from valves.pressure import PressureUnit

NO_UNIT = "This pressure has no unit. Give one in the cell, the header or a pressure_unit column (or --pressure-unit)."
_UNITS = PressureUnit.values


def _is_blank(values: list[Any]) -> bool:
    return set(values) <= {None, ""}


def _feeders(sheet: Sheet, column: str) -> list[Heading]:
    for name in (column, *STAND_INS.get(column, ())):
        if headings := [heading for heading in sheet.headings if heading.column == name]:
            return headings
    return []


class Lines:
    """The rows of a sheet as one kind of record.

    ``sources`` says which of the sheet's columns gives each of the record's. By default it is the one of the same name.
    """

    def __init__(self, sheet: Sheet, kind: str, default_unit: str, sources: Mapping[str, str] | None = None) -> None:
        self.sheet = sheet
        if sources is None:
            sources = {name: name for name in sheet.values if column_named(kind, name)}
        self.sources = {name: source for name, source in sources.items() if source in sheet.values}
        if kind != REGISTER:
            # An export has every column, and to read the blank ones in each row would slow a long history.
            blank = {name for name, source in self.sources.items() if name in NEWER and _is_blank(sheet.values[source])}
            self.sources = {name: source for name, source in self.sources.items() if name not in blank}
        self.values = {name: sheet.values[source] for name, source in self.sources.items()}
        self.columns = list(self.values.items())
        self.default_unit = default_unit
        self.unreadable = {
            index for _, values in self.columns for index, value in enumerate(values) if isinstance(value, CellError)
        }
        splits = map(split_item_column, self.values)
        self.item_numbers = sorted({number for name, number in splits if name in ITEM_COLUMNS})
        self.most_cells = sheet.table.header_width if sheet.delimiter else float("inf")
        self._feeders = {name: _feeders(sheet, source) for name, source in self.sources.items()}
        self.headings = {name: headings[0] for name, headings in self._feeders.items()}
        owner = FieldOwner.VALVE if kind == REGISTER else FieldOwner.EVENT
        self.own_columns = [column for column in sheet.own_columns if column.owner == owner]
        #: By the key of the field at the site being loaded: the column, and its value in each row.
        self.own_fields: dict[str, tuple[OwnColumn, list[str]]] = {}
        #: What every one of its records has, beside what the row says.
        self.constants: dict[str, Any] = {}

    def rows(self) -> Iterator["SheetRow"]:
        for position in range(len(self.sheet.table.rows)):
            yield SheetRow(self, position)

    def header_unit(self, name: str) -> str:
        """Where several columns feed one pressure, each value carries its own."""
        headings = self._feeders.get(name, [])
        return headings[0].unit if len(headings) == 1 else ""

    def heading_at(self, index: int, name: str) -> Heading | None:
        """The heading of the cell that gives this row its ``name``."""
        if name.startswith("own_fields.") and (own := self.own_fields.get(name.removeprefix("own_fields."))):
            return own[0].heading
        headings = self._feeders.get(name, [])
        filled = (heading for heading in headings if self.sheet.table.cell(index, heading.position) != "")
        return next(filled, headings[0] if headings else None)

    def line(self, index: int) -> "Line":
        line = Line(self, index, {name: values[index] for name, values in self.columns})
        if index in self.unreadable:
            line.problems += [(name, str(value)) for name, value in line.values.items() if isinstance(value, CellError)]
            for name, _ in line.problems:
                del line.values[name]
        line.values.pop("site", None)
        if self.own_fields:
            line.values["own_fields"] = {key: values[index] for key, (_, values) in self.own_fields.items()}
        if len(self.sheet.table.rows[index]) > self.most_cells:
            delimiter = self.sheet.delimiter.replace("\t", "tab")
            line.problems.append(("", f"The row has more cells than the header. Is a “{delimiter}” not in quotes?"))
        return line


class SheetRow(NamedTuple):
    """A row that has yet to be read. A large file has millions, so it holds no values."""

    lines: Lines
    position: int

    def value(self, column: str) -> Any:
        """None if the sheet has no such column."""
        values = self.lines.values.get(column)
        return values[self.position] if values else None

    @property
    def address(self) -> tuple[str, int]:
        """The sheet's label and the row's number there."""
        return self.lines.sheet.label, self.lines.sheet.table.numbers[self.position]

    def read(self) -> "Line":
        return self.lines.line(self.position)


@dataclass(slots=True, eq=False)
class Line:
    """``values`` lacks the columns that the file lacks. Problems and warnings are (column, message)."""

    lines: Lines
    index: int
    values: dict[str, Any]
    problems: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    #: For each protected item in the draft, the number in its columns' names.
    item_numbers: list[int] = field(default_factory=list)

    @property
    def number(self) -> int:
        return self.lines.sheet.table.numbers[self.index]

    def remark(self, column: str, message: str) -> Remark:
        return remark_at(self.lines.sheet, self.index, self.lines.heading_at(self.index, column), message)

    def provenance(self, import_id: int) -> dict[str, Any]:
        return {"source_import": import_id, "source_row": f"{self.lines.sheet.label[-290:]}!{self.number}"}

    def take_pressure(self, name: str, own_unit: str | None, shared_unit: str | None, stored_unit: str) -> str:
        """Leaves the bare number in ``values``, and returns its unit, or nothing if it has none.

        The unit is the first of: the cell's; its own unit column's or its header's, which must agree; the one shared
        across the row; the user's choice; the stored one.
        """
        pressure: Pressure | None = self.values.get(name)
        if pressure is None:
            return own_unit or ""
        heading, header_unit = self.lines.headings[name], self.lines.header_unit(name)
        self.values[name], unit = pressure
        stated = own_unit or header_unit
        if unit and stated and unit != stated:
            self.warnings.append((name, f"Read in {unit}, as the cell says, though its row or header says {stated}."))
        elif not unit and header_unit and stated != header_unit:
            self.problems.append((name, f"This is ambiguous: the header says {header_unit}, and the row {stated}."))
        if unit := unit or stated or shared_unit:
            return unit
        heading.needs_unit = True
        chosen_unit = self.lines.sheet.chosen.units.get(heading.title)
        unit = self.lines.default_unit or (chosen_unit if chosen_unit in _UNITS else stored_unit)
        if not unit and not any(column.endswith(("unit", "set_pressure")) for column, _ in self.problems):
            self.problems.append((name, NO_UNIT))
        if not unit:
            del self.values[name]
        return unit
