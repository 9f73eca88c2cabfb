"""The working for a valve's risk in money."""

import numpy as np

from analyses.methods.fleet.explanation import Step
from analyses.methods.fleet.relief.case import DIGITS, Case
from analyses.methods.fleet.relief.limits import RiskTargetLimit
from analyses.methods.leak_cost import FORMULAS, working_of
from analyses.methods.text import count, number


def money_steps(case: Case) -> list[Step]:
    money = case.model.money
    if not money.in_use[0]:
        return []
    steps = [_open_step(case)]
    if not np.isnan(money.leak.total[0]):
        steps.append(_leak_cost_step(case))
    return [*steps, _total_step(case)]


def _open_step(case: Case) -> Step:
    model, exposure, money = case.model, case.model.exposure, case.model.money
    pofod = model.pofod(case.advice.months[:, None])[0, 0]
    rows = []
    for at, name in enumerate(case.item_names):
        likelihood = pofod * exposure.item_per_year[at] * exposure.population_factor[0]
        source = "the policy" if np.isnan(case.fleet.demands.loss[at]) else "the item"
        risk = pofod * money.item_loss_per_year[at]
        rows.append([name, number(likelihood, DIGITS), number(money.item_loss[at]), source, number(risk, DIGITS)])
    return Step(
        "Risk in money: failing to open",
        ["R_open is the greatest, over the protected items, of that item's likelihood L × its loss."],
        ["Protects", "L (a year)", "Loss", "Loss given by", "L × loss (a year)"],
        rows,
        [f"At {count(case.months, 'month')}, R_open = {number(pofod * money.loss_per_year[0], DIGITS)} a year."],
    )


def _leak_cost_step(case: Case) -> Step:
    money = case.model.money
    rows = [[label, number(value, DIGITS)] for label, value in working_of(money.leak_inputs, money.leak)]
    shared = []
    for key, words in (("fluid_cost_per_kg", "fluid cost"), ("margin_per_day", "margin")):
        if key not in case.snapshot and not np.isnan(getattr(money.leak_inputs, key)[0]):
            shared.append(f"The {words} is the policy's, as the valve gives none of its own.")
    return Step(
        "Risk in money: what a leak costs",
        [*FORMULAS, *shared],
        ["Figure", "Value"],
        rows,
        [f"Leak cost = {number(money.leak.total[0], DIGITS)}."],
    )


def _total_step(case: Case) -> Step:
    model, target = case.model, case.policy.risk_target_per_year
    rule = [
        "R = R_open + leakage probability × leak cost. The second term is cumulative and not yearly, as API 581 has it,"
        " which is cautious for a limit."
    ]
    if np.isnan(model.money.leak.total[0]):
        rule.append(
            "The leak cost is not worked out, so R leaves it out. That does not mean that a leak costs nothing."
        )
    if target is None:
        months, conclusion = case.advice.months[:, None], "The policy sets no risk target, so R limits nothing."
    else:
        limit = case.advice.limit(RiskTargetLimit)
        months = case.advice.candidates.months
        # R only rises, so the limit and the candidate on each side of it show all there is to check.
        within = int((months <= limit.months[0]).sum())
        months = months[:, max(within - 2, 0) : within + 1]
        rule.append("The limit is the candidate before the first at which R exceeds the policy's target.")
        conclusion = f"With a target of {number(target, 12)} a year, the limit is {count(limit.months[0], 'month')}."
    columns = (model.open_risk(model.pofod(months)), model.leakage(months), model.leak_risk(months))
    rows = []
    for at, interval in enumerate(months[0]):
        figures = [number(values[0, at], DIGITS) for values in (*columns, model.money_risk(months))]
        rows.append([number(interval), *figures])
    headers = ["T (months)", "R_open", "Leakage probability", "× leak cost", "R"]
    return Step("Risk in money: both together", rule, headers, rows, [conclusion])
