"""Short ways to write the inputs of the fleet calculation."""

import datetime

from analyses.methods.fleet import Policy, assess
from analyses.methods.fleet.policy_document import amended
from analyses.methods.months import months_after

START = datetime.date(2000, 1, 15)


def at(months):
    return months_after(START, months).isoformat()


def popped(months, ratio=1.0, **more):
    """A bench test this many months after installation."""
    pressures = {} if ratio is None else {"as_found_barg": 10 * ratio, "target_barg": 10.0}
    return {"date": at(months), "kind": "test", **pressures, **more}


def event(months, kind):
    return {"date": at(months), "kind": kind}


def valve(*events, **fields):
    """Rated 4, in mild service, with only a fire case: so little risk that the grade limits it."""
    known = {
        "valve_type": "conventional",
        "severity": "mild",
        "discharge": "atmosphere",
        "set_pressure_barg": 10.0,
        "consequence": 4,
        "installed": at(0),
        "equipment": [{"demand_cases": [{"case": "fire"}]}],
        "events": list(events),
    }
    return {key: value for key, value in (known | fields).items() if value is not None}


def item(*cases, **fields):
    return {"demand_cases": [case if isinstance(case, dict) else {"case": case} for case in cases], **fields}


def policy(**changes):
    return amended(Policy(), {path.replace("__", "."): value for path, value in changes.items()})


def result(*events, policy=None, **fields):
    return assess([valve(*events, **fields)], policy)[0]
