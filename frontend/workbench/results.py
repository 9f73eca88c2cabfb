"""A method's result, with the charts and tables that its template shows."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from analyses.methods.api581 import failure_probability
from analyses.methods.leak_cost import FORMULAS, leak_cost, working_of
from analyses.methods.workbench.api581_update import UpdateInputs, UpdateResult
from analyses.methods.workbench.leak_cost import LeakCostInputs, LeakCostResult
from analyses.methods.workbench.life_fit import LifeFitInputs
from analyses.methods.workbench.life_results import LifeFitResult
from analyses.methods.workbench.method import AnyMethod
from analyses.methods.workbench.risk_matrix import ScoreInputs, ScoreResult
from frontend import charts
from frontend.reliability.heat_map import Mark, heat_map
from frontend.reliability.life import life_context
from frontend.reliability.marks import curve
from frontend.workbench.markov import markov_context
from frontend.workbench.people import people_context
from frontend.workbench.strokes import strokes_context


def result_context(method: AnyMethod, inputs: object) -> dict[str, object]:
    """`inputs` is what `method.clean` gave."""
    result = method.run(inputs)
    return {
        "values": inputs,
        "result": result,
        "result_template": f"workbench/{method.name.replace('-', '_')}.html",
        **_CONTEXTS[method.name](inputs, result),
    }


def _update_context(inputs: UpdateInputs, result: UpdateResult) -> dict[str, object]:
    ages = np.linspace(0, max(10, 1.5 * inputs.age_years), 50)
    before = failure_probability(ages, inputs.eta_years, inputs.shape)
    after = failure_probability(ages, result["eta_years"], inputs.shape)
    lines = [
        curve("Before the test", ages, before, color=charts.GREY, dash="dash"),
        curve("After it", ages, after, color=charts.BLUE),
    ]
    x, y = charts.axis("Years since overhaul"), charts.axis("Chance of being stuck", rangemode="tozero")
    return {"life_chart": charts.figure(lines, x, y)}


def _leak_cost_context(inputs: LeakCostInputs, result: LeakCostResult) -> dict[str, object]:
    given = inputs.as_arrays()
    return {"working": working_of(given, leak_cost(given)), "formulas": FORMULAS}


def _life_fit_context(inputs: LifeFitInputs, result: LifeFitResult) -> dict[str, object]:
    return life_context(result)


def _score_context(inputs: ScoreInputs, result: ScoreResult) -> dict[str, object]:
    return {"heat_map": heat_map([Mark(inputs.severity, inputs.probability, "Here")])}


_CONTEXTS: dict[str, Callable[[Any, Any], Mapping[str, object]]] = {
    "markov": markov_context,
    "api581-update": _update_context,
    "leak-cost": _leak_cost_context,
    "personnel-risk": people_context,
    "partial-stroke": strokes_context,
    "life-fit": _life_fit_context,
    "risk-matrix": _score_context,
}
