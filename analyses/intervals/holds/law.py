"""Holds on the terms of a statutory rule. Nothing here reads or writes the database.

A term that is taken off a valve goes on applying until an approver accepts that, even where it does not set today's due
date. New evidence does not end such a hold. It only starts the term again.
"""

import datetime
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyses.intervals.holds.rules import HoldChanges, copy_of
from analyses.methods.fleet import Policy
from analyses.methods.fleet.records import Result, Snapshot, as_date
from analyses.methods.fleet.statute import rule_named
from analyses.methods.months import months_after
from analyses.models import Hold
from valves.choices import EventKind

_REPLACES = (EventKind.OVERHAUL, EventKind.DESIGN_CHANGE)


class Term(NamedTuple):
    """How long the law allows until the next test, or the next replacement."""

    months: int | None = None
    each_calendar_year: bool = False

    def last_day(self, start: datetime.date | None) -> datetime.date | None:
        if start is None:
            return None
        by_months = months_after(start, self.months) if self.months else None
        by_the_year = datetime.date(start.year + 1, 12, 31) if self.each_calendar_year else None
        return min(filter(None, [by_months, by_the_year]), default=None)

    def is_laxer_than(self, other: "Term") -> bool:
        longer = other.months is not None and (self.months is None or self.months > other.months)
        return longer or (other.each_calendar_year and not self.each_calendar_year)


class Duty(NamedTuple):
    """One term as it applies to one state of a valve's record."""

    term: Term
    #: The day that it counts from, where the record gives one.
    start: datetime.date | None
    due: datetime.date | None


#: By the kind of hold that would keep each.
Duties = dict[str, Duty]


def duties_of(snapshot: Snapshot, result: Result, policy: Policy) -> Duties:
    rule = rule_named(snapshot.get("statutory_rule"), policy)
    testing = Term(rule.months, rule.each_calendar_year) if rule else Term()
    tested = as_date(result.get("restarted_on") or result["clock_start"])
    replaced = [e["date"] for e in snapshot["events"] if e["kind"] in _REPLACES and not e.get("awaits_sign_off")]
    fitted = as_date(max(replaced, default=snapshot.get("installed")))
    return {
        Hold.Kind.RULE: Duty(testing, tested, testing.last_day(tested)),
        Hold.Kind.REPLACEMENT: Duty(
            Term(rule.replace_months if rule else None), fitted, as_date(result.get("replace_by"))
        ),
    }


def holds_to_start(earned: Duties, after: Duties, later_due: datetime.date | None) -> Iterator[Hold]:
    """For each term that a change drops or lengthens, and for a replacement that it puts off.

    A test that is put off needs no hold here: the next test settles that, as it does any other later date.
    """
    for kind, was in earned.items():
        put_off = kind == Hold.Kind.REPLACEMENT and _is_put_off(after[kind], was.due)
        if put_off or after[kind].term.is_laxer_than(was.term):
            yield Hold(
                kind=kind,
                due=was.due,
                later_due=later_due,
                clock_start=was.start,
                interval_months=was.term.months,
                each_calendar_year=was.term.each_calendar_year,
            )


def is_kept_by(hold: Hold, by_law: Sequence[Hold]) -> bool:
    """Whether a hold on a mere date would repeat one of these, so that an approver was asked twice."""
    only_a_date = hold.kind == Hold.Kind.LATER and not hold.needs_repair and hold.lapsed_deferral_id is None
    return only_a_date and any(other.due == hold.due for other in by_law)


def review_holds(
    holds: Sequence[Hold], unsupported: Sequence[Hold], after: Duties, evidence: Duties | None
) -> HoldChanges:
    """What becomes of a valve's open `holds`, and of those that evidence started again and that is now gone."""
    changes = HoldChanges()
    for hold in holds:
        now = after[hold.kind]
        if is_started_again_by(hold, evidence) and evidence and evidence[hold.kind].start == now.start:
            changes.ended.append((hold, Hold.Ending.EVIDENCE))
            _resume(changes, _counted_from(hold, now.start), now)
        elif not _holds_back(hold, now):
            changes.ended.append((hold, Hold.Ending.UNDONE))
        elif now.start and (hold.due is None or (hold.clock_start and now.start < hold.clock_start)):
            changes.ended.append((hold, Hold.Ending.REPLACED))
            _resume(changes, _counted_from(hold, now.start), now)
        else:
            changes.kept.append(hold)
    for hold in unsupported:
        _resume(changes, copy_of(hold), after[hold.kind])
    return changes


def is_started_again_by(hold: Hold, evidence: Duties | None) -> bool:
    start = evidence[hold.kind].start if evidence else None
    return start is not None and (hold.clock_start is None or start > hold.clock_start)


def _resume(changes: HoldChanges, hold: Hold, now: Duty) -> None:
    same = [other for other in changes.in_force if (other.change, other.kind) == (hold.change, hold.kind)]
    if _holds_back(hold, now) and not any(other.due == hold.due for other in same):
        changes.resumed.append(hold)


def _term_of(hold: Hold) -> Term:
    return Term(hold.interval_months, hold.each_calendar_year)


def _holds_back(hold: Hold, now: Duty) -> bool:
    return now.term.is_laxer_than(_term_of(hold)) or _is_put_off(now, hold.due)


def _is_put_off(duty: Duty, day: datetime.date | None) -> bool:
    return day is not None and (duty.due is None or duty.due > day)


def _counted_from(hold: Hold, start: datetime.date | None) -> Hold:
    moved = copy_of(hold)
    moved.clock_start, moved.due, moved.later_due = start, _term_of(hold).last_day(start), None
    return moved
