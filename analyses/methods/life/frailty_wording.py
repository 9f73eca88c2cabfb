"""What a fleet's lives show once repeat offenders are allowed for, in the plant's words."""

import numpy as np

from analyses.methods.life.distributions import WEIBULL
from analyses.methods.life.fitting import Estimate, NotEnoughData, fit
from analyses.methods.life.frailty import FrailtyFit
from analyses.methods.life.observations import Lives, Observations
from analyses.methods.life.study import FEW_FAILURES, what_the_shape_shows
from analyses.methods.text import count

_RETESTS_MAY_EXPLAIN = (
    "failures crowd into short runs, but the retests of valves that had already failed may explain it"
)


def summary(frailty: FrailtyFit, lives: Lives, confidence: float) -> str:
    opening = f"With {_counted(lives)}, some valves fail more often than chance explains. With that allowed for,"
    lower, upper = frailty.shape_lower, frailty.shape_upper
    if upper is None or (lower is None and upper >= 1):
        return f"{opening} the tests cannot show how the chance of failure changes with age."
    finding = what_the_shape_shows(lower or 0, upper, early_cause="after faulty overhauls")
    if (lower or 0) <= 1 <= upper:
        finding = "the tests cannot tell early failure from wear"
    if upper < 1 and not fails_early_without_retests(lives, confidence):
        finding = _RETESTS_MAY_EXPLAIN
    few = np.isfinite(lives.failed_by).sum() < FEW_FAILURES
    caution = " So few failures give only a rough guide." if few else ""
    return f"{opening} {finding} {_shape_text(frailty.shape, lower or 0, upper, confidence)}.{caution}"


def summary_of_doubtful_early_failure(lives: Lives, shape: float, lower: float, upper: float, confidence: float) -> str:
    return f"With {_counted(lives)}, {_RETESTS_MAY_EXPLAIN} {_shape_text(shape, lower, upper, confidence)}."


def fails_early_without_retests(lives: Lives, confidence: float) -> bool:
    shape = _shape_without_retests(lives, confidence)
    return shape is not None and bool(shape.upper < 1)


def note_on_low_shape(lives: Lives, confidence: float) -> str:
    note = (
        "The shape with repeat offenders allowed for can also be too low, where a valve has turned bad after years of"
        " passes, or where harsher service is tested more often. Look at the bad actors first, and at one severity at a"
        " time."
    )
    if shape := _shape_without_retests(lives, confidence):
        text = _shape_text(float(shape.value), float(shape.lower), float(shape.upper), confidence)
        note += f" To check, the fit was made again with no test after a valve's first failure {text}."
    return note


def _shape_without_retests(lives: Lives, confidence: float) -> Estimate | None:
    """The Weibull shape among the lives that no failure of their valve came before.

    One factor for all of a valve's lives cannot describe a valve that turns bad, whose short retests then look like
    early failure. These lives hold no retests.
    """
    failed = np.isfinite(lives.failed_by)
    earlier = np.cumsum(failed) - failed
    first = earlier == earlier[np.searchsorted(lives.valve, lives.valve)]
    try:
        found = fit(WEIBULL, Observations.of(lives.good_until[first], lives.failed_by[first]), confidence)
    except NotEnoughData:
        return None
    return found.parameters()["shape"]


def note_on_plain_fits(plain_shape: float | None) -> str:
    note = "The four fitted distributions take all the valves to be alike."
    if plain_shape:
        note += (
            f" Do not rely on their Weibull shape of {plain_shape:.2f}: a valve that fails is tested again sooner, so"
            " the failures of a few bad valves crowd into short runs, which makes the shape too low."
        )
    return note


def _counted(lives: Lives) -> str:
    return f"{count(int(np.isfinite(lives.failed_by).sum()), 'failure')} in {count(lives.valve.size, 'observation')}"


def _shape_text(shape: float, lower: float, upper: float, confidence: float) -> str:
    return f"(Weibull shape {shape:.2f}, {confidence * 100:g}% bounds {lower:.2f} to {upper:.2f})"
