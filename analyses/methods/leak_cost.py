"""What one leak through a relief valve costs (API RP 581). Each input is an array, with NaN for an unknown number."""

from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Floats

#: The days until a mild leak is found, for an inlet up to each of these sizes, and then for any larger.
INLET_INCHES = (0.75, 1.5, 3.0, 6.0)
DAYS_IF_PIPED_AWAY = (60.0, 30.0, 15.0, 7.0, 2.0)
DAYS_TO_ATMOSPHERE = (8.0, 4.0, 2.0, 1.0, 0.33)
#: The share of its capacity that a valve passes in a mild leak, and when stuck open.
MILD_SHARE, STUCK_SHARE = 0.01, 0.25
STUCK_DAYS = 1 / 48
#: The share of leaks in which the valve is stuck open.
STUCK_CHANCE = 0.1
REPAIR_COST, LARGE_REPAIR_COST, LARGE_INLET_INCHES = 1000.0, 2000.0, 6.0
FORMULAS = (
    "Stock lost = 24 × Fr × fluid cost × days × share × capacity. Fr is 0 for a closed system, 0.5 for a flare with"
    " recovery, and otherwise 1.",
    f"A mild leak passes {MILD_SHARE:.0%} of capacity until it is found. A valve stuck open passes {STUCK_SHARE:.0%}"
    " for half an hour. Each adds the environmental and repair costs and, except for a mild leak that is tolerated, a"
    " stop.",
    f"Leak cost = {1 - STUCK_CHANCE:g} × mild + {STUCK_CHANCE:g} × stuck open.",
)


class LeakInputs(NamedTuple):
    capacity_kg_per_hour: Floats
    inlet_size_inches: Floats
    fluid_cost_per_kg: Floats
    #: With neither of these, it discharges to a flare.
    to_atmosphere: Flags
    to_closed_system: Flags
    flare_recovery: Flags
    environmental_cost: Floats
    repair_cost: Floats
    margin_per_day: Floats
    shutdown_days: Floats
    mild_leak_tolerated: Flags


class LeakCost(NamedTuple):
    #: Fr: the share of what leaks that is lost.
    lost_share: Floats
    days_until_found: Floats
    repair: Floats
    fixed: Floats
    stop: Floats
    mild_stock: Floats
    stuck_stock: Floats
    mild: Floats
    stuck: Floats
    #: NaN, and never zero, without a capacity, an inlet size or a fluid cost.
    total: Floats


def leak_cost(given: LeakInputs) -> LeakCost:
    """With W the capacity, and Fr = 0 for a closed system, 0.5 for a flare with recovery, else 1:

    stock(share, days) = 24 × Fr × fluid cost × days × share × W
    fixed = environmental + repair          stop = margin × shutdown days
    mild  = stock(0.01, D) + fixed + (0 if a mild leak is tolerated else stop)
    stuck = stock(0.25, 1/48) + fixed + stop
    total = 0.9 × mild + 0.1 × stuck
    """
    inlet = np.round(given.inlet_size_inches, 6)
    lost_share = np.select([given.to_atmosphere, given.to_closed_system, given.flare_recovery], [1.0, 0.0, 0.5], 1.0)
    size = np.searchsorted(INLET_INCHES, inlet)
    days = np.where(given.to_atmosphere, np.take(DAYS_TO_ATMOSPHERE, size), np.take(DAYS_IF_PIPED_AWAY, size))
    days = np.where(np.isnan(inlet), np.nan, days)

    usual_repair = np.where(inlet >= LARGE_INLET_INCHES, LARGE_REPAIR_COST, REPAIR_COST)
    repair = np.where(np.isnan(given.repair_cost), usual_repair, given.repair_cost)
    fixed = np.nan_to_num(given.environmental_cost) + repair
    stop = np.nan_to_num(given.margin_per_day * given.shutdown_days)

    full_flow_per_day = 24 * lost_share * given.fluid_cost_per_kg * given.capacity_kg_per_hour
    mild_stock = full_flow_per_day * MILD_SHARE * days
    stuck_stock = full_flow_per_day * STUCK_SHARE * STUCK_DAYS
    mild = mild_stock + fixed + np.where(given.mild_leak_tolerated, 0, stop)
    stuck = stuck_stock + fixed + stop
    total = (1 - STUCK_CHANCE) * mild + STUCK_CHANCE * stuck
    return LeakCost(lost_share, days, repair, fixed, stop, mild_stock, stuck_stock, mild, stuck, total)


def working_of(given: LeakInputs, cost: LeakCost) -> list[tuple[str, float]]:
    """Each figure with its name, where the arrays hold one valve."""
    figures = (
        ("Capacity (kg/h)", given.capacity_kg_per_hour),
        ("Inlet size (inches)", given.inlet_size_inches),
        ("Fluid cost (a kg)", given.fluid_cost_per_kg),
        ("Fr", cost.lost_share),
        ("Days until a mild leak is found", cost.days_until_found),
        ("Stock lost in a mild leak", cost.mild_stock),
        ("Stock lost when stuck open", cost.stuck_stock),
        ("Environmental cost", np.nan_to_num(given.environmental_cost)),
        ("Repair cost", cost.repair),
        ("Margin (a day)", given.margin_per_day),
        ("Shutdown days", given.shutdown_days),
        ("A stop: margin × days", cost.stop),
        ("A mild leak, with no stop" if given.mild_leak_tolerated[0] else "A mild leak, with a stop", cost.mild),
        ("Stuck open, with a stop", cost.stuck),
    )
    return [(name, float(values[0])) for name, values in figures]
