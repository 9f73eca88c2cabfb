from tests.access.route import form, values
from valves.choices import Role

ROUTES = [
    *form("policy-rules", Role.ENGINEER, values(justification="Our scheme", **{"statutory_rules-0-months": 12})),
    *form(
        "policy-costs",
        Role.ENGINEER,
        values(justification="Prices", **{"fluid_costs-0-fluid": "Steam", "fluid_costs-0-cost_per_kg": 0.02}),
    ),
]
