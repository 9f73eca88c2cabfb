"""The dashboard's tiles, risk matrix and workload chart. Every count links to its list."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.http import urlencode

from analyses.intervals.assessments import overview
from analyses.intervals.policy_versions import current_version
from analyses.methods.months import months_after
from analyses.methods.text import number
from analyses.models.standing import DUE_SOON_DAYS
from frontend import charts
from valves.choices import DANGEROUS_OUTCOMES, Consequence, ServiceStatus
from valves.models import Site

WORKLOAD_MONTHS = 24


@dataclass
class Tile:
    label: str
    count: int
    hint: str
    url: str
    #: Its tone while it counts anything.
    alert: str = ""

    @property
    def tone(self) -> str:
        return self.alert if self.count else ""


@dataclass
class MatrixCell:
    count: int
    tone: str
    #: The likelihoods a year that fall in this cell, in words.
    band: str
    url: str


@dataclass
class MatrixRow:
    label: str
    cells: list[MatrixCell]


def _register(**filters: Any) -> str:
    return f"{reverse('register')}?{urlencode(filters, doseq=True)}"


def _review(state: str) -> str:
    return f"{reverse('review')}?review={state}"


def tiles(counts: Mapping[str, int]) -> list[Tile]:
    overdue_url = _register(state="overdue", sort="due")
    due_soon_url = _register(state="due_soon", sort="due")
    failed_url = _register(last_outcome=sorted(DANGEROUS_OUTCOMES))
    return [
        Tile("Overdue", counts["overdue"], "past the due date", overdue_url, alert="bad"),
        Tile("Due soon", counts["due_soon"], f"within {DUE_SOON_DAYS} days", due_soon_url, alert="warn"),
        Tile("Failed last test", counts["failed"], "stuck or lifted high", failed_url, alert="bad"),
        Tile("Reopened", counts["reopened"], "failed or changed", _review("reopened"), alert="bad"),
        Tile("To approve", counts["proposed"], "intervals proposed", _review("proposed"), alert="info"),
        Tile("Not yet reviewed", counts["unreviewed"], "nothing approved", _review("unreviewed")),
        Tile("Incomplete", counts["incomplete"], "data missing", _register(review="incomplete"), alert="warn"),
    ]


def risk_matrix(site: Site, counts: Mapping[tuple[int | None, str], int]) -> list[MatrixRow]:
    """A row for each consequence rating. `counts` is by rating and risk region."""
    policy = current_version(site).policy

    def cell(rating: int, region: str, tone: str, band: str) -> MatrixCell:
        return MatrixCell(counts.get((rating, region), 0), tone, band, _register(consequence=rating, region=region))

    rows = []
    for rating, label in Consequence.choices:
        low = number(policy.acceptable_below[str(rating)])
        high = number(policy.intolerable_above[str(rating)])
        cells = [
            cell(rating, "broadly_acceptable", "good", f"below {low}"),
            cell(rating, "alarp", "warn", f"up to {high}"),
            cell(rating, "intolerable", "bad", f"above {high}"),
        ]
        rows.append(MatrixRow(str(label), cells))
    return rows


def workload_chart(site: Site) -> charts.Figure:
    due = overview.due_by_month(site, WORKLOAD_MONTHS)
    bars = {
        "type": "bar",
        "x": list(due),
        "y": list(due.values()),
        "customdata": [_due_in_month(start, site.today()) for start in due],
        "hovertemplate": "%{x|%b %Y}: %{y} due<extra></extra>",
    }
    # With few valves, more ticks than this would fall between whole numbers.
    ticks = min(6, max(due.values()) + 2)
    count_axis = charts.axis("Valves due", rangemode="nonnegative", tickformat=",d", nticks=ticks)
    return charts.figure([bars], charts.axis(tickformat="%b %Y", dtick="M4"), count_axis, height=270)


def _due_in_month(start: datetime.date, today: datetime.date) -> str:
    last_day = months_after(start, 1) - datetime.timedelta(days=1)
    return _register(status=ServiceStatus.IN_SERVICE.value, due_from=max(start, today), due_to=last_day, sort="due")
