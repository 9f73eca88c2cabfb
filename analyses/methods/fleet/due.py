"""The due date in force. Every list, plan and report gets it from here."""

import datetime
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.relief import Result
from analyses.methods.months import months_after

BASES = {
    "approved": "the approved interval",
    "register": "the register's interval",
    "fallback": "the default interval, as none is given",
    "code": "the code maximum",
    "valve_maximum": "the statutory maximum",
    "held": "the recommendation, which holds until it is reviewed",
    "repair": "the day it failed, as it needs repair",
    "deadline": "the last day that its record supports",
    "no_start": "nothing, as it has no installation date or test",
}


class Approved(NamedTuple):
    months: int
    #: The dangerous outcomes and changes that the approver had before them.
    triggers: Collection[str]


class InForce(NamedTuple):
    months: int
    due: datetime.date | None
    basis: str
    #: A dangerous outcome, process change or design change has not been reviewed.
    unreviewed: bool


@lru_cache(maxsize=1 << 16)
def _after(start: str, months: int) -> datetime.date:
    return months_after(datetime.date.fromisoformat(start), months)


def in_force(result: Result, approved: Approved | None, policy: Policy) -> InForce:
    """Clock start plus the approved interval, or else the register's, or else the default; then every cap on that."""
    if approved:
        months, basis = approved.months, "approved"
    elif result["register_months"]:
        months, basis = result["register_months"], "register"
    else:
        months, basis = policy.fallback_interval_months, "fallback"
    for limit in ("code", "valve_maximum"):
        if (cap := result["limits"][limit]) is not None and cap < months:
            months, basis = cap, limit
    unreviewed = any(not approved or trigger not in approved.triggers for trigger in result["triggers"])
    if result["clock_start"] is None:
        return InForce(months, None, "no_start", unreviewed)
    due = _after(result["clock_start"], months)
    caps = (
        (result["latest_due"], "repair" if result["needs_repair"] else "deadline"),
        (result["hold_due"] if unreviewed else None, "held"),
    )
    for day, cause in caps:
        if day is not None and (cap_date := datetime.date.fromisoformat(day)) < due:
            due, basis = cap_date, cause
    return InForce(months, due, basis, unreviewed)


def last_deferrable_day(result: Result) -> datetime.date:
    """No deferral may pass the statutory maximum, a repair or an overhaul that is due."""
    days = [datetime.date.fromisoformat(result["latest_due"])] if result["latest_due"] else []
    if maximum := result["limits"]["valve_maximum"]:
        days.append(_after(result["clock_start"], maximum))
    return min(days, default=datetime.date.max)
