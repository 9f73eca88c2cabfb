"""Actions as they stood on a report's day."""

from collections.abc import Sequence
from dataclasses import dataclass

from analyses.actions.models import Action
from analyses.actions.sisters import Sisterhood
from analyses.reports.entries import Entry
from analyses.reports.rewinding import Rewind
from valves.models import Valve


@dataclass(frozen=True)
class ActionEntry:
    action: Action
    #: The tag or failure mode's name that it had on the day.
    subject: str
    #: While it is open, their tags, from the whole site.
    sisters: list[str]


def read_actions(
    rewind: Rewind, entries: Sequence[Entry], modes: dict[int, str], site_valves: Sequence[Valve]
) -> list[ActionEntry]:
    """Those for these valves, and for the failure modes whose names `modes` gives by id. The earliest due first."""
    by_valve = {entry.valve.pk: entry for entry in entries}
    sisterhood, found = None, []
    for action in sorted(rewind(rewind.site.actions.all()), key=lambda action: (action.due, action.pk)):
        if action.mode_id in modes:
            found.append(ActionEntry(action, modes[action.mode_id], []))
        elif action.valve_id in by_valve:
            entry = by_valve[action.valve_id]
            # Its event as it was on the day, and not as the database has it now.
            action.event = next((event for event in entry.events if event.pk == action.event_id), None)
            sisters = []
            if action.is_open:
                sisterhood = sisterhood or Sisterhood(site_valves)
                sisters = [valve.tag for valve in sisterhood.of(entry.valve)]
            found.append(ActionEntry(action, entry.valve.tag, sisters))
    return found
