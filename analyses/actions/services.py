"""Opening, changing and closing actions. None of this writes to a valve or its events, so no due date moves."""

import datetime
from collections.abc import Mapping
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.utils.text import Truncator

from analyses.actions.defaults import Defaults, settings_of
from analyses.actions.edits import Edit
from analyses.actions.models import Action, ActionSettings, Trigger
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import Conflict, check_version, required_reason
from valves.models import Event, Site, Valve

A = TypeVar("A", bound=Action)
DESCRIPTION_LENGTH = 500
_EDITABLE = frozenset({"description", "owner", "due", "reference", "cause", "close_out", "done_on", "withdrawn"})


def open_action(
    actor: Actor,
    valve: Valve,
    description: str,
    *,
    event: Event | None = None,
    trigger: Trigger = Trigger.FINDING,
    owner: str = "",
    due: datetime.date | None = None,
) -> Action:
    """Open an action for what was found on a valve. The owner and the date default to the site's.

    An event has at most one action. If it has one already, that is returned as it is, so a resend is harmless.
    """
    site = valve.site
    actor.require(Role.TECHNICIAN, site)
    with changelog.writing(site):
        if event and (existing := Action.objects.filter(event=event, valve=valve).first()):
            return existing
        defaults = Defaults(site)
        action = Action(
            site=site,
            valve=valve,
            event=event,
            trigger=trigger.value,
            description=Truncator(description).chars(DESCRIPTION_LENGTH),
            owner=owner or defaults.owner,
            due=due or defaults.due(trigger),
            opened_on=defaults.today,
        )
        return changelog.save(actor, action)


def save_action(actor: Actor, action: A, values: Mapping[str, object], version: int | None = None) -> A:
    """Add or change an action. `version` is the one that the editor saw."""
    if action.site_id is None and (subject := action.mode or action.valve):
        action.site = subject.site
    actor.require(Role.ENGINEER, action.site_id)
    with changelog.writing(action.site_id):
        if action.pk:
            action = type(action)._base_manager.get(pk=action.pk)
            check_version("this action", action.version, version)
            action.version += 1
        else:
            action.opened_on = action.opened_on or action.site.today()
        edit = Edit(action)
        apply_values(actor, edit, values)
        return changelog.save(actor, action, action=edit.step)


def apply_values(actor: Actor, edit: Edit, values: Mapping[str, object]) -> None:
    """Change an action in memory. One for a valve ends with a close-out and, if an event opened it, a cause."""
    action = edit.action
    if unknown := values.keys() - _EDITABLE:
        raise ValidationError(dict.fromkeys(sorted(unknown), "This cannot be changed."))
    for name, value in values.items():
        setattr(action, name, value.strip() if isinstance(value, str) else value)
    if action.is_open:
        if action.closed_by == Actor.system().name:
            action.trigger = ""  # the record withdrew it, and would again, so now it is a person's
        action.closed_by = ""
        return
    if edit.was_open:
        action.closed_by = actor.name
    if action.valve_id:
        _require_close_out(action.close_out)
    if not action.withdrawn:
        action.cause = action.known_cause
        if action.trigger and not action.cause:
            raise ValidationError({"cause": "Give the cause before closing the action."})


def close_action(
    actor: Actor,
    action: Action,
    close_out: str,
    *,
    cause: str = "",
    done_on: datetime.date | None = None,
    version: int | None = None,
) -> Action:
    """Say what was done. With no cause given, the action keeps its own or takes its event's."""
    values: dict[str, object] = {"close_out": close_out, "done_on": done_on or action.site.today()}
    if cause:
        values["cause"] = cause
    return _end(actor, action, values, version)


def withdraw_action(actor: Actor, action: Action, reason: str, version: int | None = None) -> Action:
    """It will not be done. It stays on record, with the reason as its close-out."""
    return _end(actor, action, {"close_out": required_reason(reason), "withdrawn": True}, version)


def reopen_action(actor: Actor, action: Action, version: int | None = None) -> Action:
    """Its close-out stays in the change log."""
    return save_action(actor, action, {"close_out": "", "done_on": None, "withdrawn": False}, version)


def save_settings(actor: Actor, site: Site, values: Mapping[str, object]) -> ActionSettings:
    actor.require(Role.ENGINEER, site)
    with changelog.writing(site):
        settings = settings_of(site)
        for name, value in values.items():
            setattr(settings, name, value)
        return changelog.save(actor, settings)


def _require_close_out(close_out: str) -> None:
    if not close_out.strip():
        raise ValidationError({"close_out": "Say what was done, or why nothing will be."})


def _end(actor: Actor, action: Action, values: Mapping[str, object], version: int | None) -> Action:
    actor.require(Role.ENGINEER, action.site_id)
    with changelog.writing(action.site_id):
        if not Action.objects.get(pk=action.pk).is_open:
            raise Conflict("This action is no longer open. Nothing of yours was saved.")
        return save_action(actor, action, values, version)
