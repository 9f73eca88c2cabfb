"""Which holds are in force, and which wait for an approver."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet

from analyses.intervals.standing import by_valve
from analyses.models import Decision, Hold
from valves.choices import ServiceStatus
from valves.models import Site
from valves.querying import among


class WaitingChange(NamedTuple):
    """The holds of one kind that one edit, bulk edit or import started. `first` says who made it and why."""

    first: Hold
    last_id: int
    valves: int
    repairs: int


def holds_as_of(
    valve_ids: Collection[int], day: datetime.date, moment: datetime.datetime
) -> defaultdict[int, list[Hold]]:
    """The holds on today's record, if the events and decisions after `day` are ignored. `moment` is that day's end."""
    ended_since = Q(ended_at__gt=moment) & (Q(proposed_at__lte=moment) | Q(ending=Hold.Ending.EVIDENCE))
    holds = Hold.objects.filter(among("valve__pk", valve_ids), Q(ended_at=None) | ended_since)
    about_later_events = Q(clock_start__gt=day) | Q(needs_repair=True, due__gt=day)
    return by_valve(holds.exclude(about_later_events).order_by("pk"))


def holds_that_bar_a_deferral() -> QuerySet[Hold]:
    """A deferral is weighed on the record, so that record must not be in doubt. A longer interval leaves it sound."""
    return Hold.objects.filter(ended_at=None, kind__in=[Hold.Kind.LATER, *Hold.STATUTORY], interval_only=False)


def waiting_holds(site: Site) -> QuerySet[Hold]:
    """A retired valve has no date to decide. Its holds come back with it, if it returns to service."""
    retired = Q(valve__status=ServiceStatus.RETIRED) & ~Q(kind=Hold.Kind.WITHDRAWN)
    return site.holds.filter(status=Decision.Status.PROPOSED).exclude(retired)


def waiting_changes(holds: QuerySet[Hold], most: int, fewest_valves: int = 1) -> list[WaitingChange]:
    """The latest changes that these holds belong to."""
    groups = holds.values("change", "kind").annotate(
        first=Min("pk"),
        last=Max("pk"),
        valves=Count("valve", distinct=True),
        repairs=Count("valve", distinct=True, filter=Q(needs_repair=True)),
    )
    groups = groups.filter(valves__gte=fewest_valves).order_by("-change", "kind")
    latest = list(groups.values_list("first", "last", "valves", "repairs")[:most])
    firsts = Hold.objects.select_related("valve").in_bulk([first for first, *_ in latest])
    return [WaitingChange(firsts[first], *figures) for first, *figures in latest]
