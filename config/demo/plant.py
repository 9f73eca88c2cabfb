"""Makes up a register and fifteen years of history. The same size, seed and day give the same plant."""

import datetime
import random
from dataclasses import dataclass

from config.demo.duties import DUTIES, Duty
from config.demo.history import synthetic_history
from valves.bulk import Row
from valves.demand_cases import parse_cases

HISTORY_DAYS = 15 * 365
UNITS = ("Crude", "Vacuum", "Reformer", "Hydrotreater", "Gas plant", "Sulphur", "Utilities", "Tank farm")
#: One valve in this many keeps failing, so that the demo has repeat offenders.
OFFENDER_EVERY = 83
_WEIGHTS = [duty.weight for duty in DUTIES]
_CASES = {duty.cases: parse_cases(duty.cases) for duty in DUTIES}
#: The register intervals to draw from, by consequence rating.
_INTERVALS = {1: (12,), 2: (24,), 3: (24, 24, 36), 4: (24, 36, 36), 5: (36, 48)}


@dataclass
class SyntheticValve:
    values: Row
    equipment: list[Row]
    events: list[Row]


def synthetic_plant(size: int, today: datetime.date, seed: int = 1) -> list[SyntheticValve]:
    chance = random.Random(seed)
    return [_valve(number, today, chance) for number in range(size)]


def _valve(number: int, today: datetime.date, chance: random.Random) -> SyntheticValve:
    (duty,) = chance.choices(DUTIES, _WEIGHTS)
    position, unit = divmod(number, len(UNITS))
    rating, set_barg = chance.choice(duty.ratings), chance.choice(duty.set_barg)
    types = ("conventional", "balanced_bellows", "pilot")
    (valve_type,) = chance.choices(types, _type_weights(duty))
    age_days = _age_days(chance)
    item = f"{duty.prefix}-{unit + 1}{position + 101}"
    values = {
        "tag": f"{unit + 1}0-PSV-{position + 101}",
        "unit": UNITS[unit],
        "description": f"{duty.equipment} {item}",
        "serial": f"S{number + 410000}",
        "manufacturer": f"Maker {chance.choice('AAABBC')}",
        "model": f"Series {100 * (types.index(valve_type) + 1)}",
        "size": chance.choice(("1D2", "1.5F2", "2H3", "3K4", "4P6")),
        "fluid": duty.fluid,
        "valve_type": valve_type,
        "severity": duty.severity,
        "clean_service": duty.fluid in ("Instrument air", "Hydrogen", "LPG"),
        "discharge": duty.discharge,
        "set_pressure": set_barg,
        "pressure_unit": "barg",
        "cdtp": round(set_barg * 1.02, 2) if duty.fluid in ("Steam", "Residue") else None,
        "operating_pressure": round(set_barg * chance.uniform(0.6, 0.93), 1),
        "chatter": chance.random() < 0.015,
        "consequence": rating if chance.random() > 0.012 else None,
        "consequence_driver": "people" if rating <= 3 else chance.choice(("business", "assets", "environment")),
        "sil": chance.choice((1, 2)) if rating <= 2 else chance.choice((0, 0, 1)),
        "occupancy": chance.choice((0.05, 0.05, 0.1, 0.4)),
        "process_shutdown": rating <= 3,
        "rupture_disk_backup": rating == 1,
        "installed": today - datetime.timedelta(days=age_days),
        "current_interval_months": chance.choice(_INTERVALS[rating]),
        "max_interval_months": 26 if duty.fluid == "Steam" and set_barg > 40 else None,
        "test_cost": chance.choice((600, 900, 1500, 4000)),
        "testable_in_service": chance.random() < 0.45,
    }
    equipment = [{"name": item, "mawp": set_barg, "damage_class": "minor", "demand_cases": _CASES[duty.cases]}]
    if duty.prefix == "C":  # a column's valve protects an exchanger too
        exchanger = {"name": f"E-{unit + 1}{position + 101}", "demand_cases": _CASES["fire@2|tube_rupture@2.5"]}
        equipment.append(equipment[0] | exchanger)
    events = synthetic_history(values, today, chance, keeps_failing=number % OFFENDER_EVERY == 20)
    return SyntheticValve(values, equipment, events)


def _age_days(chance: random.Random) -> int:
    """Most valves came with the plant, over its first three years."""
    if chance.random() < 0.88:
        return HISTORY_DAYS - chance.randrange(1100)
    return chance.randrange(200, HISTORY_DAYS)


def _type_weights(duty: Duty) -> tuple[int, int, int]:
    """Conventional, bellows and pilot. Bellows are for back pressure, and a pilot would foul in severe service."""
    if duty.discharge == "atmosphere":
        return 95, 5, 0
    if duty.severity == "severe":
        return 45, 50, 0
    return 45, 50, 5
