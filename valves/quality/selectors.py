"""The records of a site that each check finds. Retired valves and voided events are never counted."""

from typing import Any

from django.db.models import Case, Count, Exists, F, FloatField, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import LPad, Upper

from valves.choices import EventKind, Outcome, ServiceStatus, ValveKind
from valves.event_queries import tests_and_overhauls
from valves.external_ids import shared_external_ids
from valves.models import Equipment, Event, Site, Valve
from valves.pressure import PressureUnit, to_barg
from valves.querying import among
from valves.serials import is_serial

#: Pressures this many times apart are more likely to be in different units than to be right.
SLIP_RATIO = 3
_ROUNDING = 1e-6


def _valves(site: Site) -> QuerySet[Valve]:
    return site.valves.exclude(status=ServiceStatus.RETIRED)


def relief_valves(site: Site) -> QuerySet[Valve]:
    return _valves(site).filter(kind=ValveKind.RELIEF)


def _items(site: Site) -> QuerySet[Equipment]:
    return Equipment.objects.filter(removed=False, valve__site=site).exclude(valve__status=ServiceStatus.RETIRED)


def _events(site: Site) -> QuerySet[Event]:
    return Event.objects.filter(voided=False, valve__site=site).exclude(valve__status=ServiceStatus.RETIRED)


def _barg(value: str, unit: str) -> Case:
    """The pressure in the column `value`, converted by the database from the unit in the column `unit`."""
    conversions = []
    for name in PressureUnit.values:
        zero = to_barg(0, name)
        scale = to_barg(1, name) - zero
        conversions.append(When(Q(**{unit: name}), F(value) * scale + zero))
    return Case(*conversions, output_field=FloatField())


def valves_where(site: Site, **values: Any) -> QuerySet[Valve]:
    return relief_valves(site).filter(**values)


def shutdown_valves_where(site: Site, **values: Any) -> QuerySet[Valve]:
    return _valves(site).filter(kind=ValveKind.SHUTDOWN, **values)


def without_start(site: Site) -> QuerySet[Valve]:
    starts = tests_and_overhauls().filter(valve=OuterRef("pk"))
    return _valves(site).filter(installed=None, assumed_start=None).exclude(Exists(starts))


def without_interval(site: Site) -> QuerySet[Valve]:
    """A next due date and the test that it followed give one."""
    followed = tests_and_overhauls().filter(
        valve=OuterRef("pk"), date__lte=OuterRef("next_due_after"), date__lt=OuterRef("next_due")
    )
    return valves_where(site, current_interval_months=None).exclude(Exists(followed))


def without_demand_cases(site: Site) -> QuerySet[Valve]:
    items = Equipment.objects.filter(valve=OuterRef("pk"), removed=False)
    return relief_valves(site).exclude(Exists(items.exclude(demand_cases=[])))


def items_without(site: Site, **blank: Any) -> QuerySet[Equipment]:
    return _items(site).filter(**blank)


def set_above_mawp(site: Site) -> QuerySet[Equipment]:
    items = _items(site).alias(set_barg=_barg("valve__set_pressure", "valve__pressure_unit"))
    return items.filter(set_barg__gt=_barg("mawp", "mawp_unit") * (1 + _ROUNDING))


def unit_slips(site: Site) -> QuerySet[Event]:
    found, target = _barg("as_found_pressure", "pressure_unit"), _barg("target_pressure", "target_unit")
    # Any such test is outside its band, which spares the arithmetic for nearly all.
    tests = _events(site).filter(as_found_pressure__gt=0).exclude(outcome=Outcome.PASS).alias(found=found)
    return tests.filter(Q(found__gt=target * SLIP_RATIO) | Q(found__lt=target / SLIP_RATIO))


def overhauls_without_test(site: Site) -> QuerySet[Event]:
    tested = Event.objects.filter(valve=OuterRef("valve"), date=OuterRef("date"), kind=EventKind.TEST, voided=False)
    bare = Q(kind=EventKind.OVERHAUL) & ~Exists(tested)
    untested = Q(kind=EventKind.TEST, outcome=Outcome.NOT_TESTED, overhauled=True, as_found_pressure=None)
    return _events(site).filter(bare | untested, from_register=False, valve__kind=ValveKind.RELIEF)


def sharing_an_external_id(site: Site) -> QuerySet[Valve]:
    shared = [pk for each in shared_external_ids(site) for pk in each.tags]
    padded = LPad(Upper("external_id"), 100, Value("0"))
    return site.valves.filter(among("pk", shared)).order_by(padded, "tag_key")


def shared_serials(site: Site) -> QuerySet[Valve]:
    valves = _valves(site).exclude(serial="").annotate(number=Upper("serial"))
    twice = valves.order_by().values("number").annotate(places=Count("pk")).filter(places__gt=1).values("number")
    placeholders = [number for number in twice.values_list("number", flat=True) if not is_serial(number)]
    return valves.filter(number__in=twice).exclude(number__in=placeholders).order_by("number", "tag_key")
