"""The due date in force. Every list, plan and report gets it from here."""

import datetime
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Result, StoredTrigger, as_date
from analyses.methods.months import months_after

BASES = {
    "approved": "the approved interval",
    "register": "the register's interval",
    "next_due": "the register's next due date",
    "fallback": "the default interval, as none is given",
    "code": "the code maximum",
    "valve_maximum": "the statutory maximum",
    "statutory_rule": "its statutory rule",
    "replacement": "the day by which the law needs it replaced",
    "held": "the recommendation, which holds until it is reviewed",
    "intolerable": "the recommendation, as what was approved is now intolerable",
    "earlier_date": "an earlier date that is held",
    "repair": "the day it failed, as it needs repair",
    "not_protecting": "the day it was found not to be protecting anything",
    "deadline": "the last day that its record supports",
    "no_start": "nothing, as it has no installation date or test",
}
#: The limits that cap any interval, even an approved one. Each is also a basis.
CAPS = ("code", "valve_maximum")


class Approved(NamedTuple):
    months: int
    #: The dangerous outcomes and changes that the approver had before them.
    triggers: Collection[StoredTrigger]
    set_pressure_barg: float | None = None
    #: Approved though intolerable, after a review of the pressure protection.
    intolerable: bool = False
    vacuum_setting_barg: float | None = None


class InForce(NamedTuple):
    months: int
    due: datetime.date | None
    basis: str
    #: Something has happened that nobody has reviewed, so the recommended date holds if it is the earlier.
    unreviewed: bool


class _Bound(NamedTuple):
    """A day that the due date may not pass. None where the record gives no such day."""

    day: datetime.date | None
    basis: str


def is_intolerable(result: Result, months: float) -> bool:
    """Whether the risk is intolerable by this many months from the clock start."""
    tolerable = result.get("tolerable_months")
    return tolerable is not None and months > tolerable


def in_force(result: Result, approved: Approved | None, policy: Policy, *, deferral_ended: bool = False) -> InForce:
    """Clock start plus the approved interval, or else the register's, or else the default; then every cap on that.

    `deferral_ended` says that the record has made a deferral intolerable. A result of method version 1 lacks the keys
    that later rules read, so those rules pass it by.
    """
    months, basis = _interval(result, approved, policy)
    ended = deferral_ended
    if approved and not approved.intolerable and is_intolerable(result, months):
        months, basis, ended = min(months, result["recommended_months"] or months), "intolerable", True
    unreviewed = ended or _has_news(result, approved)

    bounds = list(_bounds(result, months, basis, is_approved=approved is not None))
    if unreviewed and result["clock_start"]:
        bounds.append(_Bound(as_date(result["hold_due"]), "intolerable" if ended else "held"))
    due, basis = None, "no_start"
    for bound in bounds:
        # Of equal days, the first names the basis.
        if bound.day and (due is None or bound.day < due):
            due, basis = bound.day, bound.basis
    return InForce(months, due, basis, unreviewed)


def _bounds(result: Result, months: int, basis: str, *, is_approved: bool) -> Iterator[_Bound]:
    start, deadline = as_date(result["clock_start"]), as_date(result["latest_due"])
    # First, because on a day that is due for both, a test alone will not do.
    yield _Bound(as_date(result.get("replace_by")), "replacement")
    next_due = None if is_approved else as_date(result.get("next_due"))
    if next_due and not result["interval_stated"]:
        yield _Bound(next_due, "next_due")
        caps: Collection[str] = CAPS
        if result["restarted_on"] is None:
            # The register's date speaks of tests that are not on record. Only the law still counts from installation.
            caps, deadline = ["valve_maximum"], None
        for limit in caps:
            if start and (cap := result["limits"].get(limit)):
                yield _Bound(months_after(start, cap), limit)
    else:
        if start:
            yield _Bound(months_after(start, months), basis)
        yield _Bound(next_due, "next_due")
    yield _Bound(as_date(result.get("not_protecting_since")), "not_protecting")
    yield _Bound(as_date(result.get("repair_due")), "repair")
    yield _Bound(as_date(result.get("statutory_due")), "statutory_rule")
    if start:
        yield _Bound(deadline, "repair" if result["needs_repair"] else "deadline")


def _interval(result: Result, approved: Approved | None, policy: Policy) -> tuple[int, str]:
    if approved:
        months, basis = approved.months, "approved"
    elif result["register_months"]:
        months, basis = result["register_months"], "register"
    else:
        months, basis = policy.fallback_interval_months, "fallback"
    for limit in CAPS:
        if (cap := result["limits"].get(limit)) is not None and cap < months:
            months, basis = cap, limit
    return months, basis


def _has_news(result: Result, approved: Approved | None) -> bool:
    """Whether there is a dangerous outcome, a change or a setting that no approver has had before them."""
    if approved is None:
        return bool(result["triggers"])
    if any(trigger not in approved.triggers for trigger in result["triggers"]):
        return True
    if "set_pressure_barg" not in result or not (approved.set_pressure_barg or approved.vacuum_setting_barg):
        return False
    settings = (
        (result["set_pressure_barg"], approved.set_pressure_barg),
        (result.get("vacuum_setting_barg"), approved.vacuum_setting_barg),
    )
    return not all(math.isclose(now or 0, then or 0, rel_tol=1e-6) for now, then in settings)


def last_deferrable_day(result: Result) -> datetime.date:
    """No deferral may pass the statutory maximum or rule, a repair or an overhaul that is due."""
    last = as_date(result["latest_due"]) or datetime.date.max
    start, maximum = as_date(result["clock_start"]), result["limits"]["valve_maximum"]
    if start and maximum:
        return min(last, months_after(start, maximum))
    return last
