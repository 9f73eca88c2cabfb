from collections import Counter
from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from analyses.methods.scheduling import EVERY_UNIT, NO_LIMIT, NONE, Windows, Work, schedule


def columns(rows, width):
    return np.array(rows, dtype=np.int64).reshape(-1, width).T


def scheduled(tests, windows):
    """A test is (earliest, deadline, unit, urgency, pinned), and a window (day, unit, limit)."""
    return schedule(Work(*columns(tests, 5)), Windows(*columns(windows, 3))).window.tolist()


@st.composite
def problems(draw, most_tests, most_windows, limits):
    window = st.tuples(st.integers(0, 60), st.sampled_from([EVERY_UNIT, EVERY_UNIT, 1, 2]), limits)
    windows = sorted(draw(st.lists(window, min_size=1, max_size=most_windows)))
    pins = st.sampled_from([NONE] * 4 * len(windows) + list(range(len(windows))))
    test = st.tuples(st.sampled_from([0, 0, 0, 20]), st.integers(0, 90), st.integers(1, 2), st.integers(0, 2), pins)
    return draw(st.lists(test, min_size=most_tests // 2, max_size=most_tests)), windows


def choices(test, windows):
    earliest, deadline, unit, _, pinned = test
    return [
        at
        for at, (day, served, _) in enumerate(windows)
        if served in (EVERY_UNIT, unit) and (earliest <= day <= deadline if pinned == NONE else at == pinned)
    ]


def within_limits(chosen, windows):
    return all(used <= windows[at][2] for at, used in Counter(chosen).items() if at != NONE)


def merit(chosen, tests, windows):
    placed = [(test, windows[at][0]) for test, at in zip(tests, chosen, strict=True) if at != NONE]
    urgencies = sorted((99 if test[4] != NONE else test[3] for test, _ in placed), reverse=True)
    return len(placed), urgencies, -sum(test[1] - day for test, day in placed)


@given(problems(60, 8, st.integers(0, 12) | st.just(NO_LIMIT)))
def test_no_test_is_late_unless_pinned_and_no_window_is_over_its_limit(problem):
    tests, windows = problem
    chosen = scheduled(tests, windows)
    assert within_limits(chosen, windows)
    for test, at in zip(tests, chosen, strict=True):
        assert at == NONE or at in choices(test, windows)


@settings(max_examples=300)
@given(problems(6, 3, st.integers(0, 2)))
def test_small_cases_match_the_best_of_every_possible_plan(problem):
    tests, windows = problem
    every_plan = product(*([NONE, *choices(test, windows)] for test in tests))
    best = max(merit(plan, tests, windows) for plan in every_plan if within_limits(plan, windows))
    assert merit(scheduled(tests, windows), tests, windows) == best


def test_a_larger_case_matches_an_assignment_of_valves_to_single_places():
    chance = np.random.default_rng(1)
    windows = [(day, unit, 25) for day, unit in zip(range(100, 2100, 200), [1, 2, EVERY_UNIT] * 4, strict=False)]
    tests = [(0, *chance.integers([0, 1, 0], [2400, 3, 5]).tolist(), NONE) for _ in range(300)]
    gain = np.zeros((len(tests), len(windows)))
    for row, test in enumerate(tests):
        for at in choices(test, windows):
            gain[row, at] = 1e7 * (test[3] + 1) - (test[1] - windows[at][0])
    chosen = [NONE] * len(tests)
    for row, place in zip(*linear_sum_assignment(np.repeat(gain, 25, axis=1), maximize=True), strict=True):
        chosen[row] = place // 25 if gain[row, place // 25] else NONE
    assert merit(scheduled(tests, windows), tests, windows) == merit(chosen, tests, windows)


@given(problems(20, 6, st.just(NO_LIMIT)))
def test_with_no_limits_each_test_takes_its_last_window(problem):
    tests, windows = problem
    assert scheduled(tests, windows) == [max(choices(test, windows), default=NONE) for test in tests]


def test_the_valve_that_is_due_first_is_the_one_that_moves_earlier():
    tests = [(0, 90, 1, 0, NONE), (0, 55, 1, 0, NONE), (0, 70, 1, 0, NONE)]
    assert scheduled(tests, [(10, 1, 5), (50, 1, 2)]) == [1, 0, 1]


def test_there_may_be_no_windows_or_no_tests():
    assert scheduled([(0, 5, 1, 0, NONE)], []) == [NONE]
    assert scheduled([], [(1, 1, 1)]) == []
