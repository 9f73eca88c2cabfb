"""Several rows of the registers that have one tag."""

import datetime
from collections.abc import Iterator
from typing import Any

from valves.importing.columns import REGISTER
from valves.importing.writing.rows import Line, Lines, SheetRow
from valves.importing.writing.run import Run
from valves.models import Site

#: A log gives these as they were on each test's day, so its latest row speaks for the valve.
_OF_THE_DAY = (
    *("set_pressure", "cdtp", "pressure_unit", "cdtp_unit", "serial", "next_due", "current_interval_months"),
    *("vacuum_setting", "last_test_date", "last_test_result"),
)


def rows_to_load(run: Run, site: Site, tag_key: str, rows: list[SheetRow]) -> list[SheetRow]:
    """One row from each sheet. Where the rows disagree none is loaded, as nothing says which is right."""
    if len(rows) == 1:
        return rows
    lines = [row.read() for row in rows]
    latest: dict[Lines, Line] = {}
    for line in _latest_first(lines):
        latest.setdefault(line.lines, line)

    if message := _disagreement(lines, latest):
        run.refused_valves.add((site.pk, tag_key))
        for line in lines:
            run.refuse(REGISTER, line, ("tag", message))
        return []

    to_load = []
    for row, line in zip(rows, lines, strict=True):
        original = latest[line.lines]
        if line.problems:
            run.refuse(REGISTER, line)
        elif line is original:
            to_load.append(row)
        elif line.number != original.number:
            run.count(REGISTER, "unchanged", line, f"A repeat of row {original.number}.")
    return to_load


def _disagreement(lines: list[Line], latest: dict[Lines, Line]) -> str:
    """Names the first two rows that differ, if any do. ``latest`` is each sheet's latest row."""
    first_said: dict[str, tuple[Line, Any]] = {}
    for line in _latest_first(lines):
        outdated = _is_an_earlier_test(line, latest[line.lines])
        for name, value in _values_of(line):
            if name == "tag" or (outdated and name in _OF_THE_DAY):
                continue
            other, its_value = first_said.setdefault(name, (line, value))
            if its_value != value:
                both = _both_rows(*sorted([other, line], key=lines.index))
                return f"The tag is given more than once: {both} differ in {name.removeprefix('own_fields.')}."
    return ""


def _both_rows(one: Line, other: Line) -> str:
    if one.lines is other.lines:
        return f"row {one.number} and row {other.number}"
    return f"row {one.number} of {one.lines.sheet.label} and row {other.number} of {other.lines.sheet.label}"


def _values_of(line: Line) -> Iterator[tuple[str, Any]]:
    for name, value in line.values.items():
        if name != "own_fields":
            yield name, value
            continue
        for key, text in value.items():
            yield f"own_fields.{key}", text


def _latest_first(lines: list[Line]) -> list[Line]:
    return sorted(lines, key=_day_of_test, reverse=True)


def _day_of_test(line: Line) -> datetime.date:
    values = line.lines.sheet.values
    days = values.get("date") or values.get("last_test_date")
    if days and isinstance(days[line.index], datetime.date):
        return days[line.index]
    return datetime.date.min


def _is_an_earlier_test(line: Line, latest: Line) -> bool:
    """A wide sheet's row gives several lines, one for each block of columns, and they share its number."""
    is_a_log = "date" in line.lines.sheet.values
    return (is_a_log or line.number == latest.number) and _day_of_test(line) < _day_of_test(latest)
