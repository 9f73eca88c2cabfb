"""The audit report's charts: compliance by unit, the as-found failure rate by year, and the causes of failure."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from django.utils.text import Truncator

from analyses.actions.causes import CauseCount
from analyses.methods.text import count
from analyses.models import DueState
from analyses.reports.content.tallies import WITHIN_DATE, YearOfTests, share_text
from analyses.reports.typesetting.bars import Bar, BarChart, Series, bar_chart
from analyses.reports.typesetting.charts import Axis, round_ticks

MOST_UNITS = 20
MOST_YEARS = 15
_FAILURES = (Series("Dangerous", "bad"), Series("Other failure", "warn"))


def compliance_by_unit(states_by_unit: Mapping[str, Counter[DueState]]) -> Iterator[BarChart]:
    """The states are those of valves in service. With none, there is no chart."""
    bars = []
    for unit, states in states_by_unit.items():
        within, valves = sum(states[state] for state in WITHIN_DATE), states.total()
        if valves:
            parts = (within, states[DueState.DEFERRED], states[DueState.NO_DATE], states[DueState.OVERDUE])
            figure = f"{share_text(within, valves)} of {valves:,}"
            bars.append(Bar(Truncator(unit).chars(50), [100 * part / valves for part in parts], figure))
    if not bars:
        return
    bars.sort(key=lambda bar: bar.lengths[0])
    caption = "The share of each unit's valves in service that are within date, the lowest first."
    if len(bars) > MOST_UNITS:
        caption += f" These are the lowest {MOST_UNITS} of {len(bars):,} units."
    series = (
        Series("Within date", "accent"),
        Series("Deferred", "warn"),
        Series("No due date", "pale"),
        Series("Overdue", "bad"),
    )
    axis = Axis("Compliance by unit", 0, 100, [(at, f"{at}%") for at in range(0, 101, 20)])
    yield bar_chart(axis, caption, series, bars[:MOST_UNITS], upright=False)


def failure_rate_by_year(years: Mapping[int, YearOfTests]) -> Iterator[BarChart]:
    tested = [year for year in years if years[year].tests]
    if not tested:
        return
    bars = []
    for year in range(max(min(tested), max(tested) - MOST_YEARS + 1), max(tested) + 1):
        if year in tested:
            tests, dangerous, other = years[year]
            rates = [100 * dangerous / tests, 100 * other / tests]
            bars.append(Bar(f"{year}\n{count(tests, 'test')}", rates, f"{sum(rates):.1f}%"))
        else:
            bars.append(Bar(f"{year}\nno test", [0, 0], ""))
    # Room above the tallest bar for its figure.
    top = max(1.15 * max(sum(bar.lengths) for bar in bars), 5)
    axis = Axis("As-found failure rate by year", 0, top, [(at, f"{at:g}%") for at in round_ticks(0, top) if at <= 100])
    caption = "The share of pop tests with a result that failed. A year with few tests says little."
    yield bar_chart(axis, caption, _FAILURES, bars, upright=True)


def causes(rows: Sequence[CauseCount]) -> BarChart:
    most = max(row.total for row in rows)
    ticks = [(at, f"{at:,.0f}") for at in round_ticks(0, most) if at.is_integer()]
    bars = [Bar(row.label, [row.dangerous, row.other], f"{row.total:,}") for row in rows]
    caption = "Every failure on record that has a coded cause."
    return bar_chart(Axis("Failures by cause", 0, most, ticks), caption, _FAILURES, bars, upright=False)
