"""How long do these valves last, and which do worst?"""

from django.http import Http404, HttpResponse
from django.shortcuts import render

from analyses.methods.life.history import FAILURES
from analyses.studies.results import BadGroup
from analyses.studies.studies import fleet_study, latest_fleet_result
from frontend.access import PageRequest, page
from frontend.lists import Filtering
from frontend.reliability.filtering import valve_filtering
from frontend.reliability.life import life_context
from frontend.reliability.sheets import exported_rows

_COLUMNS = ("grouping", "label", "tests", "failures", "expected", "p_value", "q_value", "stands_out", "factor")


@page()
def fleet(request: PageRequest, failure: str = "fail_to_open") -> HttpResponse:
    """Unlike the register this includes retired valves, since leaving out those scrapped would flatter the rest."""
    if failure not in FAILURES:
        raise Http404
    filtering = valve_filtering(request)
    context: dict[str, object] = {"filtering": filtering, "failure": failure, "failures": FAILURES}
    if filtering.filters.is_valid():
        study = fleet_study(request.actor, request.site, filtering.rows, failure)
        result = latest_fleet_result(study)
        context |= {"study": study, "result": result}
        if result and "export" in request.GET:
            valves = [{**row, "grouping": "valve", "label": row["tag"]} for row in result["bad_actors"]]
            return exported_rows(request, "Bad actors", _COLUMNS, [*valves, *result["groups"]])
        if result:
            context |= life_context(result["fit"], "years")
            context["groups"] = [{**row, "query": _narrowed(filtering, row)} for row in result["groups"]]
    return render(request, "reliability/fleet.html", context)


def _narrowed(filtering: Filtering, group: BadGroup) -> str:
    query = filtering.query.copy()
    query[group["grouping"]] = group["value"]
    return query.urlencode() if group["value"] else ""
