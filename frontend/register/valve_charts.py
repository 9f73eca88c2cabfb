"""The charts of the valve page."""

import numpy as np

from analyses.methods.fleet.explanation import Curve
from analyses.methods.fleet.notes import REGION_NAMES
from analyses.methods.text import number
from analyses.models import Standing
from analyses.reports.chart_ranges import charted_ratio, likelihood_range, pop_ratio_range
from frontend import charts
from valves.choices import DANGEROUS_OUTCOMES
from valves.models import Event

_REGION_COLOURS = {"broadly_acceptable": charts.PALE_GREEN, "alarp": charts.PALE_AMBER, "intolerable": charts.PALE_RED}
_LIKELIHOOD_HOVER = "%{x} months: %{y:.2e} a year<extra></extra>"
#: Plotly clips a marker at the edge of the plot, so a test with no ratio is drawn this far below the top.
_MARKER_ROOM = 0.04


def _band(low: float, high: float, colour: str, text: str) -> dict[str, object]:
    label = {"text": text, "textposition": "top left", "font": {"size": 11, "color": "#55626f"}}
    shape = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high, "layer": "below"}
    return shape | {"fillcolor": colour, "line": {"width": 0}, "label": label}


def likelihood(curve: Curve, standing: Standing) -> charts.Figure:
    """Likelihood against interval, over the three regions."""
    span = likelihood_range(curve)
    line: dict[str, object] = {
        "x": curve.months,
        "y": curve.likelihood_per_year,
        "mode": "lines",
        "showlegend": False,
        "hovertemplate": _LIKELIHOOD_HOVER,
    }
    data = [
        line,
        _point_on(curve, standing.recommended_months, "Recommended", symbol="circle", size=10),
        _point_on(curve, standing.interval_months, "In force", symbol="diamond-open", size=15),
    ]
    bands = [_band(low, high, _REGION_COLOURS[code], REGION_NAMES[code]) for code, (low, high) in span.regions.items()]
    x = charts.axis("Interval (months)", dtick=12, range=[0, curve.months[-1]], showgrid=False)
    y = charts.log_axis("Likelihood (a year)", range=[span.lowest_power, span.highest_power], showgrid=False)
    return charts.figure(data, x, y, height=320, shapes=bands)


def _point_on(curve: Curve, months: int | None, name: str, symbol: str, size: int) -> dict[str, object]:
    return {
        "name": name,
        "mode": "markers",
        "x": [months],
        "y": [float(np.interp(months or 0, curve.months, curve.likelihood_per_year))],
        "marker": {"symbol": symbol, "size": size, "color": "#1d2733"},
        "hovertemplate": _LIKELIHOOD_HOVER,
    }


def pop_ratios(tests: list[Event]) -> charts.Figure | None:
    """Each as-found pressure over its target. A valve that never opened is drawn along the top."""
    span = pop_ratio_range(tests)
    if span is None:
        return None
    data = []
    if others := [test for test in span.tests if test.outcome not in DANGEROUS_OUTCOMES]:
        data.append(_test_points(others, span.top, "Not dangerous", symbol="circle", colour=charts.BLUE))
    if dangerous := [test for test in span.tests if test.outcome in DANGEROUS_OUTCOMES]:
        data.append(_test_points(dangerous, span.top, "Dangerous", symbol="triangle-up", colour=charts.RED))
    bands = [
        _band(span.band_low, span.band_high, charts.PALE_GREEN, "Pass"),
        _band(span.fail_ratio, span.top, charts.PALE_RED, "Failed to open"),
    ]
    first_year, last_year = span.tests[0].date.year, span.tests[-1].date.year
    x = charts.axis(type="date", range=[f"{first_year - 1}-07-01", f"{last_year + 1}-07-01"])
    y = charts.axis("As found ÷ target", range=[span.bottom, span.top], tickformat=".2f")
    return charts.figure(data, x, y, height=280, shapes=bands)


def _test_points(tests: list[Event], top: float, name: str, symbol: str, colour: str) -> dict[str, object]:
    return {
        "name": name,
        "mode": "markers",
        "x": [test.date for test in tests],
        "y": [top - _MARKER_ROOM if ratio is None else ratio for ratio in map(charted_ratio, tests)],
        "text": [f"{test.get_outcome_display()}, ratio {number(charted_ratio(test), 4)}" for test in tests],
        "customdata": [test.get_absolute_url() for test in tests],
        "marker": {"symbol": symbol, "color": colour, "size": 10},
        "hovertemplate": "%{x|%d %b %Y}: %{text}<extra></extra>",
    }
