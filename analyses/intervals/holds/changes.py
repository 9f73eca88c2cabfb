"""What a change did to each valve, read from its stretch of the change log."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import orjson
from django.db.models import QuerySet
from django.utils.text import Truncator, capfirst

from analyses.intervals.holds.evidence import NewEvents, sort_events
from analyses.methods.text import count, value_text
from valves import changelog
from valves.bulk import Row, fields_of
from valves.importing.models import Import
from valves.models import ChangeRecord, Equipment, Event, Site, Valve
from valves.querying import among
from valves.signals import HARMLESS_FIELDS

_MODELS: dict[str, type[Valve | Equipment | Event]] = {
    model._meta.label_lower: model for model in (Valve, Equipment, Event)
}
_VALVE, _, _EVENT = _MODELS
_RECORDING = ("created", "completed", "signed_off")
_UNSAID = HARMLESS_FIELDS | {"next_due_after", "assumed_start"}
_MOST_LINES = 8


class Account(NamedTuple):
    """Who changed a valve, why, and what they changed."""

    by: str
    reason: str
    what: str


@dataclass
class Effects:
    """What a change did to some valves."""

    #: Valves to which it did something other than record new evidence.
    edited: set[int] = field(default_factory=set)
    #: Those of them with an event that was voided or corrected.
    history_edited: set[int] = field(default_factory=set)
    events: NewEvents = field(default_factory=NewEvents)


class LoggedChange:
    """The entries of one site's log from `first_entry` on."""

    def __init__(self, site: Site, first_entry: int) -> None:
        self.site, self._from = site, first_entry
        change = changelog.open_change()
        self._import_id = change.import_id if change else None
        self.entries = ChangeRecord.objects.filter(site=site.pk, pk__gte=first_entry).order_by("pk")

    @property
    def first_entry(self) -> int:
        """The number by which the change is known. Numbers that other sites took may lie before it."""
        return self.entries.values_list("pk", flat=True).first() or 0

    def import_id(self) -> int | None:
        """The import that is making this change, if any."""
        return self._import_id

    def last_entry(self) -> str | None:
        """The hash of the latest entry that could bear on a date. While it stays the same, so does the change."""
        bearing = self.entries.exclude(object_type=Import._meta.label_lower)
        return bearing.values_list("hash", flat=True).last()

    def _about(self, valve_ids: Collection[int]) -> QuerySet[ChangeRecord]:
        # Without the site, so that SQLite goes by the valves and not through the whole change.
        return ChangeRecord.objects.filter(among("valve__pk", valve_ids), pk__gte=self._from).order_by("pk")

    def effects_on(self, valve_ids: Collection[int]) -> Effects:
        effects = Effects()
        recorded: set[int] = set()
        rows = self._about(valve_ids).values_list("valve_id", "object_type", "object_id", "action", "before")
        for valve_id, object_type, pk, action, before in rows:
            if object_type == _EVENT and action in _RECORDING and pk:
                recorded.add(pk)
            elif object_type in _MODELS and not (before and HARMLESS_FIELDS.issuperset(orjson.loads(before))):
                effects.edited.add(valve_id)
                if object_type == _EVENT:
                    effects.history_edited.add(valve_id)
        effects.events = sort_events(self.site, recorded)
        effects.edited.update(effects.events.others)
        return effects

    def accounts_of(self, valve_ids: Collection[int], effects: Effects) -> dict[int, Account]:
        if not valve_ids:
            return {}
        entries = [entry for entry in self._about(valve_ids) if entry.object_type in _MODELS]
        edited_events = [e.object_id for e in entries if e.object_type == _EVENT and e.action not in _RECORDING]
        events = Event.objects.in_bulk(edited_events)
        signed: dict[int, tuple[str, str]] = {}
        lines: dict[int, list[str]] = defaultdict(list)
        for entry in entries:
            assert entry.valve_id
            signed.setdefault(entry.valve_id, (entry.actor, entry.reason))
            if entry.object_type != _EVENT:
                lines[entry.valve_id] += _record_lines(entry)
            elif entry.action not in _RECORDING:
                lines[entry.valve_id].append(self._event_line(entry, events[entry.object_id]))
        return {
            pk: Account(actor, reason, _shortened(lines[pk] + effects.events.others.get(pk, [])))
            for pk, (actor, reason) in signed.items()
        }

    def _event_line(self, entry: ChangeRecord, event: Event) -> str:
        name = f"{event.get_kind_display()} of {self.site.date_text(event.date)}"
        if entry.action == "voided":
            return f"{name} ({event.get_outcome_display().lower()}) voided" if event.outcome else f"{name} voided"
        return f"{name} {entry.action}. {'; '.join(_differences(entry))}".strip()


def _record_lines(entry: ChangeRecord) -> list[str]:
    if entry.object_type == _VALVE:
        return _differences(entry)
    if entry.action in ("created", "removed"):
        return [f"Protected item {'added' if entry.action == 'created' else 'removed'}"]
    return [f"Protected item. {line}" for line in _differences(entry)]


def _differences(entry: ChangeRecord) -> list[str]:
    fields, old, new = fields_of(_MODELS[entry.object_type]), entry.old, entry.new
    return [
        f"{capfirst(fields[name].verbose_name)}: {_shown(old, name)} → {_shown(new, name)}"
        for name in old
        if name not in _UNSAID
    ]


def _shown(values: Row, name: str) -> str:
    value = values[name]
    if isinstance(value, list):
        return ", ".join(value_text(case["case"]) for case in value) or "none"
    return _truncated(value_text(value))


@lru_cache(maxsize=1024)
def _truncated(text: str) -> str:
    return Truncator(text).chars(60)


def _shortened(lines: list[str]) -> str:
    if len(lines) > _MOST_LINES:
        lines = [*lines[:_MOST_LINES], f"And {count(len(lines) - _MOST_LINES, 'other change')}"]
    return "\n".join(lines)
