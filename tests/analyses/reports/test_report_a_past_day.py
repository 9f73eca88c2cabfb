from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.review.deferrals import approve_deferral, request_deferral
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.intervals.snapshots import read_snapshots
from analyses.models import Standing
from analyses.reports.entries import DESCRIPTIVE_FIELDS
from analyses.studies.failure_modes import save_measure, save_mode
from analyses.studies.models import FailureMode, Measure
from tests.analyses.reports.issued import approve, at, intervals_of, pdf_of, report_of, sheets_of, summary_of
from tests.pdfs import prints
from tests.plant import add_test, add_valve, edit_valve
from valves.access import Actor
from valves.jobs.running import run_waiting_jobs
from valves.models import Event, Valve
from valves.services.events import correct_event, void_events
from valves.services.sites import change_site, create_site

SYSTEM, ENGINEER, APPROVER = Actor.system(), Actor("engineer"), Actor("approver")
FIRST, SECOND = date(2024, 3, 1), date(2024, 6, 1)


@pytest.fixture
def site(db):
    with at("2024-03-01 09:00"):
        return create_site(SYSTEM, "North works")


@pytest.fixture
def valve(site):
    with at("2024-03-01 10:00"):
        valve = add_valve(site, unit="Crude", installed=date(2020, 1, 1), current_interval_months=18)
        add_test(valve, date(2023, 1, 10), tested_by="Workshop")
        run_waiting_jobs()
    return valve


def test_a_past_day_reads_the_same_as_a_report_issued_on_that_day_whatever_happened_since(site, valve):
    with at("2024-03-01 11:00"):
        approve(valve, 24)
        mode = save_mode(SYSTEM, FailureMode(site=site), {"name": "Fouling", "severity": 5, "probability": 5})
        measure = save_measure(SYSTEM, Measure(mode=mode), {"description": "Flush", "owner": "Shift", "due": SECOND})
        then = sheets_of(site)
    with at("2024-06-01 10:00"):
        edit_valve(valve, tag="RENAMED", unit="Vacuum", consequence=1, set_pressure=12, status="out_of_service")
        correct_event(SYSTEM, valve.events.get(), {"as_found_pressure": 14}, "Misread")
        add_test(valve, date(2024, 2, 1), 20)
        add_valve(site, "PSV-2")
        save_mode(SYSTEM, mode, {"severity": 9})
        save_measure(SYSTEM, measure, {"done_on": SECOND})
        proposal = propose_figures(ENGINEER, site, {"test_cost": 77}, "Quoted")
        run_waiting_jobs()
        adopt_policy(APPROVER, proposal)
        run_waiting_jobs()
    again, now = sheets_of(site, as_of=FIRST), sheets_of(site)
    listings = set(again) - {"Summary"}
    assert set(then) - listings == {"Summary", "Groups that stick most"}
    assert {name: again[name] for name in listings} == {name: then[name] for name in listings}
    assert again["Every valve's interval"][0]["Due"] == date(2025, 1, 10)
    for name in ("Every valve's interval", "Failed tests", "Policy figures", "Failure modes", "Measures", "Approvals"):
        assert now[name] != again[name], name


def test_a_proposal_is_only_a_proposal_until_the_day_it_was_approved(site, valve):
    with at("2024-03-01 12:00"):
        proposal = propose_interval(ENGINEER, valve, 30, "Clean record")
    with at("2024-06-01 12:00"):
        approve_interval(APPROVER, proposal)
    before, after = (intervals_of(site, as_of=day)["PSV-1"] for day in (date(2024, 5, 31), SECOND))
    assert (before["Review"], before["In force (months)"]) == ("Awaiting approval", 18)
    assert (after["Review"], after["In force (months)"]) == ("Approved", 30)


def test_a_valve_is_due_then_overdue_then_deferred_then_overdue_again(site, valve):
    with at("2024-07-12 12:00"):
        terms = {"deferred_to": date(2024, 8, 1), "kind": "simplified", "reason": "no_spares"}
        approve_deferral(APPROVER, request_deferral(ENGINEER, valve, **terms))
    days = date(2024, 7, 10), date(2024, 7, 11), date(2024, 8, 1), date(2024, 8, 2)
    due, overdue, deferred, expired = (sheets_of(site, as_of=day) for day in days)
    assert due["Overdue"] == due["Deferred"] == overdue["Deferred"] == deferred["Overdue"] == []
    assert overdue["Overdue"][0]["Days over"] == 1
    assert (deferred["Deferred"][0]["Was due"], deferred["Deferred"][0]["Expires"]) == (days[0], days[2])
    assert expired["Overdue"][0]["Deferral expired"] == days[2]


def test_the_day_ends_in_the_sites_time_zone(site, valve):
    with at("2024-03-02 04:30"):
        add_valve(site, "PSV-2")
    assert set(intervals_of(site, as_of=FIRST)) == {"PSV-1"}
    change_site(SYSTEM, site, time_zone="America/Chicago")
    assert set(intervals_of(site, as_of=FIRST)) == {"PSV-1", "PSV-2"}


def test_a_unit_holds_the_valves_that_it_had_then(site, valve):
    crude = site.units.get()
    edit_valve(valve, unit="Vacuum")
    assert set(intervals_of(site, unit=crude, as_of=FIRST)) == {"PSV-1"}
    assert "nothing to report" in summary_of(site, unit=crude)


def test_self_approval_is_reported_as_it_was_set_and_as_it_was_used(site, valve):
    with at("2024-06-01 10:00"):
        change_site(SYSTEM, site, allow_self_approval=True)
        approve(valve, proposer="alone", approver="alone")
    change_site(SYSTEM, site, allow_self_approval=False)
    before, during, now = (summary_of(site, as_of=day) for day in (FIRST, SECOND, None))
    assert "Self-approval" not in before
    assert "Self-approval is on" in during
    assert "Self-approval is on" not in now
    assert "Self-approval was used: 1 decision" in now
    assert prints(pdf_of(site, valve=valve), "(self-approved)")


def test_a_result_that_was_out_of_date_then_is_marked_and_one_after_a_mere_description_is_not(site, valve):
    with at("2024-03-02 10:00"):
        edit_valve(valve, description="On the crude column")
    with at("2024-06-01 10:00"):
        add_test(valve, SECOND, 15)
        add_valve(site, "PSV-2")
    run_waiting_jobs()
    assert intervals_of(site, as_of=date(2024, 5, 1))["PSV-1"]["Review"] == "Not yet reviewed"
    assert [row["Review"] for row in intervals_of(site, as_of=SECOND).values()] == ["Awaiting assessment"] * 2
    pdf = pdf_of(site, as_of=SECOND, with_dossiers=True)
    for words in ("2 valves had not been assessed since", "This result is out of date", "not been assessed yet"):
        assert prints(pdf, words)


def test_no_field_taken_as_descriptive_reaches_the_calculation(valve):
    before = read_snapshots([valve.pk])
    others = {"DateField": FIRST, "DateTimeField": timezone.now(), "BooleanField": True, "ForeignKey": None}
    for model in (Valve, Event):
        for field in model._meta.fields:
            if field.attname in DESCRIPTIVE_FIELDS:
                model.objects.update(**{field.attname: others.get(field.get_internal_type(), 7)})
    assert read_snapshots([valve.pk]) == before


def test_a_certificate_shows_the_reading_before_its_correction_and_says_when_it_is_void(site, valve):
    test = valve.events.get()
    with at("2024-06-01 10:00"):
        correct_event(SYSTEM, test, {"as_found_pressure": 11.5}, "Misread gauge")
    void_events(SYSTEM, site, [test.pk], "Wrong valve")
    first, corrected, void = (pdf_of(site, event=test, as_of=day) for day in (FIRST, SECOND, None))
    assert prints(first, "Outcome as found: Pass")
    assert not prints(first, "Misread gauge")
    assert prints(corrected, "Outcome as found: Lifted high")
    assert prints(corrected, "Misread gauge")
    assert prints(void, "VOID. This test no longer counts, and this certifies nothing: Wrong valve")


def test_a_day_before_anything_was_entered_says_so(site, valve):
    early = date(2023, 12, 31)
    assert prints(pdf_of(site, as_of=early, with_dossiers=True), "No valve of North works was on record at the end of")
    assert prints(pdf_of(site, valve=valve, as_of=early), "This valve was not on record")
    assert prints(pdf_of(site, event=add_test(valve, date(2024, 1, 5)), as_of=FIRST), "This test was not on record")


def test_a_past_report_changes_nothing_but_its_own_row(site, valve):
    edit_valve(valve, consequence=2)
    before = list(Valve.objects.values()), list(Standing.objects.values())
    report_of(site, "xlsx", as_of=FIRST)
    assert (list(Valve.objects.values()), list(Standing.objects.values())) == before


def test_a_day_to_come_is_refused(site):
    with pytest.raises(ValidationError, match="after today"):
        report_of(site, as_of=date(2999, 1, 1))
