import dataclasses
import re
from itertools import combinations

import numpy as np
import pytest

from analyses.methods.life.distributions import WEIBULL
from analyses.methods.life.fitting import NotEnoughData, fit
from analyses.methods.life.frailty import fit_frailty
from analyses.methods.life.frailty_likelihood import FrailtyLikelihood
from analyses.methods.life.frailty_wording import note_on_low_shape, summary
from analyses.methods.life.observations import Lives, Observations
from tests.analyses.methods.life.offenders import SCALE_YEARS, SHAPE, alike, gamma_factors, retested_lives

INF = np.inf
#: A valve that never failed, one that failed twice in three lives, and one that has only ever failed.
THREE_VALVES = Lives(
    np.array([0, 0, 1, 1, 1, 2, 2, 2]),
    np.array([3.0, 5, 0, 2, 1, 0, 0, 0]),
    np.array([INF, INF, 4, INF, 2.5, 6, 3, 1]),
)


def lives(*rows):
    valve, good_until, failed_by = np.array(rows).T
    return Lives(valve.astype(np.int64), good_until, failed_by)


def multiplied_out(data, hazard, k):
    """The likelihood in closed form: a term for each subset of a valve's failures."""
    total = 0
    for valve in set(data.valve):
        good, found = hazard(data.good_until[data.valve == valve]), hazard(data.failed_by[data.valve == valve])
        rises = (found - good)[np.isfinite(found)]
        subsets = [subset for size in range(rises.size + 1) for subset in combinations(rises, size)]
        total += np.log(sum((-1) ** len(each) * (1 + (good.sum() + sum(each)) / k) ** -k for each in subsets))
    return total


@pytest.mark.parametrize(("level", "shape", "k"), [(-2, 1.8, 0.5), (0.5, 0.7, 0.02), (-1, 3, 40), (2, 2, 0.1)])
def test_the_likelihood_and_its_gradient_agree_with_the_closed_form(level, shape, k):
    likelihood, point = FrailtyLikelihood(THREE_VALVES), np.array([level, np.log(shape), np.log(k)])

    def exact(at):
        return multiplied_out(
            THREE_VALVES, lambda age: np.exp(at[0]) * (age / likelihood.typical_age) ** np.exp(at[1]), np.exp(at[2])
        )

    found = likelihood.at(point)
    assert found.log_likelihood == pytest.approx(exact(point), abs=1e-4)
    slopes = [(exact(point + step) - exact(point - step)) / 2e-4 for step in 1e-4 * np.eye(3)]
    assert found.gradient == pytest.approx(slopes, abs=1e-3)


def test_it_finds_the_wear_that_retests_hide_from_a_plain_fit():
    data, true_factors = retested_lives(3000, gamma_factors(0.1), seed=1)
    plain = fit(WEIBULL, Observations.of(data.good_until, data.failed_by)).parameters()["shape"]
    found = fit_frailty(data)
    assert plain.upper < 1 < found.shape_lower < SHAPE < found.shape_upper
    assert (found.scale, found.k) == pytest.approx((SCALE_YEARS, 0.1), rel=0.25)
    assert found.valves_differ
    assert true_factors[np.argsort(-found.factors)[:20]].mean() > 15


def test_a_valves_factor_is_about_its_failures_over_those_expected():
    data, _ = retested_lives(500, gamma_factors(1), seed=2)
    found, failed = fit_frailty(data), np.isfinite(data.failed_by)
    expected = (np.where(failed, data.failed_by, data.good_until) / found.scale) ** found.shape
    about = (found.k + np.bincount(data.valve, failed)) / (found.k + np.bincount(data.valve, expected))
    assert found.factors == pytest.approx(about, rel=0.15)


def test_the_bounds_cover_the_true_shape_about_nine_times_in_ten():
    fits = [fit_frailty(retested_lives(200, gamma_factors(0.2), seed)[0]) for seed in range(40)]
    assert 32 <= sum((each.shape_lower or 0) <= SHAPE <= (each.shape_upper or INF) for each in fits) <= 39


def test_valves_that_are_alike_are_seldom_said_to_differ():
    assert sum(fit_frailty(retested_lives(200, alike, seed)[0]).valves_differ for seed in range(12)) <= 1


def test_valves_that_turn_bad_and_are_retested_are_not_said_to_fail_early():
    sound, _ = retested_lives(300, lambda random, size: np.full(size, 0.3), seed=1)
    turned = [(0, 3, INF)] * 4 + [(0, 0, 3), (0, 0, 1.5), (0, 0, 0.7), (0, 0.5, INF), (0, 0, 1), (0, 0, 0.5)]
    bad = lives(*[(300 + valve, good, failed) for valve in range(3) for _, good, failed in turned])
    data = Lives(*map(np.concatenate, zip(sound, bad, strict=True)))
    found = fit_frailty(data)
    assert found.shape_upper < 1
    assert "retests of valves that had already failed may explain it" in summary(found, data, 0.9)
    lower, upper = re.findall(r"bounds (\S+) to (\S+)\)", note_on_low_shape(data, 0.9))[0]
    assert found.shape < float(lower) < SHAPE < float(upper)
    undecided = dataclasses.replace(found, shape=0.4, shape_lower=0.1, shape_upper=1.1)
    assert "cannot tell early failure from wear" in summary(undecided, data, 0.9)


def test_true_early_failure_is_still_reported():
    random, valve = np.random.default_rng(1), np.repeat(np.arange(400), 5)
    age = random.uniform(0.5, 6, valve.size)
    failed = random.random(valve.size) < -np.expm1(-random.gamma(1, 1, 400)[valve] * (age / 100) ** 0.5)
    data = Lives(valve, np.where(failed, 0, age), np.where(failed, age, INF))
    assert "failures come early" in summary(fit_frailty(data), data, 0.9)


def test_a_shape_that_the_data_leaves_open_has_no_bound():
    only_the_oldest_failed = lives((0, 1, INF), (0, 0, 6), (1, 2, INF), (1, 0, 7), (2, 3, INF))
    assert fit_frailty(only_the_oldest_failed).shape_upper is None


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (lives((0, 2, INF), (0, 0, 4)), "failures and passes"),
        (lives((0, 0, 2), (0, 0, 4)), "failures and passes"),
        (lives((0, 0, 2), (1, 0, 4), (2, 3, INF)), "one life each"),
        (lives((0, 0, 2), (0, 0, 2), (1, 2.1, INF)), "the same age"),
    ],
)
def test_too_little_data_is_said_to_be_so(data, words):
    with pytest.raises(NotEnoughData, match=words):
        fit_frailty(data)
