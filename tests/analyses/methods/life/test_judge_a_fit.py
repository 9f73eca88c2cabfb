import numpy as np
import pytest

from analyses.methods.life.distributions import EXPONENTIAL, WEIBULL
from analyses.methods.life.fitting import NotEnoughData, fit
from analyses.methods.life.goodness import chi_square
from analyses.methods.life.observations import Observations
from analyses.methods.life.study import dispersion, study
from tests.analyses.methods.life.samples import interval_censored, pop_tests, right_censored, sample


def on_one_schedule(life, look):
    last_good = np.minimum(np.floor(life / 3) * 3, 24)
    return last_good, np.where(last_good == 24, np.inf, last_good + 3)


@pytest.mark.parametrize("censoring", [right_censored, pop_tests, on_one_schedule])
def test_chi_square_seldom_rejects_the_true_distribution_and_rejects_a_wrong_one(censoring):
    sets = [sample(censoring, 400, seed, shape=3, scale=14) for seed in range(60)]
    true = [chi_square(fit(WEIBULL, data), data) for data in sets]
    assert np.mean([test.rejected for test in true]) < 0.15
    assert all(chi_square(fit(EXPONENTIAL, data), data).rejected for data in sets[:5])
    assert min(each.expected for test in true for each in test.bins) >= 5
    assert sum(each.observed for each in true[0].bins) == sets[0].failures


def test_an_inspection_that_found_nothing_still_counts_as_a_look():
    data = Observations.of([0, 2, 3, 4], [1, 3, 4, np.inf], [30, 30, 30, 100])
    test = chi_square(fit(EXPONENTIAL, data), data)
    assert [(each.up_to_age, each.observed) for each in test.bins] == [(1, 30), (2, 0), (3, 30), (4, 30)]


def test_overlapping_intervals_get_no_chi_square_but_a_reason():
    data = sample(interval_censored, 100, seed=1)
    with pytest.raises(NotEnoughData, match="one schedule for all"):
        chi_square(fit(WEIBULL, data), data)


@pytest.mark.parametrize(
    ("shape", "finding"), [(3, "more frequent with age"), (1, "cannot be ruled out"), (0.5, "come early")]
)
def test_the_sentence_says_which_way_failures_go(shape, finding):
    assert finding in study(sample(right_censored, 300, seed=1, shape=shape)).sentence


@pytest.mark.parametrize(("cov", "band"), [(0.19, "low"), (0.2, "moderate"), (0.5, "moderate"), (0.51, "high")])
def test_dispersion_follows_the_published_bands(cov, band):
    assert dispersion(cov) == band
