"""Where could we test less?"""

from typing import NamedTuple
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from analyses.risk.keeping import latest_figures
from analyses.risk.savings import LimitShare, Savings, Step, savings_of
from analyses.risk.selecting import select
from frontend import lists
from frontend.access import PageRequest, page
from valves.choices import Role
from valves.spreadsheets.tables import Sheet


class ShownStep(NamedTuple):
    step: Step
    #: Freed or added.
    tests_per_year: float
    cost_per_year: float
    action: str
    url: str


@page()
def savings(request: PageRequest) -> HttpResponse:
    figures, job = latest_figures(request.actor, request.site)
    context: dict[str, object] = {"job": job, "has_figures": figures is not None}
    if figures is not None:
        found = savings_of(select(figures, request.site.valves.all()).figures)
        if "export" in request.GET:
            return lists.exported(request, "test-less", _sheet(found))
        steps = [_shown(request, step) for step in found.steps]
        context |= {
            "found": found,
            "limits": [(share, _register_query(share)) for share in found.limits],
            "freeing": [shown for shown in steps if shown.step.tests_freed_per_year > 0],
            "adding": [shown for shown in reversed(steps) if shown.step.tests_freed_per_year < 0],
        }
    return render(request, "risk/savings.html", context)


def _shown(request: PageRequest, step: Step) -> ShownStep:
    if step.kind == "approve":
        action, url = "Open the review queue", reverse("review")
    elif step.kind == "demand_cases":
        action, url = "Enter demand cases", reverse("quality-check", args=["demand-cases"])
    elif request.actor.may(Role.ENGINEER, request.site):
        group = urlencode({"valve_type": step.valve_type, "severity": step.severity})
        action, url = "Propose this rate", f"{reverse('site-rate-propose')}?{group}"
    else:
        action, url = "See the site rates", reverse("site-rates")
    return ShownStep(step, abs(step.tests_freed_per_year), abs(step.test_cost_freed_per_year), action, url)


def _register_query(share: LimitShare) -> str:
    if share.limit == "shutdown":
        named = {"kind": "shutdown"}
    elif share.limit == "incomplete":
        named = {"kind": "relief", "review": "incomplete"}
    else:
        named = {"kind": "relief", "limited_by": share.limit}
    return urlencode(named | {"status": "in_service"})


def _sheet(found: Savings) -> Sheet:
    rows: list[list[object]] = []
    for share in found.limits:
        rows.append(["limit", share.name, share.valves, share.tests_per_year, share.tests_added_per_year, None])
    for step in found.steps:
        rows.append(["step", step.title, step.valves, None, step.tests_freed_per_year, step.test_cost_freed_per_year])
    headers = ["kind", "name", "valves", "tests_per_year", "tests_freed_per_year", "test_cost_freed_per_year"]
    return Sheet("Where to test less", headers, rows)
