from dataclasses import dataclass
from typing import Annotated, TypedDict

import numpy as np

from analyses.methods.arrays import Floats
from analyses.methods.leak_cost import LeakInputs, leak_cost
from analyses.methods.workbench.inputs import Choice, Flag, Number
from analyses.methods.workbench.method import Method, Values

_DISCHARGES = {"flare": "Flare", "atmosphere": "Atmosphere", "closed": "Closed system"}
_MOST = 1e12


@dataclass(frozen=True, kw_only=True)
class LeakCostInputs:
    capacity_kg_per_hour: Annotated[float | None, Number(label="Capacity", unit="kg/h", low=0, high=1e9)] = None
    inlet_size_inches: Annotated[float | None, Number(label="Inlet size", unit="inches", low=0.1, high=120)] = None
    fluid_cost_per_kg: Annotated[float | None, Number(label="Fluid cost", unit="a kg", low=0, high=_MOST)] = None
    discharge: Annotated[str, Choice(label="Discharges to", choices=_DISCHARGES)] = "flare"
    flare_recovery: Annotated[bool, Flag(label="Flare gas is recovered")] = False
    environmental_cost: Annotated[float, Number(label="Environmental cost", low=0, high=_MOST)] = 0.0
    repair_cost: Annotated[float | None, Number(label="Repair cost, if not API 581's", low=0, high=_MOST)] = None
    margin_per_day: Annotated[float, Number(label="Margin", unit="a day", low=0, high=_MOST)] = 0.0
    shutdown_days: Annotated[float, Number(label="Shutdown to mend it", unit="days", low=0, high=3650)] = 0.0
    mild_leak_tolerated: Annotated[bool, Flag(label="The unit runs on with a mild leak")] = False

    def as_arrays(self) -> LeakInputs:
        return LeakInputs(
            capacity_kg_per_hour=_one(self.capacity_kg_per_hour),
            inlet_size_inches=_one(self.inlet_size_inches),
            fluid_cost_per_kg=_one(self.fluid_cost_per_kg),
            to_atmosphere=np.array([self.discharge == "atmosphere"]),
            to_closed_system=np.array([self.discharge == "closed"]),
            flare_recovery=np.array([self.flare_recovery]),
            environmental_cost=_one(self.environmental_cost),
            repair_cost=_one(self.repair_cost),
            margin_per_day=_one(self.margin_per_day),
            shutdown_days=_one(self.shutdown_days),
            mild_leak_tolerated=np.array([self.mild_leak_tolerated]),
        )


class LeakCostResult(TypedDict):
    """A figure that cannot be worked out is None."""

    warnings: list[str]
    leak_cost: float | None
    mild_leak_cost: float | None
    stuck_open_cost: float | None
    days_until_found: float | None


def case_of(given: LeakInputs) -> Values:
    """The case that a user would give for the one valve that these arrays hold. What is unknown is left out."""
    case = {name: values[0].item() for name, values in given._asdict().items() if not np.isnan(values[0])}
    to_atmosphere, to_closed_system = case.pop("to_atmosphere"), case.pop("to_closed_system")
    if to_atmosphere or to_closed_system:
        case["discharge"] = "atmosphere" if to_atmosphere else "closed"
    return case


def _one(value: float | None) -> Floats:
    return np.array([value], dtype=float)


def _compute(inputs: LeakCostInputs) -> LeakCostResult:
    cost = leak_cost(inputs.as_arrays())
    warnings = []
    for name in ("capacity_kg_per_hour", "inlet_size_inches", "fluid_cost_per_kg"):
        if getattr(inputs, name) is None:
            warnings.append(f"Without {name}, the cost of a leak cannot be worked out.")
    return {
        "warnings": warnings,
        "leak_cost": float(cost.total[0]),
        "mild_leak_cost": float(cost.mild[0]),
        "stuck_open_cost": float(cost.stuck[0]),
        "days_until_found": float(cost.days_until_found[0]),
    }


METHOD = Method(
    name="leak-cost",
    title="Cost of a leak",
    question="What does it cost when a relief valve leaks?",
    published_in="API RP 581",
    inputs_type=LeakCostInputs,
    example={
        "capacity_kg_per_hour": 20000,
        "inlet_size_inches": 2,
        "fluid_cost_per_kg": 0.6,
        "flare_recovery": True,
        "environmental_cost": 500,
        "margin_per_day": 100000,
        "shutdown_days": 2,
        "mild_leak_tolerated": True,
    },
    compute=_compute,
)
