"""The Weibull model of API RP 581, and how a test result updates it (Bond, Beech and Gould, equations 1 to 4)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.arrays import Floats

EFFECTIVENESS = ("A", "B", "C", "D")


@dataclass(frozen=True)
class Confidence:
    """How far a pass and a fail are believed, for effectiveness A, B and C, and what else bounds an update."""

    passed: tuple[float, ...] = (0.90, 0.70, 0.50)
    failed: tuple[float, ...] = (0.95, 0.95, 0.70)
    pass_weight: float = 0.2
    least_age_years: float = 1.0


class Update(NamedTuple):
    eta_years: Floats
    prior: Floats
    conditional: Floats
    weighted: Floats


def failure_probability(age_years: ArrayLike, eta_years: ArrayLike, shape: ArrayLike) -> Floats:
    """F(t) = 1 − exp(−(t/η)^β)"""
    with np.errstate(over="ignore"):
        return -np.expm1(-np.power(np.divide(age_years, eta_years), shape))


def update_eta(
    eta_years: ArrayLike,
    age_years: ArrayLike,
    shape: ArrayLike,
    effectiveness: ArrayLike,
    failed: ArrayLike,
    confidence: Confidence = Confidence(),
) -> Update:
    """The characteristic life after a test at age t, with P = F(t) and effectiveness 0 to 3 for A to D.

        pass: Pc = (1 − CF_pass)(1 − P)               Pw = P + 0.2 (t/η)(Pc − P)
        fail: Pc = CF_fail·P + (1 − CF_pass)(1 − P)   Pw = Pc, or (P + Pc)/2 for C
        new η = t / (−ln(1 − Pw))^(1/β)

    A pass never lowers η, a fail never raises it. A young valve, D, or Pw outside (0, 1) changes nothing.
    """
    eta, age = np.asarray(eta_years, dtype=float), np.asarray(age_years, dtype=float)
    grade, fail = np.asarray(effectiveness, dtype=np.int64), np.asarray(failed, dtype=bool)
    prior = failure_probability(age, eta, shape)
    missed = (1 - np.array([*confidence.passed, 0.0])[grade]) * (1 - prior)
    conditional = np.where(fail, np.array([*confidence.failed, 0.0])[grade] * prior + missed, missed)
    weighted = np.where(
        fail,
        np.where(grade == EFFECTIVENESS.index("C"), (prior + conditional) / 2, conditional),
        prior + confidence.pass_weight * (age / eta) * (conditional - prior),
    )
    usable = (age >= confidence.least_age_years) & (grade < EFFECTIVENESS.index("D")) & (weighted > 0) & (weighted < 1)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        implied = age / np.power(-np.log1p(-np.where(usable, weighted, 0.5)), np.divide(1, shape))
    updated = np.where(fail, np.minimum(eta, implied), np.maximum(eta, implied))
    return Update(np.where(usable, updated, eta), prior, conditional, weighted)
