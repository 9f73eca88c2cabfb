"""Each valve's reliability figures before any of its own tests are counted."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import RATINGS, SEVERITIES, VALVE_TYPES, Grid, Policy, Table
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.lifts import lifts_of
from analyses.methods.months import NO_DAY, days_of


@dataclass
class Defaults:
    base_eta_years: Floats
    #: Which of the policy's `eta_factors` apply to each valve.
    eta_factors: dict[str, Flags]
    eta_years: Floats
    failure_rate_per_hour: Floats
    #: Passes up to this day went into an adopted site rate.
    fitted_through: Ints
    base_leak_eta_years: Floats
    leak_factors: dict[str, Flags]
    leak_eta_years: Floats
    leak_multiplier: Floats


def by_rating(table: Table) -> Floats:
    return np.array([table[rating] for rating in RATINGS], dtype=float)


def grade_table(policy: Policy) -> Floats:
    """Months allowed, indexed by rating (0 to 4) and grade."""
    return _as_array(policy.grade_months, RATINGS, "0123")


def _by_group(grid: Grid) -> Floats:
    return _as_array(grid, VALVE_TYPES, SEVERITIES)


def _as_array(grid: Grid, rows: Sequence[str], columns: Sequence[str]) -> Floats:
    return np.array([itemgetter(*columns)(grid[row]) for row in rows], dtype=float)


def _product(applies: dict[str, Flags], factors: Table) -> Floats:
    return np.prod([np.where(where, factors[name], 1.0) for name, where in applies.items()], axis=0)


def defaults_for(fleet: Fleet, policy: Policy) -> Defaults:
    eta = _by_group(policy.eta_years)
    rate = np.nan_to_num(_by_group(policy.failure_rates_per_hour), nan=policy.markov.failure_rate_per_hour)
    fitted_through = np.full(eta.shape, -NO_DAY)
    for adopted in policy.site_rates:
        cell = VALVE_TYPES.index(adopted.valve_type), SEVERITIES.index(adopted.severity)
        eta[cell], rate[cell] = adopted.eta_years, adopted.failure_rate_per_hour
        fitted_through[cell] = days_of([adopted.fitted_through])[0]
    group = fleet.valve_type, fleet.severity
    frequent_lifts = fleet.frequent_lifts | lifts_of(fleet).frequent
    unbalanced = fleet.is_type("conventional") | fleet.is_type("weight_loaded")
    factors = {
        "closed_discharge": unbalanced & fleet.closed_discharge,
        "chatter": fleet.chatter,
        "frequent_lifts": frequent_lifts,
    }
    pilot = fleet.is_type("pilot")
    near = np.where(pilot, policy.near_set_pressure["pilot"], policy.near_set_pressure["other"])
    share_of_set = np.round(fleet.read.numbers("operating_pressure_barg") / fleet.set_barg, 6)
    fahrenheit = np.round(fleet.read.numbers("operating_temperature_c") * 1.8 + 32, 6)
    leak_factors = {
        "soft_seat": fleet.read.flags("soft_seat") & ~pilot,
        "above_200_f": (fahrenheit > 200) & (fahrenheit < 500),
        "from_500_f": fahrenheit >= 500,
        "near_set_pressure": share_of_set > near,
        "frequent_lifts": frequent_lifts & ~(share_of_set > near),
        "vibration": fleet.read.flags("vibration"),
        "pulsation": fleet.read.flags("pulsation"),
        "chatter": fleet.chatter,
    }
    leak_eta = _by_group(policy.leak_eta_years)[group]
    return Defaults(
        base_eta_years=eta[group],
        eta_factors=factors,
        eta_years=eta[group] * _product(factors, policy.eta_factors),
        failure_rate_per_hour=rate[group],
        fitted_through=fitted_through[group],
        base_leak_eta_years=leak_eta,
        leak_factors=leak_factors,
        leak_eta_years=leak_eta * _product(leak_factors, policy.leak_factors),
        leak_multiplier=np.fmin(1, share_of_set / near),
    )
