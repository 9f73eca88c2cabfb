"""What each event shows and does, whatever came before it.

`valves/event_queries.py` asks the database the same of stored events, and a test holds the two equal.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, OVERHAUL, TEST, Events
from analyses.methods.fleet.relief.outcomes import Outcome, is_dangerous, is_failure, pop_ratio
from analyses.methods.fleet.relief.seat import BAR_PER_PSI


class Findings(NamedTuple):
    """Until a test is signed off, what it shows against the valve counts, and nothing that it shows for it."""

    outcome: Ints
    #: The test showed whether the valve opens.
    tried_to_open: Flags
    shown_to_open: Flags
    #: The valve is as new afterwards.
    renews: Flags
    restarts_clock: Flags
    #: The same two, had every test been signed off.
    would_renew: Flags
    would_restart_clock: Flags
    left_out_of_tolerance: Flags
    #: Left above both its tolerance and its band, so it needs repair.
    left_high: Flags


def is_low_pressure(target_barg: Floats, policy: Policy) -> Flags:
    """Whether the as-left tolerance is a pressure, and not a share of the target."""
    psig = np.round(target_barg / BAR_PER_PSI, 6)
    return (psig >= policy.as_left_low_from_psig) & (psig <= policy.as_left_low_up_to_psig)


def is_out_of_tolerance(
    as_left_barg: Floats, target_barg: Floats, policy: Policy, own_tolerance: ArrayLike = np.nan
) -> Flags:
    """A valve's own tolerance, a share of its target, replaces the policy's. NaN where it has none."""
    by_share = policy.as_left_tolerance * target_barg
    usual = np.where(is_low_pressure(target_barg, policy), policy.as_left_low_psi * BAR_PER_PSI, by_share)
    allowed = np.where(np.isnan(own_tolerance), usual, np.multiply(own_tolerance, target_barg))
    return np.round(np.abs(as_left_barg - target_barg) - allowed, 9) > 0


def is_left_high(
    as_left_barg: Floats, target_barg: Floats, own_band_high: Floats, policy: Policy, own_tolerance: ArrayLike = np.nan
) -> Flags:
    """A test's own band may be tighter than the policy's here, but never wider."""
    above_band = pop_ratio(as_left_barg, target_barg) > np.fmin(own_band_high, policy.band_high)
    return above_band & is_out_of_tolerance(as_left_barg, target_barg, policy, own_tolerance)


def _as_left(events: Events, policy: Policy, own_tolerance: Floats | None) -> tuple[Flags, Flags]:
    """Which events left either setting out of tolerance, and which left one high."""
    out, high = np.zeros((2, events.day.size), dtype=bool)
    for as_left, setting in ((events.as_left_barg, events.pressure), (events.as_left_vacuum_barg, events.vacuum)):
        at = np.flatnonzero(~np.isnan(as_left))
        left, target = as_left[at], setting.target_barg[at]
        tolerance = np.nan if own_tolerance is None else own_tolerance[events.valve[at]]
        out[at] |= is_out_of_tolerance(left, target, policy, tolerance)
        high[at] |= is_left_high(left, target, events.band_high[at], policy, tolerance)
    return out, high


def read_findings(events: Events, policy: Policy, version: int, own_tolerance: Floats | None = None) -> Findings:
    """`own_tolerance` is each valve's own as-left tolerance, or NaN."""
    outcome, signed = events.outcomes(policy), ~events.unsigned
    tested = outcome != Outcome.NOT_TESTED
    tried_to_open = tested
    if version >= 2:
        only_leaked = (outcome == Outcome.LEAKED) & ~events.measured & ~events.stated_pass
        tried_to_open = tested & ~only_leaked
    overhaul_assumed = (events.on_bench & tried_to_open) | (events.from_register & ~tested)
    overhauled = np.where(np.isnan(events.overhauled), overhaul_assumed, events.overhauled == 1)
    renews = ((events.kind == TEST) & overhauled) | (events.kind == OVERHAUL) | (events.kind == DESIGN_CHANGE)
    left_out_of_tolerance, left_high = _as_left(events, policy, own_tolerance)
    return Findings(
        outcome=np.where(signed | is_failure(outcome), outcome, int(Outcome.NOT_TESTED)),
        tried_to_open=tried_to_open & (signed | is_dangerous(outcome)),
        shown_to_open=tested & (events.measured | (outcome == Outcome.PASS)) & signed,
        renews=renews & signed,
        restarts_clock=(tried_to_open | renews) & signed,
        would_renew=renews,
        would_restart_clock=tried_to_open | renews,
        left_out_of_tolerance=left_out_of_tolerance,
        left_high=left_high,
    )


def in_order_of_the_day(events: Events, policy: Policy, version: int) -> Events:
    """The events, with each failure that came after its day's overhaul moved behind that overhaul."""
    if not events.after_overhaul.any():
        return events
    found = read_findings(events, policy, version)
    failed = is_failure(found.outcome) | events.did_not_reseat
    return Events(events.rows, events.valve, last_in_day=events.after_overhaul & failed & ~found.renews)
