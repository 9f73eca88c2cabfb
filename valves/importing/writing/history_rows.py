"""Turns a history's row, or a register's last test, into the values of an event."""

import math
from typing import Any, NamedTuple

from valves.choices import BENCH_METHODS, EventKind, Method, ValveKind
from valves.external_ids import ID_FIELDS
from valves.importing.choices import BOTH
from valves.importing.columns import FAILURES_ONLY, HISTORY, column_named
from valves.importing.reading.grid import shown
from valves.importing.recognising.header_words import read_words
from valves.importing.recognising.kinds import kinds_of
from valves.importing.sheets import Sheet
from valves.importing.writing.rows import Line, Lines
from valves.kinds import KINDS
from valves.pressure import SAME_SETTING, convert, is_absolute, pressure_text, to_barg
from valves.vents import VACUUMS

#: A work list fills these in beforehand, so they alone do not make a row an event.
_PREFILLED = frozenset(
    {
        "tag",
        "event",
        "method",
        "pressure_unit",
        "serial",
        "work_order",
        "set_pressure",
        "cdtp",
        "cdtp_unit",
        "own_fields",
        "vacuum_setting",
        *ID_FIELDS,
    }
)
_TEST = EventKind.TEST.value
#: An event keeps these in one unit with its as-found pressure.
FURTHER_PRESSURES = ("as_left_pressure", "as_found_vacuum", "as_left_vacuum", "reseat_pressure")


class Tested(NamedTuple):
    """What a row needs to know of its valve."""

    pk: int
    pressure_unit: str
    kind: str = ValveKind.RELIEF.value
    set_pressure: float | None = None
    cdtp: float | None = None
    cdtp_unit: str = ""
    vacuum_setting: float | None = None
    vacuum_setting_unit: str = ""

    @property
    def unit(self) -> str:
        """That of a pop which states none."""
        if self.set_pressure is None and self.vacuum_setting is not None:
            return self.vacuum_setting_unit
        return self.pressure_unit


def logged_lines(sheet: Sheet, default_unit: str) -> list[Lines]:
    if HISTORY in kinds_of(sheet.kind) and "date" in sheet.values:
        return [Lines(sheet, HISTORY, default_unit)]
    return []


def last_test_lines(sheet: Sheet, default_unit: str) -> list[Lines]:
    """The tests and overhauls that a register carries in its own rows."""
    found = []
    who = {"tag": "tag", "site": "site"}
    if "date" not in sheet.values and sheet.values.keys() & {"last_test_date", "last_test_result"}:
        sources = who | {"date": "last_test_date", "result": "last_test_result"}
        if sheet.kind == BOTH:
            sources |= {name: name for name in sheet.values if column_named(HISTORY, name) and name != "serial"}
        tests = Lines(sheet, HISTORY, default_unit, sources)
        tests.constants = {"from_register": True}
        found.append(tests)
    if "last_overhaul_date" in sheet.values:
        overhauls = Lines(sheet, HISTORY, default_unit, who | {"date": "last_overhaul_date"})
        overhauls.constants, overhauls.own_columns = {"event": EventKind.OVERHAUL.value}, []
        found.append(overhauls)
    return found


def is_unfilled(line: Line) -> bool:
    if line.values.get("date") or line.problems:
        return False
    said = [value for name, value in line.values.items() if name not in _PREFILLED]
    return all(value is None or value is False or value in ("", "not_tested") for value in said)


def event_values(line: Line, valve: Tested) -> dict[str, Any]:
    values, valve_unit = line.values, valve.unit
    values.update(line.lines.constants)
    for name in ("tag", *ID_FIELDS):
        values.pop(name, None)
    values["kind"] = values.pop("event", None)
    if values.get("from_register") and not values["kind"]:
        values["kind"] = KINDS[valve.kind].proof_test.value
    _apply_words(line)
    row_unit = values.pop("pressure_unit", None)
    setting = _take_setting(line, row_unit, valve_unit)
    found_unit = line.take_pressure("as_found_pressure", row_unit, setting.unit_given, valve_unit)
    values["pressure_unit"] = found_unit
    _take_further_pressures(line, row_unit or found_unit or setting.unit_given, valve)
    if "vacuum_setting" in values or "target_vacuum" in values:
        _take_vacuum_target(line, values["pressure_unit"] or setting.unit_given, valve)
    if values.get("target_pressure") is not None:
        own_unit = values.get("target_unit")
        values["target_unit"] = line.take_pressure("target_pressure", own_unit, values["pressure_unit"], valve_unit)
    elif values["kind"] in (None, _TEST):
        _judge_by_the_row(line, setting, valve)
    return values


def _take_further_pressures(line: Line, shared_unit: str | None, valve: Tested) -> None:
    values = line.values
    kept_in = values["pressure_unit"] if values.get("as_found_pressure") is not None else ""
    for name in FURTHER_PRESSURES:
        if values.get(name) is None:
            continue
        is_vacuum = name in VACUUMS
        stored_unit = (is_vacuum and valve.vacuum_setting_unit) or valve.unit
        unit = line.take_pressure(name, None, shared_unit or kept_in, stored_unit)
        if values.get(name) is None:
            continue
        if values[name] < 0 and valve.vacuum_setting is None:
            line.problems.append((name, "A pressure cannot be negative, as this valve has no vacuum setting."))
        if is_vacuum and is_absolute(unit) != is_absolute(kept_in or unit):
            line.problems.append((name, "Give a vent's pressures and vacuums in gauge units."))
        kept_in = values["pressure_unit"] = kept_in or unit
        values[name] = convert(abs(values[name]), unit, kept_in)


def _take_vacuum_target(line: Line, shared_unit: str | None, valve: Tested) -> None:
    """The one that an export states, or else the row's own setting where the register differs."""
    values, stored_unit = line.values, valve.vacuum_setting_unit or valve.unit
    setting_unit = line.take_pressure("vacuum_setting", None, shared_unit, stored_unit)
    setting = abs(values.pop("vacuum_setting", None) or 0)
    if values.get("target_vacuum") is not None:
        own_unit = values.get("target_vacuum_unit")
        values["target_vacuum_unit"] = line.take_pressure("target_vacuum", own_unit, shared_unit, stored_unit)
    elif setting and values["kind"] in (None, _TEST):
        registered = (valve.vacuum_setting, valve.vacuum_setting_unit) if valve.vacuum_setting else None
        if _differs(line, "vacuum_setting", (setting, setting_unit), registered):
            values["target_vacuum"], values["target_vacuum_unit"] = setting, setting_unit


def _apply_words(line: Line) -> None:
    values = line.values
    result = values.get("result")
    if result not in (None, "pass", "fail"):
        values["result"] = None
        _apply_finding(line, result, "result")
    for name in ("as_found_pressure", "as_found_vacuum"):
        if isinstance(values.get(name), str):
            finding, values[name] = values[name], None
            # Most valves have no vacuum side, so a log of them all says there that it does not apply.
            if (name, finding) != ("as_found_vacuum", "not_tested"):
                _apply_finding(line, finding, name)
    if values.get("result") == "pass" and _only_left_pop(line):
        values["result"] = None
        line.warnings.append(("result", "The row has only an as-left pop, so this pass is not counted as found."))
    if values.pop("opened", None) is False:
        values["did_not_open"] = True
    failed = [name for name in FAILURES_ONLY if values.pop(name, None)]
    for name in failed:
        values.update({"leaked": True} if name == "as_left_leaked" else {"result": "fail"})
        if name != "other_result":
            values["overhauled"] = False
            line.warnings.append((name, "It failed as left, so the test is loaded as failed and not repaired."))


def _only_left_pop(line: Line) -> bool:
    """Whether a result of no stated stage stands beside a blank as-found pop and a filled as-left one."""
    values, heading = line.values, line.lines.headings.get("result")
    if heading is None or heading.title == "result" or read_words(heading.title).as_found:
        return False
    found = line.lines.values.get("as_found_pressure")
    return found is not None and found[line.index] is None and values.get("as_left_pressure") is not None


def _apply_finding(line: Line, finding: str, column: str) -> None:
    """A word in the as-found or result column says what was found. A pass beside it describes the valve as left."""
    values = line.values
    if finding == "not_tested":
        if values.get("from_register"):
            values["from_register"] = False
        if values.get("result") == "pass" and values["kind"] in (None, _TEST):
            values["result"] = None
            line.warnings.append(("result", "The as-found test was not done, so this pass is not counted as one."))
    elif finding in ("pass", "fail"):
        values["result"] = "fail" if "fail" in (finding, values.get("result")) else "pass"
    else:
        values[finding] = True
        heading = line.lines.heading_at(line.index, column)
        written = shown(line.lines.sheet.table.cell(line.index, heading.position)) if heading else ""
        if any(map(str.isdigit, written)):  # the pressure that it reached has no field of its own
            values["notes"] = "\n".join(filter(None, [values.get("notes"), f"As found: {written}"]))


class _Setting(NamedTuple):
    """What a row says the valve was set to on the day, each as (pressure, unit)."""

    set_pressure: tuple[float, str] | None
    cdtp: tuple[float, str] | None
    #: The set pressure's unit, if the file gives it.
    unit_given: str | None


def _take_setting(line: Line, row_unit: str | None, valve_unit: str) -> _Setting:
    values = line.values
    cdtp_unit = values.pop("cdtp_unit", None)
    cell = values.get("set_pressure")
    unit_given = (cell and cell.unit) or line.lines.header_unit("set_pressure") or None
    # With no unit of its own, a set pressure is in that of the pop beside it.
    pop = values.get("as_found_pressure")
    pop_unit = (pop and pop.unit) or line.lines.header_unit("as_found_pressure") or None
    set_unit = line.take_pressure("set_pressure", None, row_unit or pop_unit, valve_unit) if cell else ""
    cdtp_unit = line.take_pressure("cdtp", cdtp_unit, set_unit or row_unit or pop_unit, valve_unit)
    set_pressure, cdtp = values.pop("set_pressure", None), values.pop("cdtp", None)
    return _Setting((set_pressure, set_unit) if set_pressure else None, (cdtp, cdtp_unit) if cdtp else None, unit_given)


def _judge_by_the_row(line: Line, setting: _Setting, valve: Tested) -> None:
    """A valve may have been reset since. Where the row and the register agree, the register gives the target."""
    on_bench = (line.values.get("method") or Method.BENCH.value) in BENCH_METHODS
    registered_set = (valve.set_pressure, valve.pressure_unit) if valve.set_pressure else None
    registered_cdtp = (valve.cdtp, valve.cdtp_unit) if valve.cdtp else None
    if on_bench and setting.cdtp:
        column, own, registered = "cdtp", setting.cdtp, registered_cdtp or registered_set
    elif setting.set_pressure:
        column, own, registered = "set_pressure", setting.set_pressure, registered_set
    else:
        return
    if _differs(line, column, own, registered):
        line.values["target_pressure"], line.values["target_unit"] = own


def _differs(line: Line, column: str, own: tuple[float, str], registered: tuple[float, str] | None) -> bool:
    """Whether the row's setting is not the register's. If so, the user is told."""
    if registered and math.isclose(to_barg(*own), to_barg(*registered), rel_tol=SAME_SETTING):
        return False
    held = pressure_text(*registered) if registered else "none"
    line.warnings.append(
        (column, f"Judged against the row's {pressure_text(*own)}. The register differs: it has {held}.")
    )
    return True
