import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyses.methods.partial_stroke import FinalElement, sil

FORTNIGHT = 1 / 26
WITH_SOLENOID, VALVE_ALONE = FinalElement(0.045, 0.7), FinalElement(0.025, 0.7)


def test_the_articles_figures_are_reproduced():
    assert FinalElement(0.045, 0).pfd_avg(FORTNIGHT, 1) == pytest.approx(0.0225)
    assert WITH_SOLENOID.pfd_avg(FORTNIGHT, 1) == pytest.approx(7.36e-3, abs=5e-6)
    assert WITH_SOLENOID.longest_proof_interval_years(FORTNIGHT, 0.0225) == pytest.approx(3.24, abs=0.005)
    assert VALVE_ALONE.longest_proof_interval_years(FORTNIGHT, 0.0225) == pytest.approx(5.91, abs=0.005)


def test_the_articles_one_figure_that_does_not_follow_from_its_inputs_is_not_copied():
    assert VALVE_ALONE.pfd_avg(FORTNIGHT, 1) == pytest.approx(4.09e-3, abs=5e-6)


def test_no_proof_interval_meets_a_target_that_the_strokes_alone_use_up():
    assert WITH_SOLENOID.longest_proof_interval_years(1, 0.01) is None


@pytest.mark.parametrize(
    ("pfd", "level"), [(0.1, 0), (0.0999, 1), (0.01, 1), (0.001, 2), (0.00099, 3), (1e-4, 3), (0, 4)]
)
def test_a_pfd_on_a_boundary_gets_the_lower_sil(pfd, level):
    assert sil(pfd) == level


def test_with_no_stroke_logged_there_is_no_credit():
    assert WITH_SOLENOID.years_supported([], 0.0225) == pytest.approx(1)


def test_every_stroke_logged_earns_the_formulas_interval():
    assert WITH_SOLENOID.years_supported(np.arange(1, 200) * FORTNIGHT, 0.0225) == pytest.approx(3.24, abs=0.005)


def test_a_stroke_after_the_target_was_passed_earns_nothing():
    assert WITH_SOLENOID.years_supported([1.1], 0.0225) == pytest.approx(1)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 4), max_size=12), st.floats(0, 1))
def test_the_sawtooth_averages_the_target_over_the_years_supported(strokes, coverage):
    element = FinalElement(0.045, coverage)
    years = element.years_supported(strokes, 0.0225)
    assert element.average_pfd_so_far(strokes, years) == pytest.approx(0.0225)
    assert years >= element.years_supported(strokes[1:], 0.0225) - 1e-9
