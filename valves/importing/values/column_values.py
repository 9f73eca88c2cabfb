"""Parses the matched columns of a table: how each is spelt, which unit it is in, and its value in every row."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from valves.importing.cells.dates import ORDERS, first_of_month
from valves.importing.cells.periods import DAYS_IN, split_period
from valves.importing.cells.pressures import Pressure
from valves.importing.cells.text import CellError, says_nothing
from valves.importing.cells.vents import Sides, sides_of
from valves.importing.choices import Choices, SheetChoices
from valves.importing.columns import A_MONTH_WILL_DO, UNIT_COLUMNS, Column
from valves.importing.reading.grid import Cell, Grid, shown
from valves.importing.recognising.heading import Heading
from valves.importing.recognising.table import Table
from valves.importing.recognising.unit_columns import LEADING_PRESSURES
from valves.importing.values import spelling
from valves.importing.values.parsing import NUMERIC, parse_column
from valves.importing.values.twins import merged
from valves.pressure import PressureUnit
from valves.vents import VACUUM_OF

_STRUCK = CellError("This is struck through. Clear the cell, or remove the line.")
_MOST_READ_VALUES = 12


@dataclass
class ColumnParser:
    """Call ``values`` once. What it notices is added to ``notices``, and what it must ask is put on the headings."""

    grid: Grid
    table: Table
    choices: Choices
    chosen: SheetChoices
    #: The row number and the content of each struck cell that is not to be read.
    struck: Collection[tuple[int, Cell]]
    notices: list[str]

    def values(self, matched: list[tuple[Heading, Column]]) -> dict[str, list[Any]]:
        self._decide_spellings(matched)
        names = {column.name for _, column in matched}
        parsed: dict[str, list[tuple[Heading, list[Any]]]] = defaultdict(list)
        vacuums: dict[str, list[tuple[Heading, list[Any]]]] = defaultdict(list)
        row_units = {
            column.name: self._parse(heading, column)
            for heading, column in matched
            if column.name in UNIT_COLUMNS.values()
        }
        for heading, column in matched:
            if column.name in row_units:
                continue
            units = row_units.get(UNIT_COLUMNS.get(column.name, ""))
            if column.holds in ("months", "days"):
                values = self._periods(heading, column, units)
            elif column.holds in ("pressure", "as_found"):
                cells, vacuum_cells = self._sides(heading, column)
                values = self._pressures(heading, column, cells, units, names)
                if vacuum_cells:
                    magnitudes = self._pressures(heading, column, vacuum_cells, units, names)
                    vacuums[VACUUM_OF[column.name]].append((heading, [_below(each, heading) for each in magnitudes]))
            else:
                values = self._parse(heading, column)
            parsed[column.name].append((heading, values))
        by_name = {name: merged(self.table, twins) for name, twins in parsed.items()}
        for name, twins in vacuums.items():
            signed = merged(self.table, twins)
            by_name[name] = list(map(_either, by_name[name], signed)) if name in by_name else signed
        return by_name

    def _sides(self, heading: Heading, column: Column) -> tuple[list[Cell], list[Cell]]:
        """The pressures of a column, and its vacuums if it has any."""
        cells = self.table.cells(heading.position)
        if column.name not in VACUUM_OF:
            return cells, []
        split = {cell: sides for cell in set(cells) if (sides := sides_of(cell))}
        if not split:
            return cells, []
        self.notices.append(f"Column “{heading.title}”: a negative pressure is read as a tank vent's vacuum.")
        rows = [split.get(cell) or Sides(cell, "") for cell in cells]
        return [row.pressure for row in rows], [row.vacuum for row in rows]

    def _decide_spellings(self, matched: list[tuple[Heading, Column]]) -> None:
        marks = {
            heading.title: spelling.marks_shown(dict.fromkeys(self.table.cells(heading.position)))
            for heading, column in matched
            if column.holds in NUMERIC
        }
        sheet_marks = {mark for shown_marks in marks.values() for mark in shown_marks}
        for heading, column in matched:
            chosen = self.chosen.spellings.get(heading.title, "")
            if column.holds == "date":
                order = self.choices.date_order or (chosen if chosen in ORDERS else "")
                cells = dict.fromkeys(self.table.cells(heading.position))
                decision = spelling.decide_date_order(cells, order, hint=heading.unit)
            elif column.holds in NUMERIC:
                mark = self.choices.decimal or (chosen if chosen in spelling.DECIMAL_MARKS else "")
                decision = spelling.decide_decimal(marks[heading.title], sheet_marks, mark, self.grid.delimiter)
            else:
                continue
            heading.spelling, heading.question, notice = decision
            if notice:
                self.notices.append(f"Column “{heading.title}”: {notice}")

    def _parse(self, heading: Heading, column: Column, cells: list[Cell] | None = None) -> list[Any]:
        cells = self.table.cells(heading.position) if cells is None else cells
        meanings = self.chosen.values.get(heading.title, {}) | self.choices.values.get(heading.column, {})
        values = parse_column(cells, column, heading, meanings, bool(self.grid.delimiter), self.grid.dates_from_1904)
        if column.name == "consequence" and heading.title in (*self.chosen.columns, *self.choices.columns):
            self._show_scale(heading, dict(zip(cells, values, strict=True)))
        if column.name in A_MONTH_WILL_DO and any(map(first_of_month, set(cells))):
            self.notices.append(f"Column “{heading.title}”: a month with no day is taken as its first day.")
        if self.struck and column.holds not in ("text", "tag"):
            places = zip(self.table.numbers, cells, strict=True)
            values = [_STRUCK if place in self.struck else value for place, value in zip(places, values, strict=True)]
        return values

    def _show_scale(self, heading: Heading, ratings: dict[Cell, Any]) -> None:
        """A site's own scale may run the other way."""
        understood = {shown(cell): str(rating) for cell, rating in ratings.items() if isinstance(rating, int)}
        heading.read_values = dict(sorted(understood.items())[:_MOST_READ_VALUES])
        if understood:
            read = ", ".join(f"{word} as {rating}" for word, rating in heading.read_values.items())
            self.notices.append(f"Column “{heading.title}”: rating 1 is the worst, and 5 the least. Read: {read}.")

    def _chosen_unit(self, heading: Heading, allowed: Collection[str]) -> str:
        unit = self.choices.units.get(heading.title) or self.chosen.units.get(heading.title, "")
        return unit if unit in allowed else ""

    def _pressures(
        self, heading: Heading, column: Column, cells: list[Cell], units: list[Any] | None, names: set[str]
    ) -> list[Any]:
        values = self._parse(heading, column, cells)
        if units is not None:
            return [_in_unit(value, unit, heading.unit) for value, unit in zip(values, units, strict=True)]
        if heading.unit or not any(isinstance(value, Pressure) and not value.unit for value in set(values)):
            return values
        if heading.doubtful_unit or heading.title in self.choices.units:
            heading.needs_unit, heading.unit = True, self._chosen_unit(heading, PressureUnit.values)
            if not heading.unit:
                advice = f"Say which it is ({heading.flag('unit', 'UNIT')}). If it is none of ours, convert the column."
                heading.question = f"{heading.doubtful_unit or 'That is not a unit of pressure.'} {advice}"
        elif column.name in LEADING_PRESSURES and "pressure_unit" not in names:
            heading.needs_unit = True
        return values

    def _periods(self, heading: Heading, column: Column, units: list[Any] | None) -> list[Any]:
        if units is not None:
            return self._periods_by_row(heading, column, units)
        if not heading.unit and (bare := _bare_numbers(self.table.cells(heading.position), heading.spelling)):
            doubt = heading.doubtful_unit or (_why_not_months(bare) if column.holds == "months" else "")
            heading.needs_unit = bool(doubt)
            if doubt and not self._chosen_unit(heading, DAYS_IN):
                answers = ", ".join(f"{unit} ({heading.flag('unit', unit)})" for unit in DAYS_IN)
                heading.question = f"{doubt} Say what its numbers are: {answers}."
            return self._parse(replace(heading, unit=self._chosen_unit(heading, DAYS_IN) or str(column.holds)), column)
        return self._parse(heading, column)

    def _periods_by_row(self, heading: Heading, column: Column, units: list[Any]) -> list[Any]:
        default = heading.unit or self._chosen_unit(heading, DAYS_IN)
        known = {unit or default for unit in units if not isinstance(unit, CellError)}
        in_unit = {unit: self._parse(replace(heading, unit=unit), column) for unit in known}
        values = []
        for index, unit in enumerate(units):
            if isinstance(unit, CellError):
                values.append(unit if self.table.cell(index, heading.position) != "" else None)
            elif unit and heading.unit and unit != heading.unit:
                values.append(CellError(f"This is ambiguous: the header says {heading.unit}, and the row {unit}."))
            else:
                values.append(in_unit[unit or default][index])
        return values


def _below(magnitude: Any, heading: Heading) -> Any:
    """A vacuum that stood among pressures keeps its sign, and takes its header's unit along."""
    if isinstance(magnitude, Pressure) and magnitude.value is not None:
        return Pressure(-magnitude.value, magnitude.unit or heading.unit or None)
    return magnitude


def _either(own: Any, signed: Any) -> Any:
    """A row's vacuum, from its own column or from among the pressures."""
    if own is None or signed is None:
        return signed if own is None else own
    return CellError("The row gives a vacuum here, and another among its pressures. Keep one.")


def _in_unit(value: Any, unit: str | CellError | None, header_unit: str) -> Any:
    """A pressure with the unit that its own column of units gives it."""
    if not isinstance(value, Pressure) or value.value is None or unit is None:
        return value
    if isinstance(unit, CellError):
        return unit
    if (stated := value.unit or header_unit) and stated != unit:
        return CellError(f"This is ambiguous: it is given in {stated}, and its unit column says {unit}.")
    return Pressure(value.value, unit)


def _bare_numbers(cells: list[Cell], decimal: str) -> list[float]:
    numbers = []
    for cell in set(cells):
        try:
            number, unit = (0.0, "none") if says_nothing(cell) else split_period(cell, decimal)
        except CellError:
            continue
        if not unit:
            numbers.append(number)
    return numbers


def _why_not_months(numbers: list[float]) -> str:
    """Why bare intervals may be in another unit. Empty where only months fit."""
    if max(numbers) <= 12:
        return "No interval is over 12, so they may be years."
    if all(number % 26 == 0 for number in numbers):
        return "The intervals look like weeks."
    if max(numbers) > 120 and min(numbers) >= 28:
        return "The intervals are long for months, so they may be days."
    return ""
