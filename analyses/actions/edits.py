"""Many actions written and logged at once, as an import needs."""

from collections.abc import Sequence

from analyses.actions.models import Action
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, defaults_of, fields_of, insert_dicts, update_dicts


class Edit:
    """An action, new or stored, with the values that it had before it is changed."""

    def __init__(self, action: Action) -> None:
        self.action = action
        self.old = _row_of(action) if action.pk else None
        self.was_open = action.is_open

    @property
    def changes_anything(self) -> bool:
        return self.old != _row_of(self.action)

    @property
    def step(self) -> str:
        """The change log's word for it."""
        if self.old is None:
            return "created"
        if self.was_open == self.action.is_open:
            return "changed"
        if self.action.is_open:
            return "reopened"
        return "withdrawn" if self.action.withdrawn else "closed"


def store(actor: Actor, edits: Sequence[Edit], reason: str = "") -> None:
    """The caller holds the site's lock, and has checked the actor's role and the values."""
    edits = [edit for edit in edits if edit.changes_anything]
    rows = [_row_of(edit.action) for edit in edits]
    update_dicts(
        Action, list(defaults_of(Action)), [row | {"version": row["version"] + 1} for row in rows if row["id"]]
    )
    insert_dicts(Action, [row for row in rows if not row["id"]])
    changes = [
        changelog.change_of(Action, edit.action.log_scope(), edit.old, row, edit.step)
        for edit, row in zip(edits, rows, strict=True)
    ]
    changelog.append(actor, changes, reason)


def _row_of(action: Action) -> Row:
    return {name: getattr(action, name) for name in fields_of(Action)}
