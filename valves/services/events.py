"""Logging, correcting and voiding events."""

from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.db.models import Q

from valves import changelog
from valves.access import Actor
from valves.bulk import Row, defaults_of, insert_dicts, rows_with, update_dicts
from valves.choices import BENCH_METHODS, EventKind, Role
from valves.errors import Invalid, Problem, check_version, required_reason
from valves.judging import BASIS_FIELDS, give_target, judge_of
from valves.kinds import TEST_KINDS
from valves.models import Event, Site, Valve
from valves.querying import at_site
from valves.services.awaiting import mark_awaiting
from valves.services.cleaning import Checked, problems_of
from valves.services.event_checks import CheckedEvent, EventDraft, check_event, check_events, empty_tests
from valves.signals import announce, give_notice
from valves.vents import on_their_sides

_FIELD_WORK = TEST_KINDS | {EventKind.OVERHAUL.value, EventKind.EXTERNAL_CHECK.value, EventKind.LIFT.value}


def log_events(actor: Actor, site: Site, drafts: Sequence[EventDraft], reason: str = "") -> list[CheckedEvent]:
    """Store every new event or, raising Invalid, none. An exact repeat is left alone, so a resend is harmless.

    A result's `old` is None if the event was added; `(old or new)["id"]` is its id either way. A fuller record of a
    test that was known only from a register, or had no finding, `completes` it.
    """
    actor.require(Role.TECHNICIAN, site)
    with changelog.writing(site):
        checked = check_events(site, drafts)
        if problems := problems_of(checked) + list(empty_tests(checked)):
            raise Invalid(problems)
        if not actor.may(Role.ENGINEER, site) and any(map(_needs_an_engineer, drafts, checked)):
            actor.require(Role.ENGINEER, site)
        mark_awaiting(actor, site, [event for event in checked if event.old is None or event.completes])
        added = [event.new for event in checked if event.old is None]
        give_notice(site, {event.new["valve_id"] for event in checked if event.old is None or event.completes})
        insert_dicts(Event, added)
        changes = (changelog.change_of(Event, (site.pk, row["valve_id"]), None, row) for row in added)
        changelog.append(actor, changes, reason)
        completed = rewrite_events(actor, site, [event for event in checked if event.completes], "completed", reason)
        announce(site, {row["valve_id"] for row in added} | completed)
    return checked


def log_event(actor: Actor, valve: Valve, values: Row) -> Event:
    (event,) = log_events(actor, valve.site, [EventDraft(valve.pk, values)])
    return Event.objects.get(pk=(event.old or event.new)["id"])


def add_to_check(actor: Actor, check: Event, values: Row) -> None:
    """A valve has one check a day on record, so a further check on that day adds what it found to that one."""
    site = check.valve.site
    actor.require(Role.TECHNICIAN, site)
    with changelog.writing(site):
        old = Event.objects.values().get(pk=check.pk, kind=EventKind.EXTERNAL_CHECK, voided=False)
        new: Row = dict(old)
        if complaints := check_event(new, values, dict(Valve.objects.values().get(pk=check.valve_id)), site.today()):
            raise Invalid([Problem(0, *complaint) for complaint in complaints])
        reason = "Another check on the same day."
        announce(site, rewrite_events(actor, site, [Checked(dict(old), new)], "completed", reason))


def correct_event(
    actor: Actor, event: Event, values: Row, reason: str, *, rejudge: bool = False, version: int | None = None
) -> Event:
    """Change an event, with a reason. `rejudge` swaps its target and band for today's valve and policy."""
    site = event.valve.site
    actor.require(Role.ENGINEER, site)
    reason = required_reason(reason)
    with changelog.writing(site):
        old = Event.objects.values().get(pk=event.pk)
        check_version("this event", old["version"], version)
        if old["voided"]:
            raise ValidationError("A voided event cannot be corrected. Log it again instead.")
        new: Row = dict(old)
        valve: Row = dict(Valve.objects.values().get(pk=event.valve_id))
        if rejudge:
            new.update({name: defaults_of(Event)[name] for name in BASIS_FIELDS})
        elif _aims_elsewhere(new, values, valve):
            new.update(target_pressure=None, target_unit="")
        if values.get("seat_leak_limit", old["seat_leak_limit"]) != old["seat_leak_limit"]:
            new["seat_leak_allowed"] = None
        if old["target_pressure"] is None:
            values = on_their_sides(values, valve)
        complaints = check_event(new, values, valve, site.today())
        twins = Event.objects.filter(valve=event.valve_id, date=new["date"], kind=new["kind"], voided=False)
        if not complaints and twins.exclude(pk=event.pk).exists():
            complaints.append(("date", f"This valve already has such an event on {new['date']}."))
        if complaints:
            raise Invalid([Problem(0, *complaint) for complaint in complaints])
        judge_of(site).judge([new])
        correction = Checked(dict(old), new)
        if old["recorded_by"] or old["kind"] != new["kind"]:  # work from before the site asked for it needs none
            mark_awaiting(actor, site, [correction])
        announce(site, rewrite_events(actor, site, [correction], "corrected", reason))
    return Event.objects.get(pk=event.pk)


def void_events(actor: Actor, site: Site, event_ids: Collection[int], reason: str) -> None:
    """Take events out of the calculation. They stay on record, with the reason."""
    actor.require(Role.ENGINEER, site)
    reason = required_reason(reason)
    with changelog.writing(site):
        stored = rows_with(Event.objects.filter(at_site(site), voided=False).order_by("pk"), "id", event_ids)
        voided = [Checked(row, row | {"voided": True, "void_reason": reason}) for row in stored]
        announce(site, rewrite_events(actor, site, voided, "voided", reason))


def rejudge_tests(actor: Actor, valve: Valve, reason: str) -> int:
    """Judge all of a valve's tests again, by today's valve and policy. Returns how many outcomes changed."""
    with changelog.writing(valve.site_id):
        tests = valve.events.filter(kind=EventKind.TEST, voided=False)
        return sum(correct_event(actor, test, {}, reason, rejudge=True).outcome != test.outcome for test in tests)


def judge_waiting_tests(actor: Actor, site: Site, valves: Sequence[Row]) -> None:
    """Judge the tests that were logged before these valves had the setting to judge them against."""
    by_id = {valve["id"]: valve for valve in valves}
    lacks_a_target = Q(target_pressure=None) | Q(target_vacuum=None, as_found_vacuum__isnull=False)
    waiting = Event.objects.filter(lacks_a_target, kind=EventKind.TEST, voided=False)
    tests = [Checked(row, dict(row)) for row in rows_with(waiting, "valve_id", by_id)]
    if tests:
        for test in tests:
            give_target(test.new, by_id[test.new["valve_id"]])
        judge_of(site).judge([test.new for test in tests])
        rewrite_events(actor, site, tests, "judged", "The valve now has a pressure to judge it against.")


def _aims_elsewhere(test: Row, values: Row, valve: Row) -> bool:
    """A test keeps its target, unless it moves between the bench and the plant, and the bench aims at a CDTP."""
    method = values.get("method") or test["method"]
    return valve["cdtp"] is not None and (method in BENCH_METHODS) != (test["method"] in BENCH_METHODS)


def _needs_an_engineer(draft: EventDraft, event: Checked) -> bool:
    """Declaring a change, or saying what a test is to be judged by, is an engineer's decision."""
    return event.new["kind"] not in _FIELD_WORK or any(draft.values.get(name) for name in BASIS_FIELDS)


def rewrite_events(actor: Actor, site: Site, events: Sequence[Checked], action: str, reason: str) -> set[int]:
    """Store and log events that have been checked. Returns the valves to announce."""
    events = [event for event in events if event.old != event.new]
    if not events:
        return set()
    give_notice(site, {event.new["valve_id"] for event in events})
    for event in events:
        event.new["version"] += 1
    update_dicts(Event, list(defaults_of(Event)), [event.new for event in events])
    changes = (changelog.change_of(Event, (site.pk, e.new["valve_id"]), e.old, e.new, action) for e in events)
    changelog.append(actor, changes, reason)
    return {event.new["valve_id"] for event in events}
