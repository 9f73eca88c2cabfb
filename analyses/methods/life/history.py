"""A fleet's pop tests as life data.

A life runs from one as-new date to the next. A test never gives a failure time: a valve found failed did so between
its last good test, or its as-new date, and this one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from analyses.methods.api581 import failure_probability
from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.comparisons import Tally
from analyses.methods.fleet.relief.grades import is_thorough
from analyses.methods.fleet.relief.outcomes import Outcome, is_dangerous
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.life.observations import Inspections, Lives, Observations
from analyses.methods.months import DAYS_PER_YEAR

FAILURES = {
    "fail_to_open": "Failure to open",
    "dangerous": "Failure to open or lifting high",
    "leakage": "Seat leakage",
}
#: A run is extended if it is this much longer, both ways, than the shorter of the valve's first two runs.
EXTENDED_FACTOR, EXTENDED_MONTHS = 1.2, 3


@dataclass(frozen=True)
class Findings:
    """One entry for each test that showed whether a valve had failed, in order of valve and date."""

    valve_id: Ints
    day: Ints
    last_good_years: Floats
    age_years: Floats
    failed: Flags
    #: No later entry belongs to the same life.
    ends_life: Flags
    #: The chance of this failure by the valve's own η before the test, given that it was good when last seen.
    predicted: Floats
    run_months: Floats
    extended: Flags

    @classmethod
    def joined(cls, parts: Sequence["Findings"]) -> "Findings":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def where(self, rows: Flags | Ints) -> "Findings":
        return Findings(*(getattr(self, each.name)[rows] for each in fields(self)))

    def lives(self) -> Lives:
        """Valves are numbered in order of id."""
        last = self.where(self.ends_life)
        return Lives(
            valve=np.unique(last.valve_id, return_inverse=True)[1],
            good_until=np.where(last.failed, last.last_good_years, last.age_years),
            failed_by=np.where(last.failed, last.age_years, np.inf),
        )

    def observations(self) -> Observations:
        lives = self.lives()
        return Observations.of(lives.good_until, lives.failed_by)

    def inspections(self) -> Inspections:
        return Inspections(self.last_good_years, self.age_years, np.ones(self.failed.size), self.failed.astype(float))

    def exposure(self, shape: float) -> Floats:
        """What each test's chance of failing is proportional to, if all the valves are alike."""
        return self.age_years**shape - self.last_good_years**shape

    def tally(self) -> Tally:
        return Tally(
            self.failed.size, int(self.failed.sum()), float(self.predicted.sum()), float(self.exposure(1).sum())
        )


def findings_of(model: RiskModel, valve_ids: Ints, failure: str, *, for_fitting: bool) -> Findings:
    """Every failure counts. A pass counts if the test showed the valve to open, within the time between overhauls.

    An older pass more likely follows an overhaul that was never recorded. A fit may earn longer intervals, so there a
    pass must also be by a thorough method and, unless leakage is the question, must not have lifted high.
    """
    events, clocks, outcome = model.fleet.events, model.clocks, model.clocks.outcome
    tested, leakage = outcome != Outcome.NOT_TESTED, failure == "leakage"
    failed = {
        "fail_to_open": outcome == Outcome.FAIL_TO_OPEN,
        "dangerous": is_dangerous(outcome),
        "leakage": tested & events.leaked,
    }[failure]
    passed = clocks.shown_to_open.copy()
    passed &= (clocks.age_years > 0) & (np.floor(clocks.age_years * 12) <= model.policy.overhaul_months)
    if for_fitting:
        passed &= is_thorough(clocks.effectiveness) & (leakage | ~is_dangerous(outcome))

    starts_life = np.diff(events.valve, prepend=-1) > 0
    starts_life[1:] |= clocks.would_renew[:-1]
    life = np.cumsum(starts_life) - 1
    earlier_failures = np.cumsum(failed) - failed
    already_failed = earlier_failures > earlier_failures[starts_life][life]
    at = np.flatnonzero((failed | passed) & ~already_failed)

    age = np.maximum(clocks.age_years[at], 1 / DAYS_PER_YEAR)
    last_good = np.where(np.diff(life[at], prepend=-1) == 0, np.roll(age, 1), 0)
    updated = model.walk.leakage if leakage else model.walk.opening
    hazard = age**updated.shape - last_good**updated.shape
    predicted = failure_probability(hazard ** (1 / updated.shape), updated.before[at], updated.shape)
    return Findings(
        valve_id=valve_ids[events.valve[at]],
        day=events.day[at],
        last_good_years=last_good,
        age_years=age,
        failed=failed[at],
        ends_life=np.diff(life[at], append=-1) != 0,
        predicted=predicted * model.defaults.leak_multiplier[events.valve[at]] if leakage else predicted,
        run_months=clocks.run_months[at],
        extended=_extended(events.valve[at], clocks.run_months[at]),
    )


def _extended(valve: Ints, run_months: Floats) -> Flags:
    first = np.searchsorted(valve, valve)
    second = np.minimum(first + 1, np.arange(valve.size))
    usual = np.minimum(run_months[first], run_months[second])
    return (run_months >= np.round(EXTENDED_FACTOR * usual, 6)) & (run_months >= usual + EXTENDED_MONTHS)
