"""A log that has a row for each lift in service, where the record has one event for each day."""

from collections import defaultdict

from valves.choices import EventKind
from valves.importing.writing.rows import Line
from valves.services.event_checks import EventDraft
from valves.services.lifts import all_together

_LIFT = EventKind.LIFT.value


def join_lifts(batch: list[tuple[Line, EventDraft]]) -> tuple[list[tuple[Line, EventDraft]], list[Line]]:
    """The drafts, with a sheet's lifts of one valve and day counted in the first; and the rows so joined."""
    days: dict[object, list[tuple[Line, EventDraft]]] = defaultdict(list)
    for line, draft in batch:
        if draft.values["kind"] == _LIFT and not line.problems and _is_countable(draft):
            days[line.lines, draft.valve_id, draft.values.get("date")].append((line, draft))
    joined: list[Line] = []
    for (_, first), *others in days.values():
        if others:
            first.values |= all_together([first.values, *(draft.values for _, draft in others)])
            joined += [line for line, _ in others]
    left_out = set(joined)
    return [pair for pair in batch if pair[0] not in left_out] if joined else batch, joined


def _is_countable(draft: EventDraft) -> bool:
    """A row whose count is wrong stays apart, to be refused."""
    count = draft.values.get("lift_count")
    return count is None or (count >= 1 and float(count).is_integer())
