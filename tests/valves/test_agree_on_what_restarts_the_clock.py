"""The record's queries and the calculation each say what restarts the clock, and what includes an overhaul."""

import datetime
from itertools import product

import pytest

from analyses.intervals.snapshots import read_snapshots
from analyses.methods.fleet import assess
from tests.plant import add_valve
from valves import event_queries
from valves.access import Actor
from valves.choices import EventKind, Method
from valves.models import Event
from valves.services.event_checks import EventDraft
from valves.services.events import log_events

CHANGES = [{"kind": kind} for kind in ("overhaul", "design_change", "process_change", "external_check")]


def every(**choices):
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


POPS = every(
    method=Method.values,
    as_found_pressure=[None, 10, 14],
    pressure_unit=["barg"],
    result=["", "pass", "fail"],
    leaked=[False, True],
    overhauled=[None, False, True],
    from_register=[False, True],
    notes=["Seen"],
)
VENT_TESTS = every(
    method=["bench", "in_situ"],
    as_found_pressure=[None, 10],
    as_found_vacuum=[None, 0.5, 0.7],
    pressure_unit=["barg"],
    result=["", "pass", "fail"],
    seat_leak_bubbles_per_minute=[5, 500],
    overhauled=[None, False, True],
)
VACUUM = {"vacuum_setting": 0.5, "vacuum_setting_unit": "barg"}
STROKES = [
    *every(
        kind=["partial_stroke", "full_stroke"],
        result=["pass", "fail"],
        leaked=[False, True],
        overhauled=[None, False, True],
    ),
    *every(kind=["full_stroke"], from_register=[True], leaked=[False, True], overhauled=[None, False, True]),
]


@pytest.mark.parametrize(
    ("fields", "events"),
    [
        ({}, POPS + CHANGES),
        ({"set_pressure": None}, POPS + CHANGES),
        ({"kind": "shutdown"}, STROKES + CHANGES),
        (VACUUM, VENT_TESTS),
        (VACUUM | {"set_pressure": None}, [each for each in VENT_TESTS if not each["as_found_pressure"]]),
    ],
    ids=["relief", "no set pressure", "shutdown", "both settings", "vacuum only"],
)
def test_the_queries_and_the_calculation_agree_on_every_combination_of_findings(site, fields, events):
    valve, today = add_valve(site, **fields), site.today()
    drafts = [EventDraft(valve.pk, each | {"date": today - datetime.timedelta(at)}) for at, each in enumerate(events)]
    log_events(Actor.system(), site, drafts)
    Event.objects.filter(pk__in=list(Event.objects.exclude(outcome="").values_list("pk", flat=True))[::7]).update(
        awaits_sign_off=True
    )
    Event.objects.filter(kind=EventKind.OVERHAUL).update(awaits_sign_off="set_pressure" in fields)
    snapshot = read_snapshots([valve.pk])[valve.pk]
    results = assess([snapshot | {"events": [event]} for event in snapshot["events"]])

    def days(rows):
        return {day.isoformat() for day in rows.values_list("date", flat=True)}

    restarts, renewals = ({result[key] for result in results} - {None} for key in ("restarted_on", "renewed_on"))
    assert days(event_queries.tests_and_overhauls()) == restarts
    assert 0 < len(restarts) < len(events)
    replaced = Event.objects.filter(kind__in=[EventKind.OVERHAUL, EventKind.DESIGN_CHANGE], awaits_sign_off=False)
    assert days(Event.objects.filter(event_queries.OVERHAULED)) | days(replaced) == renewals
