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


def mend(actor: Actor, site: Site, check: Check, changes: dict[int, Row], reason: str) -> int:
    """``changes`` holds new values by the id of a record that the check finds. Returns how many records were given."""
    actor.require(Role.ENGINEER, site)
    if not changes:
        raise ValidationError("Nothing was changed. Enter a value first.")
    with changelog.writing():
        found = check.find(site)
        if not changes.keys() <= set(found.values_list("pk", flat=True)):
            raise Conflict("Someone else has mended some of these meanwhile. Nothing of yours was saved.")
        if found.model is Event:
            _correct_events(actor, changes, required_reason(reason))
        else:
            for batch in batches(changes):
                _save(
                    actor,
                    site,
                    _drafts(found.model, {pk: changes[pk] for pk in batch}),
                    reason or f"Data quality: {check.title}",
                )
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


def _drafts(model: type[Valve | Equipment], changes: dict[int, Row]) -> list[ValveDraft]:
    if model is Valve and not any("demand_cases" in values for values in changes.values()):
        return [ValveDraft(values, pk) for pk, values in changes.items()]
    stored = Equipment.objects.filter(removed=False)
    valve_ids = set(changes) if model is Valve else {item["valve_id"] for item in rows_with(stored, "id", changes)}
    items = defaultdict(list)
    for item in rows_with(stored, "valve_id", valve_ids):
        values = changes.get(item["valve_id" if model is Valve else "id"], {})
        # Choosing a unit here says that the stored figure was in that unit all along.
        figure = {"mawp": item["mawp"]} if "mawp_unit" in values else {}
        items[item["valve_id"]].append(figure | values | {"id": item["id"]})
    return [ValveDraft({}, pk, items[pk] or [changes[pk]]) for pk in sorted(valve_ids)]


def _save(actor: Actor, site: Site, drafts: list[ValveDraft], reason: str) -> None:
    try:
        save_valves(actor, site, drafts, reason)
    except Invalid as error:
        tags = dict(site.valves.filter(pk__in=[draft.valve_id for draft in drafts]).values_list("pk", "tag"))
        raise ValidationError(
            [f"{tags[drafts[at].valve_id or 0]}: {message}" for at, _, message in error.problems[:20]]
        ) from None
