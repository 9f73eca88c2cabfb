"""Swapping a spare in, in one step: the test of the valve that came off, the fitting, and the register's serial."""

import datetime
import math
from collections.abc import Iterator
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.db.models import Q, Subquery

from valves import changelog
from valves.access import Actor
from valves.bulk import Row
from valves.choices import EventKind, Role, ServiceStatus
from valves.errors import Invalid
from valves.event_queries import CLOCK_KINDS
from valves.judging import judge_of
from valves.kinds import KINDS
from valves.models import Event, Valve
from valves.pressure import SAME_SETTING, pressure_text, to_barg
from valves.querying import at_site
from valves.serials import is_serial
from valves.services.cleaning import Checked
from valves.services.completing import has_pressure
from valves.services.event_checks import EventDraft
from valves.services.events import log_events, rewrite_events
from valves.services.valves import fit_serial

#: Before the name of a field in a refusal, where that field is of the removed valve's test.
OF_THE_TEST = "test."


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
        # Where the spare has served before, an overhaul that did not say so would be taken for its repair.
        fitting["overhauled"] = bool(fitting.get("overhauled"))
        _check(valve, fitting)
        drafts = [EventDraft(valve.pk, fitting)]
        if test is None:
            _name_the_old(actor, valve, day)
        else:
            drafts.insert(0, EventDraft(valve.pk, _test_of_the_old(valve, fitting) | test))
        logged = _log(actor, valve, drafts)
        fit_serial(actor, valve, spare, f"Swapped on {day}.")
        judge = judge_of(site)
        warnings = list(_doubts(valve, logged[-1], judge.shelf_life_months()))
        for event_warnings in judge.warnings_of_each([vars(event) for event in logged]):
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
    refitted = events.filter(Q(kind=EventKind.OVERHAUL) | Q(returned_on__isnull=False), date__gt=fitting["date"])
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


def _name_the_old(actor: Actor, valve: Valve, day: datetime.date) -> None:
    """Once the register lets go of a serial, only an event can say where it has been. So its last one here names it."""
    last = valve.events.filter(voided=False, kind__in=CLOCK_KINDS, date__lte=day).values().first()
    if last is None or last["serial"] or not is_serial(valve.serial):
        return
    logged = valve.changes.filter(object_type=Event._meta.label_lower, object_id=last["id"], action="created")
    refits = valve.changes.filter(object_type=Valve._meta.label_lower, before__contains='"serial":')
    if not refits.filter(pk__gt=Subquery(logged.values("pk")[:1])).exists():
        named = Checked(dict(last), dict(last) | {"serial": valve.serial})
        rewrite_events(actor, valve.site, [named], "changed", "The register had this serial here until the swap.")


def _doubts(valve: Valve, fitting: Event, shelf_life_months: int) -> Iterator[str]:
    """The interval starts again at a swap, which takes the spare to be as new and set for this tag."""
    if fitting.overhauled or has_pressure(vars(fitting)):
        return
    named = Event.objects.filter(serial__iexact=fitting.serial).exclude(pk=fitting.pk).values("pk")
    earlier = Event.objects.filter(at_site(valve.site), pk__in=named, voided=False, date__lte=fitting.date)
    last = earlier.filter(kind__in=CLOCK_KINDS).first()
    if last is None or last.date < fitting.date - relativedelta(months=shelf_life_months):
        yield (
            f"No test or overhaul of {fitting.serial} is on record within the shelf life of {shelf_life_months} months."
            " Its interval starts now all the same, so check its certificate."
        )
    on_the_bench = _bench_target(valve)
    if last and last.target_pressure and on_the_bench:
        was = last.target_pressure, last.target_unit
        if not math.isclose(to_barg(*was), to_barg(*on_the_bench), rel_tol=SAME_SETTING):
            needs = pressure_text(*on_the_bench)
            yield f"{fitting.serial} was last set for {pressure_text(*was)}, and this tag needs {needs}. Was it reset?"


def _bench_target(valve: Valve) -> tuple[float, str] | None:
    """What a spare for this tag is set to on the bench."""
    if valve.cdtp:
        return valve.cdtp, valve.cdtp_unit
    return (valve.set_pressure, valve.pressure_unit) if valve.set_pressure else None
