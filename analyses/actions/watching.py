"""Keeps actions in step with the record, as each change to it ends and in the same transaction.

It reads from the change log which events were written, so every route is covered without being named, and an event
that was already on record, as at an upgrade, opens nothing.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, cast

from django.db.models import Exists, OuterRef, Q

from analyses.actions.defaults import Defaults
from analyses.actions.models import Action, Trigger
from analyses.actions.triggers import BAD_NEWS, RENEWS, TASKS, Call, read_calls
from analyses.intervals.holds.changes import LoggedChange
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches, defaults_of, insert_dicts, update_dicts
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
        defaults = Defaults(self.site)
        for valve_ids in batches(sorted(self.valve_ids)):
            self._settle(valve_ids, defaults)

    def _settle(self, valve_ids: Collection[int], defaults: Defaults) -> None:
        entries = self.entries.filter(among("valve__pk", valve_ids))
        written = Event.objects.filter(pk__in=entries.values("object_id"))
        # Most of a long history is ruled out here, without being read.
        renewals = Event.objects.filter(RENEWS, valve=OuterRef("valve"), date__gt=OuterRef("date"), voided=False)
        may_stand = Q(date__gte=defaults.history_ends) | ~Exists(renewals)
        unanswered = written.filter(BAD_NEWS, may_stand, voided=False, action=None)
        candidates = dict(unanswered.exclude(valve__status=ServiceStatus.RETIRED).values_list("pk", "valve"))
        opened = Action.objects.filter(valve__in=entries.values("valve"), event__isnull=False).exclude(trigger="")
        actions: list[Row] = list(opened.values())
        if not candidates and not actions:
            return
        calls = read_calls({*candidates.values(), *(action["valve_id"] for action in actions)})
        self._follow(actions, calls, defaults)
        self._open([call for pk, call in calls.items() if pk in candidates], defaults)

    def _open(self, calls: Sequence[Call], defaults: Defaults) -> None:
        rows = []
        for call in _worth_an_action(calls, defaults):
            values = {
                "site_id": self.site.pk,
                "valve_id": call.event.valve_id,
                "event_id": call.event.pk,
                "trigger": call.trigger.value,
                "description": TASKS[call.trigger],
                "owner": defaults.owner,
                "due": defaults.due(call.trigger),
                "opened_on": defaults.today,
            }
            rows.append(defaults_of(Action) | values)
        if rows:
            insert_dicts(Action, rows)
            changelog.append(_SYSTEM, [self._change(None, row, "opened") for row in rows])

    def _follow(self, actions: Sequence[Row], calls: dict[int, Call], defaults: Defaults) -> None:
        """Bring actions into line with events that were voided or corrected."""
        voided = Event.objects.filter(voided=True, action__in=[action["id"] for action in actions])
        void_reasons = dict(voided.values_list("pk", "void_reason"))
        rows, changes = [], []
        for old in actions:
            event_id = old["event_id"]
            if event_id in void_reasons:
                new = _withdrawn(old, f"Its event was voided: {void_reasons[event_id]}")
            elif event_id in calls:
                new = _as_called_for(old, calls[event_id], defaults)
            elif old["trigger"] in TASKS:
                new = _withdrawn(old, "The record was changed, and its event no longer calls for an action.")
            else:
                continue  # a visual check's findings are known only to its checklist
            if new != old:
                rows.append(new | {"version": old["version"] + 1})
                changes.append(self._change(old, new, _step_between(old, new)))
        if rows:
            update_dicts(Action, list(defaults_of(Action)), rows)
            changelog.append(_SYSTEM, changes, "The valve's history changed.")

    def _change(self, old: Row | None, new: Row, step: str) -> changelog.Change | None:
        return changelog.change_of(Action, (self.site.pk, new["valve_id"]), old, new, step)


def _worth_an_action(calls: Sequence[Call], defaults: Defaults) -> Iterator[Call]:
    """Each recent call. Of those that are history, only a valve's last of each kind, and only if it still stands."""
    history: dict[tuple[int, bool], Call] = {}
    for call in calls:
        if call.event.date >= defaults.history_ends:
            yield call
        elif call.stands:
            history[call.event.valve_id, call.event.dangerous] = call
    yield from history.values()


def _is_open(action: Row) -> bool:
    return not (action["done_on"] or action["withdrawn"])


def _withdrawn(action: Row, reason: str) -> Row:
    """One that a person has closed or withdrawn stays as they left it."""
    if not _is_open(action):
        return action
    return action | {"withdrawn": True, "close_out": reason, "closed_by": _SYSTEM.name}


def _as_called_for(action: Row, call: Call, defaults: Defaults) -> Row:
    """An action that has ended opens again if the record ended it, or if a defect turns out to be dangerous."""
    changed = call.trigger != action["trigger"] and action["trigger"] in TASKS
    if not _is_open(action):
        now_dangerous = changed and action["trigger"] == Trigger.OPEN_DEFECT
        if action["closed_by"] != _SYSTEM.name and not now_dangerous:
            return action
        action = action | {"withdrawn": False, "done_on": None, "close_out": "", "closed_by": ""}
    if changed:
        action = action | {"trigger": call.trigger.value, "due": min(action["due"], defaults.due(call.trigger))}
    if action["description"] in TASKS.values():
        action = action | {"description": TASKS[call.trigger]}
    return action


def _step_between(old: Row, new: Row) -> str:
    if _is_open(old) == _is_open(new):
        return "changed"
    return "reopened" if _is_open(new) else "withdrawn"


def on_valves_changed(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    if change := changelog.open_change():
        key = ActionWatch, site.pk
        if key not in change.watchers:
            change.watchers[key] = ActionWatch(site, changelog.first_entry_at(site))
        cast(ActionWatch, change.watchers[key]).valve_ids.update(valve_ids)
