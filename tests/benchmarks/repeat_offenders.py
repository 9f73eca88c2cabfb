"""Count how often the bounds on the shape cover the truth, in plants that retest failures sooner.

Run: python -m tests.benchmarks.repeat_offenders
"""

import time

import numpy as np

from analyses.methods.life.distributions import WEIBULL
from analyses.methods.life.fitting import NotEnoughData, fit
from analyses.methods.life.frailty import fit_frailty
from analyses.methods.life.observations import Observations
from tests.analyses.methods.life.offenders import SHAPE, a_few_bad, alike, gamma_factors, retested_lives

TRIALS = 200
PLANTS = [
    (1000, "gamma, k = 0.2", gamma_factors(0.2)),
    (1000, "gamma, k = 1", gamma_factors(1)),
    (300, "gamma, k = 0.2", gamma_factors(0.2)),
    (1000, "5% are 15 times as bad", a_few_bad),
    (1000, "alike", alike),
]


def plain_shape(lives):
    """The plain fit's shape, and whether its bounds cover the truth."""
    try:
        shape = fit(WEIBULL, Observations.of(lives.good_until, lives.failed_by)).parameters()["shape"]
    except NotEnoughData:
        return np.nan, False
    return shape.value, shape.lower <= SHAPE <= shape.upper


def print_coverage():
    print(
        f"{TRIALS} plants each, true shape {SHAPE}: median shape and 90% cover, plain then allowed for; found to differ"
    )
    for row, (size, name, factors_of) in enumerate(PLANTS):
        trials = []
        for trial in range(TRIALS):
            lives, _ = retested_lives(size, factors_of, seed=[row, trial])
            found = fit_frailty(lives)
            covers = (found.shape_lower or 0) <= SHAPE <= (found.shape_upper or np.inf)
            trials.append([*plain_shape(lives), found.shape, covers, found.valves_differ])
        median, mean = np.nanmedian(trials, axis=0), np.mean(trials, axis=0)
        figures = f"{median[0]:.2f} {mean[1]:6.1%}   {median[2]:.2f} {mean[3]:6.1%}   {mean[4]:6.1%}"
        print(f"  {size:5,} valves, {name:23} {figures}", flush=True)


def print_speed():
    lives, _ = retested_lives(100_000, gamma_factors(0.2), seed=1)
    started = time.perf_counter()
    fit_frailty(lives)
    print(f"100,000 valves, {lives.valve.size:,} lives: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    print_coverage()
    print_speed()
