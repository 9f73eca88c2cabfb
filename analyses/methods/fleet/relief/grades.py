"""Bond's inspection grade: what one event does to it, and why."""

from enum import IntEnum

import numpy as np

from analyses.methods.api581 import EFFECTIVENESS
from analyses.methods.arrays import Flags, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.relief.clocks import Clocks
from analyses.methods.fleet.relief.defaults import grade_table
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, OVERHAUL, PROCESS_CHANGE, Fleet
from analyses.methods.fleet.relief.outcomes import Outcome, is_dangerous, is_failure


class Reason(IntEnum):
    """Why an event left the grade where it did."""

    PROCESS_CHANGE = 0
    DESIGN_CHANGE = 1
    DANGEROUS = 2
    DEFECT = 3
    UNTESTED_OVERHAUL = 4
    NO_EFFECT = 5
    WEAK_METHOD = 6
    SHORT_RUN = 7
    FIRST_PASS = 8
    TOP_GRADE = 9
    STREAK_BROKEN = 10
    CONCERN = 11
    SECOND_PASS = 12
    UNPROVEN = 13
    PROVEN = 14
    UNSIGNED = 15


REASON_TEXT = {
    Reason.PROCESS_CHANGE: "The process changed, so earlier tests no longer vouch for it.",
    Reason.DESIGN_CHANGE: "A valve of another design was fitted.",
    Reason.DANGEROUS: "It failed dangerously: stuck, or lifting high.",
    Reason.DEFECT: "It failed, though not dangerously, which ends its run of passes.",
    Reason.UNTESTED_OVERHAUL: "It was overhauled with no as-found test, which ends its run of passes.",
    Reason.NO_EFFECT: "This says nothing of whether it would open.",
    Reason.WEAK_METHOD: "It passed, but by a method too weak to count.",
    Reason.SHORT_RUN: "It passed, but after too short a run to count.",
    Reason.FIRST_PASS: "It passed a thorough test after a long enough run.",
    Reason.TOP_GRADE: "It passed, and already holds the top grade.",
    Reason.STREAK_BROKEN: "It passed; promotion needs two passes in a row.",
    Reason.CONCERN: "It passed, but a concern was noted.",
    Reason.SECOND_PASS: "It passed twice in a row, with no concern.",
    Reason.UNPROVEN: "It passed, but grade 3 needs nearly a full grade 2 run, and long service.",
    Reason.PROVEN: "It passed again after a full grade 2 run, with long service and no concern.",
    Reason.UNSIGNED: "It earns nothing until a second person signs it off.",
}
#: A pass that counts leaves the streak of passes unbroken, whether or not it promotes.
COUNTING_REASONS = (
    Reason.FIRST_PASS,
    Reason.TOP_GRADE,
    Reason.STREAK_BROKEN,
    Reason.CONCERN,
    Reason.SECOND_PASS,
    Reason.UNPROVEN,
    Reason.PROVEN,
)
#: These leave the streak as it was. Any reason in neither list breaks it.
NEUTRAL_REASONS = (Reason.NO_EFFECT, Reason.WEAK_METHOD, Reason.SHORT_RUN, Reason.UNSIGNED)
#: What each reason adds to the grade.
_STEP = np.zeros(len(Reason), dtype=np.int64)
_STEP[[Reason.FIRST_PASS, Reason.SECOND_PASS, Reason.PROVEN]] = 1
_STEP[Reason.DANGEROUS] = -1
_STEP[[Reason.PROCESS_CHANGE, Reason.DESIGN_CHANGE]] = -3


def is_thorough(effectiveness: Ints) -> Flags:
    return (effectiveness == EFFECTIVENESS.index("A")) | (effectiveness == EFFECTIVENESS.index("B"))


def next_grade(
    fleet: Fleet, clocks: Clocks, policy: Policy, at: Ints, grade: Ints, streak: Flags
) -> tuple[Ints, Flags, Ints]:
    """The grade, streak and reason after the events `at`, given the grade and streak before them."""
    kind, outcome, proven = fleet.events.kind[at], clocks.outcome[at], clocks.proven_months[at]
    allowed = grade_table(policy)[fleet.rating[fleet.events.valve[at]], grade]
    untested = outcome == Outcome.NOT_TESTED
    unproven = (proven < np.round(policy.grade_3_share * allowed, 6)) | (
        clocks.service_months[at] < policy.grade_3_service_months
    )
    # The first that applies is the reason.
    rules = {
        Reason.PROCESS_CHANGE: kind == PROCESS_CHANGE,
        Reason.DESIGN_CHANGE: kind == DESIGN_CHANGE,
        Reason.DANGEROUS: is_dangerous(outcome),
        Reason.DEFECT: is_failure(outcome),
        Reason.UNSIGNED: fleet.events.unsigned[at] & (kind != OVERHAUL),
        Reason.UNTESTED_OVERHAUL: (kind == OVERHAUL) | (untested & clocks.renews[at]),
        Reason.NO_EFFECT: untested,
        Reason.WEAK_METHOD: ~is_thorough(clocks.effectiveness[at]),
        Reason.SHORT_RUN: proven < np.round(policy.counting_share * allowed, 6),
        Reason.FIRST_PASS: grade == 0,
        Reason.TOP_GRADE: grade == 3,
        Reason.STREAK_BROKEN: ~streak,
        Reason.CONCERN: fleet.events.concern[at],
        Reason.SECOND_PASS: grade == 1,
        Reason.UNPROVEN: unproven,
    }
    reason = np.select(list(rules.values()), list(map(int, rules)), int(Reason.PROVEN))
    streak = np.isin(reason, COUNTING_REASONS) | (streak & np.isin(reason, NEUTRAL_REASONS))
    return np.maximum(grade + _STEP[reason], 0), streak, reason
