"""Keeps actions in step with the record, as each change to it ends and in the same transaction.

It reads from the change log which events were written, so every route is covered without being named, and an event
that was already on record, as at an upgrade, opens nothing.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, cast

from django.db.models import Exists, OuterRef, Q

from analyses.actions.defaults import Defaults
from analyses.actions.edits import Edit, store
from analyses.actions.models import Action, Trigger
from analyses.actions.triggers import BAD_NEWS, RENEWS, TASKS, Call, read_calls
from analyses.intervals.holds.changes import LoggedChange
from analyses.intervals.holds.left_high import left_high_among
from analyses.intervals.policy_versions import current_version
from analyses.methods.fleet import Policy
from valves import changelog
from valves.access import Actor
from valves.bulk import batches
from valves.choices import ServiceStatus
from valves.models import Event, Site
from valves.querying import among

_SYSTEM = Actor.system()


class ActionWatch:
    """One site's part in the open change."""

    def __init__(self, site: Site, first_entry: int) -> None:
        self.site = site
        self.entries = LoggedChange(site, first_entry).entries.filter(object_type=Event._meta.label_lower).order_by()
        self.valve_ids: set[int] = set()

    def settle(self) -> None:
        if not self.entries.exists():
            return
        defaults, policy = Defaults(self.site), current_version(self.site).policy
        for valve_ids in batches(sorted(self.valve_ids)):
            self._settle(valve_ids, defaults, policy)

    def _settle(self, valve_ids: Collection[int], defaults: Defaults, policy: Policy) -> None:
        entries = self.entries.filter(among("valve__pk", valve_ids))
        written = Event.objects.filter(pk__in=entries.values("object_id"))
        # Most of a long history is ruled out here, without being read.
        later = Event.objects.filter(valve=OuterRef("valve"), date__gt=OuterRef("date"), voided=False)
        renewals = later.filter(RENEWS, awaits_sign_off=False)
        may_stand = Q(date__gte=defaults.history_ends) | ~Exists(renewals)
        unanswered = written.filter(may_stand, voided=False, action=None).exclude(valve__status=ServiceStatus.RETIRED)
        candidates = dict(unanswered.filter(BAD_NEWS).values_list("pk", "valve")) | left_high_among(unanswered, policy)
        opened = Action.objects.filter(valve__in=entries.values("valve"), event__isnull=False).exclude(trigger="")
        edits = [Edit(action) for action in opened.select_related("event")]
        if not candidates and not edits:
            return
        followed = {edit.action.valve_id for edit in edits if edit.action.valve_id}
        calls = read_calls({*candidates.values(), *followed}, policy)
        for edit in edits:
            _follow_its_event(edit.action, calls, defaults)
        store(_SYSTEM, edits, "The valve's history changed.")
        new_calls = _worth_an_action([call for pk, call in calls.items() if pk in candidates], defaults)
        store(_SYSTEM, [Edit(_answer_to(call, defaults)) for call in new_calls])


def _worth_an_action(calls: Sequence[Call], defaults: Defaults) -> Iterator[Call]:
    """Each recent call. Of those that are history and still stand, a valve's last dangerous one and last other one."""
    history: dict[tuple[int, bool], Call] = {}
    for call in calls:
        if call.event.date >= defaults.history_ends:
            yield call
        elif call.stands:
            history[call.event.valve_id, call.needs_repair] = call
    yield from history.values()


def _answer_to(call: Call, defaults: Defaults) -> Action:
    return Action(
        site=defaults.site,
        valve_id=call.event.valve_id,
        event_id=call.event.pk,
        trigger=call.trigger.value,
        description=TASKS[call.trigger],
        owner=defaults.owner,
        due=defaults.due(call.trigger),
        opened_on=defaults.today,
    )


def _follow_its_event(action: Action, calls: Mapping[int, Call], defaults: Defaults) -> None:
    """Bring an action into line with an event that may have been voided or corrected."""
    assert action.event
    call = calls.get(action.event.pk)
    if action.event.voided:
        _withdraw(action, f"Its event was voided: {action.event.void_reason}")
    elif call:
        _answer_again(action, call, defaults)
    elif action.trigger != Trigger.FINDING:  # which is known only to the checklist
        _withdraw(action, "The record now shows no failure, or a defect that was mended the same day.")


def _withdraw(action: Action, reason: str) -> None:
    """One that a person has closed or withdrawn stays as they left it."""
    if action.is_open:
        action.withdrawn, action.close_out, action.closed_by = True, reason, _SYSTEM.name


def _answer_again(action: Action, call: Call, defaults: Defaults) -> None:
    """One that has ended opens again if the record ended it, or if a mere defect turns out to be dangerous."""
    now_dangerous = action.trigger == Trigger.OPEN_DEFECT and call.needs_repair
    if action.closed_by == _SYSTEM.name or now_dangerous:
        action.withdrawn, action.done_on, action.close_out, action.closed_by = False, None, "", ""
    if action.is_open and action.trigger != call.trigger:
        if action.description == TASKS.get(action.trigger):
            action.description = TASKS[call.trigger]
        action.trigger = call.trigger.value
        action.due = min(action.due, defaults.due(call.trigger))


def on_valves_changed(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    if change := changelog.open_change():
        key = ActionWatch, site.pk
        if key not in change.watchers:
            change.watchers[key] = ActionWatch(site, changelog.first_entry_at(site))
        cast(ActionWatch, change.watchers[key]).valve_ids.update(valve_ids)
