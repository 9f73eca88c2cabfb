"""Seeded life data with a known Weibull behind it."""

import numpy as np

from analyses.methods.life.observations import Observations

SHAPE, SCALE = 1.8, 20.0


def lives(size, seed, shape=SHAPE, scale=SCALE):
    """Each item's true life, and the age at which someone looked at it."""
    random = np.random.default_rng(seed)
    return scale * random.weibull(shape, size), random.uniform(1, 15, size)


def right_censored(life, look):
    return np.minimum(life, look), np.where(life <= look, life, np.inf)


def left_censored(life, look):
    return np.where(life <= look, 0, life), np.maximum(life, look)


def interval_censored(life, look):
    last_good = np.floor(life / look) * look
    return last_good, last_good + look


def pop_tests(life, look):
    return np.where(life <= look, 0, look), np.where(life <= look, look, np.inf)


def sample(censoring, size, seed, **weibull):
    return Observations.of(*censoring(*lives(size, seed, **weibull)))
