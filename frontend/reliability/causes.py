"""Why do these valves fail?"""

from collections.abc import Sequence

from django.http import HttpResponse
from django.shortcuts import render

from analyses.actions.causes import CauseCount, count_causes
from analyses.methods.life.history import FAILURES
from frontend import charts
from frontend.access import PageRequest, page
from frontend.reliability.filtering import valve_filtering
from frontend.reliability.sheets import exported_rows
from valves.models import Event


@page()
def causes(request: PageRequest) -> HttpResponse:
    filtering = valve_filtering(request)
    rows = count_causes(Event.objects.filter(valve__in=filtering.rows))
    if "export" in request.GET and filtering.filters.is_valid():
        flat = [row._asdict() | {"cause": row.label, "all": row.total} for row in rows]
        return exported_rows(request, "Causes of failure", ("cause", "dangerous", "other", "all"), flat)
    coded = [row for row in rows if row.cause]
    context = {
        "filtering": filtering,
        "failures": FAILURES,
        "rows": rows,
        "coded": sum(row.total for row in coded),
        "chart": _chart(coded) if coded else None,
    }
    return render(request, "reliability/causes.html", context)


def _chart(rows: Sequence[CauseCount]) -> charts.Figure:
    def bars(name: str, counts: list[int], **marker: object) -> dict[str, object]:
        labels = [row.label for row in rows]
        return {"type": "bar", "orientation": "h", "name": name, "y": labels, "x": counts, "marker": marker}

    data = [
        bars("Dangerous", [row.dangerous for row in rows], color=charts.RED, pattern={"shape": "/", "solidity": 0.8}),
        bars("Other", [row.other for row in rows], color=charts.BLUE),
    ]
    # With few failures, more ticks than this would fall between whole numbers.
    across = charts.axis("Failures", tickformat=",d", nticks=min(8, rows[0].total + 1))
    return charts.figure(
        data, across, charts.axis(autorange="reversed", ticksuffix=" "), 110 + 26 * len(rows), barmode="stack"
    )
