"""Makes up the tests of one synthetic relief valve."""

import datetime
import random

from analyses.methods.months import DAYS_PER_MONTH
from valves.bulk import Row

#: The chance of a dangerous outcome after a three-year run.
DANGER = {"mild": 0.009, "moderate": 0.024, "severe": 0.05}
#: The share of valves whose tests stopped a year or two ago, so that some are overdue.
LATE_SHARE = 0.025
_RECENT_DAYS = 6 * 365


def synthetic_history(valve: Row, today: datetime.date, chance: random.Random, *, keeps_failing: bool) -> list[Row]:
    """Each test comes a little before it is due. A failure halves the next run, and passes win it back."""
    months = min(valve["current_interval_months"], valve["max_interval_months"] or 120)
    last_day = today
    if chance.random() < LATE_SHARE:
        last_day -= datetime.timedelta(days=chance.randrange(300, 700))
    # Some valves began on a shorter interval, which was later extended.
    early_months = months
    if months >= 36 and chance.random() < 0.4:
        early_months = months * 2 / 3

    events: list[Row] = []
    day = valve["installed"]
    run_months = early_months * chance.uniform(0.88, 0.98)
    while True:
        day += datetime.timedelta(days=int(run_months * DAYS_PER_MONTH))
        if day > last_day:
            return events
        recent = (today - day).days < _RECENT_DAYS
        if keeps_failing and recent:
            danger = run_months / months
        else:
            danger = DANGER[valve["severity"]] * (run_months / 36) ** 1.8
        dangerous = chance.random() < danger
        events.append(_test(valve, day, run_months, dangerous, chance))
        if dangerous:
            run_months = max(6.0, run_months / 2.05)
        else:
            planned_months = months if recent else early_months
            run_months = min(run_months * 2, planned_months * chance.uniform(0.88, 0.98))
        if not recent and chance.random() < 0.01:
            changed_on = day + datetime.timedelta(days=40)
            events.append({"date": changed_on, "kind": "process_change", "notes": "Feed changed."})


def _test(valve: Row, day: datetime.date, run_months: float, dangerous: bool, chance: random.Random) -> Row:
    in_situ = not dangerous and chance.random() < 0.05
    target = valve["set_pressure"]
    if valve["cdtp"] and not in_situ:
        target = valve["cdtp"]
    test: Row = {"date": day, "serial": valve["serial"]}
    test["as_found_pressure"] = round(target * chance.gauss(1.005, 0.022), 2)
    if in_situ:
        test.update(method="in_situ", tested_by="Site crew", as_left_pressure=None)
    else:
        as_left = round(target * chance.uniform(0.99, 1.015), 2)
        test.update(method="bench", tested_by="Valve workshop", as_left_pressure=as_left)
    test["work_order"] = f"WO-{day.year}-{chance.randrange(10000, 100000)}"

    draw = chance.random()
    wear = (run_months / 30) ** 1.6
    if dangerous and draw < 0.3:
        test.update(as_found_pressure=None, did_not_open=True, notes="Disc stuck in its guide.")
        test["failure_cause"] = "corrosion" if draw < 0.1 else "sticking"
    elif dangerous:
        test.update(as_found_pressure=round(target * chance.uniform(1.11, 1.45), 2), notes="Deposits on the seat.")
        test["failure_cause"] = "fouling"
    elif draw < 0.04 * wear and not in_situ:
        test.update(leaked=True, failure_cause="seat_damage", notes="Seat lapped.")
    elif draw < 0.052 * wear and not in_situ:
        test.update(as_found_pressure=round(target * chance.uniform(0.82, 0.89), 2), notes="Spring replaced.")
        test["failure_cause"] = "spring"
    elif draw < 0.09 * wear:
        test.update(concern=True, notes="Light corrosion on the spindle.")
    return test
