"""A one-sided bound on the Weibull scale at a fixed shape, which needs no failure at all."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analyses.methods.arrays import Floats
from analyses.methods.life.fitting import NotEnoughData, fit_scale, log_exposure
from analyses.methods.life.observations import Observations


@dataclass(frozen=True)
class ScaleBound:
    """With probability `confidence` the scale is at least `lower`. `best` is None where the data has no best scale."""

    shape: float
    confidence: float
    best: float | None
    lower: float

    @np.errstate(all="ignore")
    def reliability_at_least(self, ages: Floats) -> Floats:
        return np.exp(-((ages / self.lower) ** self.shape))


@np.errstate(over="ignore")
def scale_bound(data: Observations, shape: float, confidence: float) -> ScaleBound | None:
    """η_low = (2·E / χ²(confidence; 2r + 2))^(1/β) for r failures, or None where the data gives no lower bound.

    E is the exposure Σ t^β. A failure's age is often unknown, so with failures E is taken as r·η̂^β, which is the same
    for timed ones. Since a failure found by a test says less than a timed one, the likelihood-ratio bound is used
    where it is lower. At shape 1, 1/η_low is the usual upper bound on a constant failure rate.
    """
    log_half_chi_square = math.log(special.gammaincinv(data.failures + 1, confidence))
    if data.items and not data.failures:
        lower = np.exp((log_exposure(data, shape) - log_half_chi_square) / shape)
        return ScaleBound(shape, confidence, None, float(lower))
    try:
        scale = fit_scale(data, shape, max(2 * confidence - 1, 0.1)).parameters()["scale"]
    except NotEnoughData:
        return None
    lower = min(scale.lower, scale.value * math.exp((math.log(data.failures) - log_half_chi_square) / shape))
    return ScaleBound(shape, confidence, float(scale.value), float(lower)) if lower > 0 else None


def wears_out_faster(data: Observations, shape: float) -> bool:
    """Whether some steeper shape fits significantly better (likelihood ratio, one-sided, 5%).

    Steeper shapes are tried in turn, because the best one is infinite when only the oldest items have failed.
    """
    try:
        held = fit_scale(data, shape).log_likelihood
        steeper = (fit_scale(data, shape * factor).log_likelihood for factor in (1.1, 1.25, 1.5, 2, 3))
        return any(2 * (value - held) > special.ndtri(0.95) ** 2 for value in steeper)
    except NotEnoughData:
        return False
