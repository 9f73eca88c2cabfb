"""How long do these valves last, and which do worst?"""

from django.http import Http404, HttpResponse
from django.shortcuts import render

from analyses.intervals.filters import RegisterFilter
from analyses.methods.life.history import FAILURES
from analyses.studies.results import BadGroup
from analyses.studies.studies import fleet_study, latest_fleet_result
from frontend.access import PageRequest, page
from frontend.lists import Filtering
from frontend.reliability.life import life_context
from frontend.reliability.sheets import exported_rows

_SHOWN = ("q", "valve_type", "severity", "fluid", "manufacturer", "unit")
_COLUMNS = ("grouping", "label", "tests", "failures", "expected", "p_value", "q_value", "stands_out", "factor")
MOST_OPTIONS = 200


@page()
def fleet(request: PageRequest, failure: str = "fail_to_open") -> HttpResponse:
    """Unlike the register this includes retired valves, since leaving out those scrapped would flatter the rest."""
    if failure not in FAILURES:
        raise Http404
    filtering = Filtering(RegisterFilter, request.GET, request.site.valves.all(), _SHOWN, _options(request))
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


def _options(request: PageRequest) -> dict[str, list[tuple[str, str]]]:
    """A list to choose from for each text filter, unless it has too many values for one."""
    options = {}
    for name, lookup in (("unit", "unit__name"), ("fluid", "fluid"), ("manufacturer", "manufacturer")):
        held = request.site.valves.order_by().values_list(lookup, flat=True).distinct()[: MOST_OPTIONS + 1]
        if len(held) <= MOST_OPTIONS:
            options[name] = [(value, value) for value in sorted(filter(None, {*held, request.GET.get(name)}))]
    return options


def _narrowed(filtering: Filtering, group: BadGroup) -> str:
    query = filtering.query.copy()
    query[group["grouping"]] = group["value"]
    return query.urlencode() if group["value"] else ""
