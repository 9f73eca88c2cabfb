"""What a valve's charts span, the same on its page and in its dossier."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from analyses.methods.fleet import Policy
from analyses.methods.fleet.explanation import Curve
from valves.choices import DANGEROUS_OUTCOMES
from valves.models import Event

_DEFAULTS = Policy()
_LEAST_LIKELIHOOD = 1e-15
#: Room beyond the lowest and the highest ratio. The top also holds the tests in which the valve never opened.
_ROOM_BELOW, _ROOM_ABOVE = 0.06, 0.12


@dataclass(frozen=True)
class LikelihoodRange:
    """A logarithmic axis from one power of ten to another."""

    lowest_power: int
    highest_power: int
    #: The lower and the upper likelihood a year of each risk region, by its code.
    regions: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class PopRatioRange:
    #: Those that can be drawn, oldest first.
    tests: list[Event]
    band_low: float
    band_high: float
    fail_ratio: float
    bottom: float
    top: float


def likelihood_range(curve: Curve) -> LikelihoodRange:
    """Shows the curve, and at least a factor of ten of the regions on either side of ALARP."""
    # The curve starts so steeply that its first two points would take up most of the axis.
    lowest = min(curve.likelihood_per_year[2], curve.acceptable_below / 10)
    highest = max(curve.likelihood_per_year[-1], curve.intolerable_above * 10)
    lowest_power = math.floor(math.log10(max(lowest, _LEAST_LIKELIHOOD)))
    highest_power = math.ceil(math.log10(highest))
    regions = {
        "broadly_acceptable": (10.0**lowest_power, curve.acceptable_below),
        "alarp": (curve.acceptable_below, curve.intolerable_above),
        "intolerable": (curve.intolerable_above, 10.0**highest_power),
    }
    return LikelihoodRange(lowest_power, highest_power, regions)


def charted_ratio(test: Event) -> float | None:
    """Of a vent's two ratios: the higher if the test was dangerous, and otherwise the further from its target."""
    ratios = [ratio for ratio in (test.pop_ratio, test.vacuum_ratio) if ratio is not None]
    if test.outcome in DANGEROUS_OUTCOMES:
        return max(ratios, default=None)
    return max(ratios, key=lambda ratio: abs(ratio - 1), default=None)


def pop_ratio_range(pop_tests: Iterable[Event]) -> PopRatioRange | None:
    """Given a valve's pop tests, oldest first. None if no test has a ratio or found a dangerous failure."""
    tests = [test for test in pop_tests if charted_ratio(test) is not None or test.outcome in DANGEROUS_OUTCOMES]
    if not tests:
        return None
    # The band is the one that the latest test was judged by. A test with no target pressure has none.
    latest = tests[-1]
    band_low = latest.band_low or _DEFAULTS.band_low
    fail_ratio = latest.fail_ratio or _DEFAULTS.fail_ratio
    ratios = [ratio for ratio in map(charted_ratio, tests) if ratio is not None]
    return PopRatioRange(
        tests,
        band_low=band_low,
        band_high=latest.band_high or _DEFAULTS.band_high,
        fail_ratio=fail_ratio,
        bottom=min([band_low, *ratios]) - _ROOM_BELOW,
        top=max([fail_ratio, *ratios]) + _ROOM_ABOVE,
    )
