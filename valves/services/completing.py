"""Two records of one day's test. The fuller completes the other; two full ones must agree."""

from collections.abc import Iterable
from enum import IntEnum
from operator import itemgetter

from valves.bulk import Row
from valves.choices import DANGEROUS_OUTCOMES, EventKind, Outcome
from valves.pressure import convert

_FLAGS = ("did_not_open", "plugged", "leaked", "concern")
#: Who did the work, and when. Whichever record has one of these gives it.
_PARTICULARS = ("serial", "tested_by", "work_order", "notes", "removed_on", "returned_on")
_pops_of = itemgetter("as_found_pressure", "as_left_pressure", "as_found_vacuum", "as_left_vacuum")
_NO_POPS = (None, None, None, None)
#: These often come later than the test, from the workshop. A second record may give one that the first left blank.
ADDED_LATER = (
    "reseat_pressure", "test_medium", "gauge", "gauge_calibration_due", "repair_firm", "parts_replaced",
    "failure_cause", "lift_cause",
)  # fmt: skip


class Fullness(IntEnum):
    NO_FINDING = 0
    REGISTER_DATE = 1
    REGISTER_RESULT = 2
    FULL = 3


def has_pressure(event: Row) -> bool:
    return _pops_of(event) != _NO_POPS


def has_finding(event: Row) -> bool:
    if has_pressure(event) or event["seat_leak_bubbles_per_minute"] is not None:
        return True
    return bool(event["result"] or any(event[name] for name in _FLAGS))


def fullness(event: Row) -> Fullness:
    if event["from_register"]:
        return Fullness.REGISTER_RESULT if has_finding(event) else Fullness.REGISTER_DATE
    if event["kind"] != EventKind.TEST.value or has_finding(event) or event["overhauled"] is not None:
        return Fullness.FULL
    return Fullness.NO_FINDING


def hides_a_failure(fuller: Row, lesser: Row) -> bool:
    """Whether taking the fuller record would lose a failure that the register states."""
    return lesser["outcome"] in DANGEROUS_OUTCOMES and fuller["outcome"] in (Outcome.PASS, Outcome.NOT_TESTED)


def completed(fuller: Row, lesser: Row) -> Row:
    row = dict(fuller)
    for name in _PARTICULARS:
        row[name] = fuller[name] or lesser[name]
    row["own_fields"] = lesser["own_fields"] | fuller["own_fields"]
    return row | additions(row, lesser)


def additions(first: Row, second: Row) -> Row:
    """What the second record of an event adds to the first, without contradicting it."""
    added = {name: second[name] for name in ADDED_LATER if first[name] in (None, "") and second[name] != first[name]}
    if "reseat_pressure" in added:
        unit = added["pressure_unit"] = first["pressure_unit"] or second["pressure_unit"]
        added["reseat_pressure"] = convert(added["reseat_pressure"], second["pressure_unit"], unit)
    if lifts_in(second) > lifts_in(first):
        added["lift_count"] = second["lift_count"]
        added["reseated"] = False if first["reseated"] is False else second["reseated"]
        for name in ("lift_cause", "notes"):
            if second[name].startswith(first[name]):
                added[name] = second[name]
    elif first["reseated"] is None and second["reseated"] is not None:
        added["reseated"] = second["reseated"]
    return added


def lifts_in(event: Row) -> int:
    count: int | None = event.get("lift_count")
    return 1 if count is None else count


def joined(texts: Iterable[str | None], separator: str) -> str:
    """Each part that any of the texts has, once and in order."""
    parts = (part for text in texts if text for part in text.split(separator))
    return separator.join(dict.fromkeys(parts))
