"""Undoes a loaded import from its stretch of the change log. Nothing is erased.

Its events are voided and its edits put back. The valves it added are retired under a marked tag, which frees the tag
for a corrected file.
"""

import datetime
from collections import defaultdict
from typing import Any

import orjson
from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from valves import chains
from valves.access import Actor
from valves.bulk import Row, batches, rows_with
from valves.choices import ServiceStatus
from valves.importing.loading import log_step
from valves.importing.models import Import, State
from valves.judging import BASIS_FIELDS
from valves.models import ChangeRecord, Equipment, Event, Site, Valve
from valves.models.valves import PRESSURE_UNITS
from valves.services.cleaning import writable_fields
from valves.services.events import correct_event, void_events
from valves.services.next_due import BASIS_OF_NEXT_DUE
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valves

_VALVE, _ITEM, _EVENT = (model._meta.label_lower for model in (Valve, Equipment, Event))
_NAMED = 5
#: Printing a valve's record, or deciding on a date that the import would have moved, builds nothing on it.
_NOT_WORK = ("reports.report", "analyses.hold")


def changes_of(record: Import) -> QuerySet[ChangeRecord]:
    return _stretch(record, record.first_change, record.last_change).filter(valve__isnull=False)


def _stretch(record: Import, first: int | None, last: int | None = None) -> QuerySet[ChangeRecord]:
    return chains.stretch(_site_ids(record), first or 0, last)


def _site_ids(record: Import) -> list[int]:
    return list(record.sites.values_list("pk", flat=True))


def dependents(record: Import) -> QuerySet[ChangeRecord]:
    """What people have done since to the valves it touched, apart from imports that were themselves reversed."""
    later = _stretch(record, (record.last_change or 0) + 1).filter(valve__in=changes_of(record).values("valve"))
    for other in Import.objects.filter(state=State.REVERSED, last_change__gt=record.last_change):
        undoing = _stretch(other, other.first_reversal_change, other.last_reversal_change)
        later = later.exclude(pk__in=changes_of(other).values("pk")).exclude(pk__in=undoing.values("pk"))
    return later.exclude(actor=Actor.system().name).exclude(object_type__in=_NOT_WORK)


def require_no_dependents(record: Import) -> None:
    tags = dependents(record).order_by("valve__tag").values_list("valve__tag", flat=True).distinct()
    if first := list(tags[: _NAMED + 1]):
        named = ", ".join(map(str, first[:_NAMED])) + (" and others" if len(first) > _NAMED else "")
        raise ValidationError(
            f"This import cannot be reversed, because later work depends on it: see the change log of {named}. "
            "Reverse any later import first, or correct the records one by one."
        )


def reverse(actor: Actor, record: Import) -> None:
    """The caller holds the locks of its sites."""
    require_no_dependents(record)
    record.first_reversal_change = chains.next_entry(_site_ids(record))
    reason = f"Import {record.pk} reversed: {record.reversal_reason}"
    for site in record.sites.all():
        changes = changes_of(record).filter(site=site)
        events = changes.filter(object_type=_EVENT).order_by("pk").values_list("object_id", flat=True)
        for ids in batches(list(events.filter(action="created"))):
            void_events(actor, site, ids, reason)  # type: ignore[arg-type]
        for change in changes.filter(object_type=_EVENT, action="completed").order_by("-pk"):
            _take_back_completion(actor, change, reason)
        edits = changes.filter(object_type__in=(_VALVE, _ITEM))
        for valve_ids in batches(sorted(set(edits.values_list("valve_id", flat=True)))):
            save_valves(actor, site, _undoing(record, site, edits.filter(valve__in=valve_ids)), reason)
        # Tests that were waiting for the set pressure it gave go back to waiting.
        for event in Event.objects.filter(pk__in=events.filter(action="judged"), voided=False):
            correct_event(actor, event, {}, reason, rejudge=True)
    record.last_reversal_change = log_step(actor, record, "reversed", {}, record.reversal_reason)
    record.state = State.REVERSED
    record.save()


def _take_back_completion(actor: Actor, change: ChangeRecord, reason: str) -> None:
    if event := Event.objects.filter(pk=change.object_id or 0, voided=False).first():
        values = {name: getattr(event, name) for name in BASIS_FIELDS}
        values |= {name: value for name, value in change.old.items() if name in writable_fields(Event)}
        if "own_fields" in change.old:
            values["own_fields"] = dict.fromkeys(event.own_fields) | change.old["own_fields"]
        correct_event(actor, event, values, reason)


def _undoing(record: Import, site: Site, edits: QuerySet[ChangeRecord]) -> list[ValveDraft]:
    before: dict[tuple[str, Any], Row] = defaultdict(dict)
    created: set[tuple[str, Any]] = set()
    valve_ids = set()
    newest_first = edits.order_by("-pk").values_list("valve_id", "object_type", "object_id", "action", "before")
    for valve_id, object_type, pk, action, old in newest_first:
        valve_ids.add(valve_id)
        before[object_type, pk] |= orjson.loads(old or "{}")
        if action == "created":
            created.add((object_type, pk))
    items = defaultdict(list)
    for item in rows_with(Equipment.objects.all(), "valve_id", valve_ids):
        was = item | before[_ITEM, item["id"]]
        if (_ITEM, item["id"]) not in created and not was["removed"]:
            values = {name: was[name] for name in writable_fields(Equipment)}
            items[item["valve_id"]].append(values | {"id": None if item["removed"] else item["id"]})
    units = dict(site.units.values_list("pk", "name"))
    drafts = []
    # Each pressure goes back with its unit, even where only one of the two was changed.
    for now in Valve.objects.filter(pk__in=valve_ids).values(
        "pk", "tag", "own_fields", *PRESSURE_UNITS, *PRESSURE_UNITS.values(), *BASIS_OF_NEXT_DUE
    ):
        pk, tag = now.pop("pk"), now.pop("tag")
        if (_VALVE, pk) in created:
            retired = {"tag": f"{tag[:160]} (import {record.pk} reversed)", "status": ServiceStatus.RETIRED.value}
            drafts.append(ValveDraft(retired, pk))
            continue
        values = now | before[_VALVE, pk]
        values["own_fields"] = dict.fromkeys(now["own_fields"]) | values["own_fields"]
        for name in BASIS_OF_NEXT_DUE:
            values[name] = values[name] and datetime.date.fromisoformat(str(values[name]))
        if "unit_id" in values:
            values["unit"] = units.get(values.pop("unit_id"), "")
        drafts.append(ValveDraft(values, pk, items[pk]))
    return drafts
