"""Gives the synthetic plant statutory rules, costs, a risk target and a pair of valves in parallel."""

from collections.abc import Mapping

from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.intervals.review.policy_effect import work_out_effect
from analyses.methods.months import months_after
from valves.access import Actor
from valves.bulk import Row
from valves.choices import Role
from valves.demand_cases import parse_cases
from valves.models import Site
from valves.orifices import area_in2
from valves.services.event_checks import EventDraft
from valves.services.events import log_events
from valves.services.valve_checks import ValveDraft
from valves.services.valves import edit_many, save_valves

_MARGINS = {"Crude": 180_000, "Reformer": 90_000, "Hydrotreater": 70_000, "Gas plant": 40_000}
_FLUID_COSTS = {"Fuel gas": 0.35, "Naphtha": 0.6, "Diesel": 0.7, "Hydrogen": 2.1, "LPG": 0.55, "Steam": 0.02}
_RISK_TARGET = 40_000
#: A rough capacity for each square inch of orifice and each bar of absolute pressure.
_KG_PER_HOUR = 450


def add_law_and_money(site: Site, actors: Mapping[Role, Actor]) -> None:
    """Call this before any interval is proposed: it changes the policy, and so would overtake those proposals."""
    engineer = actors[Role.ENGINEER]
    _adopt_costs(site, engineer, actors[Role.APPROVER])
    _give_capacities(site, engineer)
    edit_many(engineer, site, site.valves.filter(fluid="LPG"), {}, {"loss": 40e6}, "From the insurer's survey")
    in_scheme = site.valves.filter(fluid="Steam", max_interval_months=26)
    edit_many(engineer, site, in_scheme, {"statutory_rule": "uk_steam_plant"}, {}, "Named in the written scheme")
    _add_valves(site, engineer)


def _adopt_costs(site: Site, engineer: Actor, approver: Actor) -> None:
    changes = {
        "risk_target_per_year": _RISK_TARGET,
        "unit_costs": [
            {"unit": unit, "margin_per_day": margin, "flare_recovery": True} for unit, margin in _MARGINS.items()
        ],
        "fluid_costs": [{"fluid": fluid, "cost_per_kg": cost} for fluid, cost in _FLUID_COSTS.items()],
    }
    proposal = propose_figures(engineer, site, changes, "Synthetic margins and prices, and a risk target.")
    work_out_effect(proposal, lambda done, total, message="": None)
    adopt_policy(approver, proposal)


def _give_capacities(site: Site, engineer: Actor) -> None:
    drafts = []
    for valve in site.valves.filter(fluid__in=_FLUID_COSTS, unit__name__in=_MARGINS).order_by("pk"):
        area = area_in2(valve.orifice, valve.size)
        if area and valve.set_pressure:
            values = {
                "capacity_kg_per_hour": round(_KG_PER_HOUR * area * (valve.set_pressure + 1), -1),
                "environmental_cost": 0 if valve.fluid == "Steam" else 2000,
                "shutdown_days": 0 if valve.testable_in_service else 1,
                "mild_leak_tolerated": valve.discharge != "atmosphere",
            }
            drafts.append(ValveDraft(values, valve.pk))
    save_valves(engineer, site, drafts, "From the relief sizing files")


def _add_valves(site: Site, engineer: Actor) -> None:
    today = site.today()
    last_november = today.replace(year=today.year - 1, month=11, day=14)
    common: Row = {
        "unit": "Gas plant",
        "valve_type": "conventional",
        "severity": "mild",
        "discharge": "atmosphere",
        "consequence": 4,
        "size": "2H3",
        "installed": months_after(today, -54),
        "current_interval_months": 24,
    }
    pipeline = {"tag": "50-PSV-901", "description": "Gas export line", "statutory_rule": "us_gas_pipeline"}
    chiller = {"tag": "50-PSV-902", "description": "Ammonia chiller", "statutory_rule": "ammonia_refrigeration"}
    in_parallel = {"description": "Feed drum V-5903", "parallel_group": "V-5903", "consequence": 3}
    valves: list[tuple[Row, str, float]] = [
        (pipeline | {"fluid": "Natural gas", "set_pressure": 720, "pressure_unit": "psig"}, "Export line", 720),
        (chiller | {"fluid": "Ammonia", "set_pressure": 250, "pressure_unit": "psig"}, "E-5902", 250),
        (in_parallel | {"tag": "50-PSV-903A", "set_pressure": 20, "pressure_unit": "barg"}, "V-5903", 20),
        (in_parallel | {"tag": "50-PSV-903B", "set_pressure": 21, "pressure_unit": "barg"}, "V-5903", 20),
    ]
    cases = parse_cases("fire@2|blocked_outlet_controlled@1.6")
    drafts = []
    for values, name, mawp in valves:
        drafts.append(ValveDraft(common | values, equipment=[{"name": name, "mawp": mawp, "demand_cases": cases}]))
    tests = []
    for saved in save_valves(engineer, site, drafts):
        for day in (months_after(last_november, -12), last_november):
            tests.append(EventDraft(saved.new["id"], {"date": day, "as_found_pressure": saved.new["set_pressure"]}))
    log_events(Actor.system(), site, tests)
