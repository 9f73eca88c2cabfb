import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from analyses.methods.markov import MarkovParameters, repeating_cycle, repeating_phases, trajectory

PAPER = MarkovParameters()


@pytest.mark.parametrize(
    ("months", "printed"), [(12, "0.011"), (24, "0.022"), (36, "0.032"), (48, "0.043"), (120, "0.1018")]
)
def test_the_papers_figures_are_reproduced_to_their_last_digit(months, printed):
    last_digit = 0.1 ** (len(printed) - 2)
    assert repeating_cycle(months, PAPER).pfd_mid_cycle_2 == pytest.approx(float(printed), abs=last_digit)


def test_36_months_is_the_longest_candidate_that_meets_the_papers_target():
    assert repeating_cycle(36, PAPER).pfd_avg == pytest.approx(0.0385649, rel=1e-5)
    assert repeating_cycle(42, PAPER).pfd_avg > 0.04


def test_the_closed_forms_agree_with_the_matrix_exponential():
    stick, leak, mend, hours = 3e-5, 2e-4, 1 / 500, 6 * 730
    parameters = MarkovParameters(stick, 0.05, 0.2, leak, 500)
    rates = np.zeros((6, 6))
    rates[[0, 1], [2, 3]], rates[[0, 2, 4], [1, 3, 5]], rates[[1, 3, 5], [0, 2, 4]] = stick, leak, mend
    rates -= np.diag(rates.sum(axis=1))
    ended, _, _, repaired, start = (np.array(step.states) for step in repeating_phases(6, parameters))
    mean = np.mean([start @ expm(rates * hours * (step + 0.5) / 400) for step in range(400)], axis=0)
    leaks = leak * hours * mean[::2].sum() + 0.05 * (ended + repaired)[::2].sum()
    cycle = repeating_cycle(6, parameters)
    assert ended == pytest.approx(start @ expm(rates * hours))
    assert cycle.failed_at_start == pytest.approx(start[2:].sum())
    assert (cycle.pfd_avg, cycle.leaks_per_year) == pytest.approx(
        (mean[2:].sum(), leaks * 8760 / (hours + 32)), rel=1e-5
    )


def test_a_valve_that_never_sticks_has_no_pfd_and_one_never_repaired_ends_stuck():
    assert repeating_cycle(12, MarkovParameters(failure_rate_per_hour=0, test_error=1)).pfd_avg == 0
    assert repeating_cycle(12, MarkovParameters(test_error=1)).pfd_avg == pytest.approx(1)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(
    st.floats(0.01, 1200),
    st.builds(
        MarkovParameters,
        st.floats(0, 0.01),
        st.floats(0, 1),
        st.floats(0, 1),
        st.floats(0, 0.01),
        st.floats(0.01, 8760),
    ),
)
def test_probabilities_stay_probabilities_at_any_allowed_input(months, parameters):
    cycle, (hours, states) = repeating_cycle(months, parameters), trajectory(months, parameters)
    assert 0 <= cycle.failed_at_start <= cycle.pfd_avg <= 1
    assert 0 <= cycle.leaks_per_year < np.inf
    assert states.sum(axis=1) == pytest.approx(1)
    assert states.min() >= 0
    assert np.diff(hours).min() > -1e-6
