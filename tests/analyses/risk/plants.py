from analyses.risk.keeping import latest_figures
from analyses.risk.selecting import select
from tests.plant import add_valve, months_ago
from valves.access import Actor
from valves.jobs.running import run_waiting_jobs

KNOWN = {"valve_type": "conventional", "severity": "moderate", "discharge": "atmosphere", "sil": 0, "occupancy": 1}
LEAK = {"capacity_kg_per_hour": 20000, "inlet_size_inches": 2, "fluid_cost_per_kg": 0.6}


def protecting(site, tag, loss, case="fire", **values):
    """A new valve on a 24-month interval, of which nothing that moves its loss is assumed."""
    drum = {"name": f"V-{tag}", "loss": loss, "demand_cases": [{"case": case, "overpressure_ratio": 4}]}
    known = KNOWN | {"installed": months_ago(1), "current_interval_months": 24, "equipment": [drum]}
    return add_valve(site, tag, **known | values)


def selected(site):
    run_waiting_jobs()
    return select(latest_figures(Actor.system(), site).figures, site.valves.all())
