"""All four fits of one set of life data, and one plain sentence on what it supports."""

import math
from dataclasses import dataclass

import numpy as np

from analyses.methods.life.distributions import FAMILIES
from analyses.methods.life.fitting import Fit, NotEnoughData, fit
from analyses.methods.life.goodness import ChiSquare, chi_square
from analyses.methods.life.observations import Inspections, Observations
from analyses.methods.text import count, number

# Cană and Diniță's bands for the coefficient of variation.
LOW_DISPERSION_BELOW, HIGH_DISPERSION_ABOVE = 0.2, 0.5
FEW_FAILURES = 10
#: A mean life this many times the oldest observation comes from the distribution's tail, which no data has reached.
FAR_LIFE_FACTOR = 10


@dataclass(frozen=True)
class Study:
    """By family name: its fit or why it has none, and its chi-square test or why it has none."""

    data: Observations
    confidence: float
    fits: dict[str, Fit]
    not_fitted: dict[str, str]
    tests: dict[str, ChiSquare]
    not_tested: dict[str, str]

    @property
    def best(self) -> Fit | None:
        return min(self.fits.values(), key=lambda each: each.aic, default=None)

    @property
    def sentence(self) -> str:
        failures = self.data.failures
        counted = f"{count(failures, 'failure')} in {count(self.data.items, 'observation')}"
        if "weibull" not in self.fits:
            reason = self.not_fitted["weibull"]
            goal = "more than a constant failure rate" if "exponential" in self.fits else "a distribution"
            return f"Not enough data to fit {goal} ({counted}): {reason[0].lower()}{reason[1:]}"
        shape = self.fits["weibull"].parameters()["shape"]
        finding = what_the_shape_shows(float(shape.lower), float(shape.upper))
        caution = ""
        if failures < FEW_FAILURES:
            caution = ", but so few failures give only a rough guide"
        elif self.tests and all(name in self.tests and self.tests[name].rejected for name in self.fits):
            caution = ", but no distribution fits well, so the data may mix different populations"
        bounds = f"{self.confidence * 100:g}% bounds {shape.lower:.2f} to {shape.upper:.2f}"
        return f"With {counted}, {finding} (Weibull shape {shape.value:.2f}, {bounds}){caution}."

    @property
    def warnings(self) -> list[str]:
        oldest = self.data.oldest
        far = [fit.family.label for fit in self.fits.values() if fit.mean_life().value > FAR_LIFE_FACTOR * oldest]
        if not far:
            return []
        return [
            f"The fitted lives lie far beyond the data. The oldest observation is at age {number(oldest)}, and the "
            f"mean life is over {FAR_LIFE_FACTOR} times that ({', '.join(far)}). Such lives are extrapolated, so do "
            "not plan on them: use the share still working at ages within the data."
        ]


def what_the_shape_shows(
    lower: float, upper: float, early_cause: str = "after faulty overhauls or where a few bad items are mixed in"
) -> str:
    if lower > 1:
        return "failures become more frequent with age"
    if upper < 1:
        return f"failures come early, as they do {early_cause}"
    return "a constant failure rate cannot be ruled out"


def study(data: Observations, confidence: float = 0.9, inspections: Inspections | None = None) -> Study:
    result = Study(data, confidence, {}, {}, {}, {})
    for family in FAMILIES:
        name = family.name
        try:
            result.fits[name] = fit(family, data, confidence)
            result.tests[name] = chi_square(result.fits[name], data, inspections)
        except NotEnoughData as reason:
            if name in result.fits:
                result.not_tested[name] = str(reason)
            else:
                result.not_fitted[name] = str(reason)
    return result


def coefficient_of_variation(data: Observations) -> float | None:
    """Population SD over mean of the failure times. None unless there are two or more and every failure has a time."""
    if data.failures < 2 or not data.all_failures_timed:
        return None
    times, weights = data.lower[data.timed], data.count[data.timed]
    mean = np.average(times, weights=weights)
    return math.sqrt(np.average((times / mean - 1) ** 2, weights=weights))


def dispersion(cov: float) -> str:
    if cov < LOW_DISPERSION_BELOW:
        return "low"
    return "high" if cov > HIGH_DISPERSION_ABOVE else "moderate"
