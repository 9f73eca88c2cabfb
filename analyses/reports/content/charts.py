"""The charts of a relief valve's dossier."""

import math

import numpy as np

from analyses.methods.fleet.explanation import Curve
from analyses.methods.fleet.notes import REGION_NAMES
from analyses.methods.text import number
from analyses.reports.chart_ranges import PopRatioRange, charted_ratio, likelihood_range, pop_ratio_range
from analyses.reports.entries import Entry
from analyses.reports.typesetting.charts import Axis, Band, Chart, Mark, Shape, chart, round_ticks
from valves.choices import DANGEROUS_OUTCOMES, EventKind

_REGION_TONES = {"broadly_acceptable": "good", "alarp": "warn", "intolerable": "bad"}
_MOST_STEPS_ON_AN_AXIS = 5


def charts_of(entry: Entry, curve: Curve | None) -> list[Chart]:
    charts = []
    if curve:
        charts.append(_likelihood(entry, curve))
    if span := pop_ratio_range(test for test in entry.tests if test.kind == EventKind.TEST):
        charts.append(_pop_ratios(span))
    return charts


def months_axis(title: str, longest: float) -> Axis:
    """Ticked by the quarter up to two years. Beyond that, by whole years in at most six steps."""
    step = 12 * math.ceil(longest / 72) if longest > 24 else 3
    return Axis(title, 0, longest, [(at, str(at)) for at in range(0, int(longest) + 1, step)])


def _likelihood(entry: Entry, curve: Curve) -> Chart:
    span = likelihood_range(curve)
    step = math.ceil((span.highest_power - span.lowest_power) / _MOST_STEPS_ON_AN_AXIS)
    powers = range(span.highest_power, span.lowest_power - 1, -step)
    ticks = [(10.0**power, number(10.0**power).removeprefix("1 × ")) for power in powers]
    marks = []
    if entry.standing.recommended_months:
        marks.append(_mark_on(curve, entry.standing.recommended_months, "dot"))
    if entry.standing.interval_months:
        marks.append(_mark_on(curve, entry.standing.interval_months, "diamond"))
    points = list(zip(curve.months, curve.likelihood_per_year, strict=True))
    return chart(
        "How risk grows with the interval",
        "The dot is the recommended interval, and the diamond the one in force.",
        months_axis("Interval (months)", curve.months[-1]),
        Axis("Likelihood (a year)", 10.0**span.lowest_power, 10.0**span.highest_power, ticks, logarithmic=True),
        bands=[Band(low, high, _REGION_TONES[code], REGION_NAMES[code]) for code, (low, high) in span.regions.items()],
        # The curve bends most at its start. After that, every third point draws it as well and is quicker to set.
        line=points[:12] + points[12:-1:3] + points[-1:],
        marks=marks,
    )


def _mark_on(curve: Curve, months: int, shape: Shape) -> Mark:
    return Mark(months, float(np.interp(months, curve.months, curve.likelihood_per_year)), shape)


def _pop_ratios(span: PopRatioRange) -> Chart:
    first_year, end_year = span.tests[0].date.year, span.tests[-1].date.year + 1
    step = math.ceil((end_year - first_year) / _MOST_STEPS_ON_AN_AXIS)
    year_ticks = [(year, str(year)) for year in range(first_year, end_year + 1, step)]
    ratio_ticks = [(ratio, number(ratio)) for ratio in round_ticks(span.bottom, span.top)]
    marks = []
    for test in span.tests:
        year = test.date.year + test.date.timetuple().tm_yday / 366
        ratio = charted_ratio(test)
        marks.append(
            Mark(
                year, span.top if ratio is None else ratio, "triangle" if test.outcome in DANGEROUS_OUTCOMES else "dot"
            )
        )
    return chart(
        "Pop ratio over time",
        "A triangle is a dangerous failure. It is on the top edge if the test has no pressure to compare.",
        Axis("Year", first_year, end_year, year_ticks),
        Axis("As found ÷ target", span.bottom, span.top, ratio_ticks),
        bands=[
            Band(span.band_low, span.band_high, "good", "Pass"),
            Band(span.fail_ratio, span.top, "bad", "Failed to open"),
        ],
        marks=marks,
    )
