import numpy as np
import pytest
from scipy import stats

from analyses.methods.life.observations import Observations
from analyses.methods.life.one_sided import scale_bound
from tests.analyses.methods.life.samples import SHAPE, pop_tests, sample


def test_with_no_failure_the_bound_is_the_scale_at_which_that_would_be_a_surprise():
    bound = scale_bound(Observations.of(4, np.inf, 100), 1.8, 0.7)
    assert bound.best is None
    assert bound.reliability_at_least(np.array(4.0)) ** 100 == pytest.approx(0.3)


def test_at_shape_one_it_is_the_usual_chi_square_bound_on_a_failure_rate():
    bound = scale_bound(Observations.of([2, 3, 5], [2, 3, np.inf], [1, 1, 99]), 1, 0.7)
    assert (bound.best, 1 / bound.lower) == pytest.approx((250, stats.chi2.ppf(0.7, 6) / 1000))


def test_there_is_no_bound_where_everything_had_failed_by_its_first_test():
    assert scale_bound(Observations.of(0, [1, 2]), 1.8, 0.7) is None


@pytest.mark.parametrize("scale", [8, 30, 120])
def test_the_70_percent_bound_is_below_the_true_scale_at_least_that_often(scale):
    bounds = [scale_bound(sample(pop_tests, 150, seed, scale=scale), SHAPE, 0.7).lower for seed in range(300)]
    assert 0.66 < np.mean(np.array(bounds) <= scale) < 0.92
