"""The dates that each event moves, and so the run and age at each event. None of this depends on earlier results."""

from dataclasses import dataclass

import numpy as np

from analyses.methods.api581 import EFFECTIVENESS
from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.inputs import DESIGN_CHANGE, OVERHAUL, PROCESS_CHANGE, TEST, Events, Fleet
from analyses.methods.fleet.outcomes import Outcome
from analyses.methods.fleet.policy import METHODS, Policy
from analyses.methods.months import DAYS_PER_YEAR, NO_DAY, add_months, run_months


@dataclass
class Clocks:
    # One for each event.
    outcome: Ints
    effectiveness: Ints
    renews: Flags
    run_months: Floats
    proven_months: Floats
    service_months: Floats
    age_years: Floats
    # One for each valve. NO_DAY where nothing starts the clock.
    start: Ints
    start_assumed: Flags
    clock_start: Ints
    as_new: Ints


def last_of(events: Events, where: Flags, size: int) -> Ints:
    """For each valve, the position of its last event where `where` holds, or -1."""
    last = np.full(size, -1)
    np.maximum.at(last, events.valve[where], np.flatnonzero(where))
    return last


def first_day(events: Events, where: Flags, size: int) -> Ints:
    first = np.full(size, NO_DAY)
    np.minimum.at(first, events.valve[where], events.day[where])
    return first


def _held(events: Events, moves: Flags, to: Ints, start: Ints) -> tuple[Ints, Ints]:
    """A date that begins at `start` and that some events move: its value before each event, and each valve's last."""
    mover = np.maximum.accumulate(np.where(moves, np.arange(moves.size), -1))
    earlier = np.concatenate([[-1], mover])[:-1]
    own = (earlier >= 0) & (events.valve[earlier] == events.valve)
    last = last_of(events, moves, start.size)
    return np.where(own, to[earlier], start[events.valve]), np.where(last >= 0, np.append(to, 0)[last], start)


def read_clocks(fleet: Fleet, policy: Policy) -> Clocks:
    events = fleet.events
    outcome = events.outcomes((policy.band_low, policy.band_high, policy.fail_ratio))
    tested = outcome != Outcome.NOT_TESTED
    overhauled = np.where(np.isnan(events.overhauled), events.on_bench & tested, events.overhauled == 1)
    renews = ((events.kind == TEST) & overhauled) | (events.kind == OVERHAUL) | (events.kind == DESIGN_CHANGE)
    moves_clock = tested | renews

    assumed_run = np.nan_to_num(fleet.current_months, nan=policy.assumed_interval_months)
    assumed_start = add_months(first_day(events, moves_clock, fleet.size), -assumed_run)
    start = np.where(fleet.installed < NO_DAY, fleet.installed, assumed_start)

    restarts = events.day
    if policy.clock_starts_on_return:
        on_shelf_until = np.minimum(events.returned, add_months(events.day, policy.shelf_life_months))
        restarts = np.where(events.returned < NO_DAY, on_shelf_until, events.day)
    clock_before, clock_start = _held(events, moves_clock, restarts, start)
    as_new_before, as_new = _held(events, renews, events.day, start)
    changed = (events.kind == PROCESS_CHANGE) | (events.kind == DESIGN_CHANGE)
    service_before, _ = _held(events, changed, events.day, start)

    grades = np.array([EFFECTIVENESS.index(policy.effectiveness[method]) for method in METHODS])
    return Clocks(
        outcome=outcome,
        effectiveness=grades[events.method],
        renews=renews,
        run_months=run_months(events.day - clock_before),
        proven_months=run_months(events.day - np.maximum(clock_before, service_before)),
        service_months=run_months(events.day - service_before),
        age_years=np.maximum(events.day - as_new_before, 0) / DAYS_PER_YEAR,
        start=start,
        start_assumed=(fleet.installed >= NO_DAY) & (start < NO_DAY),
        clock_start=clock_start,
        as_new=as_new,
    )
