"""The multi-phase Markov model of a periodically tested relief valve (Lee, Barros, Lundteigen and Paltrinieri, 2022).

A cycle is one operating phase and four maintenance phases. Sticking and leaking are independent in operation, so
exp(At) is the Kronecker product of two small matrices with closed forms, which stay exact at any rate or interval.
"""

import math
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.parameters import parameter, probability

HOURS_PER_MONTH = 730
HOURS_PER_YEAR = 8760
PHASE_HOURS = 8
PHASES = ("isolation", "test", "repair", "reinstatement")
STATES = ("good", "leaking", "stuck, unseen", "stuck, unseen and leaking", "stuck, known", "stuck, known and leaking")
_NEW = np.eye(len(STATES))[0]
_TIGHT, _STUCK, _STUCK_UNSEEN = slice(0, None, 2), slice(2, None), 2


@dataclass(frozen=True)
class MarkovParameters:
    failure_rate_per_hour: float = parameter(2.1e-6, "Rate of failure to open, λ", "per hour", 0.0, 0.01)
    isolation_error: float = probability(0.1, "Chance that isolation or reinstatement causes a leak, α")
    test_error: float = probability(0.1, "Chance that a test or a repair goes wrong, γ")
    leak_rate_per_hour: float = parameter(0.0, "Rate of leaks in operation", "per hour", 0.0, 0.01, "ours")
    leak_repair_hours: float = parameter(8.0, "Time to repair a leak", "hours", 0.01, 8760.0)


@dataclass(frozen=True)
class Cycle:
    pfd_avg: float
    pfd_mid_cycle_2: float
    leaks_per_year: float
    failed_at_start: float


@dataclass(frozen=True)
class Step:
    """The six state probabilities at the end of a phase."""

    phase: str
    hours: float
    states: tuple[float, ...]


@lru_cache(maxsize=8192)
def repeating_cycle(interval_months: float, parameters: MarkovParameters) -> Cycle:
    """The figures of one interval τ, once cycles repeat.

    With f = `failed_at_start`:  pfd_avg = 1 − (1 − f)(1 − exp(−λτ)) / (λτ), the time average of states 3 to 6.
    `pfd_mid_cycle_2` is the paper's figure: P(state 3) halfway through a new valve's second cycle.
    `leaks_per_year` = new leaks per cycle × 8760 / (τ + 32 hours).
    """
    hours = interval_months * HOURS_PER_MONTH
    cycle = _cycle_matrix(hours, parameters)
    start = _repeating_start(cycle)
    failed = min(1.0, float(start[_STUCK].sum()))
    exposure = parameters.failure_rate_per_hour * hours
    return Cycle(
        pfd_avg=failed + (1 - failed) * _mean_growth(exposure),
        pfd_mid_cycle_2=float((_NEW @ cycle @ _operation(hours / 2, parameters))[_STUCK_UNSEEN]),
        leaks_per_year=_leaks_per_cycle(start, hours, parameters) * HOURS_PER_YEAR / _cycle_hours(hours),
        failed_at_start=failed,
    )


def repeating_phases(interval_months: float, parameters: MarkovParameters) -> list[Step]:
    """The state probabilities at the end of operation and of each maintenance phase, once cycles repeat."""
    hours = interval_months * HOURS_PER_MONTH
    states = _repeating_start(_cycle_matrix(hours, parameters)) @ _operation(hours, parameters)
    steps = [Step("operation", hours, tuple(states.tolist()))]
    for phase, matrix in zip(PHASES, _maintenance(parameters), strict=True):
        states = states @ matrix
        steps.append(Step(phase, steps[-1].hours + PHASE_HOURS, tuple(states.tolist())))
    return steps


def trajectory(interval_months: float, parameters: MarkovParameters, cycles: int = 3) -> tuple[Floats, Floats]:
    """Hours since new, and a row of six state probabilities for each. A jump appears as two rows at the same hour."""
    hours = interval_months * HOURS_PER_MONTH
    # Leaks left by maintenance are repaired within hours, which an even grid would miss.
    early = parameters.leak_repair_hours * np.array([0.25, 0.5, 1, 2, 4, 8])
    grid = np.union1d(np.linspace(0, hours, 13), early[early < hours])
    states, times, rows = _NEW, [], []
    for number in range(cycles):
        begun = number * _cycle_hours(hours)
        times += list(begun + grid)
        rows += [states @ _operation(elapsed, parameters) for elapsed in grid]
        for matrix in _maintenance(parameters):
            times += [times[-1] + PHASE_HOURS] * 2
            rows += [rows[-1], rows[-1] @ matrix]
        states = rows[-1]
    return np.array(times), np.array(rows)


def _cycle_hours(operating_hours: float) -> float:
    return operating_hours + PHASE_HOURS * len(PHASES)


def _mean_growth(x: float) -> float:
    """1 − (1 − exp(−x)) / x, the mean of 1 − exp(−s) for s from 0 to x, by its series where the difference cancels."""
    return x / 2 - x * x / 6 if x < 1e-5 else 1 + math.expm1(-x) / x


def _leak_balance(parameters: MarkovParameters) -> tuple[float, float]:
    """The long-run chance of leaking in operation, and the rate per hour at which it is approached."""
    rate = parameters.leak_rate_per_hour + 1 / parameters.leak_repair_hours
    return parameters.leak_rate_per_hour / rate, rate


def _operation(hours: float, parameters: MarkovParameters) -> Floats:
    sticks = -math.expm1(-parameters.failure_rate_per_hour * hours)
    leaking, rate = _leak_balance(parameters)
    settled = -math.expm1(-rate * hours)
    starts, stops = leaking * settled, (1 - leaking) * settled
    sticking = np.array([[1 - sticks, sticks, 0], [0, 1, 0], [0, 0, 1]])
    return np.kron(sticking, [[1 - starts, starts], [stops, 1 - stops]])


def _maintenance(parameters: MarkovParameters) -> tuple[Floats, ...]:
    alpha, gamma = parameters.isolation_error, parameters.test_error
    isolation = _moves(alpha, (1, 2), (3, 4), (5, 6))
    return isolation, _moves(1 - gamma, (3, 5), (4, 6)), _moves(1 - gamma, (5, 1), (6, 1)), isolation


def _moves(chance: float, *moves: tuple[int, int]) -> Floats:
    matrix = np.eye(len(STATES))
    for source, target in moves:
        matrix[source - 1, [source - 1, target - 1]] = 1 - chance, chance
    return matrix


def _cycle_matrix(hours: float, parameters: MarkovParameters) -> Floats:
    return reduce(np.matmul, _maintenance(parameters), _operation(hours, parameters))


def _repeating_start(cycle: Floats) -> Floats:
    """A new valve's state after 2^64 cycles. Unlike a linear solve, this holds where a state is never left."""
    for _ in range(64):
        cycle = cycle @ cycle
        cycle /= cycle.sum(axis=1, keepdims=True)
    return cycle[0]


def _leaks_per_cycle(start: Floats, hours: float, parameters: MarkovParameters) -> float:
    leaking, rate = _leak_balance(parameters)
    tight_at_start = start[_TIGHT].sum()
    tight_on_average = tight_at_start + (1 - leaking - tight_at_start) * _mean_growth(rate * hours)
    before_isolation = start @ _operation(hours, parameters)
    before_reinstatement = reduce(np.matmul, _maintenance(parameters)[:-1], before_isolation)
    in_maintenance = parameters.isolation_error * (before_isolation + before_reinstatement)[_TIGHT].sum()
    return float(parameters.leak_rate_per_hour * hours * tight_on_average + in_maintenance)
