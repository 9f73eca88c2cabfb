import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from tests.plant import add_test, add_valve, months_ago, standing_of
from tests.valves.importing.helpers import load
from valves.access import Actor
from valves.errors import Conflict
from valves.integrity import check_record
from valves.services.events import correct_event, log_event
from valves.services.sign_off import sign_off, waiting_tests
from valves.services.sites import change_site
from valves.services.swaps import swap_spare


@pytest.fixture
def valve(site):
    valve = add_valve(site, current_interval_months=24)
    add_test(valve, 20)
    change_site(Actor.system(), site, second_sign_off=True)
    return valve


def test_a_pass_moves_no_date_until_a_second_person_signs_it(site, valve, technician, engineer):
    before = standing_of(valve).due
    test = add_test(valve, 1, actor=technician)
    assert (test.outcome, test.recorded_by, standing_of(valve).due) == ("pass", "technician", before)
    sign_off(engineer, site, {test.pk: test.version})
    standing = standing_of(valve)
    assert standing.due > before
    assert not standing.held
    assert valve.events.first().signed_off_by == "engineer"
    assert not add_test(valve, 1, actor=technician).awaits_sign_off, "a resend is harmless"
    assert list(check_record()) == []


def test_a_failure_counts_at_once(valve, technician):
    add_test(valve, 1, 14, actor=technician)
    assert standing_of(valve).needs_repair


def test_nobody_signs_what_they_recorded_or_carried_out(site, valve, viewer, technician, engineer, approver):
    other, test = add_test(valve, 2), add_test(valve, 1, actor=technician, tested_by="Engineer")
    with pytest.raises(PermissionDenied):
        sign_off(viewer, site, {test.pk: None})
    for actor in (technician, engineer):
        with pytest.raises(ValidationError, match="needs a second person"):
            sign_off(actor, site, {other.pk: None, test.pk: None})
    assert waiting_tests(site).count() == 2
    sign_off(approver, site, {test.pk: None})
    with pytest.raises(ValidationError, match="not waiting"):
        sign_off(approver, site, {test.pk: None})


def test_a_signature_is_for_what_the_signer_saw(site, valve, technician, engineer, approver):
    test = add_test(valve, 1, actor=technician)
    correct_event(engineer, test, {"as_found_pressure": 10.2}, "A slip")
    with pytest.raises(Conflict):
        sign_off(approver, site, {test.pk: test.version})
    sign_off(approver, site, {test.pk: test.version + 1})
    assert correct_event(engineer, test, {"work_order": "7"}, "Found it").signed_off_by == "approver"
    test = correct_event(engineer, test, {"as_found_pressure": 10.3}, "Another slip")
    assert (test.awaits_sign_off, test.recorded_by, test.signed_off_by) == (True, "engineer", "")


@pytest.mark.parametrize("signed_first", [True, False])
def test_signing_a_failure_that_was_corrected_to_a_pass_does_not_get_round_the_approver(
    site, valve, technician, engineer, approver, signed_first
):
    test = add_test(valve, 1, 14, actor=approver, overhauled=False)
    if signed_first:
        sign_off(technician, site, {test.pk: None})
    before = standing_of(valve).due
    correct_event(engineer, test, {"as_found_pressure": 10}, "A slip")
    sign_off(technician, site, {test.pk: None})
    standing = standing_of(valve)
    assert standing.held
    assert standing.due <= before


def test_a_test_from_before_the_setting_needs_none_but_a_check_made_into_a_test_does(valve, engineer):
    assert not correct_event(engineer, valve.events.get(), {"as_found_pressure": 10.1}, "A slip").awaits_sign_off
    for months, made_into in enumerate([{"kind": "test", "result": "pass"}, {"kind": "overhaul"}]):
        check = log_event(engineer, valve, {"date": months_ago(months), "kind": "external_check"})
        assert not check.awaits_sign_off
        assert correct_event(engineer, check, made_into, "It was more than a check").awaits_sign_off


@pytest.mark.parametrize("found", [None, 10, 14])
def test_a_swap_moves_no_date_and_mends_nothing_until_it_is_signed(site, valve, technician, engineer, found):
    before = standing_of(valve).due
    swap = swap_spare(technician, valve, {"serial": "NEW"}, found and {"as_found_pressure": found})
    standing = standing_of(valve)
    assert (standing.due <= before, standing.needs_repair) == (True, found == 14)
    sign_off(engineer, site, dict.fromkeys(waiting_tests(site).values_list("pk", flat=True)))
    standing = standing_of(valve)
    assert (standing.clock_start, standing.needs_repair, standing.held) == (swap.fitting.date, False, False)


@pytest.mark.parametrize("overhauled", [True, None])
def test_signing_the_swap_of_a_failed_serial_mends_it_only_if_it_was_overhauled(
    site, valve, technician, engineer, overhauled
):
    add_test(add_valve(site, "PSV-2"), 2, 14, serial="BAD", overhauled=False)
    swap = swap_spare(technician, valve, {"serial": "BAD", "overhauled": overhauled})
    assert standing_of(valve).needs_repair
    sign_off(engineer, site, {swap.fitting.pk: None})
    assert standing_of(valve).needs_repair is not bool(overhauled)


def test_an_unsigned_overhaul_does_not_free_a_failed_serial_for_another_tag(site, valve, technician):
    other = add_valve(site, "PSV-2")
    add_test(other, 3, 14, serial="BAD", overhauled=False)
    log_event(technician, other, {"date": months_ago(2), "kind": "overhaul", "serial": "BAD"})
    swap_spare(technician, valve, {"serial": "BAD"})
    assert standing_of(valve).needs_repair


def test_no_file_can_spare_a_test_its_signature(site, valve, technician, engineer):
    history = f"tag,date,as_found_pressure,awaits_sign_off,info: signed_off_by\nPSV-1,{months_ago(2)},10,no,approver\n"
    load(history, actor=technician, site=site)
    load(f"tag,last_test_date\nPSV-1,{months_ago(1)}\n", actor=engineer, site=site)
    assert [test.recorded_by for test in waiting_tests(site)] == ["engineer", "technician"]


def test_turning_the_setting_off_moves_no_date_and_lets_the_recorder_sign(site, valve, technician):
    before = standing_of(valve).due
    test = add_test(valve, 2, actor=technician)
    change_site(Actor.system(), site, second_sign_off=False)
    assert standing_of(valve).due == before
    sign_off(technician, site, {test.pk: None})
    assert standing_of(valve).due > before
    assert not add_test(valve, 1, actor=technician).awaits_sign_off


def test_a_signature_never_stands_for_other_findings_even_with_the_setting_off(site, valve, technician, engineer):
    test = add_test(valve, 1, actor=technician)
    sign_off(engineer, site, {test.pk: None})
    change_site(Actor.system(), site, second_sign_off=False)
    test = correct_event(engineer, test, {"as_found_pressure": 10.3}, "A slip")
    assert (test.awaits_sign_off, test.signed_off_by) == (False, "")
