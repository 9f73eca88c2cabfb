"""A Weibull fit that allows for repeat offenders.

Valves that fail are tested sooner, so a few bad ones crowd the failures into short runs, and a plain fit reads
wear-out as early failure. Here each valve has its own factor on the hazard, which all its lives share.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analyses.methods.arrays import Floats
from analyses.methods.comparisons import SIGNIFICANCE
from analyses.methods.life.fitting import SAME_AGE_FACTOR, NotEnoughData
from analyses.methods.life.frailty_likelihood import FrailtyLikelihood
from analyses.methods.life.observations import Lives, Observations

#: The ranges searched. At the greatest k the valves differ by 1%, which is to say that they are alike.
_LEVELS = (-40.0, 10.0)
_LOG_SHAPES = (math.log(0.02), math.log(20))
_LOG_KS = (math.log(1e-3), math.log(1e4))
_FIRST_STEP = 0.2


@dataclass(frozen=True)
class FrailtyFit:
    shape: float
    #: Likelihood-ratio bounds. None where the data sets no bound on that side.
    shape_lower: float | None
    shape_upper: float | None
    #: The characteristic life of a valve whose factor is 1.
    scale: float
    #: The gamma shape of the factors, whose variance is 1/k.
    k: float
    log_likelihood: float
    #: The chance of a fit this much better than the plain Weibull, if the valves were alike.
    p_value: float
    #: For each valve, how many times the average hazard its own tests point to.
    factors: Floats

    @property
    def valves_differ(self) -> bool:
        return self.p_value < SIGNIFICANCE


@np.errstate(all="ignore")
def fit_frailty(lives: Lives, confidence: float = 0.9) -> FrailtyFit:
    """The best fit with two-sided bounds on its shape at `confidence`, or NotEnoughData."""
    data = Observations.of(lives.good_until, lives.failed_by)
    if data.failures < 2 or data.found_at_first_inspection.all():
        raise NotEnoughData("It takes failures and passes to show whether some valves are worse than others.")
    if not (np.diff(lives.valve) == 0).any():
        raise NotEnoughData("With one life each, a bad valve cannot be told from an unlucky one.")
    if data.one_inspection_each and data.oldest < SAME_AGE_FACTOR * data.last_seen.min():
        raise NotEnoughData("Every test was at about the same age, which cannot show how failures change with age.")
    likelihood = FrailtyLikelihood(lives)
    level = math.log(data.failures / data.items)
    best, peak = _maximise(likelihood, np.array([level, 0.0, 0.0]))
    _, alike = _maximise(likelihood, np.array([level, 0.0, _LOG_KS[1]]), held=2)

    shape = math.exp(best[1])
    return FrailtyFit(
        shape=shape,
        shape_lower=_shape_bound(likelihood, best, peak, confidence, _LOG_SHAPES[0]),
        shape_upper=_shape_bound(likelihood, best, peak, confidence, _LOG_SHAPES[1]),
        scale=float(likelihood.typical_age * np.exp(-best[0] / shape)),
        k=math.exp(best[2]),
        log_likelihood=peak,
        # Alike valves lie at the edge of the model, so the statistic is 0 half the time and χ²(1) otherwise.
        p_value=float(special.ndtr(-math.sqrt(2 * max(peak - alike, 0)))),
        factors=likelihood.at(best).factors,
    )


def _maximise(likelihood: FrailtyLikelihood, start: Floats, held: int | None = None) -> tuple[Floats, float]:
    """The best point and its log-likelihood. The parameter at position `held` keeps its starting value."""
    bounds = [_LEVELS, _LOG_SHAPES, _LOG_KS]
    if held is not None:
        bounds[held] = (start[held], start[held])
    failures = likelihood.failed.size

    def cost(point: Floats) -> tuple[float, Floats]:
        found = likelihood.at(point)
        return -found.log_likelihood / failures, -found.gradient / failures

    options = {"ftol": 1e-11, "gtol": 1e-4 / math.sqrt(failures)}
    best = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    if not np.isfinite(best.fun):
        raise NotEnoughData("The ages are too far apart to fit.")
    return best.x, float(-best.fun * failures)


def _shape_bound(
    likelihood: FrailtyLikelihood, best: Floats, peak: float, confidence: float, edge: float
) -> float | None:
    """The shape, on the way to ln β = `edge`, at which the best log-likelihood has fallen by z²/2."""
    z = special.ndtri(0.5 + confidence / 2)

    #: By ln β, the best point and its log-likelihood.
    profile = {best[1]: (best, peak)}

    def beyond_bound(log_shape: float) -> float:
        if log_shape not in profile:
            # The best points lie nearly on a line, so one between two that are known is found in a step or two.
            known = np.array([profile[each][0] for each in sorted(profile)])
            level, log_k = (np.interp(log_shape, known[:, 1], known[:, at]) for at in (0, 2))
            profile[log_shape] = _maximise(likelihood, np.array([level, log_shape, log_k]), held=1)
        return math.sqrt(2 * max(peak - profile[log_shape][1], 0)) - z

    inside, step = best[1], math.copysign(_FIRST_STEP, edge)
    while inside != edge:
        tried = float(np.clip(inside + step, *_LOG_SHAPES))
        if beyond_bound(tried) > 0:
            return math.exp(optimize.brentq(beyond_bound, inside, tried, xtol=1e-3))
        inside, step = tried, 2 * step
    return None
