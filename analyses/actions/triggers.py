"""Which of a valve's events call for an action, and which of those have been dealt with since."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from django.db.models import BooleanField, Case, Q, Value, When

from analyses.actions.models import Trigger
from analyses.intervals.holds.left_high import left_high_among
from analyses.methods.fleet import Policy
from valves.choices import DANGEROUS_OUTCOMES, EventKind, Outcome
from valves.event_queries import INCLUDES_OVERHAUL, RESTARTS_CLOCK, TRIED_TO_OPEN
from valves.kinds import PROOF_TEST_KINDS, TEST_KINDS
from valves.models import Event
from valves.querying import among
from valves.same_day import came_after_overhaul

_DEFECTS = frozenset({Outcome.LIFTED_LOW.value, Outcome.LEAKED.value, Outcome.FAILED_OTHER.value})
FAILED_OUTCOMES = DANGEROUS_OUTCOMES | _DEFECTS
#: Any event that may call for an action by what it found. One may also by how it left the valve.
BAD_NEWS = Q(outcome__in=FAILED_OUTCOMES) | Q(reseated=False) | Q(not_protecting=True)
#: The valve is as new afterwards or, if it awaits sign-off, will be.
RENEWS = Q(kind__in=[EventKind.OVERHAUL, EventKind.DESIGN_CHANGE]) | (Q(kind__in=TEST_KINDS) & INCLUDES_OVERHAUL)
#: It says more than that the seat leaked. A partial stroke says so only where it fails.
_SHOWS_WHETHER_IT_WORKS = Q(outcome__in=DANGEROUS_OUTCOMES) | (Q(kind__in=PROOF_TEST_KINDS) & TRIED_TO_OPEN)
#: What an action is first asked to do. An engineer may reword it.
TASKS: dict[str, str] = {
    Trigger.REPEATED_FAILURE: "Review the design and service: two of the last three tests were dangerous failures.",
    Trigger.DANGEROUS: "Find the cause, and stop it happening again here or on sister valves.",
    Trigger.LEFT_HIGH: "Reset the valve to its target, and find out why it was left high.",
    Trigger.NOT_PROTECTING: "Restore the protection today, and find out how it was lost.",
    Trigger.OPEN_DEFECT: "Repair the valve, and find the cause.",
}


class Step(NamedTuple):
    """One event of a valve's history."""

    pk: int
    valve_id: int
    date: datetime.date
    kind: str
    outcome: str
    reseated: bool | None
    not_protecting: bool
    restored: bool
    awaits_sign_off: bool
    renews: bool
    restarts_clock: bool
    shows_whether_it_works: bool
    after_that_days_overhaul: bool

    @property
    def dangerous(self) -> bool:
        return self.outcome in DANGEROUS_OUTCOMES

    @property
    def place(self) -> tuple[datetime.date, int, int]:
        """Within a day what was found comes before the overhaul, unless it is known to have come after."""
        if self.kind in (EventKind.OVERHAUL, EventKind.DESIGN_CHANGE):
            return self.date, 1, self.pk
        return self.date, 2 if self.after_that_days_overhaul and not self.renews else 0, self.pk


class Call(NamedTuple):
    """An event that calls for an action."""

    event: Step
    trigger: Trigger
    #: Nothing in the record has put it right or overtaken it.
    stands: bool

    @property
    def needs_repair(self) -> bool:
        return self.event.dangerous or self.trigger == Trigger.LEFT_HIGH


def read_calls(valve_ids: Collection[int], policy: Policy) -> dict[int, Call]:
    """By the event's id, and for each valve in order of date."""
    events = Event.objects.filter(among("valve__pk", valve_ids), voided=False)
    left_high = left_high_among(events, policy).keys()
    events = events.annotate(
        renews=_flag(RENEWS),
        restarts_clock=_flag(RESTARTS_CLOCK),
        shows_whether_it_works=_flag(_SHOWS_WHETHER_IT_WORKS),
        after_that_days_overhaul=Case(When(BAD_NEWS, then=came_after_overhaul()), default=Value(False)),
    )
    histories: dict[int, list[Step]] = defaultdict(list)
    for step in map(Step._make, events.order_by().values_list(*Step._fields)):
        histories[step.valve_id].append(step)
    calls = {}
    for history in histories.values():
        history.sort(key=lambda step: step.place)
        calls.update({call.event.pk: call for call in _calls_in(history, left_high)})
    return calls


def _flag(condition: Q) -> Case:
    return Case(When(condition, then=True), default=False, output_field=BooleanField())


def _calls_in(history: Sequence[Step], left_high: Collection[int]) -> Iterator[Call]:
    #: For each test since the design last changed, whether it was dangerous.
    tests: list[bool] = []
    for position, step in enumerate(history):
        if step.kind == EventKind.DESIGN_CHANGE:
            tests = []
        if step.shows_whether_it_works and (step.dangerous or not step.awaits_sign_off):
            tests.append(step.dangerous)
        if call := _call_of(
            step, history[position + 1 :], repeated=sum(tests[-3:]) >= 2, left_high=step.pk in left_high
        ):
            yield call


def _call_of(step: Step, later: Sequence[Step], *, repeated: bool, left_high: bool) -> Call | None:
    """The first rule that applies."""
    if not (left_high or step.not_protecting or step.outcome in FAILED_OUTCOMES or step.reseated is False):
        return None
    counted = [each for each in later if not each.awaits_sign_off]
    mended = (step.renews and not left_high) or any(each.renews for each in counted)
    overtaken = any(each.restarts_clock for each in counted)
    if step.not_protecting:
        restored = step.restored or any(each.restored for each in later)
        return Call(step, Trigger.NOT_PROTECTING, stands=not restored and not overtaken)
    if step.dangerous and repeated:
        return Call(step, Trigger.REPEATED_FAILURE, stands=not mended or not overtaken)
    if step.dangerous:
        return Call(step, Trigger.DANGEROUS, stands=not mended)
    if left_high:
        return Call(step, Trigger.LEFT_HIGH, stands=not mended)
    if step.renews or any(each.renews and each.date == step.date for each in later):
        return None  # a defect that was mended as it was found
    return Call(step, Trigger.OPEN_DEFECT, stands=not mended and not overtaken)
