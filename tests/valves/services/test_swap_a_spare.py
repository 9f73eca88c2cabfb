import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from analyses.planning.serials import serials_of
from tests.plant import add_test, add_valve, months_ago, standing_of
from tests.valves.importing.helpers import record
from valves.integrity import check_record
from valves.services.swaps import swap_spare


@pytest.fixture
def valve(site):
    return add_valve(site, serial="OLD", current_interval_months=24)


def whereabouts(site):
    return {serial.serial: serial.whereabouts for serial in serials_of(site)}


def test_a_technician_logs_the_failure_fits_the_spare_and_changes_the_register_at_once(site, valve, technician):
    fitting, test = {"serial": "NEW", "date": months_ago(1), "as_left_pressure": 10}, {"as_found_pressure": 14}
    swap = swap_spare(technician, valve, fitting, test)
    assert (swap.test.serial, swap.test.outcome, swap.fitting.kind, swap.warnings) == (
        "OLD",
        "fail_to_open",
        "overhaul",
        [],
    )
    assert whereabouts(site) == {"NEW": "fitted", "OLD": "spare"}
    standing = standing_of(valve)
    assert not standing.needs_repair
    assert standing.due > site.today()
    before = record()
    swap_spare(technician, valve, fitting, test)
    assert record() == before
    assert list(check_record()) == []


def test_the_valve_that_failed_takes_its_need_for_repair_to_the_next_tag(site, valve, technician):
    swap_spare(technician, valve, {"serial": "NEW", "date": months_ago(2)}, {"as_found_pressure": 14})
    other = add_valve(site, "PSV-2", serial="THIRD", set_pressure=20)
    swap = swap_spare(technician, other, {"serial": "old"})
    assert any("failed dangerously" in warning for warning in swap.warnings)
    assert any("last set for 10 barg, and this tag needs 20 barg" in warning for warning in swap.warnings)
    assert standing_of(other).needs_repair


@pytest.mark.parametrize("overhauled", [False, True])
@pytest.mark.parametrize("own_tag", [False, True])
def test_a_failed_valve_is_not_mended_by_going_back_where_it_has_served(site, valve, technician, own_tag, overhauled):
    other = add_valve(site, "PSV-2", serial="THIRD")
    add_test(other, 30, serial="OLD")
    swap_spare(technician, valve, {"serial": "NEW", "date": months_ago(2)}, {"as_found_pressure": 14})
    tag = valve if own_tag else other
    swap = swap_spare(technician, tag, {"serial": "OLD", "overhauled": overhauled or None})
    warned = any("failed dangerously" in warning for warning in swap.warnings)
    assert (standing_of(tag).needs_repair, warned) == (not overhauled, not overhauled)


def test_a_failure_logged_just_before_is_given_the_serial_that_came_off(site, valve, technician):
    test = add_test(valve, 0, 14, overhauled=False)
    swap = swap_spare(technician, valve, {"serial": "NEW"})
    assert valve.events.get(pk=test.pk).serial == "OLD"
    assert whereabouts(site) == {"NEW": "fitted", "OLD": "spare"}
    assert not standing_of(valve).needs_repair
    assert "within the shelf life" in swap.warnings[0]


@pytest.mark.parametrize(
    ("fitting", "test", "field"),
    [
        ({"serial": "n/a"}, None, "serial"),
        ({"serial": "old"}, None, "serial"),
        ({"serial": "busy"}, None, "serial"),
        ({"serial": "NEW", "date": months_ago(-1)}, None, "date"),
        ({"serial": "NEW"}, {"as_found_pressure": -1}, "test.as_found_pressure"),
        ({"serial": "NEW", "as_left_pressure": -1}, {"as_found_pressure": 10}, "as_left_pressure"),
    ],
)
def test_bad_input_names_its_field_and_nothing_is_saved(site, valve, technician, fitting, test, field):
    add_valve(site, "PSV-2", serial="BUSY")
    add_test(valve, 6)
    before = record()
    with pytest.raises(ValidationError) as refused:
        swap_spare(technician, valve, fitting, test)
    assert list(refused.value.message_dict) == [field]
    assert record() == before


def test_an_old_swap_cannot_undo_a_later_one_and_a_viewer_makes_none(valve, technician, viewer):
    swap_spare(technician, valve, {"serial": "NEW", "date": months_ago(1)})
    with pytest.raises(ValidationError, match="NEW was fitted here later"):
        swap_spare(technician, valve, {"serial": "EARLIER", "date": months_ago(2)})
    with pytest.raises(PermissionDenied):
        swap_spare(viewer, valve, {"serial": "OTHER"})
