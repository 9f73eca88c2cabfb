"""Which valves matter most?"""

from collections.abc import Iterable, Iterator

import django_tables2 as tables
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html

from analyses.risk.drivers import ASSUMED
from analyses.risk.keeping import latest_figures
from analyses.risk.ranking import MOST_OF_THE_LOSS, PARTS, TOP, RankedValve, Ranking
from analyses.risk.selecting import select
from frontend import charts, lists, tags
from frontend.access import PageRequest, page
from frontend.register.selection import selected_valves
from frontend.risk.columns import InOrderTable, MoneyColumn, valve_column
from valves.choices import ServiceStatus
from valves.spreadsheets.tables import Sheet


def _assumed(codes: Iterable[str]) -> str:
    return "; ".join(ASSUMED[code] for code in codes)


class RankingTable(InOrderTable):
    rank = tables.Column(attrs=lists.NUMERIC)
    tag = valve_column()
    expected_loss_per_year = MoneyColumn("Loss a year")
    failing_to_open_per_year = MoneyColumn("Failing to open")
    leaking_per_year = MoneyColumn("Leaking")
    cumulative_share = tables.Column("Running share", attrs=lists.NUMERIC)
    interval_months = tables.Column("In force (months)", attrs=lists.NUMERIC)
    recommended_months = tables.Column("Recommended (months)", attrs=lists.NUMERIC)
    driver = tables.Column("What drives it")

    def render_cumulative_share(self, value: float) -> str:
        return f"{value:.0%}"

    def render_driver(self, record: RankedValve) -> str:
        shown = format_html("{} {}", record.driver, tags.badges(record.needs_repair and "needs_repair"))
        if record.assumptions:
            shown += format_html('<div class="hint">Assumed: {}</div>', _assumed(record.assumptions))
        return shown


@page()
def ranking(request: PageRequest, by: str = "both") -> HttpResponse:
    if by not in PARTS:
        raise Http404
    filtering = selected_valves(request, ("q", "unit", "consequence", "valve_type"))
    figures, job = latest_figures(request.actor, request.site)
    context: dict[str, object] = {"filtering": filtering, "by": by, "job": job, "has_figures": figures is not None}
    if figures is not None:
        found = Ranking(select(figures, filtering.rows), by)
        if "export" in request.GET:
            return lists.exported(request, "risk-ranking", Sheet("Risk ranking", RankedValve._fields, _lines(found)))
        context |= {"found": found, "most": MOST_OF_THE_LOSS, "not_ranked": sum(found.not_ranked)}
        if top := found.rows[:TOP]:
            context |= {
                "top": top,
                "top_share": top[-1].cumulative_share,
                "figure": _pareto(top, by, request.site.currency),
                "table": lists.paged(request, RankingTable(found.rows)),
                "needing_repair": filtering.rows.filter(
                    standing__needs_repair=True, status=ServiceStatus.IN_SERVICE
                ).count(),
            }
    return render(request, "risk/ranking.html", context)


def _lines(found: Ranking) -> Iterator[list[object]]:
    for row in found.rows:
        yield list((row._asdict() | {"assumptions": _assumed(row.assumptions)}).values())


def _pareto(top: list[RankedValve], by: str, currency: str) -> charts.Figure:
    names = [charts.plain(row.tag) for row in top]

    def bars(name: str, losses: list[float | None], colour: str, hatching: str) -> dict[str, object]:
        marker = {"color": colour, "pattern": {"shape": hatching, "fillmode": "overlay", "fgcolor": "#fff"}}
        return {"type": "bar", "name": name, "x": names, "y": losses, "marker": marker, "yhoverformat": ",.0f"}

    traces = []
    if by != "leaking":
        traces.append(bars("Failing to open", [row.failing_to_open_per_year for row in top], charts.BLUE, ""))
    if by != "failing_to_open" and any(row.leaking_per_year is not None for row in top):
        traces.append(bars("Leaking", [row.leaking_per_year for row in top], charts.AMBER, "/"))
    shares = [row.cumulative_share for row in top]
    line = {"type": "scatter", "mode": "lines+markers", "line": {"color": charts.PURPLE}, "yaxis": "y2"}
    traces.append(line | {"name": "Running share of the loss", "x": names, "y": shares})
    share_axis = {"overlaying": "y", "side": "right", "range": [0, 1.05], "tickmode": "linear", "dtick": 0.25}
    return charts.figure(
        traces,
        charts.axis(type="category"),
        charts.axis(f"Expected loss a year ({charts.plain(currency)})"),
        360,
        barmode="stack",
        yaxis2=charts.axis(tickformat=".0%", showgrid=False) | share_axis,
    )
