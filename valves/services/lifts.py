"""Lifts in service. One event stands for all of a valve's lifts on one day."""

from collections.abc import Iterable

from valves import changelog
from valves.access import Actor
from valves.bulk import Row, fields_of
from valves.choices import EventKind
from valves.errors import check_version
from valves.models import Event, Valve
from valves.services.completing import joined, lifts_in
from valves.services.events import log_event


def add_lifts(actor: Actor, valve: Valve, values: Row, seen_revision: int | None = None) -> Event:
    """Log lifts on top of any that the day has already. With the valve's revision, a resend is not counted twice."""
    with changelog.writing(valve.site_id):
        check_version(valve.tag, Valve.objects.values_list("revision", flat=True).get(pk=valve.pk), seen_revision)
        earlier = valve.events.filter(kind=EventKind.LIFT, date=values["date"], voided=False).values()
        return log_event(actor, valve, values | all_together([*map(dict, earlier), values]))


def all_together(lifts: Iterable[Row]) -> Row:
    """What one day's lifts come to. The valve counts as having reseated only if it did so every time."""
    lifts = list(lifts)
    answers = {lift.get("reseated") for lift in lifts}
    count = sum(map(lifts_in, lifts))
    return {
        "kind": EventKind.LIFT.value,
        "lift_count": count if count != 1 else None,
        "reseated": False if False in answers else (answers == {True} or None),
        "lift_cause": joined((lift.get("lift_cause") for lift in lifts), "; ")[: _longest("lift_cause")],
        "notes": joined((lift.get("notes") for lift in lifts), "\n"),
    }


def _longest(name: str) -> int | None:
    return fields_of(Event)[name].max_length
