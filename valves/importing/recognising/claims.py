"""What a column may hold, of the things that decide a date: a finding, a pressure, an interval or a test date.

A claim is sure only if every word of the header is understood and one reading fits. Any other becomes a question.
"""

from dataclasses import replace
from typing import NamedTuple

from valves.importing.cells.text import key
from valves.importing.cells.vents import sides_of
from valves.importing.cells.workshop import says_no_bubbles
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.header_words import HeaderWords
from valves.vents import VACUUM_OF

FOUND_POP, LEFT_POP = "as_found_pressure", "as_left_pressure"
POPS = (FOUND_POP, LEFT_POP)
LEAK_RATE = "seat_leak_bubbles_per_minute"
#: Words that mean something only beside a leak rate.
_OF_A_RATE = frozenset({"per", "min", "minute", "obs", "rate", "api", "527"})
_OF_A_LIMIT = frozenset({"limit", "allowed", "allowable", "permitted", "permissible", "acceptable"})
_OTHER_RATES = frozenset({"cc", "ml", "cm3", "cm", "m3", "sccm", "scfh", "scfm", "scfd", "drops", "kg", "hr", "sec"})
_PRESSURE_MARKS = (Mark.SET, Mark.CDTP, Mark.POP, Mark.OPENING, Mark.PRESSURE)
_WORK_MARKS = (Mark.TEST, Mark.OVERHAUL, Mark.REPAIR)
_TIME_MARKS = (Mark.LAST, Mark.PREVIOUS, Mark.NEXT)
_STAGE_MARKS = (Mark.FOUND, Mark.LEFT)


class Claim(NamedTuple):
    """``columns`` are the readings that fit, the likeliest first. A ``weak`` claim gives way to any other column's."""

    columns: tuple[str, ...] = ()
    sure: bool = False
    weak: bool = False
    #: Why a column that looks like one of ours is not.
    note: str = ""


def claim_of(words: HeaderWords, cells: Contents) -> Claim:
    if words.has(Mark.OTHER_THING, Mark.VESSEL, Mark.UNIT):
        return _by_cells_alone(words, cells) if cells.verdicts else Claim()
    if words.has(Mark.VACUUM) and not words.has(Mark.SHARE, Mark.INTERVAL, Mark.DATE, Mark.DUE):
        return _vacuum(words, cells)
    if words.has(Mark.SHARE):
        of_a_pop = words.has(Mark.FOUND, Mark.POP, Mark.OPENING, Mark.MEASURED, Mark.TEST) or len(words.marks) == 1
        about_else = (
            words.as_left or words.has(Mark.RESEAT, Mark.OTHER_PRESSURE) or (words.unknown and not words.as_found)
        )
        return Claim((FOUND_POP,), weak=True) if of_a_pop and cells.numbers and not about_else else Claim()
    if words.has(Mark.INTERVAL):
        return _interval(words, cells)
    if words.has(Mark.DATE, Mark.DUE) or _is_date_without_saying(words, cells):
        return _date(words, cells)
    if words.has(Mark.LEAK, Mark.TIGHT, Mark.LEAK_RATE):
        return _leak(words, cells)
    if words.has(Mark.RESEAT, Mark.RESET):
        return Claim(note="The pressure at which a valve closes again is neither its as-found nor its as-left pop.")
    if words.marks - {*_STAGE_MARKS, Mark.AS} == {Mark.POP} and cells.flags:
        return Claim(() if words.as_left else ("opened",), sure=not words.unknown)
    if _is_result(words, cells):
        return _result(words, cells)
    if words.has(*_PRESSURE_MARKS, *_STAGE_MARKS, Mark.RESULT, Mark.MEASURED) or words.pressure_units:
        return _pressure(words, cells)
    if cells.numbers and not cells.calendar_years and not words.has(*_TIME_MARKS, Mark.GAUGE):
        if words.periods:
            return Claim(("current_interval_months",), weak=not words.has(*_WORK_MARKS))
        if words.has(Mark.TEST):
            return Claim(("current_interval_months", FOUND_POP), weak=True)
    return _by_cells_alone(words, cells)


def _interval(words: HeaderWords, cells: Contents) -> Claim:
    if words.has(Mark.GAUGE) or (words.has(Mark.POP, Mark.LEAK) and not words.has(Mark.TEST)):
        return Claim()
    column = "max_interval_months" if words.has(Mark.MAXIMUM) else "current_interval_months"
    superseded = words.has(Mark.NOT_IN_FORCE, Mark.PREVIOUS, Mark.LAST)
    if not words.unknown and not superseded:
        return Claim((column,), sure=True)
    if cells.numbers or cells.periods_with_units:
        return Claim((column,), weak=superseded or not words.has(*_WORK_MARKS))
    return Claim()


def _is_date_without_saying(words: HeaderWords, cells: Contents) -> bool:
    """As under "Last test", or "Tested on"."""
    if cells.dates:
        return words.has(*_WORK_MARKS, *_TIME_MARKS, Mark.POP)
    only_when = words.marks <= {*_WORK_MARKS, *_TIME_MARKS} and not words.pressure_units and not words.periods
    if only_when and words.has(*_WORK_MARKS) and cells.serial_dates:
        return True
    return only_when and words.has(*_WORK_MARKS) and words.has(*_TIME_MARKS) and not cells.verdicts


def _date(words: HeaderWords, cells: Contents) -> Claim:
    of_a_test = words.has(Mark.TEST, Mark.POP, Mark.OPENING, Mark.SET, Mark.AS)
    doubtful = bool(words.unknown) or words.has(Mark.NOT_IN_FORCE, Mark.LEAK, Mark.TIGHT, Mark.STATUS)
    if words.has(Mark.GAUGE) or words.periods:
        return Claim()
    if (doubtful or not words.has(Mark.DATE, *_WORK_MARKS)) and not (cells.dates_of_a_sort or cells.empty):
        return Claim()
    if words.has(Mark.NEXT, Mark.DUE):
        of_other_work = words.has(Mark.OVERHAUL, Mark.REPAIR) and not of_a_test
        doubtful = doubtful or words.has(Mark.LAST, Mark.PREVIOUS)
        return Claim(("next_due",), sure=not doubtful, weak=of_other_work or (doubtful and not of_a_test))
    if words.has(Mark.OVERHAUL, Mark.REPAIR) and not of_a_test:
        sure = words.has(Mark.OVERHAUL) and words.has(Mark.LAST) and not doubtful
        return Claim(("last_overhaul_date",), sure=True) if sure else Claim(("date",), weak=True)
    if doubtful and not of_a_test and not words.has(Mark.LAST):
        return Claim()
    if words.has(Mark.LAST, Mark.PREVIOUS):
        weak = words.has(Mark.PREVIOUS) or not of_a_test
        return Claim(("last_test_date",), sure=not doubtful, weak=weak)
    if words.has(*_STAGE_MARKS):
        return Claim(("date",), sure=words.as_found and of_a_test and not doubtful, weak=True)
    return Claim(("date",), sure=not doubtful, weak=words.has(Mark.NOT_IN_FORCE))


def _leak(words: HeaderWords, cells: Contents) -> Claim:
    if words.has(Mark.PRESSURE) or words.pressure_units:
        return Claim()
    counted = cells.numbers and not {key(cell) for cell in cells.values} <= {"0", "1"}
    if counted or (words.has(Mark.LEAK_RATE) and not cells.has_failure):
        return _leak_rate(words, cells)
    if words.as_left:
        return Claim(("as_left_leaked",), sure=True)
    if words.unknown or words.has(Mark.PREVIOUS, Mark.LEFT):
        return Claim(("leaked",)) if cells.flags or cells.has_failure else Claim()
    return Claim(("leaked",), sure=True)


def _leak_rate(words: HeaderWords, cells: Contents) -> Claim:
    """A rate is judged only in bubbles a minute, so one of no stated unit is asked about."""
    unknown = set(words.unknown)
    is_a_limit = words.has(Mark.MAXIMUM) or bool(unknown & _OF_A_LIMIT)
    unknown -= {*_OF_A_LIMIT, *_OF_A_RATE}
    if words.as_left or words.has(Mark.PREVIOUS):
        return Claim(note="Only the leak rate of the test itself is judged, and not one as left.")
    if unknown & _OTHER_RATES:
        return Claim(note="A leak rate is judged only in bubbles a minute.")
    if not (cells.numbers or cells.empty or any(map(says_no_bubbles, cells.values))):
        return Claim()
    column = "seat_leak_limit" if is_a_limit else LEAK_RATE
    return Claim((column,), sure=words.has(Mark.BUBBLES) and not unknown, weak=is_a_limit and bool(unknown))


def _vacuum(words: HeaderWords, cells: Contents) -> Claim:
    """Under a header that names both sides, each cell's sign says which it gives."""
    if words.has(Mark.OTHER_PRESSURE, Mark.RESEAT) or not (cells.numbers or cells.empty):
        return _by_cells_alone(words, cells) if cells.verdicts else Claim()
    if any(sides_of(cell) for cell in cells.values) and words.has(Mark.PRESSURE):
        return _pressure(words, cells)
    readings = _pressure(replace(words, marks=words.marks | {Mark.PRESSURE}), cells)
    columns = tuple(VACUUM_OF[name] for name in readings.columns if name in VACUUM_OF)
    if words.has(Mark.PRESSURE) and not words.has(*_STAGE_MARKS):
        return Claim(columns + readings.columns, weak=bool(words.unknown))
    return Claim(columns, sure=readings.sure and bool(columns), weak=bool(words.unknown))


def _is_result(words: HeaderWords, cells: Contents) -> bool:
    if words.has(Mark.RESULT, Mark.STATUS):
        return not cells.numbers and not words.pressure_units
    if words.has(Mark.PRESSURE) or words.pressure_units:
        return False
    in_words = cells.verdicts and not any(isinstance(cell, float) or str(cell)[0].isdigit() for cell in cells.values)
    return in_words and words.has(Mark.TEST, Mark.POP, *_STAGE_MARKS)


def _result(words: HeaderWords, cells: Contents) -> Claim:
    only_a_status = words.has(Mark.STATUS) and not words.has(Mark.RESULT)
    if only_a_status and not (cells.verdicts or cells.has_failure):
        return Claim()
    if words.as_left:
        return Claim(("as_left_result",), sure=True)
    readings = ("result", "other_result", "as_left_result")
    unclear = words.unknown or words.numbered or words.has(Mark.PREVIOUS, Mark.LEFT)
    if unclear or (only_a_status and not (words.as_found and cells.only_verdicts)):
        if cells.has_failure or (cells.flags and not only_a_status):
            return Claim(readings)
        return Claim(readings, weak=True) if cells.verdicts and words.has(Mark.RESULT, Mark.TEST, Mark.AS) else Claim()
    return Claim(("result",), sure=True, weak=not words.as_found)


def _pressure(words: HeaderWords, cells: Contents) -> Claim:
    named = words.has(Mark.SET, Mark.CDTP, Mark.POP, Mark.OPENING)
    if words.has(Mark.OTHER_PRESSURE) and not named:
        return Claim()
    superseded = words.has(Mark.NOT_IN_FORCE, Mark.PREVIOUS, Mark.MAXIMUM) or words.numbered
    clear = not (words.unknown or superseded or words.has(Mark.OTHER_PRESSURE, Mark.STATUS))
    of_a_pressure = words.has(*_PRESSURE_MARKS, Mark.AS) or bool(words.pressure_units)
    if words.has(*_STAGE_MARKS):
        pops = _pops_of_its_stage(words)
        if clear and len(pops) == 1 and not words.has(Mark.CDTP) and (of_a_pressure or cells.numbers):
            return Claim((*pops, "set_pressure") if words.has(Mark.SET) else pops, sure=True)
        worth_asking = (cells.numbers or cells.has_failure) and (of_a_pressure or words.has(*_WORK_MARKS))
        return Claim(pops, weak=superseded) if worth_asking else Claim()
    if words.has(Mark.CDTP) and clear:
        return Claim(("cdtp",), sure=True)
    if words.has(Mark.SET) and clear and not words.has(Mark.MEASURED, Mark.TEST, Mark.LAST, Mark.RESULT):
        return Claim(("set_pressure",), sure=True)
    if not cells.numbers:
        return _by_cells_alone(words, cells)
    if words.has(Mark.CDTP):
        return Claim(("cdtp",), weak=superseded)
    if words.has(Mark.SET) and not clear:
        return Claim(("set_pressure",), weak=superseded)
    if named or words.has(Mark.RESULT) or (of_a_pressure and words.has(Mark.TEST, Mark.MEASURED)):
        return Claim((*POPS, "set_pressure", "cdtp"), weak=superseded)
    return Claim((*POPS, "set_pressure"), weak=True) if of_a_pressure or clear else Claim()


def _pops_of_its_stage(words: HeaderWords) -> tuple[str, ...]:
    if words.as_found:
        return (FOUND_POP,)
    if words.as_left:
        return (LEFT_POP,)
    return POPS


def _by_cells_alone(words: HeaderWords, cells: Contents) -> Claim:
    if cells.has_failure and (cells.verdicts or len(cells.values) <= 10):
        return Claim(("other_result", "result"))
    if cells.verdicts and any(str(cell).lower() in ("pass", "passed") for cell in cells.values):
        return Claim(() if words.has(Mark.OTHER_THING) else ("result", "as_left_result"), weak=True)
    if cells.dates and not words.marks and not "".join(words.unknown).isascii():
        return Claim(("date", "next_due"), weak=True)  # in a script that we do not read
    if cells.periods_with_units:
        return Claim(("current_interval_months",), weak=True)
    if cells.pressures_with_units and not words.has(Mark.OTHER_PRESSURE):
        return Claim((*POPS, "set_pressure"), weak=True)
    return Claim()
