"""A list of actions as a table, which can be edited and loaded again."""

from collections.abc import Callable

from django.db.models import QuerySet

from analyses.actions.models import Action
from analyses.actions.selectors import with_subjects
from valves.spreadsheets.tables import Sheet

_COLUMNS: dict[str, Callable[[Action], object]] = {
    "tag": lambda action: action.valve and action.valve.tag,
    "failure_mode": lambda action: action.mode and action.mode.name,
    "description": lambda action: action.description,
    "owner": lambda action: action.owner,
    "due": lambda action: action.due,
    "state": lambda action: action.state,
    "reference": lambda action: action.reference,
    "opened_on": lambda action: action.opened_on,
    "trigger": lambda action: action.trigger,
    "event": lambda action: action.event and action.event.kind,
    "event_date": lambda action: action.event and action.event.date,
    "cause": lambda action: action.cause,
    "close_out": lambda action: action.close_out,
    "done_on": lambda action: action.done_on,
    "closed_by": lambda action: action.closed_by,
}


def actions_sheet(actions: QuerySet[Action]) -> Sheet:
    rows = ([value(action) for value in _COLUMNS.values()] for action in with_subjects(actions).iterator())
    return Sheet("Actions", list(_COLUMNS), rows, widths={"description": 60, "close_out": 60})
