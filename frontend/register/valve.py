"""When is this valve due, and why?"""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import capfirst
from django.views.decorators.vary import vary_on_headers

from analyses.methods.explain import explain
from analyses.methods.fleet import METHOD_VERSION, notes
from analyses.models import Assessment
from frontend import tags
from frontend.access import PageRequest, object_page
from frontend.register import valve_charts
from frontend.register.forms import SECTIONS
from valves.bulk import fields_of
from valves.choices import EventKind, ValveKind
from valves.models import Valve
from valves.pressure import pressure_text
from valves.services.valve_checks import PRESSURE_UNITS

#: A valve with what the heading of its pages shows.
VALVES = Valve.objects.select_related("unit", "standing__assessment__policy")
LISTED_EVENTS = 30


def _explained(request: PageRequest, assessment: Assessment | None) -> dict[str, Any]:
    if assessment is None:
        return {}
    result = assessment.figures
    return {
        "assessment": assessment,
        "result": result,
        "explanation": explain(assessment.snapshot, assessment.policy.policy, request.site.date_text),
        "older_method": assessment.method_version != METHOD_VERSION,
        "missing": [notes.MISSING[code] for code in result["missing"]],
        "assumptions": [notes.ASSUMPTIONS[code] for code in result["assumptions"]],
        "flags": [notes.FLAGS[code] for code in result["flags"]],
    }


@vary_on_headers("HX-Request")
@object_page(VALVES, "site")
def recommendation(request: PageRequest, valve: Valve) -> HttpResponse:
    standing = valve.standing
    if request.htmx and standing.stale:
        return HttpResponse(status=204)
    context = _explained(request, standing.assessment)
    if (explanation := context.get("explanation")) and explanation.curve:
        context["likelihood_chart"] = valve_charts.likelihood(explanation.curve, standing)
    if explanation:
        context["longest_limit"] = max((limit.months or 1 for limit in explanation.limits), default=1)
    tests = valve.events.filter(kind=EventKind.TEST, voided=False).order_by("date")
    context |= {
        "valve": valve,
        "standing": standing,
        "pop_chart": valve_charts.pop_ratios(list(tests)),
        "events": valve.events.all()[:LISTED_EVENTS],
    }
    return render(request, "register/valve.html", context)


@object_page(VALVES, "site")
def calculation(request: PageRequest, valve: Valve) -> HttpResponse:
    """The working of the current assessment or, with `?assessment=`, of an earlier one."""
    assessment = valve.standing.assessment
    if asked := request.GET.get("assessment"):
        if not asked.isdecimal() or len(asked) > 18:
            raise Http404
        assessment = get_object_or_404(valve.assessments, pk=asked)
    earlier = valve.assessments.defer("inputs").select_related("policy")[:20]
    return render(
        request, "register/calculation.html", {"valve": valve, "earlier": earlier, **_explained(request, assessment)}
    )


@object_page(VALVES, "site")
def details(request: PageRequest, valve: Valve) -> HttpResponse:
    sections = {
        title: [_fact(valve, name) for name in names if name not in PRESSURE_UNITS.values()]
        for title, names in SECTIONS.items()
        if title != "Shutdown valve" or valve.kind == ValveKind.SHUTDOWN
    }
    context = {"valve": valve, "sections": sections, "items": valve.equipment.filter(removed=False)}
    return render(request, "register/details.html", context)


def _fact(valve: Valve, name: str) -> tuple[str, object]:
    field, value = fields_of(Valve)["unit_id" if name == "unit" else name], getattr(valve, name)
    if value is None or value == "":
        value = "–"
    elif name in PRESSURE_UNITS:
        value = pressure_text(value, getattr(valve, PRESSURE_UNITS[name]))
    elif field.choices:
        value = getattr(valve, f"get_{name}_display")()
    elif isinstance(value, bool):
        value = "Yes" if value else "No"
    elif name == "installed":
        value = tags.day(value)
    elif name == "test_cost":
        value = tags.money(value)
    return str(capfirst(field.verbose_name)), value
