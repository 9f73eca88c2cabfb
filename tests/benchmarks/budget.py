"""Times the test budget, and compares it with an exact solver: `python -m tests.benchmarks.budget [VALVES]`."""

import sys
import time

import numpy as np

from analyses import notebook
from analyses.methods.budget.allocation import Allocator
from analyses.methods.budget.options import ReliefValves, options_of
from analyses.methods.fleet import Policy
from tests.analyses.methods.budget.fleets import least_loss, mixed_fleet

TARGET_VALVES, TARGET_SECONDS, TARGET_EXCESS = 100_000, 5, 0.01
SIZES, SEEDS, MULTIPLES = (2, 3, 5, 10, 20, 50), 8, (1.03, 1.3, 2.5)


def worst_excess():
    """By how much the loss passes the exact solver's, at worst."""
    excesses = []
    for size in SIZES:
        for seed in range(SEEDS):
            options = options_of(ReliefValves(mixed_fleet(size, (size, seed)), Policy()))
            measure = "money" if seed % 2 else "tests"
            spend = 12 / options.months * (options.test_cost[:, None] if measure == "money" else 1)
            allocator = Allocator(options, measure)
            for budget in allocator.least_budget * np.array(MULTIPLES):
                totals = allocator.allocate(budget).totals
                assert totals.spent(measure) <= budget + 1e-9
                excesses.append(totals.expected_loss_per_year / least_loss(spend, options.loss_per_year, budget) - 1)
    print(f"{len(excesses)} small cases: the loss is at most {max(excesses):.4%} above the exact solver's", flush=True)
    return max(excesses)


def timed(label, action):
    start, start_cpu = time.perf_counter(), time.process_time()
    result = action()
    seconds = time.perf_counter() - start
    print(f"{label:55} {seconds:6.2f} s, {time.process_time() - start_cpu:6.2f} s of processor", flush=True)
    return result, seconds


def seconds_for(size):
    valves = mixed_fleet(size, 1)
    print(f"{size:,} valves with {sum(len(valve['events']) for valve in valves):,} tests")
    options, working_out = timed("Recommendations and losses", lambda: options_of(ReliefValves(valves, Policy())))
    budget = 1.2 * (12 / options.months[:, 0]).sum()
    found, allocating = timed("Allocation", lambda: Allocator(options).allocate(budget))
    assert budget - 0.1 < found.totals.tests_per_year <= budget
    timed("notebook.allocate, which checks every input and does both", lambda: notebook.allocate(valves, budget))
    return working_out + allocating


def main():
    size = int(sys.argv[1]) if sys.argv[1:] else TARGET_VALVES
    excess, seconds = worst_excess(), seconds_for(size)
    if excess > TARGET_EXCESS:
        sys.exit(f"The allocation lost over {TARGET_EXCESS:.0%} more than the exact solver's.")
    if size <= TARGET_VALVES and seconds >= TARGET_SECONDS:
        sys.exit(f"The allocation took longer than {TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
