"""The working from a valve's characteristic life to its interval."""

import dataclasses

import numpy as np

from analyses.methods.fleet.explanation import Limit, Step
from analyses.methods.fleet.policy import DEMAND_CASES
from analyses.methods.fleet.records import REGION_NAMES
from analyses.methods.fleet.relief.case import DIGITS, Case
from analyses.methods.fleet.relief.exposure import ACCUMULATED_RATIO, LEAST_PRESSURE_SHARE
from analyses.methods.fleet.relief.history_steps import UPDATE_HEADERS, update_rows
from analyses.methods.fleet.relief.limits import RiskLimit, StatutoryLimit
from analyses.methods.fleet.relief.results import figures_at
from analyses.methods.fleet.relief.risk import REGIONS
from analyses.methods.markov import HOURS_PER_MONTH, repeating_cycle
from analyses.methods.months import add_months
from analyses.methods.text import count, number, words


def exposure_step(case: Case) -> Step:
    exposure, demands, policy = case.model.exposure, case.fleet.demands, case.policy
    names = case.item_names
    columns = {
        "Events a year": exposure.events_per_year,
        "Reduction": exposure.reduction,
        "Po/MAWP": exposure.overpressure_ratio,
    }
    in_parallel = []
    if share := case.snapshot.get("area_share"):
        columns["In parallel"] = exposure.reduced_ratio
        in_parallel.append(
            f"It has {number(share, DIGITS)} of the orifice area of the valves lined up with it. So in Pf, Po/MAWP = r"
            f" becomes max(max({LEAST_PRESSURE_SHARE:g}, √share) × r, min(r, {ACCUMULATED_RATIO:g}))."
        )
    columns |= {
        "DF": exposure.damage_factor,
        "Pf": exposure.rupture_probability,
        "SIL factor": exposure.sil_factor,
    }
    if policy.edition_2016:
        columns["Opening factor"] = exposure.opening_factor
    columns["Product"] = exposure.case_per_year
    rows = []
    for at, code in enumerate(demands.case):
        figures = [number(values[at], DIGITS) for values in columns.values()]
        rows.append([names[demands.case_item[at]], words(DEMAND_CASES[code]), *figures])
    if policy.edition_2016:
        rupture = (
            f"Pf = min(1, 0.0312881 × G × DF × exp(3.464837 Po/MAWP)), or G × DF up to MAWP, with G ="
            f" {number(policy.failure_frequency_2016)}. The opening factor is 1 − (Po/Pset − 1.3) ÷ 3.375,"
            " from 0.2 to 1."
        )
    else:
        rupture = (
            f"Pf = min(1, g × DF + (1 − g) ÷ 3 × max(0, Po/MAWP − 1)), with g = {number(policy.rupture_frequency)}."
        )
    governing = exposure.governing_item[0]
    worst = f"{names[governing]} has the greatest sum, and so governs. " if len(names) > 1 else ""
    return Step(
        "How often a stuck valve would matter",
        [
            f"Pf is the chance that the equipment ruptures, and DF its damage factor. {rupture}",
            "Each case's product is events a year × reduction × Pf × its factors. No trip prevents a fire.",
            *in_parallel,
        ],
        ["Protects", "Demand case", *columns],
        rows,
        [
            f"{worst}W = sum × population factor = {number(exposure.item_per_year[governing], DIGITS)}"
            f" × {exposure.population_factor[0]:g} = {number(exposure.per_year[0], DIGITS)} a year."
        ],
    )


def markov_step(case: Case) -> Step:
    rate = float(case.model.defaults.failure_rate_per_hour[0])
    cycle = repeating_cycle(float(case.months), dataclasses.replace(case.policy.markov, failure_rate_per_hour=rate))
    hours, error = case.months * HOURS_PER_MONTH, case.policy.markov.test_error
    return Step(
        "Average probability of failure on demand (PFD)",
        [
            f"A valve sticks at λ = {number(rate, DIGITS)} an hour. A test misses it, and a repair fails, each with"
            f" γ = {error:g}. A month is {HOURS_PER_MONTH} hours.",
            "Once cycles repeat, a valve starts an interval already stuck with probability f = k·q ÷ (1 + k·q), where"
            " q = 1 − exp(−λτ) and k = 2γ ÷ (1 − γ).",
            "PFD = 1 − (1 − f) × q ÷ (λτ).",
        ],
        conclusion=[
            f"At {count(case.months, 'month')}: τ = {hours:,} hours, q ="
            f" {number(-np.expm1(-rate * hours), DIGITS + 2)},"
            f" f = {number(cycle.failed_at_start, DIGITS)} and PFD = {number(cycle.pfd_avg, DIGITS)}.",
            f"Taking it off and putting it back causes {number(cycle.leaks_per_year)} leaks a year, by the"
            " six-state model.",
        ],
    )


def candidates_step(case: Case) -> Step:
    model, candidates, risk = case.model, case.advice.candidates, case.advice.limit(RiskLimit)
    columns = (candidates.pofod, candidates.likelihood, candidates.pfd_avg, candidates.burden)
    rows = []
    for at, region in enumerate(candidates.region[0]):
        stuck, harm, pfd, burden = (number(values[0, at], DIGITS) for values in columns)
        rows.append([number(candidates.months[0, at]), stuck, harm, REGION_NAMES[REGIONS[region]], pfd, burden])
    acceptable = count(risk.acceptable[0], "month") if risk.acceptable[0] else "none"
    tolerable = "none" if risk.unmet[0] else count(risk.tolerable[0], "month")
    costlier = []
    for item, months in zip(risk.costlier_items.tolist(), risk.by_costlier_item, strict=True):
        costlier.append(
            f"With its own L, and its loss of {number(model.money.item_loss[item])}, {case.item_names[item]} gives"
            f" max(acceptable, practicable) = {count(months, 'month')}. The shortest holds."
        )
    return Step(
        "Each candidate interval T",
        [
            "POFOD, the probability of failure to open at the end, is F(a + T ÷ 12). The likelihood L = POFOD × W.",
            f"At rating {case.rating}, L is broadly acceptable below {number(model.acceptable_below[0])} a year and"
            f" intolerable above {number(model.intolerable_above[0])}. Between them it must be as low as reasonably"
            " practicable (ALARP).",
            f"Burden = test cost × 12 ÷ T + D × loss × L, with test cost {number(model.test_cost[0], DIGITS)},"
            f" D = {model.disproportion[0]:g} and loss {number(model.loss[0])}.",
        ],
        ["T (months)", "POFOD", "L (a year)", "Region", "PFD", "Burden (a year)"],
        rows,
        [
            f"Longest broadly acceptable: {acceptable}. Longest tolerable: {tolerable}. Practicable, being the shortest"
            f" whose burden is no more than the next one's: {count(risk.practicable[0], 'month')}.",
            f"The risk limit is min(tolerable, max(acceptable, practicable)) = {count(risk.by_likeliest[0], 'month')}.",
            *costlier,
        ],
    )


def result_step(case: Case, limits: list[Limit]) -> Step:
    start, due = case.clocks.clock_start[0], case.advice.due[0]
    plain_due = int(add_months(start, case.months))
    dates = [f"{case.date(start)} + {count(case.months, 'month')} = {case.date(plain_due)}."]
    if due < plain_due:
        dates.append(f"{_what_comes_first(case)}, so it is due on {case.date(due)}.")
    return Step(
        "The recommendation",
        ["The interval is the smallest limit."],
        ["Limit", "Months", "Why"],
        [[limit.label, number(limit.months), limit.why] for limit in limits],
        dates,
    )


def _what_comes_first(case: Case) -> str:
    due, deadlines = case.advice.due[0], case.advice.limit(StatutoryLimit).deadlines
    if due == case.walk.repair_due[0]:
        return "It needs repair"
    if due == case.walk.not_protecting_since[0]:
        return "It was found not to be protecting anything"
    if due == deadlines.replace_by[0]:
        return "The law needs it replaced"
    if due == deadlines.by_calendar_year[0]:
        return "The law needs a test in each calendar year"
    if due == deadlines.by_months[0]:
        return "The law counts from the test itself"
    return "Its overhaul comes first"


def leakage_step(case: Case) -> Step:
    defaults, life = case.model.defaults, case.walk.leakage
    chance = figures_at(case.model, case.advice.months).leakage_probability[0]
    factors = "".join(
        f" × {case.policy.leak_factors[name]:g} ({words(name)})"
        for name, applies in defaults.leak_factors.items()
        if applies[0]
    )
    return Step(
        "Seat leakage" if case.model.money.in_use[0] else "Seat leakage, which sets no limit",
        [
            f"The same model with β = {case.policy.leak_shape:g}, and a leak as the fail. η starts at"
            f" {number(defaults.base_leak_eta_years[0], DIGITS)} years{factors}.",
            "The result is multiplied by how near the valve runs to its set pressure: 1 where that is not known.",
        ],
        UPDATE_HEADERS,
        update_rows(case, life),
        [
            f"With η = {number(life.eta_years[0], DIGITS)} years, F(a + {case.months} ÷ 12) ×"
            f" {number(defaults.leak_multiplier[0], DIGITS)} = {number(chance, DIGITS)}."
        ],
    )
