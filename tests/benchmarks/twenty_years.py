"""Follows synthetic plants whose true lives are known, under four ways of setting intervals.

Run: python -m tests.benchmarks.twenty_years

Valvebook's intervals come from `analyses.notebook`, which sees the register and the test results, and never the true
lives. `docs/validation.md` gives the assumptions and the result.
"""

import datetime
import warnings
from itertools import product
from typing import NamedTuple

import numpy as np

from analyses import notebook
from analyses.methods.api581 import failure_probability
from analyses.methods.budget.allocation import Allocator
from analyses.methods.budget.options import Options
from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy import DEMAND_CASES
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.months import months_after
from config.demo.duties import DUTIES

PLANTS, VALVES, YEARS, FIXED_MONTHS = 8, 500, 20, 24
#: Every candidate interval is a multiple of this.
STEP_MONTHS = 3
#: API 510's limit outside clean service.
LONGEST_MONTHS = 60
START = datetime.date(2000, 1, 1)
SHAPE = 1.8
#: A group's true life over API 581's is lognormal, with one of these medians and this σ.
LIFE_MEDIANS, LIFE_SIGMA = (1, 2), 0.5
#: Each valve's own factor on the hazard is gamma distributed, with mean 1 and this shape.
VALVE_SPREAD = 0.5


class Plant(NamedTuple):
    register: list[dict]
    true_eta_years: np.ndarray
    #: The loss to expect for each year that the valve is stuck.
    loss_while_stuck: np.ndarray

    def yearly_loss(self, months):
        """Each valve's true loss a year, if it is always tested at this interval."""
        ages = (np.arange(months) + 0.5) / 12
        return failure_probability(ages, self.true_eta_years[:, None], SHAPE).mean(axis=1) * self.loss_while_stuck


class Outcome(NamedTuple):
    tests: int
    loss: float
    #: The tests a year that its intervals came to, at the start of each year.
    yearly_rates: list[float]
    last_months: np.ndarray


def quiet_cases(duty, random):
    """Those of the demo plant: fire, and demands that are rare, controlled or mild."""
    cases = [case.split("@") for case in duty.cases.split("|")]
    return [{"case": case, "overpressure_ratio": float(ratio)} for case, ratio in cases]


def demanding_cases(duty, random):
    """Those, and any one of API 581's cases besides."""
    added = {"case": str(random.choice(DEMAND_CASES)), "overpressure_ratio": float(random.choice([1.2, 1.5, 2, 4]))}
    return [*quiet_cases(duty, random), added]


def any_valve(random, cases_of):
    weights = np.array([duty.weight for duty in DUTIES])
    duty = DUTIES[random.choice(len(DUTIES), p=weights / weights.sum())]
    rating = int(random.choice(duty.ratings))
    return {
        "installed": START.isoformat(),
        "set_pressure_barg": 10.0,
        "valve_type": "conventional" if random.random() < 0.7 else "balanced_bellows",
        "severity": duty.severity,
        "discharge": duty.discharge,
        "consequence": rating,
        "sil": int(random.choice([1, 2] if rating <= 2 else [0, 0, 1])),
        "equipment": [{"demand_cases": cases_of(duty, random)}],
    }


def any_plant(size, cases_of, life_median, seed):
    random = np.random.default_rng(seed)
    register = [any_valve(random, cases_of) for _ in range(size)]
    model = RiskModel(Fleet(register), Policy())
    by_group = life_median * random.lognormal(0, LIFE_SIGMA, (2, 3))
    own_factor = random.gamma(VALVE_SPREAD, 1 / VALVE_SPREAD, size)
    eta = model.defaults.eta_years * by_group[model.fleet.valve_type, model.fleet.severity] / own_factor ** (1 / SHAPE)
    return Plant(register, eta, model.money.loss_per_year)


class Fixed:
    """A way of setting intervals. It is asked at the start of each year, and about each valve that has been tested."""

    def each_year(self, valves, year, months):
        return self.after_tests(valves, months)

    def after_tests(self, valves, months):
        return [FIXED_MONTHS] * len(valves)


class Recommended(Fixed):
    def after_tests(self, valves, months):
        return [result["recommended_months"] for result in notebook.assess(valves)]


class SiteRatesAndBudget:
    def __init__(self, budgets):
        self.budgets, self.policy = budgets, None

    def each_year(self, valves, year, months):
        self.policy = notebook.site_rates(valves)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # the extra tests are counted
            return notebook.allocate(valves, self.budgets[year], self.policy)

    def after_tests(self, valves, months):
        """A failure shortens the interval at once. Anything longer waits for the next budget."""
        return np.minimum(months, [result["recommended_months"] for result in notebook.assess(valves, self.policy)])


class PerfectKnowledge:
    """A yardstick that no plant can reach: the budget spent by the true lives, under no limit but the code's."""

    def __init__(self, plant, budgets):
        months = [each for each in Policy().candidates[::-1] if each <= LONGEST_MONTHS]
        loss = np.column_stack([plant.yearly_loss(each) for each in months])
        options = Options(np.broadcast_to(months, loss.shape).astype(float), loss, np.ones(len(loss)))
        self.budgets, self.allocator = budgets, Allocator(options)

    def each_year(self, valves, year, months):
        return self.allocator.allocate(self.budgets[year]).months

    def after_tests(self, valves, months):
        return months


def follow(plant, way, seed, years=YEARS):
    """Each test is on the bench, finds a stuck valve for certain, and leaves the valve as new."""
    random = np.random.default_rng(seed)
    valves = [valve | {"events": []} for valve in plant.register]
    months, age_months = np.zeros(len(valves)), np.zeros(len(valves))
    tests, loss, yearly_rates = 0, 0.0, []
    for month in range(0, 12 * years, STEP_MONTHS):
        if month % 12 == 0:
            months = np.array(way.each_year(valves, month // 12, months))
            yearly_rates.append(float((12 / months).sum()))
        # The chance that it is stuck is summed, in place of drawing accidents, which are too rare to count.
        ages = (age_months[:, None] + np.arange(STEP_MONTHS) + 0.5) / 12
        years_stuck = failure_probability(ages, plant.true_eta_years[:, None], SHAPE).sum(axis=1) / 12
        loss += float((years_stuck * plant.loss_while_stuck).sum())
        age_months += STEP_MONTHS

        stuck = random.random(len(valves)) < failure_probability(age_months / 12, plant.true_eta_years, SHAPE)
        due, day = np.flatnonzero(age_months >= months), months_after(START, month + STEP_MONTHS).isoformat()
        for at in due:
            found = {"did_not_open": True} if stuck[at] else {"as_found_barg": 10.0, "target_barg": 10.0}
            valves[at]["events"].append({"date": day, **found})
        tests += due.size
        age_months[due] = 0
        months[due] = way.after_tests([valves[at] for at in due], months[due])
    return Outcome(tests, loss, yearly_rates, months)


def compare(plant, seed, years=YEARS):
    """The budget of each year is what the recommendation was spending then, on the same plant."""
    fixed, recommended = follow(plant, Fixed(), seed, years), follow(plant, Recommended(), seed, years)
    budgeted = SiteRatesAndBudget(recommended.yearly_rates), PerfectKnowledge(plant, recommended.yearly_rates)
    return fixed, recommended, *(follow(plant, way, seed, years) for way in budgeted)


def where_the_loss_lies(plant, recommended):
    """Shares of the loss at the fixed interval: in the worst 5% of valves, and in those that end on a shorter one."""
    loss = plant.yearly_loss(FIXED_MONTHS)
    worst, shortened = np.sort(loss)[-loss.size // 20 :], loss[recommended.last_months < FIXED_MONTHS]
    return worst.sum() / loss.sum(), shortened.sum() / loss.sum()


def print_comparison(name, plants):
    outcomes = [compare(plant, seed) for seed, plant in enumerate(plants)]
    totals = np.array([[(outcome.tests, outcome.loss) for outcome in ways] for ways in outcomes])
    tests, loss = totals[:, 0].mean(axis=0) / YEARS
    print(f"{name}. Fixed: {tests:.0f} tests and a loss of {loss:,.0f} a year")
    worst, shortened = np.mean(list(map(where_the_loss_lies, plants, [ways[1] for ways in outcomes])), axis=0)
    print(f"  Of that loss, {worst:.0%} is in the worst 5% of valves, and {shortened:.0%} in those that end shorter")
    for way, label in enumerate(("The recommendation", "Site rates and a budget", "Perfect knowledge"), 1):
        shares = (totals[:, way] / totals[:, 0]).T
        tests, loss = (f"{each.mean():.2f} ({each.min():.2f} to {each.max():.2f})" for each in shares)
        print(f"  {label:25} tests {tests}, loss {loss}", flush=True)


def main():
    print(f"{PLANTS} plants of {VALVES} valves, {YEARS} years. As shares of a fixed interval's: mean (least to most)")
    for cases_of, median in product((quiet_cases, demanding_cases), LIFE_MEDIANS):
        plants = [any_plant(VALVES, cases_of, median, [median, seed]) for seed in range(PLANTS)]
        print_comparison(f"{cases_of.__name__}, lives × {median}", plants)


if __name__ == "__main__":
    main()
