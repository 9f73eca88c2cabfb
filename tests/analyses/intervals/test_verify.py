import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from analyses.intervals.assessments import storing
from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.intervals.verification import verify
from analyses.models import Assessment, Standing
from tests.plant import add_test, add_valve, edit_valve, standing_of
from valves import files
from valves.jobs.running import run_waiting_jobs
from valves.services.attachments import attach
from valves.services.events import correct_event


@pytest.fixture
def valve(site, engineer, approver):
    valve = add_valve(site, description="Κλαπέ <b>x</b>")
    add_test(valve, 60, 14)
    standing_of(valve)
    event = correct_event(engineer, add_test(valve, 24), {"notes": "Witnessed"}, "Late note")
    attach(engineer, event, SimpleUploadedFile("certificate.pdf", b"%PDF-1.7 verify"))
    approve_interval(approver, propose_interval(engineer, valve))
    return valve


def test_an_untouched_record_passes_even_while_a_valve_is_stale(valve):
    assert verify() == []
    edit_valve(valve, consequence=2)
    assert verify() == []


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE valves_event SET as_found_pressure = 10 WHERE as_found_pressure = 14",
            "as_found_pressure is 10.0, logged as 14.0",
        ),
        ("UPDATE valves_event SET voided = TRUE", "voided is True"),
        ("DELETE FROM valves_event WHERE as_found_pressure = 14", "(PSV-1) was erased"),
        ("UPDATE valves_valve SET consequence = 5", "consequence is 5, logged as 4"),
        ("UPDATE valves_equipment SET damage_class = 'none'", "Protected item"),
        ("UPDATE valves_membership SET role = 50", "role is 50"),
        ("UPDATE valves_inspectiongrade SET grade = 3", "stored grades of PSV-1"),
        ("UPDATE valves_changerecord SET actor = 'nobody' WHERE id = THIRD", "entry THIRD was altered"),
        ("UPDATE valves_changerecord SET after = 'not JSON' WHERE id = THIRD", "entry THIRD was altered"),
        ("DELETE FROM valves_changerecord WHERE id = THIRD", "entries THIRD to THIRD are missing"),
        ("DELETE FROM valves_changerecord WHERE id = (SELECT max(id) FROM valves_changerecord)", "should end at entry"),
        (
            "UPDATE analyses_assessment SET result = replace(result, '\"grade\":0,', '\"grade\":3,')",
            "grade is 3, recomputed as 0",
        ),
        ("UPDATE analyses_assessment SET inputs = replace(inputs, '14.0', '10.0')", "its inputs were altered"),
        ("UPDATE analyses_assessment SET method_version = 9", "(PSV-1) was altered"),
        ("DELETE FROM analyses_assessment WHERE id = (SELECT min(id) FROM analyses_assessment)", "was erased"),
        ("UPDATE analyses_approval SET interval_months = 60", "interval_months is 60"),
        ("UPDATE analyses_policyversion SET justification = 'x'", "Policy version"),
        ("UPDATE analyses_standing SET due = '2099-01-01'", "standing of PSV-1 was altered: due"),
        ("UPDATE analyses_standing SET policy_id = NULL, assessment_id = NULL", "standing of PSV-1"),
    ],
)
def test_an_edit_made_directly_in_the_database_is_named(valve, statement, named):
    with connection.cursor() as cursor:
        cursor.execute("SELECT min(id) + 2 FROM valves_changerecord")  # PostgreSQL numbers on from the last test
        third = str(cursor.fetchone()[0])
        cursor.execute(statement.replace("THIRD", third))
        assert cursor.rowcount
    assert named.replace("THIRD", third) in "\n".join(verify())


def test_an_altered_file_is_named(valve):
    files.path_of(valve.events.get(notes="Witnessed").attachments.get().sha256).write_bytes(b"%PDF forged")
    (finding,) = verify()
    assert "certificate.pdf" in finding


def test_a_wrong_result_is_caught_by_recomputing_even_if_it_was_sealed(site, monkeypatch):
    calculate = storing.assess
    monkeypatch.setattr(storing, "assess", lambda *given: [found | {"eta_years": 99.0} for found in calculate(*given)])
    standing_of(add_valve(site))
    (finding,) = verify()
    assert f"Assessment {Assessment.objects.get().pk} (PSV-1) does not follow from its inputs: eta_years" in finding


@pytest.mark.parametrize("also", ["policy_id = 999", "assessment_id = 999", "valve_id = 999", "stale = TRUE"])
def test_no_second_alteration_hides_a_changed_date(valve, also):
    stored = Standing.objects.values().get()
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE analyses_standing SET due = '2099-01-01', {also}")
    assert "The standing of PSV-1 was" in "\n".join(verify())
    Standing.objects.update(**stored)  # or the database would refuse to end the test


@pytest.mark.parametrize("stale", [False, True])
def test_a_standing_put_back_as_it_was_under_an_earlier_policy_is_named(site, valve, engineer, approver, stale):
    earlier = Standing.objects.values().get()
    proposal = propose_figures(engineer, site, {"code_months": 6}, "Tighter")
    run_waiting_jobs()
    adopt_policy(approver, proposal)
    assert standing_of(valve).due < earlier["due"]
    Standing.objects.update(**earlier | {"stale": stale})
    assert "The standing of PSV-1 was altered" in "\n".join(verify())


def test_a_standing_that_passes_for_current_under_an_earlier_policy_is_named(site, valve, engineer, approver):
    proposal = propose_figures(engineer, site, {"code_months": 6}, "Tighter")
    run_waiting_jobs()
    adopt_policy(approver, proposal)
    assert verify() == []
    Standing.objects.update(stale=False)
    assert verify() == ["The current assessment of PSV-1 was not made under the policy in force."]


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("DELETE FROM analyses_hold", "(HELD) was erased"),
        ("UPDATE analyses_hold SET due = later_due", "(HELD) was altered: due"),
        ("UPDATE analyses_standing SET due = held_from, held = FALSE WHERE held", "standing of HELD was altered"),
    ],
)
def test_a_hold_that_was_lifted_in_the_database_is_named(site, statement, named):
    edit_valve(add_valve(site, "HELD"), current_interval_months=48)
    with connection.cursor() as cursor:
        cursor.execute(statement)
    assert named in "\n".join(verify())
