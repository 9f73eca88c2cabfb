"""What a shutdown valve's result lacks, assumes and warns of. A code that relief valves share is worded there."""

import math

from analyses.methods.fleet.shutdown.law import Law
from analyses.methods.fleet.shutdown.strokes import ASSUMED_SOLENOID_FAILURES_PER_YEAR, StrokeRecord
from analyses.methods.months import NO_DAY
from analyses.methods.partial_stroke import USUAL_COVERAGE_LIMIT

LIMIT_NAMES = {"valve_maximum": "Statutory maximum", "pfd": "Failure on demand"}
MISSING = {"valve_failure_rate": "The valve's dangerous failures a year.", "target_pfd": "A target PFD."}
ASSUMPTIONS = {
    "solenoid_rate": f"No solenoid failure rate is given: taken as {ASSUMED_SOLENOID_FAILURES_PER_YEAR} a year.",
    "stroke_coverage": "No stroke coverage is given: partial strokes earn no credit.",
    "no_strokes": "No partial stroke has been logged in this run or the one before, so none is credited.",
    "strokes_continue": "The interval needs partial strokes to go on. The due date counts only those logged so far.",
}
FLAGS = {
    "high_coverage": f"Stroke coverage is usually 60 to {USUAL_COVERAGE_LIMIT:.0%}. A higher figure needs evidence.",
    "strokes_missed": "Partial strokes are logged less often than planned. Only those logged earn credit.",
}
#: Strokes count as missed once those logged are this many times further apart than planned.
_MISSED_BEYOND = 1.5


def missing_from(record: StrokeRecord) -> list[str]:
    missing = []
    if "valve_failures_per_year" not in record.snapshot:
        missing.append("valve_failure_rate")
    if "target_pfd" not in record.snapshot:
        missing.append("target_pfd")
    if record.clock_start >= NO_DAY:
        missing.append("start_date")
    return missing


def assumed_for_interval(record: StrokeRecord, interval_ends: int) -> list[str]:
    snapshot, assumed = record.snapshot, []
    if "solenoid_failures_per_year" not in snapshot and not snapshot.get("redundant_solenoid"):
        assumed.append("solenoid_rate")
    if "stroke_coverage" not in snapshot:
        assumed.append("stroke_coverage")
    if record.element.coverage > 0 and record.credited_days is None:
        assumed.append("no_strokes")
    if record.credited_days is not None and record.supported_until < interval_ends:
        assumed.append("strokes_continue")
    return assumed


def assumed_dates(record: StrokeRecord, law: Law | None = None) -> list[str]:
    """These give a valve its date, so they are listed even where it has no recommendation."""
    assumed = []
    if record.result_not_recorded:
        assumed.append("result_not_recorded")
    if record.start_by_register:
        assumed.append("start_by_register")
    if record.next_due < NO_DAY and record.restarted == NO_DAY and not record.register_months:
        assumed.append("next_due_alone")
    if law and law.fitted_assumed and law.replace_by < NO_DAY:
        assumed.append("replacement_start")
    return assumed


def flags_of(
    record: StrokeRecord, *, complete: bool, pfd_unmet: bool, law: Law | None = None, due: int | None = None
) -> list[str]:
    """`due` is the recommended date, which only a complete valve has."""
    flags = []
    if record.repair_due < NO_DAY:
        flags.append("needs_repair")
    if record.repeated_failure:
        flags.append("repeated_failure")
    if record.open_defect:
        flags.append("open_defect")
    if record.element.coverage > USUAL_COVERAGE_LIMIT:
        flags.append("high_coverage")
    if pfd_unmet:
        flags.append("pfd_unmet")
    planned_days = record.snapshot.get("stroke_interval_days", math.inf)
    if complete and record.credited_days and record.credited_days > _MISSED_BEYOND * planned_days:
        flags.append("strokes_missed")
    if record.not_protecting_since < NO_DAY:
        flags.append("not_protecting")
    if any(event.get("awaits_sign_off") for event in record.snapshot.get("events", ())):
        flags.append("awaits_sign_off")
    if law and law.unknown_rule:
        flags.append("unknown_rule")
    if law and due is not None and law.replace_by <= due:
        flags.append("replace_first")
    return flags
