"""Mends what a check found, all together or not at all."""

from collections import defaultdict

from django.core.exceptions import ValidationError

from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches, rows_with
from valves.choices import EventKind, Role
from valves.errors import Conflict, Invalid, required_reason
from valves.models import Equipment, Event, Site, Valve
from valves.quality.checks import Check
from valves.services.events import correct_event
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valves

_ITEMS = Equipment.objects.filter(removed=False)
_MOST_PROBLEMS_SHOWN = 20


def mend(actor: Actor, site: Site, check: Check, changes: dict[int, Row], reason: str) -> int:
    """``changes`` holds new values by the id of a record that the check finds. Returns how many records were given."""
    actor.require(Role.ENGINEER, site)
    if not changes:
        raise ValidationError("Nothing was changed. Enter a value first.")
    with changelog.writing(site):
        found = check.find(site)
        if not changes.keys() <= set(found.values_list("pk", flat=True)):
            raise Conflict("Someone else has mended some of these meanwhile. Nothing of yours was saved.")
        if found.model is Event:
            _correct_events(actor, changes, required_reason(reason))
        else:
            for ids in batches(changes):
                batch = {pk: changes[pk] for pk in ids}
                drafts = _valve_drafts(batch) if found.model is Valve else _item_drafts(batch)
                _save(actor, site, drafts, reason or f"Data quality: {check.title}")
    return len(changes)


def _correct_events(actor: Actor, changes: dict[int, Row], reason: str) -> None:
    for pk, values in changes.items():
        event = Event.objects.select_related("valve__site").get(pk=pk)
        if event.kind == EventKind.OVERHAUL and values.get("as_found_pressure") is not None:
            values = values | {"kind": EventKind.TEST.value, "overhauled": True}
        try:
            correct_event(actor, event, values, reason)
        except Invalid as error:
            raise ValidationError([f"{event}: {problem.message}" for problem in error.problems]) from None


def _valve_drafts(changes: dict[int, Row]) -> list[ValveDraft]:
    """`changes` is by valve id. Demand cases go to each of the valve's protected items, or to a new one."""
    if not any("demand_cases" in values for values in changes.values()):
        return [ValveDraft(values, pk) for pk, values in changes.items()]
    items = defaultdict(list)
    for item in rows_with(_ITEMS, "valve_id", changes):
        items[item["valve_id"]].append(changes[item["valve_id"]] | {"id": item["id"]})
    return [ValveDraft({}, pk, items[pk] or [changes[pk]]) for pk in sorted(changes)]


def _item_drafts(changes: dict[int, Row]) -> list[ValveDraft]:
    """`changes` is by protected item id. A draft lists all of its valve's items, since one left out is removed."""
    valve_ids = {item["valve_id"] for item in rows_with(_ITEMS, "id", changes)}
    items = defaultdict(list)
    for item in rows_with(_ITEMS, "valve_id", valve_ids):
        values = changes.get(item["id"], {}) | {"id": item["id"]}
        if "mawp_unit" in values:
            # Choosing a unit here says that the stored figure was in that unit all along.
            values.setdefault("mawp", item["mawp"])
        items[item["valve_id"]].append(values)
    return [ValveDraft({}, pk, items[pk]) for pk in sorted(valve_ids)]


def _save(actor: Actor, site: Site, drafts: list[ValveDraft], reason: str) -> None:
    try:
        save_valves(actor, site, drafts, reason)
    except Invalid as error:
        messages = []
        for problem in error.problems[:_MOST_PROBLEMS_SHOWN]:
            valve = site.valves.get(pk=drafts[problem.position].valve_id or 0)
            messages.append(f"{valve.tag}: {problem.message}")
        raise ValidationError(messages) from None
