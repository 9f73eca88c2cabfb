"""A serial that failed dangerously, and was never repaired, takes its need for repair to the next tag it goes to."""

import datetime
from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.db.models import Exists, F, Max, OuterRef, Q
from django.db.models.functions import Lower
from django.utils import timezone

from analyses.intervals.holds.changes import LoggedChange
from analyses.intervals.holds.writing import add_holds
from analyses.models import Hold
from valves.choices import DANGEROUS_OUTCOMES, EventKind, ServiceStatus
from valves.event_queries import INCLUDES_OVERHAUL, OVERHAULED
from valves.models import ChangeRecord, Event, Site, Valve
from valves.querying import among, at_site
from valves.same_day import came_after_overhaul
from valves.serials import is_serial

_VALVE, _EVENT = Valve._meta.label_lower, Event._meta.label_lower
#: An overhaul that names a serial new to its tag is a swap. It says nothing of a repair.
_SIGNED_OVERHAUL = Q(kind=EventKind.OVERHAUL, awaits_sign_off=False)
_OVERHAULED_OR_SWAPPED = OVERHAULED | _SIGNED_OVERHAUL
#: A swap that says of the spare that it was not overhauled. It mends no serial, even at a tag that has had it before.
_ONLY_FITTED = Q(kind=EventKind.OVERHAUL, overhauled=False) & ~Q(serial="")
_EVENTS = Event.objects.filter(voided=False).order_by()


class FailedSerial(NamedTuple):
    serial: str
    failure: Event

    def sentence(self, site: Site) -> str:
        return (
            f"Serial {self.serial} failed dangerously at {self.failure.valve.tag} on"
            f" {site.date_text(self.failure.date)}, and no repair of it is on record."
        )


def failed_serials(site: Site) -> dict[str, FailedSerial]:
    """By serial in lower case."""
    failures = _unmended_failures(site)
    serials = _serials_of(failures)
    found = {serials[each.pk].lower(): FailedSerial(serials[each.pk], each) for each in failures}
    found = {key: failed for key, failed in found.items() if is_serial(key)}
    if not found:
        return {}
    earlier_there = _EVENTS.filter(valve=OuterRef("valve"), serial=OuterRef("serial"), date__lt=OuterRef("date"))
    repairs = _EVENTS.filter(at_site(site), OVERHAULED | Q(Exists(earlier_there), _SIGNED_OVERHAUL, ~_ONLY_FITTED))
    for serial, day in repairs.alias(key=Lower("serial")).filter(_named(found)).values_list("serial", "date"):
        if (failed := found.get(serial.lower())) and day > failed.failure.date:
            del found[serial.lower()]
    return found


def _named(failed: dict[str, FailedSerial]) -> Q:
    return Q(key__in=list(failed)) | Q(serial__in=[each.serial for each in failed.values()])


def _unmended_failures(site: Site) -> list[Event]:
    """Those not mended at their own tag, nor settled at another by an overhaul or an approver. Oldest first."""
    same_serial = Q(serial="") | Q(serial__iexact=OuterRef("serial")) | Q(serial__iexact=F("valve__serial"))
    mending = _EVENTS.filter(_OVERHAULED_OR_SWAPPED, valve=OuterRef("valve"))
    unnamed = Q(serial="") & Exists(mending.filter(same_serial, date__gt=OuterRef("date")))
    mending = mending.filter(Q(serial="") | Q(serial__iexact=OuterRef("serial"))).exclude(_ONLY_FITTED)
    # An overhaul that names another serial swapped this one out, unrepaired.
    of_this_serial = Q(serial="") | Q(serial__iexact=OuterRef("failure__serial"))
    overhauled = Exists(_EVENTS.filter(of_this_serial, pk=OuterRef("first_evidence")))
    settled = Hold.objects.filter(Q(overhauled) | Q(ending=Hold.Ending.ACCEPTED), failure=OuterRef("pk"))
    failures = (
        _EVENTS.filter(at_site(site), outcome__in=DANGEROUS_OUTCOMES)
        .exclude(OVERHAULED)
        .exclude(Exists(mending.filter(date__gt=OuterRef("date"))))
        .alias(later=came_after_overhaul())
        .exclude(Exists(mending.filter(date=OuterRef("date"))), later=False)
        .exclude(unnamed)
        .exclude(Exists(settled))
    )
    return list(failures.select_related("valve").order_by("date", "pk"))


def _serials_of(failures: list[Event]) -> dict[int, str]:
    """By event id. A failure that names no serial is of the one that the register gave its tag when it was logged."""
    serials = {failure.pk: failure.serial or failure.valve.serial for failure in failures}
    unnamed = {failure.pk: failure.valve_id for failure in failures if not failure.serial}
    logged = Q(object_type=_EVENT, action="created", object_id__in=list(unnamed))
    swapped = Q(object_type=_VALVE, before__contains='"serial":')
    fitted: dict[int | None, str] = {}
    entries = ChangeRecord.objects.filter(among("valve__pk", set(unnamed.values())), logged | swapped)
    for entry in entries.order_by("-pk"):
        if entry.object_type == _VALVE:
            fitted[entry.valve_id] = entry.old.get("serial", "")
        elif entry.valve_id in fitted and entry.object_id:
            serials[entry.object_id] = fitted[entry.valve_id]
    return serials


def hold_failed_serials(log: LoggedChange, created: Collection[int], import_id: int | None) -> set[int]:
    """Start a hold on each tag at which this change shows a failed serial to be fitted. Returns those valves."""
    site = log.site
    naming = log.entries.filter(site=site.pk, object_type__in=[_VALVE, _EVENT], after__contains='"serial":')
    first = naming.first()
    if first is None or not (failed := failed_serials(site)):
        return set()
    registered = set(naming.filter(object_type=_VALVE).values_list("valve_id", flat=True))
    known = set(site.holds.filter(failure__isnull=False).values_list("valve_id", "failure_id"))
    holds = []
    for valve_id, serial in {*_by_the_register(site, failed, registered, created), *_by_the_history(site, failed)}:
        if (valve_id, serial.failure.pk) not in known and (
            valve_id != serial.failure.valve_id or _was_put_back(serial)
        ):
            holds.append(
                Hold(
                    site=site,
                    valve_id=valve_id,
                    kind=Hold.Kind.SERIAL,
                    change=log.first_entry,
                    source_import=import_id,
                    what=serial.sentence(site),
                    failure=serial.failure,
                    due=site.today(),
                    needs_repair=True,
                    evidence_after=_last_day_too_early(valve_id, serial),
                    proposed_by=first.actor,
                    proposed_at=timezone.now(),
                    justification=first.reason,
                )
            )
    add_holds(sorted(holds, key=lambda hold: (hold.valve_id, hold.failure_id)))
    return {hold.valve_id for hold in holds}


def _was_put_back(failed: FailedSerial) -> bool:
    """At the tag where it failed, whose own need for repair ended when it came off."""
    since = _EVENTS.filter(valve=failed.failure.valve_id, date__gt=failed.failure.date)
    return since.filter(_ONLY_FITTED, serial__iexact=failed.serial).exists()


def _last_day_too_early(valve_id: int, failed: FailedSerial) -> datetime.date:
    """An overhaul mends the serial from the day it was fitted. To sign off that day's swap is no such overhaul."""
    events = _EVENTS.filter(valve=valve_id)
    fitted_by = max(failed.failure.date, events.aggregate(day=Max("date"))["day"] or failed.failure.date)
    waiting = events.filter(date=fitted_by, awaits_sign_off=True)
    if waiting.exists() and not waiting.filter(INCLUDES_OVERHAUL, serial__iexact=failed.serial).exists():
        return fitted_by
    return fitted_by - datetime.timedelta(days=1)


def _by_the_register(
    site: Site, failed: dict[str, FailedSerial], just_registered: Collection[int], created: Collection[int]
) -> Iterator[tuple[int, FailedSerial]]:
    valves = site.valves.exclude(status=ServiceStatus.RETIRED).alias(key=Lower("serial")).filter(_named(failed))
    for pk, text in valves.values_list("pk", "serial"):
        serial = failed.get(text.lower())
        if serial is None:
            continue
        if pk in just_registered and pk not in created:
            yield pk, serial
        # Here nothing says when it was fitted, so an overhaul since may be its own. And a register may repeat a serial.
        elif serial.failure.serial or (pk in created and serial.failure.valve_id not in created):
            since = _EVENTS.filter(_OVERHAULED_OR_SWAPPED, valve=pk, date__gt=serial.failure.date, serial="")
            if not since.exists():
                yield pk, serial


def _by_the_history(site: Site, failed: dict[str, FailedSerial]) -> Iterator[tuple[int, FailedSerial]]:
    """Tags whose last word on what is fitted names a failed serial, on or after the day that it failed."""
    later = _EVENTS.filter(valve=OuterRef("valve"), date__gt=OuterRef("date"))
    overtaken = later.filter(_OVERHAULED_OR_SWAPPED | Q(kind=EventKind.DESIGN_CHANGE) | ~Q(serial=""))
    events = _EVENTS.filter(at_site(site)).exclude(valve__status=ServiceStatus.RETIRED).alias(key=Lower("serial"))
    last = events.filter(_named(failed)).exclude(Exists(overtaken))
    for pk, text, day in last.values_list("valve_id", "serial", "date"):
        if (serial := failed.get(text.lower())) and day >= serial.failure.date:
            yield pk, serial
