import numpy as np
import pytest
from lifelines import ExponentialFitter, LogNormalFitter, WeibullFitter
from scipy import optimize, stats

from analyses.methods.life.distributions import EXPONENTIAL, FAMILIES, LOGNORMAL, NORMAL, WEIBULL
from analyses.methods.life.fitting import fit
from analyses.methods.life.observations import Observations
from tests.analyses.methods.life import samples
from tests.analyses.methods.life.samples import interval_censored, left_censored, pop_tests, right_censored, sample

CENSORING = [right_censored, left_censored, interval_censored, pop_tests]


def values(fitted):
    return {name: float(estimate.value) for name, estimate in fitted.parameters().items()}


def by_lifelines(fitter, censoring, lower, upper):
    if censoring is right_censored:
        return fitter.fit(lower, lower == upper)
    if censoring is left_censored:
        return fitter.fit_left_censoring(upper, lower == upper)
    return fitter.fit_interval_censoring(lower, upper)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("censoring", CENSORING)
@pytest.mark.parametrize(
    ("family", "fitter", "expected"),
    [
        (EXPONENTIAL, ExponentialFitter, lambda f: {"scale": f.lambda_}),
        (WEIBULL, WeibullFitter, lambda f: {"shape": f.rho_, "scale": f.lambda_}),
        (LOGNORMAL, LogNormalFitter, lambda f: {"sigma": f.sigma_, "median": np.exp(f.mu_)}),
    ],
)
def test_fits_agree_with_lifelines(censoring, family, fitter, expected):
    lower, upper = censoring(*samples.lives(300, seed=1))
    theirs, ours = by_lifelines(fitter(), censoring, lower, upper), fit(family, Observations.of(lower, upper))
    assert values(ours) == pytest.approx(expected(theirs), rel=1e-3)
    assert ours.aic == pytest.approx(theirs.AIC_, rel=1e-6)


@pytest.mark.parametrize("censoring", CENSORING)
def test_the_normal_fit_agrees_with_scipy(censoring):
    lower, upper = censoring(*samples.lives(200, seed=2))
    mean, sd = stats.norm.fit(
        stats.CensoredData.interval_censored(np.where(lower, lower, -np.inf), upper), loc=15, scale=8
    )
    assert values(fit(NORMAL, Observations.of(lower, upper))) == pytest.approx({"mean": mean, "sd": sd}, rel=1e-3)


@pytest.mark.parametrize("size", [15, 300, 30_000])
def test_bounds_on_the_shape_are_where_the_profile_likelihood_has_fallen_by_half_chi_square(size):
    data = sample(right_censored, size, seed=3, scale=10)
    fitted = fit(WEIBULL, data)
    ages = data.lower

    def fall(shape):
        scale = ((ages**shape).sum() / data.failures) ** (1 / shape)
        weibull = stats.weibull_min(shape, scale=scale)
        profile = weibull.logpdf(ages[data.timed]).sum() + weibull.logsf(ages[data.survived]).sum()
        return fitted.log_likelihood - profile - stats.chi2.ppf(0.9, 1) / 2

    shape = fitted.parameters()["shape"]
    expected = optimize.brentq(fall, 0.1, shape.value), optimize.brentq(fall, shape.value, 20)
    assert (shape.lower, shape.upper) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
@pytest.mark.parametrize("factor", [1e-6, 8766])
def test_the_unit_of_time_does_not_change_the_reliability(family, factor):
    data = sample(pop_tests, 300, seed=4)
    scaled = Observations.of(data.lower * factor, data.upper * factor)
    ours, theirs = fit(family, data).reliability(5), fit(family, scaled).reliability(5 * factor)
    assert (ours.value, ours.lower, ours.upper) == pytest.approx((theirs.value, theirs.lower, theirs.upper), rel=1e-5)


@pytest.mark.parametrize(
    ("family", "frozen"),
    [
        (EXPONENTIAL, lambda scale: stats.expon(scale=scale)),
        (WEIBULL, lambda shape, scale: stats.weibull_min(shape, scale=scale)),
        (NORMAL, lambda mean, sd: stats.norm(mean, sd)),
        (LOGNORMAL, lambda sigma, median: stats.lognorm(sigma, scale=median)),
    ],
)
def test_reliability_hazard_and_lives_follow_from_the_parameters(family, frozen):
    fitted = fit(family, sample(right_censored, 200, seed=5))
    distribution, ages = frozen(**values(fitted)), np.array([1.0, 7, 30])
    assert fitted.reliability(ages).value == pytest.approx(distribution.sf(ages))
    assert fitted.hazard(ages) == pytest.approx(distribution.pdf(ages) / distribution.sf(ages))
    assert fitted.mean_life().value == pytest.approx(distribution.mean())
    assert fitted.age_when_failed(0.1).value == pytest.approx(distribution.ppf(0.1))


def test_90_percent_bounds_cover_the_truth_in_85_to_95_percent_of_simulated_pop_tests():
    covered = []
    for seed in range(300):
        fitted = fit(WEIBULL, sample(pop_tests, 250, seed))
        truths = samples.SHAPE, samples.SCALE, np.exp(-((5 / samples.SCALE) ** samples.SHAPE))
        estimates = *fitted.parameters().values(), fitted.reliability(5)
        covered.append([each.lower <= truth <= each.upper for each, truth in zip(estimates, truths, strict=True)])
    assert np.mean(covered, axis=0) == pytest.approx([0.9] * 3, abs=0.05)
