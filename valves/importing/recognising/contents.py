"""What the cells of a column look like, for the headers that do not settle what it holds."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

from valves.importing.cells import findings
from valves.importing.cells.dates import is_part_of_a_date, is_written_date
from valves.importing.cells.periods import period_named, split_period
from valves.importing.cells.pressures import looks_like_unit, parse_pressure
from valves.importing.cells.text import CellError, key, plain, says_nothing
from valves.importing.cells.words import FLAG
from valves.importing.reading.grid import Cell, shown
from valves.importing.recognising.header_words import YEAR, read_words

#: A column is judged by this many of its distinct values, the commonest first.
_MOST_VALUES = 200
_VALVE_TAG = re.compile(r"(?<![a-z])(?:p[sr]v|t[sr]v|pvv|pvrv|pzv|s?rv|sv|prd|pse|vs|sdv|esdv|xv)[-_ /.]?\d")
_VESSEL_TAG = re.compile(r"(?:\d+[-_ ]?)?(?:[vdetcrfpkbh]|tk|hx|ve|ta)[-_ ]?\d{2,}\w{0,2}(?:/\w)*")


def is_valve_tag(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_VALVE_TAG.search(cell.lower()))


class Contents:
    """Each property says whether most of the cells are such. None holds for an empty column."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        counts = Counter(cells)
        counts.pop("", None)
        self.commonest = counts.most_common(_MOST_VALUES)

    @cached_property
    def _filled(self) -> list[tuple[Cell, int]]:
        return [(cell, count) for cell, count in self.commonest if not says_nothing(cell)]

    @property
    def values(self) -> list[Cell]:
        return [cell for cell, _ in self._filled]

    def _mostly(self, fits: Callable[[Cell], object]) -> bool:
        return 2 * sum(count for cell, count in self._filled if fits(cell)) > sum(count for _, count in self._filled)

    @property
    def empty(self) -> bool:
        return not self._filled

    @cached_property
    def numbers(self) -> bool:
        return self._mostly(lambda cell: re.match(r"[<>≥±+-]? ?[.,]?\d", plain(cell)) and not is_written_date(cell))

    @cached_property
    def dates(self) -> bool:
        return self._mostly(is_written_date)

    @cached_property
    def serial_dates(self) -> bool:
        return self._mostly(lambda cell: re.fullmatch(r"[345]\d{4}(\.\d+)?", shown(cell)))

    @cached_property
    def dates_of_a_sort(self) -> bool:
        return self.serial_dates or self._mostly(lambda cell: is_written_date(cell) or is_part_of_a_date(cell))

    @cached_property
    def calendar_years(self) -> bool:
        return self._mostly(lambda cell: YEAR.fullmatch(shown(cell)))

    @cached_property
    def flags(self) -> bool:
        return self._mostly(lambda cell: isinstance(cell, str) and not cell.isdigit() and FLAG.find(cell) is not None)

    @cached_property
    def verdicts(self) -> bool:
        return self._mostly(findings.is_verdict)

    @cached_property
    def only_verdicts(self) -> bool:
        return self.verdicts and all(map(findings.finding_in, self.values))

    @cached_property
    def has_failure(self) -> bool:
        """Even one. A lone F counts only among other verdicts, as it is an orifice's letter too."""
        failures = [cell for cell in self.values if findings.is_failure(cell)]
        letters = {key(cell) for cell in self.values}
        return any(len(key(cell)) > 1 for cell in failures) or (bool(failures) and letters == {"p", "f"})

    @cached_property
    def pressure_units(self) -> bool:
        return self._mostly(looks_like_unit)

    @cached_property
    def period_units(self) -> bool:
        return self._mostly(period_named)

    @cached_property
    def pressures_with_units(self) -> bool:
        return self._mostly(_is_pressure_with_unit)

    @cached_property
    def periods_with_units(self) -> bool:
        return self._mostly(_is_period_with_unit)

    @cached_property
    def stages(self) -> bool:
        """Whether every cell says if its row is as found or as left. "Final" alone may be a report's status."""
        said = [read_words(shown(cell)) for cell in self.values[:10]]
        if not all(words.is_only_a_stage for words in said):
            return False
        left = [words for words in said if words.as_left]
        return bool(left) and (len(left) < len(said) or any(len(words.marks) > 1 for words in left))

    @cached_property
    def valve_tags(self) -> bool:
        return self._mostly(is_valve_tag)

    @cached_property
    def vessel_tags(self) -> bool:
        return self._mostly(lambda cell: _VESSEL_TAG.fullmatch(plain(cell)))


def _is_pressure_with_unit(cell: Cell) -> bool:
    """150# and 150 lb are more often a flange's class."""
    try:
        pressure = parse_pressure(cell, "")
    except CellError:
        return False
    return bool(pressure and pressure.value and pressure.unit) and not plain(cell).endswith(("#", "lb", "lbs"))


def _is_period_with_unit(cell: Cell) -> bool:
    """With one letter, as in 3M or 2A, it may as well be a code."""
    try:
        return bool(split_period(cell, "")[1]) and sum(map(str.isalpha, shown(cell))) > 1
    except CellError:
        return False
