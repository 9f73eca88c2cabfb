"""When a change starts a hold on one valve, and when it ends one. Nothing here reads or writes the database."""

import copy
import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from analyses.intervals.standing import ApprovalInForce, DeferralGranted, StandingFields, standing_of
from analyses.methods.fleet import Policy
from analyses.methods.fleet.due import CAPS
from analyses.methods.fleet.records import Result, as_date, triggers_of
from analyses.methods.months import months_after
from analyses.models import DueState, Hold
from analyses.models.standing import due_state
from valves.choices import DANGEROUS_OUTCOMES, ServiceStatus
from valves.judging import Outlook

_DAY = datetime.timedelta(days=1)


@dataclass
class Position:
    """One state of a valve's record, with the decisions on it."""

    result: Result
    status: str
    policy: Policy
    approval: ApprovalInForce | None
    deferral: DeferralGranted | None
    #: For a valve that is not protecting anything: its result once that is put right.
    result_if_restored: Result | None = None

    @cached_property
    def if_restored(self) -> "Position":
        """Putting a valve right restarts no clock, so it must not bring in a later date that the finding hid."""
        if self.result_if_restored is None:
            return self
        return replace(self, result=self.result_if_restored, result_if_restored=None)

    def standing(self, holds: Sequence[Hold]) -> StandingFields:
        if not holds:
            return self.unheld
        return standing_of(self.result, self.policy, self.approval, self.deferral, holds=holds)

    @cached_property
    def unheld(self) -> StandingFields:
        return standing_of(self.result, self.policy, self.approval, self.deferral)

    def outlook(self, holds: Sequence[Hold], today: datetime.date) -> Outlook:
        standing = self.standing(holds)
        state = due_state(self.status, standing["due"], standing["deferred_to"], today)
        return Outlook(standing["due"], state == DueState.OVERDUE, standing["held"], standing["held_from"])


@dataclass
class ValveChange:
    """One change to one valve."""

    today: datetime.date
    after: Position
    #: The result of the change's new evidence alone, if it had any.
    evidence: Result | None = None
    #: It voided or corrected an event.
    history_edited: bool = False


@dataclass
class HoldChanges:
    """What one change does to one valve's holds."""

    kept: list[Hold] = field(default_factory=list)
    ended: list[tuple[Hold, Hold.Ending]] = field(default_factory=list)
    #: Holds that this change starts, and copies of earlier holds that it brings back or moves earlier.
    started: list[Hold] = field(default_factory=list)
    resumed: list[Hold] = field(default_factory=list)

    @property
    def in_force(self) -> list[Hold]:
        return [*self.kept, *self.resumed, *self.started]

    def add(self, other: "HoldChanges") -> None:
        self.kept += other.kept
        self.ended += other.ended
        self.started += other.started
        self.resumed += other.resumed


def review_holds(change: ValveChange, holds: Sequence[Hold], unsupported: Sequence[Hold] = ()) -> HoldChanges:
    """What becomes of a valve's open `holds`, and of those whose ending rested on evidence that is now gone."""
    changes = HoldChanges()
    for hold in holds:
        if is_released_by(hold, change.evidence) and _is_latest(hold, change):
            changes.ended.append((hold, Hold.Ending.EVIDENCE))
        elif (moved := _moved_back(hold, change)) and _holds_back(moved, change.after):
            changes.ended.append((hold, Hold.Ending.REPLACED))
            changes.resumed.append(moved)
        elif _holds_back(hold, change.after):
            changes.kept.append(hold)
        else:
            changes.ended.append((hold, Hold.Ending.UNDONE))
    changes.resumed += [copy_of(hold) for hold in unsupported if _holds_back(hold, change.after)]
    return changes


def is_released_by(hold: Hold, evidence: Result | None) -> bool:
    """A need for repair ends only with an overhaul. A date ends with anything that restarts the clock."""
    if evidence is None or hold.evidence_after is None:
        return False
    day = _day_that_could_release(hold, evidence)
    return day is not None and day > hold.evidence_after


def _day_that_could_release(hold: Hold, result: Result) -> datetime.date | None:
    return as_date(result["renewed_on"] if hold.needs_repair else result["restarted_on"])


def _is_latest(hold: Hold, change: ValveChange) -> bool:
    """Evidence restarts no clock that runs from a later event, which may be the very one in doubt."""
    if change.evidence is None:
        return False
    return _day_that_could_release(hold, change.evidence) == _day_that_could_release(hold, change.after.result)


def _holds_back(hold: Hold, position: Position) -> bool:
    """Whether the valve would stand better without this hold."""
    free = position.if_restored.unheld
    if hold.kind == Hold.Kind.WITHDRAWN:
        return position.status != ServiceStatus.IN_SERVICE
    if hold.kind == Hold.Kind.SERIAL or (hold.needs_repair and not free["needs_repair"]):
        return True
    if _is_later(free["due"], hold.due):
        return True
    return hold.lapsed_deferral_id is not None and hold.lapsed_deferral_id == free["deferral_id"]


def holds_to_start(
    change: ValveChange, before: Position, earned: Position, holds_before: Sequence[Hold], holds_after: Sequence[Hold]
) -> list[Hold]:
    """For a change that did more than record new evidence. `earned` is `before` with that evidence and nothing else."""
    restored = replace(change, after=change.after.if_restored)
    started = _holds_for(restored, before.if_restored, earned.if_restored, holds_before, holds_after)
    if earned.result_if_restored:
        # The finding itself may have been voided or moved.
        for hold in _holds_for(change, before, earned, holds_before, holds_after):
            if not any(_repeats(hold, other) for other in started):
                started.append(hold)
    return started


def _repeats(hold: Hold, other: Hold) -> bool:
    if hold.kind == Hold.Kind.WITHDRAWN:
        return other.kind == Hold.Kind.WITHDRAWN
    return (hold.kind, hold.due, hold.needs_repair) == (other.kind, other.due, other.needs_repair)


def _holds_for(
    change: ValveChange, before: Position, earned: Position, holds_before: Sequence[Hold], holds_after: Sequence[Hold]
) -> list[Hold]:
    started, was, after = [], earned.standing(holds_before), change.after
    repair = earned.unheld["needs_repair"] and not after.unheld["needs_repair"]
    # A valve that had no date at all may take any.
    if repair or (before.unheld["due"] and _is_later(after.unheld["due"], earned.unheld["due"])):
        hold = _hold_at(earned, repair, before, change)
        if not (is_released_by(hold, change.evidence) and _is_latest(hold, change)):
            started.append(hold)

    if after.deferral and not was["deferral_id"] and after.standing([*holds_after, *started])["deferral_id"]:
        if not started:
            started.append(_hold_at(earned, False, before, change))
            started[0].later_due = after.deferral.deferred_to
        started[0].lapsed_deferral_id, started[0].interval_only = after.deferral.id, False

    if after.status not in (before.status, ServiceStatus.IN_SERVICE):
        state = due_state(before.status, was["due"], was["deferred_to"], change.today)
        if state == DueState.OVERDUE or was["needs_repair"]:
            withdrawal = Hold(kind=Hold.Kind.WITHDRAWN, former_status=before.status)
            withdrawal.due, withdrawal.needs_repair = was["due"], was["needs_repair"]
            started.append(withdrawal)
    return started


def _is_later(date: datetime.date | None, than: datetime.date | None) -> bool:
    """To have no date is later than any."""
    return than is not None and (date is None or date > than)


def _hold_at(earned: Position, repair: bool, before: Position, change: ValveChange) -> Hold:
    months = earned.unheld["interval_months"]
    too_old = _day_before_failure(earned) if repair else _last_day_too_old(before.result, months, change.today)
    return Hold(
        due=earned.unheld["due"],
        later_due=change.after.unheld["due"],
        needs_repair=repair,
        clock_start=earned.unheld["clock_start"],
        interval_months=months,
        interval_only=not repair and _only_the_interval_differs(earned.result, change.after.result),
        evidence_after=too_old,
    )


def _only_the_interval_differs(earlier: Result, later: Result) -> bool:
    return (
        earlier["clock_start"] == later["clock_start"]
        and earlier["as_new"] == later["as_new"]
        and earlier["triggers"] == later["triggers"]
        and earlier["latest_due"] == later["latest_due"]
        and all(earlier["limits"].get(cap) == later["limits"].get(cap) for cap in CAPS)
    )


def _day_before_failure(position: Position) -> datetime.date:
    """An overhaul mends the last failure if it is on that day or later."""
    result = position.result
    days = [trigger.date for trigger in triggers_of(result) if trigger.cause in DANGEROUS_OUTCOMES]
    if repair_due := as_date(result.get("repair_due") or result["latest_due"]):
        days.append(repair_due)
    return max(days) - _DAY


def _last_day_too_old(result: Result, interval_months: int, today: datetime.date) -> datetime.date:
    """Evidence must be later than what the clock ran from, and so recent that the held interval has not run out."""
    run_out = months_after(today, -interval_months) - _DAY
    if result["clock_start"] is None:
        return run_out
    start = datetime.date.fromisoformat(result.get("restarted_on") or result["clock_start"])
    return max(run_out, start if result["last_test_date"] or result.get("restarted_on") else start - _DAY)


def _moved_back(hold: Hold, change: ValveChange) -> Hold | None:
    """If the test that a held date counts from is voided, the held interval counts from the test before."""
    start = change.after.unheld["clock_start"]
    if not (change.history_edited and start and hold.clock_start and hold.interval_months and hold.due):
        return None
    due = months_after(start, hold.interval_months)
    if start >= hold.clock_start or due >= hold.due:
        return None
    moved = copy_of(hold)
    moved.clock_start, moved.due, moved.later_due = start, due, change.after.unheld["due"]
    if not hold.needs_repair:
        moved.evidence_after = _last_day_too_old(change.after.result, hold.interval_months, change.today)
    return moved


def copy_of(hold: Hold) -> Hold:
    """A hold is never reopened or moved in place, so that the days on which each date was in force stay on record."""
    again = copy.copy(hold)
    again.pk, again.ended_at, again.ending, again.first_evidence = None, None, "", None
    if again.status != Hold.Status.REJECTED:
        again.status = Hold.Status.PROPOSED
    return again
