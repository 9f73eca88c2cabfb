"""The dates that each event moves, and so the run and age at each event. None of this depends on earlier results."""

from dataclasses import dataclass

import numpy as np

from analyses.methods.api581 import EFFECTIVENESS
from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet import register_dates
from analyses.methods.fleet.policy import METHODS, Policy
from analyses.methods.fleet.relief.findings import read_findings
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, PROCESS_CHANGE, Events, Fleet
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import DAYS_PER_YEAR, NO_DAY, add_months, run_months


@dataclass
class Clocks:
    # One for each event.
    outcome: Ints
    effectiveness: Ints
    tried_to_open: Flags
    shown_to_open: Flags
    renews: Flags
    restarts_clock: Flags
    would_renew: Flags
    would_restart_clock: Flags
    left_out_of_tolerance: Flags
    left_high: Flags
    run_months: Floats
    proven_months: Floats
    service_months: Floats
    age_years: Floats
    # One for each valve. NO_DAY where nothing starts the clock.
    start: Ints
    start_assumed: Flags
    start_by_register: Flags
    clock_start: Ints
    as_new: Ints
    #: The days of the last event that moved the clock, and of the last that left the valve as new.
    restarted: Ints
    renewed: Ints
    #: The register's interval as stated, or as its dates imply. NaN where it has none.
    register_months: Floats
    #: The register's next due date, while that binds.
    next_due: Ints


def last_of(events: Events, where: Flags, size: int) -> Ints:
    """For each valve, the position of its last event where `where` holds, or -1."""
    last = np.full(size, -1)
    np.maximum.at(last, events.valve[where], np.flatnonzero(where))
    return last


def first_day(events: Events, where: Flags, size: int) -> Ints:
    first = np.full(size, NO_DAY)
    np.minimum.at(first, events.valve[where], events.day[where])
    return first


def last_day(events: Events, where: Flags, size: int) -> Ints:
    return np.append(events.day, NO_DAY)[last_of(events, where, size)]


def _moving_date(events: Events, moves: Flags, to: Ints, start: Ints) -> tuple[Ints, Ints]:
    """A date that begins at `start` and that some events move: its value before each event, and each valve's last."""
    mover = np.maximum.accumulate(np.where(moves, np.arange(moves.size), -1))
    earlier = np.concatenate([[-1], mover])[:-1]
    own = (earlier >= 0) & (events.valve[earlier] == events.valve)
    last = last_of(events, moves, start.size)
    return np.where(own, to[earlier], start[events.valve]), np.where(last >= 0, np.append(to, 0)[last], start)


def read_clocks(fleet: Fleet, policy: Policy, version: int = METHOD_VERSION) -> Clocks:
    events = fleet.events
    found = read_findings(events, policy, version, fleet.read.numbers("as_left_tolerance"))
    renews, moves_clock = found.renews, found.restarts_clock
    restarted = last_day(events, moves_clock, fleet.size)

    # A register with no interval implies one: from the test that its next due date followed, to that date.
    followed = fleet.next_due_after[events.valve]
    last_test = last_day(events, moves_clock & (followed < NO_DAY) & (events.day <= followed), fleet.size)
    implied = register_dates.implied_months(last_test, fleet.next_due)
    register_months = np.where(np.isnan(fleet.current_months), implied, fleet.current_months)

    # The history starts at installation, or else one interval before the first event, unless the register says later.
    assumed_run = np.nan_to_num(register_months, nan=policy.assumed_interval_months)
    assumed_start = add_months(first_day(events, moves_clock, fleet.size), -assumed_run)
    start = np.where(fleet.installed < NO_DAY, fleet.installed, assumed_start)
    register_start = register_dates.starts_by_register(fleet.assumed_start, fleet.installed, restarted)
    start_by_register = register_start < NO_DAY
    start = np.where(start_by_register, register_start, start)

    restarts = events.day
    if policy.clock_starts_on_return:
        on_shelf_until = np.minimum(events.returned, add_months(events.day, policy.shelf_life_months))
        restarts = np.where(events.returned < NO_DAY, on_shelf_until, events.day)
    clock_before, clock_start = _moving_date(events, moves_clock, restarts, start)
    as_new_before, as_new = _moving_date(events, renews, events.day, start)
    if events.unsigned.any():
        # An unsigned test starts no clock, but the next test must not be credited with a run that it cut short.
        clock_before, _ = _moving_date(events, found.would_restart_clock, restarts, start)
        as_new_before, _ = _moving_date(events, found.would_renew, events.day, start)
    changed = (events.kind == PROCESS_CHANGE) | (events.kind == DESIGN_CHANGE)
    service_before, _ = _moving_date(events, changed, events.day, start)

    grades = np.array([EFFECTIVENESS.index(policy.effectiveness[method]) for method in METHODS])
    return Clocks(
        **found._asdict(),
        effectiveness=grades[events.method],
        run_months=run_months(events.day - clock_before),
        proven_months=run_months(events.day - np.maximum(clock_before, service_before)),
        service_months=run_months(events.day - service_before),
        age_years=np.maximum(events.day - as_new_before, 0) / DAYS_PER_YEAR,
        start=start,
        start_assumed=(fleet.installed >= NO_DAY) & (start < NO_DAY) & ~start_by_register,
        start_by_register=start_by_register,
        clock_start=clock_start,
        as_new=as_new,
        restarted=restarted,
        renewed=last_day(events, renews, fleet.size),
        register_months=register_months,
        next_due=register_dates.binding_next_due(fleet.next_due, fleet.next_due_after, restarted),
    )
