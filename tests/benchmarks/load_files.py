"""Times `valvebook load` on a synthetic register with six tests a valve, into a new, empty installation.

python -m tests.benchmarks.load_files [VALVES] [csv|xlsx]

With DATABASE_URL set, it uses a scratch database on that PostgreSQL server.
"""

import random
import resource
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from tests.live import Installation, scratch_database
from valves.exporting.tables import Sheet, write_table

REGISTER = [
    "tag", "unit", "serial", "valve_type", "severity", "clean_service", "discharge", "set_pressure", "pressure_unit",
    "protects", "mawp", "consequence", "occupancy", "demand_cases", "installed", "current_interval_months",
]  # fmt: skip
HISTORY = ["tag", "date", "method", "as_found_pressure", "as_left_pressure", "leaked", "serial", "work_order"]


def set_pressure(number):
    return 5 + number % 400 / 4


def valves(count, draw):
    for n in range(count):
        service = draw.choice(["conventional", "pilot"]), draw.choice(["mild", "severe"]), False, "flare"
        risk = draw.randint(1, 5), 0.4, "fire|blocked_outlet@1.6"
        pressure = set_pressure(n), "barg", f"V-{n}", set_pressure(n)
        yield f"PSV-{n}", f"U{n % 40}", f"S{n}", *service, *pressure, *risk, date(2005, 1, 1), 24


def events(count, draw):
    for year in range(2008, 2026, 3):
        for n in range(count):
            day, found = date(year, 1, 1) + timedelta(draw.randrange(700)), set_pressure(n) * draw.gauss(1, 0.04)
            yield f"PSV-{n}", day, "bench", round(found, 2), set_pressure(n), False, f"S{n}", f"W{year}-{n}"


def main(count="100000", ending="csv"):
    draw = random.Random(1)
    sheets = Sheet("register", REGISTER, valves(int(count), draw)), Sheet("tests", HISTORY, events(int(count), draw))
    with tempfile.TemporaryDirectory() as folder, scratch_database() as database:
        paths = [Path(folder, f"{sheet.name}.{ending}") for sheet in sheets]
        for path, sheet in zip(paths, sheets, strict=True):
            with path.open("wb") as file:
                write_table(file, ending, [sheet])
        installation = Installation(Path(folder, "data"), database)
        for attempt in ("first load", "the same files again"):
            start = time.perf_counter()
            counts = installation.run("load", *paths).stdout.splitlines()[-3:-1]
            peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
            print(f"{attempt}: {time.perf_counter() - start:.1f} s, peak so far {peak_mb:.0f} MB.", *counts)


if __name__ == "__main__":
    main(*sys.argv[1:])
