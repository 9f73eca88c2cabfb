"""Ties each column of units to the figures that it speaks for, and takes each figure's unit from its header."""

from collections.abc import Sequence
from dataclasses import replace

from valves.importing.cells.text import key
from valves.importing.columns import UNIT_COLUMNS, Column, item_column, split_item_column
from valves.importing.recognising.claims import claim_of
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.headers import match_name, units_in_header
from valves.importing.recognising.kinds import Shape, column_in
from valves.importing.recognising.readings import Reading

#: A row's other pressures take their unit from these.
LEADING_PRESSURES = ("set_pressure", "as_found_pressure")
_PRESSURES, _PERIODS = ("pressure", "as_found"), ("months",)
_OF_A_FIGURE = (
    Mark.OTHER_PRESSURE,
    Mark.OTHER_THING,
    Mark.VACUUM,
    Mark.SET,
    Mark.POP,
    Mark.CDTP,
    Mark.FOUND,
    Mark.LEFT,
)


def holds_units(reading: Reading) -> bool:
    """ "Unit" is the process unit, unless its cells say otherwise. "Atm" alone is where a valve discharges."""
    if reading.has_our_name and reading.header.name != "unit":
        return False
    cells = reading.cells
    if reading.words.has(Mark.UNIT):
        return cells.pressure_units or (cells.period_units and (reading.words.has(Mark.INTERVAL) or _spelt_out(cells)))
    if reading.words.has(*_OF_A_FIGURE):
        return False
    if cells.period_units:
        return _spelt_out(cells) and not any(key(cell).endswith(("ly", "lich")) for cell in cells.values)
    return cells.pressure_units and any(key(cell) != "atm" for cell in cells.values)


def _spelt_out(cells: Contents) -> bool:
    return any(len(key(cell)) > 1 for cell in cells.values)


def tie_units(units: Sequence[Reading], readings: Sequence[Reading], shape: Shape) -> None:
    """Call it once the other columns are matched."""
    for holds in (_PRESSURES, _PERIODS):
        these = [unit for unit in units if unit.cells.pressure_units == (holds is _PRESSURES)]
        figures = [reading for reading in readings if _holds(reading, shape) in holds]
        if these:
            _tie(these, figures, readings, shape)


def _tie(units: Sequence[Reading], figures: Sequence[Reading], readings: Sequence[Reading], shape: Shape) -> None:
    by_position = {reading.heading.position: reading for reading in readings}
    taken = {reading.heading.column for reading in readings}
    # A sheet puts its units all after their figures, or all before them. The first shows which.
    before_the_first = by_position.get(units[0].heading.position - 1)
    after_figures = before_the_first and before_the_first.cells.numbers and before_the_first.heading.column != "tag"
    side = -1 if after_figures else 1
    for unit in units:
        figure = _figure_named(unit, figures, shape) or by_position.get(unit.heading.position + side)
        if unit.words.has(Mark.OTHER_PRESSURE, Mark.OTHER_THING, Mark.VACUUM, Mark.RESEAT) and figure not in figures:
            continue
        name = _unit_column(unit, figure, figures, alone=len(units) == 1 and "pressure_unit" not in taken)
        if name and name not in taken and column_in(shape.kind, name):
            unit.heading.column = name
            taken.add(name)
        elif figures and (name or figure is None or not figure.cells.numbers):
            wanted = dict.fromkeys(_own_unit_column(each.heading.column) for each in figures)
            unit.heading.ask_what_it_holds("It holds units, but of which column is not clear.", tuple(wanted))


def _holds(reading: Reading, shape: Shape) -> object:
    """The sort of value in the column that it was matched to, if any."""
    if reading.heading.column and (column := column_in(shape.kind, reading.heading.column)):
        return column.holds
    return None


def _figure_named(unit: Reading, figures: Sequence[Reading], shape: Shape) -> Reading | None:
    """As by "As found unit", "MAWP UoM" or "Frequency units"."""
    words = replace(unit.words, marks=unit.words.marks - {Mark.UNIT})
    claim = claim_of(words, Contents([1.0]))
    if claim.sure:
        name = shape.column_for(claim.columns[0])
    elif match := match_name("register", unit.header.name.rpartition(" ")[0]):
        name = match.column
    else:
        return None
    return next((figure for figure in figures if figure.heading.column == name), None)


def _unit_column(unit: Reading, figure: Reading | None, figures: Sequence[Reading], alone: bool) -> str:
    """A sheet's only column of pressure units speaks for the whole row, unless a header there has its own."""
    if not unit.cells.pressure_units:
        figure = figure if figure in figures or len(figures) != 1 else figures[0]
        return _own_unit_column(figure.heading.column) if figure in figures and figure else ""
    leading = [each for each in figures if each.heading.column in LEADING_PRESSURES]
    names_another = unit.words.marks - {Mark.UNIT, Mark.PRESSURE} or unit.words.unknown
    for_the_row = figure in leading or figure not in figures or not names_another
    beside_a_bare_figure = figure is not None and figure.cells.numbers and not figure.words.pressure_units
    if alone and for_the_row and not (beside_a_bare_figure and any(each.words.pressure_units for each in leading)):
        return "pressure_unit"
    return _own_unit_column(figure.heading.column) if figure in figures and figure else ""


def _own_unit_column(name: str) -> str:
    stem, number = split_item_column(name)
    return UNIT_COLUMNS.get(name) or item_column(f"{stem.replace('target_pressure', 'target')}_unit", number)


def take_header_unit(reading: Reading, column: Column) -> None:
    """From its name or its group, whether it was matched by us or by hand. What is not understood is a question."""
    heading = reading.heading
    units = units_in_header(column, reading.header.name) or units_in_header(column, reading.header.group)
    if len(units) == 1:
        heading.unit = units[0]
    elif column.holds in (*_PRESSURES, *_PERIODS, "days") and (units or reading.words.odd_unit):
        said = " and ".join(units) or reading.words.odd_unit
        heading.doubtful_unit = f"Its header says “{said}”, which is not one unit that Valvebook knows."
