"""Decides whether a table is a register, a history, both, or a list of work orders."""

from collections.abc import Sequence
from typing import NamedTuple

from valves.importing.cells.text import key, spellings_of
from valves.importing.choices import BOTH
from valves.importing.columns import COLUMNS, FINDINGS, HISTORY, REGISTER, UNIT_COLUMNS, Column, column_named
from valves.importing.recognising.claims import POPS
from valves.importing.recognising.column_names import ORDER_NUMBERS, ORDER_PARTICULARS
from valves.importing.recognising.readings import Reading
from valves.importing.recognising.table import Table

_INTERVALS = {"current_interval_months", "max_interval_months"}
_LAST_DATES = {"last_test_date", "last_overhaul_date"}
#: A test log often repeats these of the valve, so they do not make it a register.
_ALSO_IN_A_LOG = {"unit", "description", "next_due", "last_test_result", *_LAST_DATES}
#: In a register, these describe the last test. Its other columns, such as remarks, describe the valve.
_OF_THE_LAST_TEST = {
    *FINDINGS, "method", "overhauled", "concern", "seat_leak_limit",
    *(unit for name, unit in UNIT_COLUMNS.items() if name in FINDINGS),
}  # fmt: skip
_ORDER_NUMBERS, _ORDER_PARTICULARS = (
    set(spellings_of(names.split(","))) for names in (ORDER_NUMBERS, ORDER_PARTICULARS)
)


def kinds_of(sheet_kind: str) -> list[str]:
    if sheet_kind == BOTH:
        return [REGISTER, HISTORY]
    if sheet_kind in COLUMNS:
        return [sheet_kind]
    return []


def column_in(sheet_kind: str, name: str) -> Column | None:
    return next(filter(None, (column_named(kind, name) for kind in kinds_of(sheet_kind))), None)


class Shape(NamedTuple):
    kind: str
    #: Its dates are those of each valve's last tests, as a register keeps them, and not a log's.
    last_tests: bool

    def column_for(self, name: str) -> str:
        """What a column is called in a sheet of this shape. Empty if it has no place there."""
        if self.last_tests:
            if name == "date":
                name = "last_test_date"
            elif name == "result" and self.kind == REGISTER:
                name = "last_test_result"
            if not column_named(REGISTER, name) and name not in _OF_THE_LAST_TEST:
                return ""
        elif name in _LAST_DATES:
            name = "date"
        if name == "last_test_result" and self.kind != REGISTER:
            name = "result"
        return name if column_in(self.kind, name) else ""


class Survey:
    """The columns that a table seems to have, before it is known what kind of table it is."""

    def __init__(self, table: Table, readings: Sequence[Reading], tag_position: int | None) -> None:
        self.table, self.tag_position = table, tag_position
        self.headers = {key(reading.header.name) for reading in readings}
        self.chosen = {reading.chosen for reading in readings}
        self.names: set[str] = set()
        #: Those that are the same for all the tests of one row.
        self.shared: set[str] = set()
        for reading in readings:
            names = _likely_columns(reading)
            self.names |= names
            if reading.heading.position not in table.block_positions:
                self.shared |= names
        self.findings = self.names & {*FINDINGS, "overhauled", "method"}
        self.of_valves = set(filter(_only_a_register_has, self.shared))

    @property
    def lists_orders(self) -> bool:
        """Its descriptions and dates are the orders', and a finished order says nothing of what was found."""
        says_more = self.findings or self.names & {"set_pressure", *_INTERVALS}
        return bool(self.headers & _ORDER_NUMBERS and self.headers & _ORDER_PARTICULARS and not says_more)

    def shape(self, chosen_kind: str) -> Shape:
        kind = chosen_kind or self._kind()
        if kind != BOTH:
            return Shape(kind, last_tests=kind == REGISTER)
        if "date" in self.chosen:
            return Shape(kind, last_tests=False)
        if "date" not in self.names or "last_test_date" in self.chosen:
            return Shape(kind, last_tests=bool(self.names & _LAST_DATES))
        if self.table.block_positions:
            return Shape(kind, last_tests=not self.findings)
        return Shape(kind, last_tests=self._has_a_schedule() and self._one_row_a_valve())

    def _kind(self) -> str:
        if not self.names & {"date", *_LAST_DATES}:
            return HISTORY if self.findings and not self.of_valves and "set_pressure" not in self.names else REGISTER
        if not self._is_a_register():
            return HISTORY
        only_a_result = self.findings <= {"result"} and not (self.table.block_positions and self.findings)
        return REGISTER if only_a_result else BOTH

    def _is_a_register(self) -> bool:
        if "date" in self.chosen or "event" in self.names:
            return False
        describes_valves = bool(self.of_valves or self.shared & {"set_pressure", "description", "unit"})
        if not self.findings:
            of_tests = {name for name in self.names if not column_named(REGISTER, name)} & COLUMNS[HISTORY].keys()
            of_valves = self.of_valves | (self.shared & {"set_pressure", "next_due"})
            return "date" not in self.names or len(of_valves) >= len(of_tests) or self._has_a_schedule()
        if not self._one_row_a_valve():
            return False
        if self.table.block_positions:
            return bool(self.of_valves or "set_pressure" in self.shared)
        if "date" not in self.names:
            return describes_valves or "next_due" in self.names
        # A workshop's certificates give a next due date too, but beside their pops.
        dated_by_hand = "next_due" in self.names and describes_valves and not self.findings & set(POPS)
        return dated_by_hand or bool(self.names & {*_INTERVALS, "consequence", "installed"})

    def _has_a_schedule(self) -> bool:
        return bool(self.names & {*_INTERVALS, "next_due"})

    def _one_row_a_valve(self) -> bool:
        """Nearly so: a long register has a few tags twice."""
        if self.tag_position is None:
            return False
        tags = dict(zip(self.table.numbers, self.table.cells(self.tag_position), strict=True)).values()
        return len(set(tags)) >= 0.9 * len(tags)


def _only_a_register_has(name: str) -> bool:
    return bool(column_named(REGISTER, name)) and not column_named(HISTORY, name) and name not in _ALSO_IN_A_LOG


def _likely_columns(reading: Reading) -> set[str]:
    if reading.chosen is not None:
        return {reading.chosen}
    if named := {match.column for kind in COLUMNS if (match := reading.named(kind))}:
        return named
    claim = reading.claim()
    return set(claim.columns[:1]) if claim.sure or not claim.weak else set()
