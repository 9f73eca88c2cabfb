"""Walks every valve's history in step: all first events together, then all second events, and so on."""

from collections.abc import Iterator

import numpy as np

from analyses.methods.api581 import Update, update_eta
from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.relief.clocks import Clocks, first_day, last_of
from analyses.methods.fleet.relief.defaults import Defaults
from analyses.methods.fleet.relief.grades import is_thorough, next_grade
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, PROCESS_CHANGE, Fleet
from analyses.methods.fleet.relief.outcomes import Outcome, is_dangerous, is_failure


class Life:
    """A characteristic life as tests update it: `eta_years` for each valve, and the working for each event."""

    def __init__(self, default: Floats, shape: float, failed: Flags, passed: Flags) -> None:
        self.default, self.shape = default, shape
        self.failed, self.counted = failed, failed | passed
        self.eta_years = default.copy()
        self.before = np.empty(failed.size)
        self.working = Update(*(np.empty(failed.size) for _ in Update._fields))

    def step(self, fleet: Fleet, clocks: Clocks, policy: Policy, at: Ints) -> None:
        valve, kind = fleet.events.valve[at], fleet.events.kind[at]
        eta, default = self.eta_years[valve], self.default[valve]
        update = update_eta(
            eta, clocks.age_years[at], self.shape, clocks.effectiveness[at], self.failed[at], policy.update_confidence
        )
        after = np.select(
            [self.counted[at], kind == PROCESS_CHANGE, kind == DESIGN_CHANGE],
            [update.eta_years, np.minimum(eta, default), default],
            eta,
        )
        self.before[at], self.eta_years[valve] = eta, after
        for kept, values in zip(self.working, update._replace(eta_years=after), strict=True):
            kept[at] = values


class Walk:
    """Where each valve's history leaves it, and what each event did on the way."""

    def __init__(self, fleet: Fleet, clocks: Clocks, defaults: Defaults, policy: Policy) -> None:
        events, outcome = fleet.events, clocks.outcome
        self.dangerous = is_dangerous(outcome)
        self.in_site_rate = events.day <= defaults.fitted_through[events.valve]
        tested = outcome != Outcome.NOT_TESTED
        self.opening = Life(
            defaults.eta_years,
            policy.shape,
            failed=outcome == Outcome.FAIL_TO_OPEN,
            passed=clocks.shown_to_open & ~self.dangerous & ~self.in_site_rate,
        )
        self.leakage = Life(
            defaults.leak_eta_years, policy.leak_shape, failed=tested & events.leaked, passed=clocks.shown_to_open
        )
        self.grade = np.zeros(fleet.size, dtype=np.int64)
        self.recovery_months = np.full(fleet.size, np.inf)
        self.grade_before, self.grade_after, self.reason = (np.zeros(outcome.size, dtype=np.int64) for _ in range(3))
        self.recovery_after = np.empty(outcome.size)

        streak = np.zeros(fleet.size, dtype=bool)
        last_three = np.zeros(fleet.size, dtype=np.int64)  # one bit a test, set where it was dangerous
        for at in _steps(events.valve):
            valve, redesigned = events.valve[at], events.kind[at] == DESIGN_CHANGE
            self.grade_before[at] = self.grade[valve]
            self.grade[valve], streak[valve], self.reason[at] = next_grade(
                fleet, clocks, policy, at, self.grade[valve], streak[valve]
            )
            self.grade_after[at] = self.grade[valve]
            self.opening.step(fleet, clocks, policy, at)
            self.leakage.step(fleet, clocks, policy, at)
            recovery = _recovery(self.recovery_months[valve], clocks, policy, at)
            self.recovery_after[at] = self.recovery_months[valve] = np.where(redesigned, np.inf, recovery)
            with_this = (last_three[valve] << 1 | self.dangerous[at]) & 0b111
            recent = np.where(clocks.tried_to_open[at], with_this, last_three[valve])
            last_three[valve] = np.where(redesigned, 0, recent)

        self.repeated_failure = np.bitwise_count(last_three) >= 2
        position, last_renewal = np.arange(outcome.size), last_of(events, clocks.renews, fleet.size)[events.valve]
        unrepaired = position > last_renewal
        # How a valve was left is not mended by its own overhaul, nor by one earlier that day.
        after_last_renewal = events.after_overhaul & (events.day == clocks.renewed[events.valve])
        still_high = clocks.left_high & ((position >= last_renewal) | after_last_renewal)
        failed_on = first_day(events, self.dangerous & unrepaired, fleet.size)
        #: The day of the first high setting that no overhaul has mended.
        self.left_high_on = first_day(events, still_high, fleet.size)
        #: The day from which it has needed repair, or NO_DAY.
        self.repair_due = np.minimum(failed_on, self.left_high_on)
        self.open_defect = last_of(events, is_failure(outcome) & ~self.dangerous & unrepaired, fleet.size) >= 0
        self.did_not_reseat = last_of(events, events.did_not_reseat & unrepaired, fleet.size) >= 0
        put_right = last_of(events, clocks.restarts_clock | events.restored, fleet.size)[events.valve]
        #: The day from which it has been known to be isolated, gagged or blocked, or NO_DAY.
        self.not_protecting_since = first_day(events, events.not_protecting & (position > put_right), fleet.size)
        #: The day from which it has not been fit to rely on, for either cause.
        self.action_due = np.minimum(self.repair_due, self.not_protecting_since)


def _steps(valve: Ints) -> Iterator[Ints]:
    """The positions of each valve's first event, then of each second event, and so on."""
    at = np.flatnonzero(np.diff(valve, prepend=-1))
    has_next = np.append(np.diff(valve) == 0, False)
    while at.size:
        yield at
        at = at[has_next[at]] + 1


def _recovery(months: Floats, clocks: Clocks, policy: Policy, at: Ints) -> Floats:
    """Dangerous: R = max(3, min(R, run/2)). A later thorough pass: R = max(R, 2·min(R, run))."""
    run, outcome = clocks.run_months[at], clocks.outcome[at]
    return np.select(
        [is_dangerous(outcome), (outcome == Outcome.PASS) & is_thorough(clocks.effectiveness[at])],
        [
            np.maximum(policy.shortest_months, np.minimum(months, run / 2)),
            np.maximum(months, 2 * np.minimum(months, run)),
        ],
        months,
    )
