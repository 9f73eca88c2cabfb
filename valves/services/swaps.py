"""Swapping a spare in, in one step: the test of the valve that came off, the fitting, and the register's serial."""

import math
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Q

from valves import changelog
from valves.access import Actor
from valves.bulk import Row
from valves.choices import EventKind, Role, ServiceStatus
from valves.errors import Invalid
from valves.event_queries import CLOCK_KINDS
from valves.judging import judge_of
from valves.kinds import KINDS
from valves.models import Event, Valve
from valves.pressure import pressure_text, to_barg
from valves.querying import at_site
from valves.serials import is_serial
from valves.services.event_checks import EventDraft
from valves.services.events import log_events
from valves.services.valves import fit_serial

#: Before the name of a field in a refusal, where that field is of the removed valve's test.
OF_THE_TEST = "test."
#: Two records may round one setting differently.
_SAME_SETTING = 0.005


class Swap(NamedTuple):
    #: The overhaul that names the spare.
    fitting: Event
    #: Of the valve that came off, if one was given.
    test: Event | None
    warnings: list[str]


def swap_spare(actor: Actor, valve: Valve, fitting: Row, test: Row | None = None) -> Swap:
    """All of it is saved, or none. `fitting` has the spare's `serial`, the `date`, and any other field of an event.

    `test` is the as-found test of the valve that came off, where that is known already. A resend changes nothing.
    """
    site = valve.site
    actor.require(Role.TECHNICIAN, site)
    with changelog.writing(site):
        valve = Valve.objects.get(pk=valve.pk)
        spare, day = fitting.get("serial", "").strip(), fitting.get("date") or site.today()
        fitting = fitting | {"kind": EventKind.OVERHAUL.value, "serial": spare, "date": day}
        _check(valve, fitting)
        drafts = [EventDraft(valve.pk, fitting)]
        if test is not None:
            drafts.insert(0, EventDraft(valve.pk, _test_of_the_old(valve, fitting) | test))
        logged = _log(actor, valve, drafts)
        fit_serial(actor, valve, spare, f"Swapped on {day}.")
        warnings = _doubts(logged[-1])
        for event_warnings in judge_of(site).warnings_of_each([vars(event) for event in logged]):
            warnings += [message for _, message in event_warnings]
    return Swap(logged[-1], logged[0] if test is not None else None, warnings)


def _check(valve: Valve, fitting: Row) -> None:
    spare, events = fitting["serial"], valve.events.filter(voided=False)
    if not is_serial(spare):
        raise ValidationError({"serial": "Give the serial number of the valve that went on."})
    if spare.casefold() == valve.serial.casefold() and not _is_on_record(valve, fitting):
        raise ValidationError({"serial": f"{spare} is fitted here already. To record its repair, log an overhaul."})
    others = valve.site.valves.filter(serial__iexact=spare, status=ServiceStatus.IN_SERVICE).exclude(pk=valve.pk)
    if other := others.first():
        raise ValidationError({"serial": f"{spare} is fitted at {other.tag}. Record what took its place there first."})
    later = events.filter(date__gt=fitting["date"], kind__in=CLOCK_KINDS, returned_on__isnull=False)
    refitted = later | events.filter(date__gt=fitting["date"], kind=EventKind.OVERHAUL)
    if event := refitted.exclude(serial="").exclude(serial__iexact=spare).first():
        day = valve.site.date_text(event.date)
        raise ValidationError({"date": f"Serial {event.serial} was fitted here later, on {day}."})


def _is_on_record(valve: Valve, fitting: Row) -> bool:
    same = Q(kind=EventKind.OVERHAUL, date=fitting["date"], serial__iexact=fitting["serial"], voided=False)
    return valve.events.filter(same).exists()


def _test_of_the_old(valve: Valve, fitting: Row) -> Row:
    """It is dated the day that the valve came off. Nothing says that the valve was repaired, unless the test does."""
    values = {"kind": KINDS[valve.kind].proof_test.value, "date": fitting["date"], "removed_on": fitting["date"]}
    values |= {name: fitting[name] for name in ("tested_by", "work_order") if name in fitting}
    if not _is_on_record(valve, fitting):
        values["serial"] = valve.serial
    return values | {"after_overhaul": False, "overhauled": False}


def _log(actor: Actor, valve: Valve, drafts: list[EventDraft]) -> list[Event]:
    try:
        checked = log_events(actor, valve.site, drafts)
    except Invalid as error:
        problems = []
        for problem in error.problems:
            of_the_test = problem.position < len(drafts) - 1 and problem.field != "date"
            problems.append(problem._replace(field=OF_THE_TEST + problem.field) if of_the_test else problem)
        raise Invalid(problems) from None
    return [Event.objects.get(pk=(event.old or event.new)["id"]) for event in checked]


def _doubts(fitting: Event) -> list[str]:
    """A spare that comes from another tag may still have that tag's setting."""
    valve = fitting.valve
    target = (valve.cdtp, valve.cdtp_unit) if valve.cdtp else (valve.set_pressure, valve.pressure_unit)
    if fitting.as_left_pressure is not None or target[0] is None:
        return []
    earlier = Event.objects.filter(at_site(valve.site), serial__iexact=fitting.serial, voided=False)
    last = earlier.filter(date__lte=fitting.date, target_pressure__isnull=False).first()
    if last is None or last.target_pressure is None:
        return []
    if math.isclose(to_barg(last.target_pressure, last.target_unit), to_barg(target[0], target[1]), rel_tol=_SAME_SETTING):
        return []
    was = pressure_text(last.target_pressure, last.target_unit)
    return [f"{fitting.serial} was last set for {was}, and this tag needs {pressure_text(*target)}. Was it reset?"]
