"""Bar charts, as wide as the page. bars.typ draws them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from analyses.reports.typesetting.charts import Axis

#: From dark to light, so that they can be told apart without colour.
Fill = Literal["bad", "accent", "warn", "pale"]


@dataclass(frozen=True, slots=True)
class Series:
    name: str
    fill: Fill


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    #: One for each series, laid end to end.
    lengths: Sequence[float]
    #: Printed at its end.
    figure: str


@dataclass(frozen=True, slots=True)
class BarChart:
    """Its ticks and lengths are shares of the axis."""

    title: str
    caption: str
    series: Sequence[Series]
    ticks: list[tuple[float, str]]
    bars: Sequence[Bar]
    upright: bool
    kind: str = field(default="bars", init=False)


def bar_chart(axis: Axis, caption: str, series: Sequence[Series], bars: Sequence[Bar], *, upright: bool) -> BarChart:
    """The lengths are given in the units of the axis, which starts at zero and gives the chart its title."""
    placed = [Bar(bar.label, [axis.share(length) for length in bar.lengths], bar.figure) for bar in bars]
    return BarChart(axis.title, caption, series, [(axis.share(at), label) for at, label in axis.ticks], placed, upright)
