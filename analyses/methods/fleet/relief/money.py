"""What it costs if each valve fails to open, and if it leaks (API RP 581)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.policy_entries import name_key
from analyses.methods.fleet.relief.defaults import by_rating
from analyses.methods.fleet.relief.exposure import Exposure
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.leak_cost import LeakCost, LeakInputs, leak_cost


@dataclass
class Money:
    # One for each protected item.
    item_loss: Floats
    #: Multiply by the probability of failure to open to get the item's risk in money a year.
    item_loss_per_year: Floats
    # One for each valve.
    costliest_item: Ints
    #: The costliest item's. Multiply by the probability of failure to open to get R_open.
    loss_per_year: Floats
    leak_inputs: LeakInputs
    leak: LeakCost
    #: By input, the valves for which neither the register nor the policy gives it.
    not_given: dict[str, Flags]
    #: The site has entered something that risk in money reads, so the valve's result shows it.
    in_use: Flags


def money_of(fleet: Fleet, exposure: Exposure, policy: Policy) -> Money:
    item_valve, own_loss = fleet.demands.item_valve, fleet.demands.loss
    item_loss = np.where(np.isnan(own_loss), by_rating(policy.loss)[fleet.rating[item_valve]], own_loss)
    per_item = exposure.item_per_year * exposure.population_factor[item_valve] * item_loss
    costliest = np.lexsort((-per_item, item_valve))[np.flatnonzero(np.diff(item_valve, prepend=-1))]

    read, units = fleet.read, policy.unit_costs
    recovery = _own_or_shared(fleet, "flare_recovery", "unit_name", {u.identity: u.flare_recovery for u in units})
    margins = {unit.identity: unit.margin_per_day for unit in units}
    fluid_costs = {fluid.identity: fluid.cost_per_kg for fluid in policy.fluid_costs}
    given = LeakInputs(
        capacity_kg_per_hour=read.numbers("capacity_kg_per_hour"),
        inlet_size_inches=read.numbers("inlet_size_inches"),
        fluid_cost_per_kg=_own_or_shared(fleet, "fluid_cost_per_kg", "fluid_name", fluid_costs),
        to_atmosphere=~fleet.closed_discharge,
        to_closed_system=read.equals("discharge", "closed"),
        flare_recovery=recovery == 1,
        environmental_cost=read.numbers("environmental_cost"),
        repair_cost=read.numbers("repair_cost"),
        margin_per_day=_own_or_shared(fleet, "margin_per_day", "unit_name", margins),
        shutdown_days=read.numbers("shutdown_days"),
        mild_leak_tolerated=read.flags("mild_leak_tolerated"),
    )
    leak = leak_cost(given)
    no_stop = (given.margin_per_day == 0) | (given.shutdown_days == 0)
    not_given = {
        "flare_recovery": np.isnan(recovery) & ~given.to_atmosphere & ~given.to_closed_system,
        "environmental_cost": np.isnan(given.environmental_cost),
        "repair_cost": np.isnan(given.repair_cost),
        "lost_production": np.isnan(given.margin_per_day * given.shutdown_days) & ~no_stop,
        "mild_leak_tolerated": read.equals("mild_leak_tolerated", None) & (leak.stop > 0),
    }
    # An inlet size alone is no sign of use: the importer reads it from a valve's size.
    in_use = np.bincount(item_valve[~np.isnan(own_loss)], minlength=fleet.size) > 0
    in_use |= ~np.isnan(given.capacity_kg_per_hour) | ~np.isnan(given.fluid_cost_per_kg) | ~np.isnan(fleet.area_share)
    in_use |= policy.risk_target_per_year is not None
    return Money(item_loss, per_item, costliest, per_item[costliest], given, leak, not_given, in_use)


def _own_or_shared(fleet: Fleet, key: str, name: str, shared: Mapping[str, float | None]) -> Floats:
    """Each valve's own figure or else the one that the policy gives for its unit or fluid, whose name is at `name`."""
    own = fleet.read.numbers(key)
    if not shared:
        return own
    by_name = np.array([shared.get(name_key(text or "")) for text in fleet.read.texts(name)], dtype=float)
    return np.where(np.isnan(own), by_name, own)
