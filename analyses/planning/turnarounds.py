"""Adding and changing turnarounds, and pinning valves to them."""

import datetime
from collections.abc import Collection

from django.core.exceptions import ValidationError

from analyses.intervals.assessments.overview import active_standings
from analyses.models import Standing
from analyses.models.standing import deadline
from analyses.planning.models import Pin, Turnaround
from analyses.planning.plan import pins_in_force, plan_of
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches
from valves.choices import Role
from valves.errors import check_version
from valves.models import Site

MOST_PINS_AT_ONCE = 500


def add_turnaround(actor: Actor, site: Site, values: Row) -> Turnaround:
    """With no last day it lasts one day."""
    actor.require(Role.ENGINEER, site)
    return _save(actor, Turnaround(site=site), values)


def change_turnaround(actor: Actor, turnaround: Turnaround, values: Row, version: int | None = None) -> Turnaround:
    actor.require(Role.ENGINEER, turnaround.site_id)
    with changelog.writing(turnaround.site_id):
        stored = Turnaround.objects.get(pk=turnaround.pk)
        check_version("this turnaround", stored.version, version)
        stored.version += 1
        _save(actor, stored, values)
        pinned = pins_in_force(stored.site).filter(turnaround=stored).count()
        if stored.valve_limit is not None and pinned > stored.valve_limit:
            raise ValidationError({"valve_limit": f"{pinned} are pinned to it. Release some pins first."})
    return stored


def _save(actor: Actor, turnaround: Turnaround, values: Row) -> Turnaround:
    for name, value in values.items():
        setattr(turnaround, name, value)
    turnaround.ends_on = turnaround.ends_on or turnaround.starts_on
    if turnaround.unit and turnaround.unit.site_id != turnaround.site_id:
        raise ValidationError({"unit": "This unit is at another site."})
    return changelog.save(actor, turnaround)


def pin_valves(actor: Actor, turnaround: Turnaround, valve_ids: Collection[int], reason: str = "") -> None:
    """Pin all of them or none. A pin is not a deferral: a valve pinned late still falls overdue."""
    site, reason = turnaround.site, reason.strip()
    actor.require(Role.ENGINEER, site)
    with changelog.writing(site):
        turnaround.refresh_from_db()
        if not turnaround.is_open(site.today()):
            raise ValidationError(f"{turnaround} is over or cancelled, and takes no more work.")
        for standing in _standings(site, valve_ids):
            valve = standing.valve
            if not turnaround.serves(valve.unit_id):
                raise ValidationError(f"{valve} is not in {turnaround.unit}, the unit that {turnaround} shuts down.")
            if standing.due is None:
                raise ValidationError(f"{valve} has no due date yet. Give it an installation date or a test.")
            if turnaround.starts_on > deadline(standing.due, standing.deferred_to, site.today()) and not reason:
                late = f"{valve} is due on {site.date_text(standing.due)}, before {turnaround} starts. Give a reason."
                raise ValidationError({"reason": late})
            pin = Pin.objects.filter(valve=valve).first() or Pin(valve=valve)
            # A valve dated only by its register has no clock yet. Its pin lasts until a test from today on.
            pin.clock_start = standing.clock_start or site.today() - datetime.timedelta(days=1)
            pin.turnaround, pin.reason = turnaround, reason
            changelog.save(actor, pin, action="pinned", reason=reason)
        _check_room(turnaround)


def release_pins(actor: Actor, site: Site, valve_ids: Collection[int]) -> int:
    """Hand these valves back to the planner. Returns how many were pinned."""
    actor.require(Role.ENGINEER, site)
    with changelog.writing(site):
        held = Pin.objects.filter(turnaround__site=site).select_related("valve")
        pins = [pin for ids in batches(valve_ids) for pin in held.filter(valve__in=ids)]
        for pin in pins:
            pin.turnaround, pin.reason = None, ""
            changelog.save(actor, pin, action="released")
    return len(pins)


def _standings(site: Site, valve_ids: Collection[int]) -> list[Standing]:
    if not 0 < len(valve_ids) <= MOST_PINS_AT_ONCE:
        raise ValidationError(f"Choose from 1 to {MOST_PINS_AT_ONCE} valves.")
    found = list(active_standings(site).filter(pk__in=valve_ids).select_related("valve").order_by("pk"))
    if len(found) < len(set(valve_ids)):
        raise ValidationError("One of these valves is retired, or is not at this site.")
    return found


def _check_room(turnaround: Turnaround) -> None:
    site = turnaround.site
    if turnaround.valve_limit is None:
        return
    taken = pins_in_force(site).filter(turnaround=turnaround).count()
    if turnaround.starts_on <= site.today():
        taken += plan_of(site).tested[turnaround.pk]
    if taken > turnaround.valve_limit:
        raise ValidationError(
            f"The limit of {turnaround} is {turnaround.valve_limit}, and {taken} would be pinned or already tested."
            " Raise its limit or release a pin."
        )
