"""What drives each relief valve's expected loss, and which assumptions that rests on."""

from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Ints
from analyses.methods.budget.options import ReliefValves
from analyses.methods.fleet.policy import DEMAND_CASES
from analyses.methods.fleet.relief import notes
from analyses.methods.fleet.relief.inputs import items_of
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.leak_cost import STUCK_CHANCE
from analyses.methods.text import words

#: Short names for the assumptions that move the loss, by their codes in a result.
ASSUMED = {
    "demand_cases": "demand case",
    "overpressure": "overpressure",
    "loss": "loss, by its rating",
    "damage_class": "damage class",
    "sil": "no trip",
    "occupancy": "occupancy",
    "consequence_driver": "what drives its rating",
    "parallel": "no fouling in common",
    "weight_loaded": "a vent's life",
    "valve_type": "valve type",
    "severity": "service severity",
    "discharge": "discharge",
    "flare_recovery": "no flare recovery",
    "environmental_cost": "no environmental cost",
    "repair_cost": "repair cost",
    "lost_production": "no lost production",
    "mild_leak_tolerated": "a mild leak stops the unit",
}
_OF_OPENING = ("sil", "occupancy", "consequence_driver", "parallel", "weight_loaded")
_OF_LEAKING = ("flare_recovery", "environmental_cost", "repair_cost", "lost_production", "mild_leak_tolerated")
_OF_BOTH = ("valve_type", "severity", "discharge")
#: By code, the valves for which it is made.
Assumptions = dict[str, Flags]
_LEAK_PARTS = ("Fluid lost in a leak", "Repair and clean-up after a leak", "Production lost to a leak")


class Drivers(NamedTuple):
    """Of one part of the loss, for each relief valve."""

    sentences: list[str]
    #: Codes of `ASSUMED`, with spaces between.
    assumed: list[str]


def drivers_of_opening(valves: ReliefValves, made: Assumptions) -> Drivers:
    """The costliest protected item, and the demand case that is likeliest to harm it."""
    model, demands = valves.model, valves.model.fleet.demands
    item = model.money.costliest_item
    case = _likeliest_cases(model)[item]
    place = item - np.searchsorted(demands.item_valve, np.arange(model.fleet.size))
    sentences = []
    for at, position in enumerate(valves.positions.tolist()):
        cause = words(DEMAND_CASES[demands.case[case[at]]]).capitalize()
        name = items_of(valves.snapshots[position])[place[at]].get("name", "what it protects")
        sentences.append(f"{cause} on {name}, at a loss of {model.money.item_loss[item[at]]:,.0f}")
    assumed = {
        "demand_cases": demands.cases_assumed[item],
        "overpressure": np.isnan(demands.overpressure_ratio[case]),
        "loss": np.isnan(demands.loss[item]),
        # Above MAWP the overpressure decides whether it ruptures, and the damage hardly counts.
        "damage_class": demands.damage_assumed[item] & (model.exposure.reduced_ratio[case] <= 1),
        **{code: made[code] for code in (*_OF_OPENING, *_OF_BOTH)},
    }
    return _drivers(sentences, model.walk.opening.eta_years < model.defaults.eta_years, assumed)


def drivers_of_leaking(model: RiskModel, made: Assumptions) -> Drivers:
    """The largest part of what a leak costs."""
    leak = model.money.leak
    fluid = (1 - STUCK_CHANCE) * leak.mild_stock + STUCK_CHANCE * leak.stuck_stock
    largest = np.nan_to_num([fluid, leak.fixed, leak.total - fluid - leak.fixed]).argmax(axis=0)
    shortened = model.walk.leakage.eta_years < model.defaults.leak_eta_years
    assumed = {code: made[code] for code in (*_OF_LEAKING, *_OF_BOTH)}
    return _drivers([_LEAK_PARTS[part] for part in largest.tolist()], shortened, assumed)


def _drivers(sentences: list[str], life_shortened: Flags, assumed: Assumptions) -> Drivers:
    for at in np.flatnonzero(life_shortened).tolist():
        sentences[at] += "; a failed test has shortened its life"
    return Drivers(sentences, [" ".join(codes) for codes in notes.codes_per_valve(assumed)])


def _likeliest_cases(model: RiskModel) -> Ints:
    """For each protected item, the demand case that adds most to its likelihood."""
    case_item = model.fleet.demands.case_item
    ranked = np.lexsort((-model.exposure.case_per_year, case_item))
    return ranked[np.flatnonzero(np.diff(case_item, prepend=-1))]
