"""What drives each relief valve's expected loss, and which assumptions that rests on."""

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
_LEAK_PARTS = ("Fluid lost in a leak", "Repair and clean-up after a leak", "Production lost to a leak")


class Drivers:
    """`leaks_most` marks the relief valves that lose more by leaking than by failing to open."""

    def __init__(self, valves: ReliefValves, leaks_most: Flags) -> None:
        self.valves, self.model, self.leaks_most = valves, valves.model, leaks_most
        self.item = self.model.money.costliest_item
        self.case = _likeliest_cases(self.model)[self.item]

    def sentences(self) -> list[str]:
        model, demands, walk = self.model, self.model.fleet.demands, self.model.walk
        place = self.item - np.searchsorted(demands.item_valve, np.arange(model.fleet.size))
        leak_part = _costliest_leak_parts(model)
        shortened = np.where(
            self.leaks_most,
            walk.leakage.eta_years < model.defaults.leak_eta_years,
            walk.opening.eta_years < model.defaults.eta_years,
        )
        sentences = []
        for at, position in enumerate(self.valves.positions.tolist()):
            if self.leaks_most[at]:
                sentence = _LEAK_PARTS[leak_part[at]]
            else:
                case = words(DEMAND_CASES[demands.case[self.case[at]]]).capitalize()
                name = items_of(self.valves.snapshots[position])[place[at]].get("name", "what it protects")
                sentence = f"{case} on {name}, at a loss of {model.money.item_loss[self.item[at]]:,.0f}"
            sentences.append(f"{sentence}; a failed test has shortened its life" if shortened[at] else sentence)
        return sentences

    def assumptions(self) -> list[list[str]]:
        """Only those behind the larger part of each valve's loss and, of its items, behind the costliest."""
        demands = self.model.fleet.demands
        made = notes.assumptions_of(self.model, self.valves.advice)
        of_opening = {
            "demand_cases": demands.cases_assumed[self.item],
            "overpressure": np.isnan(demands.overpressure_ratio[self.case]),
            "loss": np.isnan(demands.loss[self.item]),
            # Above MAWP the overpressure decides whether it ruptures, and the damage hardly counts.
            "damage_class": demands.damage_assumed[self.item] & (self.model.exposure.reduced_ratio[self.case] <= 1),
            **{code: made[code] for code in _OF_OPENING},
        }
        behind = {code: where & ~self.leaks_most for code, where in of_opening.items()}
        behind |= {code: made[code] for code in ("valve_type", "severity", "discharge")}
        behind |= {code: made[code] & self.leaks_most for code in _OF_LEAKING}
        return notes.codes_per_valve(behind)


def _likeliest_cases(model: RiskModel) -> Ints:
    """For each protected item, the demand case that adds most to its likelihood."""
    case_item = model.fleet.demands.case_item
    ranked = np.lexsort((-model.exposure.case_per_year, case_item))
    return ranked[np.flatnonzero(np.diff(case_item, prepend=-1))]


def _costliest_leak_parts(model: RiskModel) -> Ints:
    """Positions in `_LEAK_PARTS`."""
    leak = model.money.leak
    fluid = (1 - STUCK_CHANCE) * leak.mild_stock + STUCK_CHANCE * leak.stuck_stock
    return np.nan_to_num([fluid, leak.fixed, leak.total - fluid - leak.fixed]).argmax(axis=0)
