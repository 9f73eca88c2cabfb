"""Which valves must come off in each turnaround, which can wait, and which fit nowhere."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import render

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.planning.models import Turnaround
from analyses.planning.plan import Placing, Plan, kept_plan
from analyses.planning.work_list import FILE_FORMATS, work_list_download
from frontend import lists
from frontend.access import PageRequest, object_page, page
from frontend.planning.placements import placement_page
from valves.choices import ServiceStatus
from valves.models import Site, Valve
from valves.spreadsheets.tables import Sheet

TURNAROUNDS = Turnaround.objects.select_related("unit")


class Summary(NamedTuple):
    """A turnaround, with the numbers of valves."""

    turnaround: Turnaround
    is_open: bool
    to_pull: int
    tested: int
    moved_here: int
    late: int
    left_out: int


_EXPORTED: dict[str, Callable[[Summary], object]] = {
    "name": lambda row: row.turnaround.name,
    "unit": lambda row: row.turnaround.unit,
    "starts_on": lambda row: row.turnaround.starts_on,
    "ends_on": lambda row: row.turnaround.ends_on,
    "valve_limit": lambda row: row.turnaround.valve_limit,
    "cancelled": lambda row: row.turnaround.cancelled,
    "to_pull": lambda row: row.to_pull,
    "tested": lambda row: row.tested,
    "moved_here": lambda row: row.moved_here,
    "left_out": lambda row: row.left_out,
}


def _summary(plan: Plan, turnaround: Turnaround) -> Summary:
    scope = plan.scope(turnaround)
    placings = Counter(placement.placing for placement in scope)
    return Summary(
        turnaround=turnaround,
        is_open=turnaround in plan.turnarounds,
        to_pull=len(scope),
        tested=plan.tested[turnaround.pk],
        moved_here=placings[Placing.EARLIER],
        late=placings[Placing.LATE],
        left_out=len(plan.left_out_of(turnaround)),
    )


def _by_testing(valves: QuerySet[Valve]) -> dict[str, set[int]]:
    """The valves that the page mentions apart from the plan."""
    ids = valves.order_by().values_list("pk", flat=True)
    running = ids.filter(status=ServiceStatus.IN_SERVICE)
    return {
        "in_service": set(running.filter(testable_in_service=True)),
        "assumed": set(running.filter(testable_in_service=None)),
        "idle": set(ids.filter(status=ServiceStatus.OUT_OF_SERVICE)),
    }


def _with_changes(site: Site, earlier: dict[str, set[int]], changed: set[int]) -> dict[str, set[int]]:
    now = _by_testing(Valve.objects.filter(pk__in=changed))
    return {name: (earlier[name] - changed) | now[name] for name in now}


_kept_by_testing = KeptUntilChanged(lambda site: _by_testing(site.valves.all()), _with_changes)


@page()
def overview(request: PageRequest) -> HttpResponse:
    site = request.site
    plan = kept_plan(site)
    summaries = [_summary(plan, turnaround) for turnaround in TURNAROUNDS.filter(site=site)]
    if "export" in request.GET:
        rows = ([value(row) for value in _EXPORTED.values()] for row in summaries)
        return lists.exported(request, "turnarounds", Sheet("Turnarounds", list(_EXPORTED), rows))
    context = {
        "plan": plan,
        "counts": {name: len(ids) for name, ids in _kept_by_testing(site).items()},
        "stale": plan.stale,
        "open": [row for row in summaries if row.is_open],
        "closed": [row.turnaround for row in reversed(summaries) if not row.is_open],
    }
    return render(request, "planning/overview.html", context)


@page()
def unplaced(request: PageRequest) -> HttpResponse:
    plan = kept_plan(request.site)
    return placement_page(request, "planning/valves.html", plan, plan.unresolved, waiting=True, stale=plan.stale)


@page()
def every_valve(request: PageRequest) -> HttpResponse:
    plan = kept_plan(request.site)
    return placement_page(request, "planning/valves.html", plan, plan.placements, waiting=False, stale=plan.stale)


@object_page(TURNAROUNDS, "site")
def show(request: PageRequest, turnaround: Turnaround) -> HttpResponse:
    plan = kept_plan(turnaround.site)
    views = {
        "pull": plan.scope(turnaround),
        "wait": plan.can_wait_past(turnaround),
        "short": plan.falling_short(turnaround),
        "left-out": plan.left_out_of(turnaround),
    }
    view = request.GET.get("view", "pull")
    if view not in views:
        raise Http404
    units = {placement.need.unit_id for placement in views["pull"]}
    context = _summary(plan, turnaround)._asdict() | {
        "view": view,
        "can_wait": len(views["wait"]),
        "short": len(views["short"]),
        "is_last": any(plan.next_after(turnaround.starts_on, unit) is None for unit in units),
        "stale": plan.stale,
    }
    return placement_page(request, "planning/turnaround.html", plan, views[view], waiting=view == "left-out", **context)


@object_page(TURNAROUNDS, "site")
def work_list(request: PageRequest, turnaround: Turnaround, file_format: str) -> HttpResponse:
    if file_format not in FILE_FORMATS:
        raise Http404
    return work_list_download(turnaround, file_format)
