"""What is being done about failures, and what was done."""

from collections.abc import Sequence

from analyses.actions.models import Action, State
from analyses.methods.months import months_after
from analyses.reports.actions import ActionEntry
from analyses.reports.content.cells import TAG_SHARE, finding_text
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import WORKBOOK_ONLY, ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Block, Cell, Facts, Heading, Highlighted
from valves.models import Event

SISTERS_NAMED = 6
_NUMBER = ListColumn[ActionEntry]("No.", lambda row: str(row.action.pk), 0.45)
_SUBJECT = ListColumn[ActionEntry]("For", lambda row: row.subject, TAG_SHARE)
_TASK = ListColumn[ActionEntry]("Action", lambda row: row.action.description, 3)
_OWNER = ListColumn[ActionEntry]("Owner", lambda row: row.action.owner, 1.3)
_DUE = ListColumn[ActionEntry]("Due", lambda row: row.action.due, 1.05)
_CAUSE = ListColumn[ActionEntry]("Cause", lambda row: row.action.cause_label, 1.3)
_REFERENCE = ListColumn[ActionEntry]("Reference", lambda row: row.action.reference, WORKBOOK_ONLY)
_OPENED_ON = ListColumn[ActionEntry]("Opened on", lambda row: row.action.opened_on, WORKBOOK_ONLY)


def open_actions(record: Record) -> list[ActionEntry]:
    return [row for row in record.actions if row.action.is_open]


def late_actions(record: Record) -> list[ActionEntry]:
    return [row for row in record.actions if row.action.state_on(record.day) == State.OVERDUE]


def section(record: Record) -> Section | None:
    if not record.actions:
        return None
    return Section("Corrective actions", [_open(record), _ended(record)], wide=True)


def _open(record: Record) -> Listing:
    columns = [
        _NUMBER,
        _SUBJECT,
        _origin_column(record),
        _TASK,
        _CAUSE,
        _OWNER,
        _DUE,
        ListColumn[ActionEntry]("State", lambda row: state_cell(record, row.action), 0.6),
        ListColumn[ActionEntry]("Sister valves", lambda row: _some_of(row.sisters), 2.4),
        _OPENED_ON,
        _REFERENCE,
    ]
    note = "Sister valves have the same make, model and service, and may share the fault."
    return Listing.of("Open actions", columns, open_actions(record), empty="No action is open.", note=note)


def _ended(record: Record) -> Listing:
    columns = [
        _NUMBER,
        _SUBJECT,
        _origin_column(record),
        ListColumn[ActionEntry]("Action", _TASK.value, 2.4),
        _CAUSE,
        ListColumn[ActionEntry]("Close-out", lambda row: row.action.close_out, 3),
        _DUE,
        ListColumn[ActionEntry]("State", lambda row: state_cell(record, row.action), 1.05),
        ListColumn[ActionEntry]("By", lambda row: row.action.closed_by, 1.1),
        ListColumn[ActionEntry]("Owner", _OWNER.value, WORKBOOK_ONLY),
        _OPENED_ON,
        _REFERENCE,
    ]
    since = months_after(record.day, -12)
    ended = [row for row in record.actions if not row.action.is_open and (row.action.done_on or row.action.due) > since]
    return Listing.of(
        "Closed actions",
        columns,
        ended,
        empty="No action was closed in the last 12 months.",
        note="Those closed in the last 12 months, and those withdrawn that were due since then. "
        "Closing an action moves no due date.",
    )


def of_valve(record: Record, entry: Entry) -> list[Block]:
    """For a dossier."""
    rows = [row for row in record.actions if row.action.valve_id == entry.valve.pk]
    if not rows:
        return []
    columns = [
        _origin_column(record),
        _TASK,
        _OWNER,
        ListColumn[ActionEntry]("Due", _DUE.value, 1.4),
        ListColumn[ActionEntry]("State", lambda row: state_cell(record, row.action), 1.4),
        _CAUSE,
        ListColumn[ActionEntry]("Close-out", lambda row: row.action.close_out, 2.5),
    ]
    return Listing.of("Corrective actions", columns, rows).blocks(record.wording, level=3)


def of_event(record: Record, event: Event) -> list[Block]:
    """For a certificate."""
    action = next((row.action for row in record.actions if row.action.event_id == event.pk), None)
    if action is None:
        return []
    facts: list[tuple[str, Cell]] = [
        (f"Action {action.pk}", action.description),
        ("Owner", f"{action.owner}, due {record.wording.day(action.due)}"),
        ("State", state_cell(record, action)),
    ]
    if action.cause:
        facts.append(("Cause found", action.cause_label))
    if not action.is_open:
        facts.append(("Close-out", f"{action.close_out} ({action.closed_by})"))
    return [Heading("Corrective action", 2), Facts(facts, across=1)]


def state_cell(record: Record, action: Action) -> Cell:
    state = action.state_on(record.day)
    if state == State.DONE:
        return f"{state.label} {record.wording.day(action.done_on)}"
    return Highlighted(state.label, "bad") if state == State.OVERDUE else state.label


def _origin_column(record: Record) -> ListColumn[ActionEntry]:
    def origin(row: ActionEntry) -> str:
        event = row.action.event
        if event is None:
            return row.action.origin
        return f"{row.action.origin}\n{finding_text(event)}, {record.wording.day(event.date)}"

    return ListColumn("Opened by", origin, 2.2)


def _some_of(tags: Sequence[str]) -> str:
    named = ", ".join(tags[:SISTERS_NAMED])
    return f"{named} and {len(tags) - SISTERS_NAMED:,} more" if len(tags) > SISTERS_NAMED else named
