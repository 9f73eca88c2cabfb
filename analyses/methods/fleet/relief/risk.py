"""What an interval would mean for each valve: the chance of being stuck, the likelihood of harm, and the cost."""

import copy
import dataclasses
from typing import NamedTuple

import numpy as np

from analyses.methods.api581 import failure_probability
from analyses.methods.arrays import Floats, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import REGION_NAMES
from analyses.methods.fleet.relief.clocks import read_clocks
from analyses.methods.fleet.relief.defaults import by_rating, defaults_for
from analyses.methods.fleet.relief.exposure import exposure_of
from analyses.methods.fleet.relief.findings import in_order_of_the_day
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.money import money_of
from analyses.methods.fleet.relief.walk import Walk
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.markov import repeating_cycle
from analyses.methods.months import DAYS_PER_YEAR, NO_DAY

REGIONS = tuple(REGION_NAMES)
BROADLY_ACCEPTABLE, ALARP, INTOLERABLE = range(3)


class Cycles(NamedTuple):
    pfd_avg: Floats
    leaks_per_year: Floats


class YearlyLoss(NamedTuple):
    """The loss to expect in a year, for weighing one interval against another."""

    failing_to_open: Floats
    #: NaN where the cost of a leak is not known.
    leaking: Floats

    @property
    def total(self) -> Floats:
        """All that is known."""
        return self.failing_to_open + np.nan_to_num(self.leaking)


def burden_of(months: Floats, test_cost: Floats, weighted_loss: Floats, likelihood: Floats) -> Floats:
    """test cost × 12/T + D × loss × L(T), a year"""
    return test_cost[:, None] * 12 / months + weighted_loss[:, None] * likelihood


class RiskModel:
    """A fleet with its history walked. Each method takes months with one row for each valve, or one row for all."""

    def __init__(self, fleet: Fleet, policy: Policy, version: int = METHOD_VERSION) -> None:
        fleet = copy.copy(fleet)
        fleet.events = in_order_of_the_day(fleet.events, policy, version)
        self.fleet, self.policy, self.version = fleet, policy, version
        self.defaults = defaults_for(fleet, policy)
        self.clocks = read_clocks(fleet, policy, version)
        self.walk = Walk(fleet, self.clocks, self.defaults, policy)
        self.exposure = exposure_of(fleet, policy)
        self.money = money_of(fleet, self.exposure, policy)
        self.missing = {
            "consequence": ~fleet.rated,
            "set_pressure": np.isnan(fleet.set_barg) & np.isnan(fleet.vacuum_barg),
            "start_date": self.clocks.clock_start >= NO_DAY,
        }
        self.complete = ~np.any(list(self.missing.values()), axis=0)
        self.age_at_start_years = (self.clocks.clock_start - self.clocks.as_new) / DAYS_PER_YEAR
        self.test_cost = np.nan_to_num(fleet.read.numbers("test_cost"), nan=policy.test_cost)
        #: The loss of the item that is likeliest to be harmed.
        self.loss = self.money.item_loss[self.exposure.governing_item]
        self.disproportion = by_rating(policy.disproportion)[fleet.rating]
        self.acceptable_below = by_rating(policy.acceptable_below)[fleet.rating]
        self.intolerable_above = by_rating(policy.intolerable_above)[fleet.rating]

    def _age_years(self, months: Floats) -> Floats:
        return self.age_at_start_years[:, None] + months / 12

    def pofod(self, months: Floats) -> Floats:
        """The probability of failure to open at the end of the interval: F(age at the clock start + T)."""
        return failure_probability(self._age_years(months), self.walk.opening.eta_years[:, None], self.policy.shape)

    def leakage(self, months: Floats) -> Floats:
        leaking = failure_probability(
            self._age_years(months), self.walk.leakage.eta_years[:, None], self.policy.leak_shape
        )
        return leaking * self.defaults.leak_multiplier[:, None]

    def likelihood(self, pofod: Floats) -> Floats:
        return pofod * self.exposure.per_year[:, None]

    def open_risk(self, pofod: Floats) -> Floats:
        """R_open: the greatest, over the protected items, of the item's likelihood × its loss."""
        return pofod * self.money.loss_per_year[:, None]

    def leak_risk(self, months: Floats) -> Floats:
        """Leakage probability × leak cost. NaN where that cost is not known."""
        return self.leakage(months) * self.money.leak.total[:, None]

    def money_risk(self, months: Floats) -> Floats:
        """R = R_open + leak risk, which the risk target limits. Its second term is cumulative, and so cautious."""
        return self.open_risk(self.pofod(months)) + np.nan_to_num(self.leak_risk(months))

    def yearly_loss(self, months: Floats) -> YearlyLoss:
        """R_open, and the rise in leak risk over the interval divided by its years."""
        rise = self.leak_risk(months) - self.leak_risk(np.zeros((1, 1)))
        return YearlyLoss(self.open_risk(self.pofod(months)), rise * 12 / months)

    def region(self, likelihood: Floats) -> Ints:
        region = np.where(likelihood >= self.acceptable_below[:, None], ALARP, BROADLY_ACCEPTABLE)
        return np.where(likelihood > self.intolerable_above[:, None], INTOLERABLE, region)

    def tolerable_months(self) -> Floats:
        """The interval beyond which the risk is intolerable: L(T) solved for T. Infinite where it never is."""
        with np.errstate(divide="ignore"):
            pofod = np.minimum(self.intolerable_above / self.exposure.per_year, 1)
            age_years = self.walk.opening.eta_years * (-np.log1p(-pofod)) ** (1 / self.policy.shape)
        return np.maximum(age_years - self.age_at_start_years, 0) * 12

    def burden(self, months: Floats, likelihood: Floats) -> Floats:
        return burden_of(months, self.test_cost, self.disproportion * self.loss, likelihood)

    def cycles(self, months: Floats) -> Cycles:
        """The Markov model, solved once for each pair of failure rate and interval that occurs."""
        rates, rate_of = np.unique(self.defaults.failure_rate_per_hour, return_inverse=True)
        intervals, interval_of = np.unique(months, return_inverse=True)
        pair = rate_of[:, None] * intervals.size + interval_of.reshape(months.shape)
        solved = np.zeros((2, rates.size * intervals.size))
        for code in np.flatnonzero(np.bincount(pair.ravel())).tolist():
            rate, interval = divmod(code, intervals.size)
            parameters = dataclasses.replace(self.policy.markov, failure_rate_per_hour=float(rates[rate]))
            cycle = repeating_cycle(float(intervals[interval]), parameters)
            solved[:, code] = cycle.pfd_avg, cycle.leaks_per_year
        return Cycles(solved[0][pair], solved[1][pair])
