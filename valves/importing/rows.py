"""One row of a sheet on its way to the record, and the rules that registers and histories share."""

from dataclasses import dataclass, field
from typing import Any

from valves.importing.cells.pressures import Pressure
from valves.importing.cells.text import CellError
from valves.importing.columns import ITEM_COLUMNS, column_named, split_item_column
from valves.importing.sheets import Sheet

NO_UNIT = "This pressure has no unit. Give one in the cell, the header or a pressure_unit column (or --pressure-unit)."


class Lines:
    """The rows of a sheet as one kind of record."""

    def __init__(self, sheet: Sheet, kind: str, default_unit: str) -> None:
        self.sheet = sheet
        self.columns = [(name, values) for name, values in sheet.values.items() if column_named(kind, name)]
        self.headings = {heading.column: heading for heading in sheet.headings}
        self.default_unit = default_unit
        self.unreadable = {
            index for _, values in self.columns for index, value in enumerate(values) if isinstance(value, CellError)
        }
        splits = map(split_item_column, sheet.values)
        self.item_numbers = sorted({number for name, number in splits if name in ITEM_COLUMNS})
        self.most_cells = sheet.table.header_width if sheet.delimiter else float("inf")

    def line(self, index: int) -> "Line":
        line = Line(self, index, {name: values[index] for name, values in self.columns if name != "site"})
        if index in self.unreadable:
            line.problems += [(name, str(value)) for name, value in line.values.items() if isinstance(value, CellError)]
            for name, _ in line.problems:
                del line.values[name]
        if len(self.sheet.table.rows[index]) > self.most_cells:
            delimiter = self.sheet.delimiter.replace("\t", "tab")
            line.problems.append(("", f"The row has more cells than the header. Is a “{delimiter}” not in quotes?"))
        return line


@dataclass(slots=True)
class Line:
    """``values`` lacks the columns that the file lacks. Problems and warnings are (column, message)."""

    lines: Lines
    index: int
    values: dict[str, Any]
    problems: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    #: For each protected item in the draft, the number in its columns' names.
    item_numbers: list[int] = field(default_factory=list)

    def provenance(self, import_id: int) -> dict[str, Any]:
        sheet = self.lines.sheet
        return {"source_import": import_id, "source_row": f"{sheet.label[-290:]}!{sheet.table.numbers[self.index]}"}

    def take_pressure(self, name: str, own_unit: str | None, shared_unit: str | None, stored_unit: str) -> str:
        """Leaves the bare number in ``values``, and returns its unit, or nothing if it has none.

        The unit is the first of: the cell's; its own unit column's or its header's, which must agree; the one shared
        across the row; the user's choice; the stored one.
        """
        pressure: Pressure | None = self.values.get(name)
        if pressure is None:
            return own_unit or ""
        heading = self.lines.headings[name]
        self.values[name], unit = pressure
        stated = own_unit or heading.unit
        if unit and stated and unit != stated:
            self.warnings.append((name, f"Read in {unit}, as the cell says, though its row or header says {stated}."))
        elif not unit and heading.unit and stated != heading.unit:
            self.problems.append((name, f"This is ambiguous: the header says {heading.unit}, and the row {stated}."))
        if unit := unit or stated or shared_unit:
            return unit
        heading.needs_unit = True
        unit = self.lines.default_unit or self.lines.sheet.chosen.units.get(heading.title) or stored_unit
        if not unit and not any(column.endswith(("unit", "set_pressure")) for column, _ in self.problems):
            self.problems.append((name, NO_UNIT))
        if not unit:
            del self.values[name]
        return unit
