"""What a relief valve's result lacks, assumes and warns of: each code's sentence, and the valves that get it."""

import numpy as np

from analyses.methods.arrays import Flags, Ints
from analyses.methods.fleet.policy import SEVERITIES
from analyses.methods.fleet.relief.clocks import last_of
from analyses.methods.fleet.relief.inputs import EXTERNAL_CHECK
from analyses.methods.fleet.relief.lifts import chance_of_lifts, lifts_of
from analyses.methods.fleet.relief.limits import CodeLimit, PfdLimit, Recommendation, RiskTargetLimit, StatutoryLimit
from analyses.methods.fleet.relief.outcomes import Outcome
from analyses.methods.fleet.relief.risk import INTOLERABLE, RiskModel
from analyses.methods.months import NO_DAY

#: A valve that backs up another on the same equipment may be set up to this ratio to MAWP (ASME VIII).
FURTHER_VALVE_RATIO = 1.05

MISSING = {
    "consequence": "A consequence rating.",
    "set_pressure": "A set pressure.",
    "start_date": "An installation date, or a test or overhaul to start the clock.",
}
ASSUMPTIONS = {
    "valve_type": "No valve type is given: taken as conventional.",
    "severity": "No service severity is given: taken as moderate.",
    "discharge": "No discharge is given: taken as to flare.",
    "clean_service": "Not known to be in clean service: taken as not clean.",
    "sil": "No SIL is given: no credit is taken for a trip.",
    "occupancy": "No occupancy is given: taken as occupied.",
    "test_cost": "No test cost is given: the policy's is used.",
    "consequence_driver": "Nothing is named as driving the rating: taken as people, so low occupancy counts.",
    "demand_cases": "No demand cases are given: taken as one blocked outlet.",
    "overpressure": "A demand case has no overpressure: the policy's assumed ratio to MAWP is used.",
    "damage_class": "No damage class is given: taken as minor.",
    "mawp": "No MAWP is given: taken as the set pressure.",
    "installed": "No installation date is given: taken as one interval before the first test or overhaul.",
    "result_not_recorded": (
        "The register gives the date of its last test, but no result: taken as an overhaul, which earns no credit."
    ),
    "start_by_register": "No test is on record: the clock is taken to start one interval before the next due date.",
    "next_due_alone": "No test or interval is on record: the register's next due date is taken as it stands.",
    "weight_loaded": (
        "API 581 gives no life for a weight-loaded vent: the policy's is assumed, by default a conventional valve's."
    ),
    "vacuum": "No likelihood is worked out for vacuum: the demand cases for overpressure are taken to cover it.",
    "parallel": "The valves in parallel with it are taken not to foul or stick at the same time as it does.",
    "loss": "A protected item has no loss of its own: the policy's loss for the rating is used.",
    "leak_cost": "Its leak risk is not worked out, for want of a capacity, an inlet size or a fluid cost.",
    "flare_recovery": "Flare gas is not known to be recovered: all that leaks is taken as lost.",
    "environmental_cost": "No environmental cost is given: a leak is taken to have none.",
    "repair_cost": "No repair cost is given: API 581's for its inlet size is used.",
    "lost_production": "No margin, or no shutdown days, are given: a leak is taken to lose no production.",
    "mild_leak_tolerated": "A mild leak is not known to be tolerated: it is taken to stop the unit.",
    "replacement_start": (
        "No installation or replacement is on record: its statutory replacement counts from an assumed date."
    ),
}
FLAGS = {
    "needs_repair": "It cannot be relied on to work, and has not been overhauled since that was found. Repair it now.",
    "left_high": "It was left set too high, so it will not open when it should. Reset it, and log that as an overhaul.",
    "left_out_of_tolerance": "It was last left outside the as-left tolerance.",
    "intolerable": "The risk is intolerable even at the shortest interval. Review the pressure protection.",
    "repeated_failure": "Two of its last three tests were dangerous failures. Review the design.",
    "open_defect": "It failed a test, or did not reseat, and has not been overhauled since.",
    "check_found_defect": "An external check found a fault since it was last overhauled.",
    "pfd_unmet": "No interval meets the limit on failure on demand, so the shortest is used.",
    "overhaul_due": "It is due an overhaul: tests in place cannot put one off any longer.",
    "set_above_mawp": "The set pressure is above the MAWP of equipment it protects.",
    "severe_and_clean": "It is marked as both severe and clean service. Check which is right.",
    "not_protecting": (
        "It was found isolated, gagged or with its outlet blocked, so it protects nothing. Put that right now, and log"
        " a check that says so."
    ),
    "did_not_reseat": "It did not reseat after a lift in service, so it may still be passing.",
    "frequent_lifts": "It lifted more than five times in a year, which shortens its expected life.",
    "lifts_exceed_demands": "It lifts significantly more often than its demand cases allow. Review them.",
    "awaits_sign_off": "Work waits to be signed off. Until then a failure counts, but nothing earns a later date.",
    "unknown_rule": "It names a statutory rule that the policy lacks, so the shortest interval is used. Choose a rule.",
    "replace_first": "The law needs it replaced by its recommended date. A test will not do: log an overhaul.",
    "risk_target_unmet": "No interval meets the site's risk target, so the shortest is used.",
}


def _any_of(owner: Ints, where: Flags, size: int) -> Flags:
    return np.bincount(owner[where], minlength=size) > 0


def assumptions_of(model: RiskModel, advice: Recommendation | None = None) -> dict[str, Flags]:
    fleet, demands, events, clocks = model.fleet, model.fleet.demands, model.fleet.events, model.clocks
    case_valve = demands.item_valve[demands.case_item]
    made = fleet.unknown | {
        "consequence_driver": fleet.driver_unknown & (model.exposure.population_factor < 1),
        "demand_cases": _any_of(demands.item_valve, demands.cases_assumed, fleet.size),
        "overpressure": _any_of(case_valve, np.isnan(demands.overpressure_ratio), fleet.size),
        "damage_class": _any_of(demands.item_valve, demands.damage_assumed, fleet.size),
        "mawp": _any_of(demands.item_valve, np.isnan(demands.mawp_barg) & model.policy.edition_2016, fleet.size),
        "installed": clocks.start_assumed,
        "weight_loaded": fleet.is_type("weight_loaded") & (model.defaults.fitted_through == -NO_DAY),
        "vacuum": ~np.isnan(fleet.vacuum_barg),
        **_assumed_for_money(model),
    }
    law = (advice or Recommendation(model)).limit(StatutoryLimit)
    not_recorded = events.from_register & (clocks.outcome == Outcome.NOT_TESTED) & clocks.renews
    # These give a valve its date, so they are listed even where it has no recommendation.
    about_dates = {
        "result_not_recorded": _any_of(
            events.valve, not_recorded & (events.day == clocks.renewed[events.valve]), fleet.size
        ),
        "start_by_register": clocks.start_by_register,
        "next_due_alone": (clocks.next_due < NO_DAY) & (clocks.restarted >= NO_DAY) & np.isnan(fleet.current_months),
        "replacement_start": law.fitted_assumed & (law.deadlines.replace_by < NO_DAY),
    }
    return {code: where & model.complete for code, where in made.items()} | about_dates


def _assumed_for_money(model: RiskModel) -> dict[str, Flags]:
    fleet, money = model.fleet, model.money
    costed = ~np.isnan(money.leak.total)
    return {
        "parallel": fleet.area_share < 1,
        "loss": money.in_use & _any_of(fleet.demands.item_valve, np.isnan(fleet.demands.loss), fleet.size),
        "leak_cost": money.in_use & ~costed,
        **{code: where & costed for code, where in money.not_given.items()},
    }


def flags_of(model: RiskModel, advice: Recommendation, region: Ints) -> dict[str, Flags]:
    fleet, walk, demands, events = model.fleet, model.walk, model.fleet.demands, model.fleet.events
    highest_ratio = np.where(fleet.read.flags("further_valve"), FURTHER_VALVE_RATIO, 1)[demands.item_valve]
    above_mawp = np.round(fleet.set_barg[demands.item_valve] / demands.mawp_barg, 6) > highest_ratio
    faulty_check = (events.kind == EXTERNAL_CHECK) & (events.leaked | events.stated_fail)
    was_set = ~np.isnan(events.as_left_barg) | ~np.isnan(events.as_left_vacuum_barg)
    clears_flag = (model.clocks.renews | was_set) & ~events.unsigned
    last_set = last_of(events, clears_flag | model.clocks.left_out_of_tolerance, fleet.size)
    lifts, law = lifts_of(fleet), advice.limit(StatutoryLimit)
    chance = chance_of_lifts(fleet, lifts, model.exposure.demands_per_year)
    last_renewal = last_of(events, model.clocks.renews, fleet.size)
    left_high = walk.left_high_on < NO_DAY
    return {
        "needs_repair": walk.repair_due < NO_DAY,
        "left_high": left_high,
        "left_out_of_tolerance": np.append(model.clocks.left_out_of_tolerance, False)[last_set] & ~left_high,
        "intolerable": model.complete & (region == INTOLERABLE),
        "repeated_failure": walk.repeated_failure,
        "open_defect": walk.open_defect | walk.did_not_reseat,
        "check_found_defect": last_of(events, faulty_check, fleet.size) > last_renewal,
        "pfd_unmet": model.complete & advice.unmet(PfdLimit),
        "overhaul_due": ~model.missing["start_date"] & advice.unmet(CodeLimit),
        "set_above_mawp": _any_of(demands.item_valve, above_mawp, fleet.size),
        "severe_and_clean": fleet.clean_service & (fleet.severity == SEVERITIES.index("severe")),
        "not_protecting": walk.not_protecting_since < NO_DAY,
        "did_not_reseat": walk.did_not_reseat,
        "frequent_lifts": lifts.frequent,
        "lifts_exceed_demands": chance < model.policy.lift_significance,
        "awaits_sign_off": _any_of(events.valve, events.unsigned, fleet.size),
        "unknown_rule": law.terms.unknown,
        "replace_first": (law.deadlines.replace_by < NO_DAY) & (law.deadlines.replace_by <= advice.due),
        "risk_target_unmet": model.complete & advice.unmet(RiskTargetLimit),
    }


def codes_per_valve(conditions: dict[str, Flags]) -> list[list[str]]:
    """For each valve, the codes whose condition holds."""
    # Few combinations occur in a fleet, so each is given a number, and its list is made only once.
    masks = np.sum([where.astype(np.int64) << bit for bit, where in enumerate(conditions.values())], axis=0).tolist()
    codes = {}
    for mask in set(masks):
        codes[mask] = [code for bit, code in enumerate(conditions) if mask >> bit & 1]
    return [codes[mask].copy() for mask in masks]
