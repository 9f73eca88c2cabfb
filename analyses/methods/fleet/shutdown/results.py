"""Results for shutdown valves, with the keys of a relief valve's. What has no meaning for them is None.

The interval assumes that partial strokes go on as they have been logged. The due date assumes nothing: it is never
later than the day that the strokes logged so far support.
"""

from collections.abc import Sequence
from typing import NamedTuple

from analyses.methods.arrays import Floats
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Evaluation, ShutdownResult, ShutdownSnapshot
from analyses.methods.fleet.shutdown import notes
from analyses.methods.fleet.shutdown.law import Law
from analyses.methods.fleet.shutdown.strokes import StrokeRecord
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import NO_DAY, add_months, date_of
from analyses.methods.partial_stroke import meets, sil


class ProofInterval(NamedTuple):
    """The recommendation for a valve whose record is complete."""

    months: int
    limited_by: str
    #: The longest candidate that meets the target PFD or, where that is `pfd_unmet`, the shortest.
    pfd_months: int
    pfd_unmet: bool
    #: The day that the interval ends, and the due date, which the strokes logged or a repair may bring forward.
    ends: int
    due: int


def proof_interval(record: StrokeRecord, candidates: Sequence[int], law: Law | None = None) -> ProofInterval:
    law = law or Law(record, Policy())
    met = [months for months in candidates if meets(record.pfd_avg(months), record.snapshot["target_pfd"])]
    pfd_months = max(met, default=candidates[0])
    months, limited_by = pfd_months, "pfd"
    if law.months and law.months <= pfd_months:
        months, limited_by = law.months, "valve_maximum"
    ends = int(add_months(record.clock_start, months))
    due = min(ends, record.supported_until, record.action_due, law.due)
    return ProofInterval(months, limited_by, pfd_months, not met, ends, due)


def assess_shutdown(
    snapshots: Sequence[ShutdownSnapshot], policy: Policy, version: int = METHOD_VERSION
) -> list[ShutdownResult]:
    candidates = policy.candidates.tolist()
    return [_assess(StrokeRecord(snapshot), policy, candidates, version) for snapshot in snapshots]


def evaluate_shutdown(
    snapshots: Sequence[ShutdownSnapshot], policy: Policy, months: Floats, version: int = METHOD_VERSION
) -> list[Evaluation]:
    """Every version of the method gives the same figures for the inputs that it reads."""
    pairs = zip(snapshots, months.tolist(), strict=True)
    return [_evaluate(StrokeRecord(snapshot), interval, policy) for snapshot, interval in pairs]


def _evaluate(record: StrokeRecord, months: float, policy: Policy) -> Evaluation:
    return {
        "pofod": None,
        "likelihood_per_year": None,
        "risk_region": None,
        "leaks_per_year": None,
        "leakage_probability": None,
        "pfd_avg": None if notes.missing_from(record) else record.pfd_avg(months),
        "expected_loss_per_year": None,
        "test_cost": record.snapshot.get("test_cost", policy.test_cost),
    }


def _assess(record: StrokeRecord, policy: Policy, candidates: list[int], version: int) -> ShutdownResult:
    law = Law(record, policy)
    result = _without_a_recommendation(record, law)
    if result["complete"]:
        interval = proof_interval(record, candidates, law)
        result = {
            **result,
            "recommended_months": interval.months,
            "limited_by": interval.limited_by,
            "limits": result["limits"] | {"pfd": interval.pfd_months},
            "recommended_due": _iso(interval.due),
            "hold_due": _iso(interval.due),
            "latest_due": _iso(min(record.supported_until, record.action_due, law.due)),
            "supported_until": _iso(record.supported_until),
            "pfd_avg": record.pfd_avg(interval.months),
            "sil": sil(record.pfd_avg(interval.months)),
            "credited_stroke_days": record.credited_days,
            "needs_repair": record.action_due < NO_DAY,
            "repeated_failure": record.repeated_failure,
            "assumptions": notes.assumed_for_interval(record, interval.ends) + result["assumptions"],
            "flags": notes.flags_of(record, complete=True, pfd_unmet=interval.pfd_unmet, law=law, due=interval.due),
        }
    if version >= 2:
        result["next_due"] = _iso(record.next_due)
        result["interval_stated"] = "current_interval_months" in record.snapshot
        result["restarted_on"] = _iso(record.restarted)
        result["renewed_on"] = _iso(record.renewed)
        result["repair_due"] = _iso(record.action_due)
        result["tolerable_months"] = None
        result["set_pressure_barg"] = record.snapshot.get("set_pressure_barg")
    if law.key is not None:
        result["statutory_due"], result["replace_by"] = _iso(law.due), _iso(law.replace_by)
    if since := _iso(record.not_protecting_since):
        result["not_protecting_since"] = since
    return result


def _without_a_recommendation(record: StrokeRecord, law: Law) -> ShutdownResult:
    missing, maximum = notes.missing_from(record), law.months
    return {
        "complete": not missing,
        "missing": missing,
        "pofod": None,
        "likelihood_per_year": None,
        "risk_region": None,
        "leaks_per_year": None,
        "leakage_probability": None,
        "grade": None,
        "eta_years": None,
        "recommended_months": None,
        "limited_by": None,
        "recommended_due": None,
        "hold_due": None,
        "pfd_avg": None,
        "sil": None,
        "credited_stroke_days": None,
        "supported_until": None,
        "repeated_failure": None,
        "needs_repair": record.action_due < NO_DAY or None,
        "limits": {"grade": None, "code": None, "valve_maximum": maximum, "pfd": None, "risk": None, "recovery": None},
        "assumptions": notes.assumed_dates(record, law),
        "clock_start": _iso(record.clock_start),
        "as_new": _iso(record.as_new),
        "latest_due": _iso(min(record.action_due, law.due)),
        "register_months": record.register_months,
        "last_test_date": record.last_test_date,
        "last_outcome": record.last_outcome,
        "triggers": [trigger.stored() for trigger in record.triggers],
        "grade_changes": [],
        "flags": notes.flags_of(record, complete=False, pfd_unmet=False, law=law),
    }


def _iso(day: int) -> str | None:
    return date_of(day).isoformat() if day < NO_DAY else None
