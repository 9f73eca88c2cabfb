import datetime

import pytest

from analyses.methods.fleet import Policy, assess, explain
from analyses.methods.fleet.due import Approved, in_force, last_deferrable_day
from analyses.methods.fleet.lawful import longest_months
from analyses.methods.fleet.policy_document import PolicyError, amended, differences, from_document, to_document
from tests.snapshots import at, event, policy, popped, result, valve

PIPELINE, AMMONIA = {"statutory_rule": "us_gas_pipeline"}, {"statutory_rule": "ammonia_refrigeration"}
SHUTDOWN = {"kind": "shutdown", "valve_failures_per_year": 0.001, "solenoid_failures_per_year": 0, "target_pfd": 0.01}
OWN_RULE = {"key": "scheme", "name": "Our scheme", "source": "WSE 12", "months": 9}


def due_if_approved(found, months=60):
    force = in_force(found, Approved(months, found["triggers"]), Policy())
    return force.due.isoformat(), force.basis


@pytest.mark.parametrize(
    ("tested", "due", "basis"),
    [
        ("2025-01-01", "2026-04-01", "valve_maximum"),
        ("2025-09-30", "2026-12-30", "valve_maximum"),
        ("2025-10-01", "2026-12-31", "statutory_rule"),
        ("2025-11-14", "2026-12-31", "statutory_rule"),
        ("2025-12-31", "2026-12-31", "statutory_rule"),
    ],
)
@pytest.mark.parametrize("kind", ["relief", "shutdown"])
def test_a_pipeline_valve_never_skips_a_calendar_year(kind, tested, due, basis):
    if kind == "relief":
        found = result(popped(0, date=tested), **PIPELINE)
    else:
        found = result({"date": tested, "kind": "full_stroke", "result": "pass"}, **PIPELINE, **SHUTDOWN)
    assert (found["recommended_months"], found["limited_by"], found["recommended_due"]) == (15, "valve_maximum", due)
    assert due_if_approved(found) == (due, basis)
    assert last_deferrable_day(found).isoformat() == due


def test_the_law_counts_from_the_test_and_not_from_return_to_service():
    shelved = popped(0, date="2025-12-20", returned_on="2026-02-01")
    on_return = policy(clock_starts_on_return=True)
    assert result(shelved, policy=on_return, **PIPELINE)["recommended_due"] == "2026-12-31"
    assert result(shelved, policy=on_return, statutory_rule="nbic_boiler")["recommended_due"] == "2026-12-20"


@pytest.mark.parametrize(
    ("rule", "own", "months"),
    [("nbic_boiler", None, 12), ("uk_steam_boiler", 13, 13), ("uk_steam_boiler", 15, 14), ("uk_steam_plant", None, 26)],
)
def test_a_rule_joins_the_valves_own_maximum(rule, own, months):
    assert result(statutory_rule=rule, max_interval_months=own)["limits"]["valve_maximum"] == months


@pytest.mark.parametrize(
    ("events", "replace_by"),
    [
        ([], 60),
        ([popped(50, overhauled=True)], 60),
        ([popped(50, None, from_register=True)], 60),
        ([event(50, "process_change")], 60),
        ([event(50, "overhaul")], 110),
        ([event(40, "overhaul"), event(50, "design_change"), popped(100)], 110),
    ],
)
def test_only_a_replacement_resets_the_ammonia_rule(events, replace_by):
    found = result(*events, **AMMONIA)
    assert found["replace_by"] == at(replace_by)
    assert due_if_approved(found) == (at(replace_by), "replacement")
    assert last_deferrable_day(found).isoformat() == at(replace_by)


@pytest.mark.parametrize(("tested", "due", "flagged"), [(23, 59, False), (24, 60, True), (70, 60, True)])
def test_a_valve_is_flagged_once_its_replacement_comes_no_later_than_its_test(tested, due, flagged):
    found = result(popped(tested), **AMMONIA)
    assert (found["recommended_due"], "replace_first" in found["flags"]) == (at(due), flagged)


@pytest.mark.parametrize("fields", [{}, SHUTDOWN])
def test_a_replacement_with_no_installation_date_counts_from_an_assumed_one(fields):
    test = {"date": at(50), "kind": "full_stroke", "result": "pass"} if fields else popped(50)
    found = result(test, installed=None, **AMMONIA, **fields)
    assert (found["replace_by"], "replacement_start" in found["assumptions"]) == (at(50 - 24 + 60), True)


def test_a_rule_binds_an_incomplete_valve_and_a_registers_own_date():
    found = result(consequence=None, next_due=at(90), **AMMONIA)
    assert in_force(found, None, Policy()).due == datetime.date.fromisoformat(at(60))


@pytest.mark.parametrize("fields", [{}, SHUTDOWN])
def test_an_unknown_rule_gives_the_shortest_interval(fields):
    found = result(statutory_rule="withdrawn", **fields)
    assert (due_if_approved(found)[0], "unknown_rule" in found["flags"]) == (at(3), True)


def test_a_site_may_have_a_rule_of_its_own():
    ours = policy(statutory_rules=[OWN_RULE])
    assert result(statutory_rule="scheme", policy=ours)["recommended_months"] == 9
    assert from_document(to_document(ours)) == ours
    added = ("Statutory rule: Our scheme", None, "Our scheme (WSE 12): a test at least every 9 months")
    assert added in differences(Policy(), ours)


@pytest.mark.parametrize(
    ("rules", "problem"),
    [
        ([OWN_RULE | {"months": 0}], "months must be a whole number from 1 to 600"),
        ([OWN_RULE | {"months": None}], "months must be given"),
        ([OWN_RULE | {"key": "Our scheme"}], "key must be"),
        ([OWN_RULE | {"source": " "}], "source must be"),
        ([OWN_RULE | {"name": "a\0b"}], "name must be"),
        ([OWN_RULE, OWN_RULE], "listed twice"),
        ([{"key": "scheme"}], "Give a list of rules"),
        ({}, "Give a list of rules"),
    ],
)
def test_a_wrong_rule_is_refused_by_its_field(rules, problem):
    with pytest.raises(PolicyError, match=problem):
        amended(Policy(), {"statutory_rules": rules})


def test_the_working_gives_the_source_and_says_to_check_the_law():
    told = explain(valve(popped(0, date="2025-11-14"), **PIPELINE))
    steps = {step.title: step for step in told.steps}
    assert told.headline.endswith("statutory maximum; but the law needs it tested by 2026-12-31.")
    assert "49 CFR 192.739" in steps["Its statutory rule"].rule[0]
    assert "check its own law" in steps["Its statutory rule"].rule[1]
    assert steps["The recommendation"].conclusion[-1].endswith("each calendar year, so it is due on 2026-12-31.")


def test_the_longest_lawful_run_allows_for_every_term():
    november = popped(0, date="2025-11-14")
    fleet = [valve(november, **PIPELINE), valve(popped(50), **AMMONIA), valve(max_interval_months=20), valve()]
    assert longest_months(fleet, Policy()).tolist() == pytest.approx([13, 10, 20, float("nan")], nan_ok=True)


def test_a_valve_with_no_rule_gains_no_key_beside_one_that_has():
    assert assess([valve(), valve(**PIPELINE)])[0] == result()
