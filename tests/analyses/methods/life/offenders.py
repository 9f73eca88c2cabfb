"""Seeded plants in which some valves are worse than others, and a valve that fails is tested sooner."""

import numpy as np

from analyses.methods.life.observations import Lives

SHAPE, SCALE_YEARS, YEARS = 1.8, 16.0, 20


def gamma_factors(k):
    return lambda random, size: random.gamma(k, 1 / k, size)


def alike(random, size):
    return np.ones(size)


def a_few_bad(random, size):
    """Not the gamma distribution that the fit assumes: one valve in twenty is fifteen times as bad as the rest."""
    return np.where(random.random(size) < 0.05, 9.0, 0.6)


def retested_lives(size, factors_of, seed):
    """The lives, and each valve's true factor.

    A valve is overhauled at each test, every two to five years. A failure halves its next run and a pass doubles it.
    """
    random = np.random.default_rng(seed)
    factors, usual = factors_of(random, size), random.choice([2.0, 3.0, 4.0, 5.0], size)
    valves, run, elapsed, tests = np.arange(size), usual, np.zeros(size), []
    while (running := (elapsed := elapsed + run) <= YEARS).any():
        failed = random.random(size) < -np.expm1(-factors * (run / SCALE_YEARS) ** SHAPE)
        tests.append(np.array([valves, np.where(failed, 0, run), np.where(failed, run, np.inf)])[:, running])
        run = np.where(failed, np.maximum(run / 2, 0.25), np.minimum(2 * run, usual))
    valve, good_until, failed_by = np.hstack(tests)
    order = np.argsort(valve, kind="stable")
    return Lives(valve[order].astype(np.int64), good_until[order], failed_by[order]), factors
