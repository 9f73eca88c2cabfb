"""The twenty-year simulation, against what can be worked out without it."""

import numpy as np
import pytest
from scipy import integrate

from tests.benchmarks import twenty_years as simulation


@pytest.fixture
def plant():
    return simulation.any_plant(40, simulation.quiet_cases, 1, seed=1)


def test_a_fixed_interval_loses_the_integral_of_the_chance_of_being_stuck(plant):
    years_stuck, _ = integrate.quad_vec(lambda age: -np.expm1(-((age / plant.true_eta_years) ** 1.8)), 0, 2)
    outcome = simulation.follow(plant, simulation.Fixed(), seed=1, years=4)
    assert outcome.tests == 80
    assert outcome.loss == pytest.approx(2 * years_stuck @ plant.loss_while_stuck, rel=0.002)


def test_perfect_knowledge_loses_less_with_the_same_tests_a_year(plant):
    fixed = simulation.follow(plant, simulation.Fixed(), seed=1)
    perfect = simulation.follow(plant, simulation.PerfectKnowledge(plant, fixed.yearly_rates), seed=1)
    assert perfect.tests <= fixed.tests
    assert perfect.loss < 0.7 * fixed.loss
