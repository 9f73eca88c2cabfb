"""What a valve's lifts in service show. A lift moves no clock and earns no credit."""

from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.relief.clocks import last_day
from analyses.methods.fleet.relief.inputs import LIFT, Fleet
from analyses.methods.months import DAYS_PER_YEAR

#: More than this in one year are API 581's frequent lifts.
USUAL_LIFTS_A_YEAR = 5


class Lifts(NamedTuple):
    total: Floats
    #: The day of the latest lift, and how many there were in the year up to it.
    latest: Ints
    in_latest_year: Floats

    @property
    def frequent(self) -> Flags:
        return self.in_latest_year > USUAL_LIFTS_A_YEAR


def lifts_of(fleet: Fleet) -> Lifts:
    events = fleet.events
    lifted = events.kind == LIFT
    valve, latest = events.valve[lifted], last_day(events, lifted, fleet.size)
    recent = latest[valve] - events.day[lifted] < DAYS_PER_YEAR
    each_day = events.lift_count[lifted]
    total, in_latest_year = (np.bincount(valve, counted, fleet.size) for counted in (each_day, each_day * recent))
    return Lifts(total.astype(float), latest, in_latest_year.astype(float))


def chance_of_lifts(fleet: Fleet, lifts: Lifts, demands_per_year: Floats) -> Floats:
    """How likely the lifts are to be this close together, if they come at random as often as the demand cases say.

    Nobody knows when lifts began to be logged, so time is counted from each lift to the latest. With k more lifts in t
    years, the chance is P(Poisson(rate × t) ≥ k). The least of these is multiplied by how many were tried (Bonferroni).
    """
    chance = np.ones(fleet.size)
    if not (lifts.total > 1).any():
        return chance
    # Few sites need this, and the import would slow the start of every command.
    from scipy import special

    lifted = fleet.events.kind == LIFT
    valve, day = fleet.events.valve[lifted], fleet.events.day[lifted]
    each_day = fleet.events.lift_count[lifted]
    so_far = np.cumsum(each_day)
    # After the first lift of each day: the rest of that day's, and all the valve's later ones.
    later_lifts = so_far[np.searchsorted(valve, valve, side="right") - 1] - so_far + each_day - 1
    valve, day, later_lifts = (values[later_lifts > 0] for values in (valve, day, later_lifts))
    years = np.maximum(lifts.latest[valve] - day, 1) / DAYS_PER_YEAR
    each = special.gammainc(later_lifts, demands_per_year[valve] * years)
    np.minimum.at(chance, valve, each * np.bincount(valve)[valve])
    return chance
