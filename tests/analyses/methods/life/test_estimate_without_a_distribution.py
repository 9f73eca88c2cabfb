import numpy as np
import pytest
from lifelines import KaplanMeierFitter
from scipy import optimize, stats

from analyses.methods.life.nonparametric import share_failed
from analyses.methods.life.observations import Observations
from tests.analyses.methods.life.samples import SCALE, SHAPE, interval_censored, right_censored, sample


def test_for_timed_failures_it_is_kaplan_meier():
    data = sample(right_censored, 200, seed=1)
    points = share_failed(data)
    theirs = KaplanMeierFitter().fit(data.lower, data.timed).predict([point.age for point in points])
    assert [1 - point.failed for point in points] == pytest.approx(list(theirs))


def test_for_pop_tests_it_pools_ages_whose_shares_are_out_of_order():
    data = Observations.of([0, 1, 0, 2, 0, 3], [1, np.inf, 2, np.inf, 3, np.inf], [3, 7, 1, 9, 5, 5])
    assert [point.failed for point in share_failed(data)] == pytest.approx([0.2, 0.2, 0.5], abs=1e-4)


@pytest.mark.parametrize("lower_of_failures", [0, 2], ids=["found", "timed"])
def test_at_one_age_the_bounds_are_the_binomial_likelihood_ratio_bounds(lower_of_failures):
    (point,) = share_failed(Observations.of([lower_of_failures, 2], [2, np.inf], [4, 46]))

    def fall(share):
        return stats.binom.logpmf(4, 50, 0.08) - stats.binom.logpmf(4, 50, share) - stats.chi2.ppf(0.9, 1) / 2

    expected = optimize.brentq(fall, 1e-6, 0.08), optimize.brentq(fall, 0.08, 0.9)
    assert (point.lower, point.upper) == pytest.approx(expected, rel=2e-3)


def test_on_overlapping_intervals_it_follows_the_true_curve():
    points = share_failed(sample(interval_censored, 1500, seed=2))
    truth = stats.weibull_min.cdf([point.age for point in points], SHAPE, scale=SCALE)
    assert [point.failed for point in points] == pytest.approx(truth, abs=0.06)
    assert all(0 <= point.lower <= point.failed <= point.upper <= 1 for point in points)
