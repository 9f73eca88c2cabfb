"""When is this valve due, and why?"""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.vary import vary_on_headers

from analyses.intervals.explaining import explanation_of, own_unit
from analyses.intervals.standing import flags_in_force
from analyses.methods.fleet import METHOD_VERSION, notes
from analyses.methods.fleet.statute import rule_named
from analyses.models import Assessment
from frontend.access import PageRequest, object_page
from frontend.register import valve_charts
from frontend.register.holds import holds_shown
from frontend.register.readings import readings_of
from valves.choices import EventKind
from valves.models import Valve

#: A valve with what the heading of its pages shows.
VALVES = Valve.objects.select_related("unit", "standing__assessment__policy").defer(
    "standing__assessment__policy__effect"
)
LISTED_EVENTS = 30
#: These bring a date forward from the end of its interval.
_CUT_SHORT = ("held", "intolerable", "deadline", "statutory_rule", "replacement")


def _explained(request: PageRequest, valve: Valve, assessment: Assessment | None) -> dict[str, Any]:
    if assessment is None:
        return {}
    result = assessment.figures
    return {
        "assessment": assessment,
        "result": result,
        "explanation": explanation_of(assessment, valve, request.site),
        "rule": rule_named(assessment.snapshot.get("statutory_rule"), assessment.policy.policy),
        "risk_target": assessment.policy.policy.risk_target_per_year,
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
    context = _explained(request, valve, standing.assessment)
    if (explanation := context.get("explanation")) and explanation.curve:
        context["likelihood_chart"] = valve_charts.likelihood(explanation.curve, standing)
    if explanation:
        context["longest_limit"] = max((limit.months or 1 for limit in explanation.limits), default=1)
    tests = valve.events.filter(kind=EventKind.TEST, voided=False).order_by("date")
    context |= {
        "valve": valve,
        "standing": standing,
        "cut_short": standing.needs_repair or standing.due_basis in _CUT_SHORT,
        "holds": holds_shown(request, valve),
        "flags": [notes.FLAGS[code] for code in flags_in_force(context.get("result"), standing.needs_repair)],
        "pop_chart": valve_charts.pop_ratios(list(tests)),
        "events": [(event, readings_of(event, own_unit(valve))) for event in valve.events.all()[:LISTED_EVENTS]],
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
        request,
        "register/calculation.html",
        {"valve": valve, "earlier": earlier, **_explained(request, valve, assessment)},
    )
