"""Each step's saving is checked by taking the step."""

import pytest

from analyses.intervals.review.approvals import approve_interval, propose_interval
from analyses.intervals.review.policy_changes import adopt_policy
from analyses.risk.savings import savings_of
from analyses.studies.site_rates import propose_site_rate
from tests.analyses.risk.plants import protecting, selected
from tests.analyses.studies.histories import add_group
from tests.plant import add_valve
from valves.access import Actor
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valve

FIRE = [{"name": "V-1", "demand_cases": [{"case": "fire"}]}]


def savings(site):
    return savings_of(selected(site).figures)


def step(site, kind):
    return next((step for step in savings(site).steps if step.kind == kind), None)


def test_the_limits_account_for_every_test(site):
    protecting(site, "A", 1e4)
    protecting(site, "B", 1e4, max_interval_months=12)
    add_valve(site, "C", consequence=None, current_interval_months=6)
    found = savings(site)
    assert [(share.limit, share.tests_per_year) for share in found.limits] == [
        ("incomplete", 2), ("valve_maximum", 1), ("grade", 0.5),
    ]  # fmt: skip
    assert (found.tests_recommended_per_year, found.limits[1].tests_added_per_year) == (3.5, 0.5)


def test_approving_frees_what_it_says_and_an_approvers_own_choice_is_left_alone(site, engineer, approver):
    short, chosen = (protecting(site, tag, 1e4, current_interval_months=6) for tag in "AB")
    protecting(site, "C", 1e4, current_interval_months=48)
    approve_interval(approver, propose_interval(engineer, chosen, 6))
    before = savings(site)
    assert [(step.examples[0].tag, step.tests_freed_per_year) for step in before.steps] == [("A", 1.5), ("C", -0.25)]
    approve_interval(approver, propose_interval(engineer, short))
    assert savings(site).tests_today_per_year == before.tests_today_per_year - 1.5


def test_a_milder_demand_case_frees_what_it_says(site):
    valve = protecting(site, "A", 0, equipment=[], consequence=2)
    protecting(site, "B", 5e6, "blocked_outlet", consequence=2)
    before, promised = savings(site), step(site, "demand_cases")
    save_valve(Actor.system(), site, ValveDraft({}, valve.pk, FIRE))
    freed = before.tests_recommended_per_year - savings(site).tests_recommended_per_year
    assert (promised.valves, promised.tests_freed_per_year) == (1, pytest.approx(freed))
    assert freed > 0
    assert step(site, "demand_cases") is None


def test_a_site_rate_frees_what_it_says_and_needs_enough_evidence(site, engineer, approver):
    add_group(site, "A", 30, [48] * 4, scale=500, consequence=3)
    add_group(site, "B", 5, [48] * 4, scale=500, consequence=3, severity="severe")
    before, promised = savings(site), step(site, "site_rate")
    assert [(each.severity, each.valves) for each in before.steps if each.kind == "site_rate"] == [("moderate", 30)]
    version = propose_site_rate(engineer, site, lambda *_: None, "conventional", "moderate", "Our own tests", 0.7)
    savings(site)
    adopt_policy(approver, version)
    freed = before.tests_recommended_per_year - savings(site).tests_recommended_per_year
    assert promised.tests_freed_per_year == pytest.approx(freed)
    assert freed > 0
    assert step(site, "site_rate") is None
