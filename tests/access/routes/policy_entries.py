from tests.access.route import form, values
from valves.choices import Role


def rows(prefix, total, **first_row):
    """What a browser sends for one list. A row that sends nothing is left out of it."""
    cells = {f"{prefix}-0-{field}": value for field, value in first_row.items()}
    return {f"{prefix}-TOTAL_FORMS": total, f"{prefix}-INITIAL_FORMS": 0, **cells}


RULES = rows("statutory_rules", 1, name="Our scheme", source="WSE 12", months=12)
COSTS = rows("unit_costs", 0) | rows("fluid_costs", 1, fluid="Steam", cost_per_kg=0.02)
ROUTES = [
    *form("policy-rules", Role.ENGINEER, values(justification="Our scheme", **RULES)),
    *form("policy-costs", Role.ENGINEER, values(justification="Prices", **COSTS)),
]
