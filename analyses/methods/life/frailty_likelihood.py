"""The likelihood of lives that share their valve's factor z, which is gamma distributed with mean 1 and shape k.

With H(t) = (t/η)^β, let S be the sum of H over the ages to which a valve's lives were seen to be good, and Δ the rise
in H between the last good test of a failed life and the test that found it. The valve's likelihood is

    ∫ exp(−zS) × Π (1 − exp(−zΔ)) × gamma(z; k) dz

With no failure that is (1 + S/k)^−k. Multiplying the product out gives 2^failures terms that cancel one another, so
otherwise it is summed by the trapezium rule in ln z, where the integrand is smooth and has one peak.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from analyses.methods.arrays import Floats
from analyses.methods.life.observations import Lives

#: Where the integrand is taken, as shares of the range that holds all but a millionth of it.
_NODES = np.linspace(0, 1, 48)


class Evaluated(NamedTuple):
    log_likelihood: float
    #: By ln H at the typical age, ln β and ln k.
    gradient: Floats
    #: Each valve's mean z, given its own tests.
    factors: Floats


class FrailtyLikelihood:
    def __init__(self, lives: Lives) -> None:
        failed = np.isfinite(lives.failed_by)
        self.lives, self.failed = lives, np.flatnonzero(failed)
        self.typical_age = float(np.where(failed, lives.failed_by, lives.good_until).mean())
        self.seen_good = lives.good_until > 0
        self.log_good = np.log(np.where(self.seen_good, lives.good_until / self.typical_age, 1))
        self.log_found = np.log(lives.failed_by[failed] / self.typical_age)
        self.offenders, self.first_failure, self.offender_of, self.failures = np.unique(
            lives.valve[failed], return_index=True, return_inverse=True, return_counts=True
        )

    def at(self, point: Floats) -> Evaluated:
        """`point` holds ln H at the typical age, ln β and ln k."""
        level, shape, k = point[0], np.exp(point[1]), np.exp(point[2])
        good = np.exp(level + shape * self.log_good) * self.seen_good
        found = np.exp(level + shape * self.log_found)
        rise = np.maximum(found - good[self.failed], 1e-12 * found)
        survived = np.bincount(self.lives.valve, good)

        # These three are right for a valve with no failure, and are replaced for the others.
        log_chance = -k * np.log1p(survived / k)
        mean_z = k / (k + survived)
        mean_log_z = special.digamma(k) - np.log(k + survived)

        rate = k + survived[self.offenders]
        log_z, step = self._nodes(k + self.failures, rate, rate + np.add.reduceat(rise, self.first_failure))
        z = np.exp(log_z)
        chance_failed = -np.expm1(-z[self.offender_of] * rise[:, None])
        log_terms = k * log_z - rate[:, None] * z + np.add.reduceat(np.log(chance_failed), self.first_failure)
        peak = log_terms.max(axis=1)
        weights = np.exp(log_terms - peak[:, None])
        total = weights.sum(axis=1)
        weights /= total[:, None]
        log_chance[self.offenders] = k * np.log(k) - special.gammaln(k) + peak + np.log(total * step)
        mean_z[self.offenders] = (weights * z).sum(axis=1)
        mean_log_z[self.offenders] = (weights * log_z).sum(axis=1)

        by_good = -mean_z[self.lives.valve] * good
        by_rise = ((weights * z)[self.offender_of] * (1 / chance_failed - 1)).sum(axis=1)
        rise_by_shape = found * self.log_found - (good * self.log_good)[self.failed]
        gradient = [
            by_good.sum() + (by_rise * rise).sum(),
            shape * ((by_good * self.log_good).sum() + (by_rise * rise_by_shape).sum()),
            k * (np.log(k) + 1 - special.digamma(k) + mean_log_z - mean_z).sum(),
        ]
        return Evaluated(float(log_chance.sum()), np.array(gradient), mean_z)

    @staticmethod
    def _nodes(power: Floats, least_rate: Floats, greatest_rate: Floats) -> tuple[Floats, Floats]:
        """Values of ln z for each valve that failed, and the step between them.

        The integrand lies between two gamma densities of this `power`, whose tails give the range.
        """
        low = np.log(power / greatest_rate) - 10 / power - 5.5 / np.sqrt(power)
        high = np.log((power + 6 * np.sqrt(power) + 12) / least_rate)
        return low[:, None] + (high - low)[:, None] * _NODES, (high - low) * _NODES[1]
