import pytest
from django.core.exceptions import ValidationError

from tests.plant import add_test, add_valve, months_ago, standing_of
from valves.errors import Conflict
from valves.services.events import log_event
from valves.services.lifts import add_lifts

DAY = months_ago(1)


def test_a_days_lifts_add_up_move_no_date_and_are_not_counted_twice(site, technician):
    valve = add_valve(site, current_interval_months=24)
    add_test(valve, 6)
    before = standing_of(valve).due
    add_lifts(technician, valve, {"date": DAY, "lift_cause": "Fire", "reseated": True})
    assert standing_of(valve).due == before
    valve.refresh_from_db()
    more = {"date": DAY, "lift_cause": "Upset", "reseated": False, "lift_count": 2, "notes": "Still passing"}
    lift = add_lifts(technician, valve, more, valve.revision)
    assert (lift.lift_count, lift.reseated, lift.lift_cause, lift.notes) == (3, False, "Fire; Upset", "Still passing")
    with pytest.raises(Conflict):
        add_lifts(technician, valve, more, valve.revision)
    assert add_lifts(technician, valve, {"date": DAY, "reseated": True}).reseated is False


def test_a_resend_may_raise_the_days_total_but_never_lower_it(site, technician):
    valve, lift = add_valve(site), {"date": DAY, "kind": "lift"}
    assert log_event(technician, valve, lift) == log_event(technician, valve, lift | {"lift_count": 1})
    assert log_event(technician, valve, lift | {"lift_count": 3}).lift_count == 3
    with pytest.raises(ValidationError, match="day's total"):
        log_event(technician, valve, lift | {"lift_count": 2})


def test_a_shutdown_valve_does_not_lift(site, technician):
    with pytest.raises(ValidationError, match="Only a relief valve lifts"):
        add_lifts(technician, add_valve(site, kind="shutdown"), {"date": DAY})
