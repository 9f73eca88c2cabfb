"""How often a stuck valve would lead to a loss of containment (Bond, equation 5 and Table 3)."""

from dataclasses import dataclass

import numpy as np

from analyses.methods.arrays import Floats, Ints
from analyses.methods.fleet.policy import DAMAGE_CLASSES, DEMAND_CASES, Policy
from analyses.methods.fleet.relief.inputs import Fleet

#: Beside other valves, the pressure still reaches this share of what it would, and at least this ratio to MAWP.
LEAST_PRESSURE_SHARE, ACCUMULATED_RATIO = 0.25, 1.16


@dataclass
class Exposure:
    # One for each demand case.
    events_per_year: Floats
    reduction: Floats
    overpressure_ratio: Floats
    #: The ratio that Pf is worked out from, which valves in parallel lower.
    reduced_ratio: Floats
    damage_factor: Floats
    rupture_probability: Floats
    sil_factor: Floats
    opening_factor: Floats
    case_per_year: Floats
    # One for each protected item.
    item_per_year: Floats
    # One for each valve.
    governing_item: Ints
    population_factor: Floats
    #: Multiply by the probability of failure to open to get the likelihood.
    per_year: Floats
    #: How often its demand cases say that it is called on, before any credit.
    demands_per_year: Floats


def exposure_of(fleet: Fleet, policy: Policy) -> Exposure:
    """Σ (events a year × reduction × Pf × SIL factor) × population factor, for the item with the greatest sum.

    Every limit shortens as this sum grows, so that item is the one that gives the shortest interval.

        Pf = min(1, g·DF + (1 − g)/3 × max(0, Po/MAWP − 1))

    The 2016 edition has Pf = min(1, 0.0312881·G·DF·exp(3.464837 Po/MAWP)), or G·DF up to MAWP, and allows for a stuck
    valve opening at high overpressure by the factor 1 − (Po/Pset − 1.3)/3.375, held between 0.2 and 1.

    For a valve in parallel, Po/MAWP = r becomes max(max(0.25, √share) × r, min(r, 1.16)), in Pf alone.
    """
    demands = fleet.demands
    valve = demands.item_valve[demands.case_item]
    usual_events = np.array([policy.demands[case]["events_per_year"] for case in DEMAND_CASES])[demands.case]
    events = np.where(np.isnan(demands.events_per_year), usual_events, demands.events_per_year)
    reduction = np.array([policy.demands[case]["reduction"] for case in DEMAND_CASES])[demands.case]
    ratio = np.nan_to_num(demands.overpressure_ratio, nan=policy.assumed_overpressure)
    pressure_share = np.maximum(LEAST_PRESSURE_SHARE, np.sqrt(np.nan_to_num(fleet.area_share, nan=1)))
    reduced = np.maximum(pressure_share[valve] * ratio, np.minimum(ratio, ACCUMULATED_RATIO))
    damage = np.array([policy.damage_factors[name] for name in DAMAGE_CLASSES])[demands.damage_class[demands.case_item]]
    if policy.edition_2016:
        at_mawp = policy.failure_frequency_2016 * damage
        rupture = np.where(reduced > 1, 0.0312881 * at_mawp * np.exp(3.464837 * reduced), at_mawp)
        mawp_over_set = np.nan_to_num(demands.mawp_barg[demands.case_item] / fleet.set_barg[valve], nan=1)
        opening = np.clip(1 - (ratio * mawp_over_set - 1.3) / 3.375, 0.2, 1)
    else:
        generic = policy.rupture_frequency
        rupture = generic * damage + (1 - generic) / 3 * np.maximum(0, reduced - 1)
        opening = np.ones(ratio.size)
    rupture = np.minimum(1, rupture)
    sil = np.where(demands.case == DEMAND_CASES.index("fire"), 1.0, policy.sil_factor ** fleet.sil[valve])
    per_case = events * reduction * rupture * sil * opening

    # Summed in order of size, so that the order in which cases are listed cannot change the last digit.
    order = np.lexsort((per_case, demands.case_item))
    per_item = np.bincount(demands.case_item[order], per_case[order], demands.item_valve.size).astype(float)
    ranked = np.lexsort((-per_item, demands.item_valve))
    governing = ranked[np.flatnonzero(np.diff(demands.item_valve, prepend=-1))]
    unoccupied = fleet.people_drive & (fleet.occupancy <= policy.unoccupied_up_to)
    population = np.where(unoccupied, policy.unoccupied_factor, 1.0)
    return Exposure(
        events_per_year=events,
        reduction=reduction,
        overpressure_ratio=ratio,
        reduced_ratio=reduced,
        damage_factor=damage,
        rupture_probability=rupture,
        sil_factor=sil,
        opening_factor=opening,
        case_per_year=per_case,
        item_per_year=per_item,
        governing_item=governing,
        population_factor=population,
        per_year=per_item[governing] * population,
        demands_per_year=np.bincount(valve, events, fleet.size).astype(float),
    )
