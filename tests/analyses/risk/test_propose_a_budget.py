import json

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.verification import verify
from analyses.models import Approval, Standing
from analyses.risk import proposing
from analyses.risk.budgeting import BudgetPlan
from analyses.risk.proposing import propose_changes, request_proposals
from tests.analyses.risk.plants import protecting, selected
from tests.analyses.studies.histories import add_group
from tests.conftest import member
from tests.plant import add_valve, edit_valve, standing_of
from valves.choices import Role
from valves.errors import Conflict
from valves.jobs.running import run_waiting_jobs
from valves.models import ChangeRecord


def plan_of(site, tests_per_year):
    return BudgetPlan(selected(site).figures, "tests", tests_per_year)


def proposed(actor, site, plan):
    job = request_proposals(actor, site, plan, "To move tests to the risk", plan.fingerprint)
    run_waiting_jobs()
    job.refresh_from_db()
    return job.result


def waiting():
    return dict(Approval.objects.filter(status="proposed").values_list("valve__tag", "interval_months"))


def test_only_the_changed_intervals_are_proposed_and_no_date_moves_until_they_are_approved(site, engineer, approver):
    protecting(site, "A", 1e4)
    risky = protecting(site, "B", 9e6)
    protecting(site, "C", 1e4, current_interval_months=12)
    add_valve(site, "D", consequence=None, current_interval_months=12)
    plan, dates = plan_of(site, None), list(Standing.objects.order_by("pk").values_list("due"))
    assert (plan.budget, plan.shorter, plan.longer, plan.kept) == (3, 1, 1, 1)
    assert proposed(engineer, site, plan)["proposed"] == 2
    assert waiting() == {"B": 12, "C": 24}
    assert list(Standing.objects.order_by("pk").values_list("due")) == dates
    assert plan_of(site, None).changes == []

    proposal = standing_of(risky).proposal
    assert proposal.justification.endswith("From a budget of 3 tests a year, over 4 valves.")
    approve_interval(approver, proposal)
    assert (standing_of(risky).interval_months, standing_of(risky).review_state) == (12, "approved")
    assert verify() == []


def test_it_is_logged_as_a_single_proposal_is(site, engineer):
    in_bulk, singly = protecting(site, "A", 9e6), protecting(site, "B", 0)
    proposed(engineer, site, plan_of(site, 1.5))
    propose_interval(engineer, singly, 12, "By hand")
    entries = ChangeRecord.objects.filter(action="proposed")
    first, second = (entries.filter(valve=valve).get() for valve in (in_bulk, singly))
    assert (first.actor, first.object_type) == (second.actor, second.object_type)
    assert json.loads(first.after).keys() == json.loads(second.after).keys()


def test_a_second_budget_replaces_the_first_even_where_it_keeps_the_interval_in_force(site, engineer):
    protecting(site, "A", 1e6)
    protecting(site, "B", 9e6)
    proposed(engineer, site, plan_of(site, 8))
    proposed(engineer, site, plan_of(site, 1.5))
    assert waiting() == {"A": 24, "B": 12}
    assert ChangeRecord.objects.filter(action="superseded").count() == 2
    assert verify() == []


def test_a_valve_that_cannot_be_proposed_is_named_and_holds_up_no_other(site, engineer):
    protecting(site, "A", 1e6)
    propose_interval(member("colleague", site, Role.ENGINEER), protecting(site, "B", 1e6), 18)
    protecting(site, "C", 1e6, "runaway_reaction", consequence=1, valve_type="pilot", severity="severe")
    edited = protecting(site, "D", 1e6)
    plan = plan_of(site, 100)
    edit_valve(edited, severity="severe")
    outcome = proposed(engineer, site, plan)
    reasons = {refusal["tags"][0]: refusal["reason"] for refusal in outcome["refused"]}
    assert (outcome["proposed"], waiting()) == (1, {"A": 3, "B": 18})
    assert "colleague has already proposed" in reasons["B"]
    assert "intolerable" in reasons["C"]
    assert "has changed" in reasons["D"]


def test_a_valve_that_changes_between_its_checks_and_the_lock_is_not_proposed(site, engineer, monkeypatch):
    valve = protecting(site, "A", 1e6)
    changes = plan_of(site, 1).changes
    monkeypatch.setattr(proposing, "check_proposal", lambda *_: edit_valve(valve, consequence=1))
    outcome = propose_changes(engineer, site, changes, "Why", lambda *_: None)
    assert (outcome["proposed"], outcome["refused"][0]["tags"], waiting()) == (0, ["A"], {})


def test_a_request_is_refused_without_the_role_a_reason_or_the_plan_that_was_seen(site, engineer, technician):
    protecting(site, "A", 1e6)
    plan = plan_of(site, 1)
    with pytest.raises(PermissionDenied):
        request_proposals(technician, site, plan, "Why")
    with pytest.raises(ValidationError, match="justification"):
        request_proposals(engineer, site, plan, " ")
    with pytest.raises(Conflict):
        request_proposals(engineer, site, plan, "Why", plan_of(site, 2).fingerprint)
    with pytest.raises(ValidationError, match="already in force"):
        request_proposals(engineer, site, plan_of(site, 0.5), "Why")


def test_many_valves_take_few_queries_and_a_second_run_adds_nothing(site, engineer):
    add_group(site, "A", 80, [24])
    changes = plan_of(site, 1000).changes
    with CaptureQueriesContext(connection) as queries:
        propose_changes(engineer, site, changes, "Why", lambda *_: None)
    assert len(queries) < 40
    assert propose_changes(engineer, site, changes, "Why", lambda *_: None) == {"proposed": 80, "refused": []}
    assert Approval.objects.count() == 80
