import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods.checking import validated
from analyses.methods.fleet import Policy, assess, evaluate, explain
from analyses.methods.fleet.due import in_force
from analyses.methods.fleet.policy import DEMAND_CASES, METHODS, SEVERITIES, VALVE_TYPES
from analyses.methods.fleet.records import Evaluation, PartsInUse, ReliefResult, Result
from analyses.methods.fleet.relief.inputs import EVENT_KINDS
from analyses.methods.months import months_after
from tests.snapshots import at

pick = st.sampled_from
events = st.fixed_dictionaries(
    {"date": st.integers(0, 300).map(at), "kind": pick(["test"] * 6 + list(EVENT_KINDS)), "target_barg": st.just(10.0)},
    optional={
        "method": pick(METHODS),
        "as_found_barg": pick([10.0, 10.0, 10.2, 8.0, 11.5, 14.0]),
        "result": pick(["pass", "fail"]),
        **dict.fromkeys(("leaked", "concern", "overhauled"), st.booleans()),
    },
)
cases = st.fixed_dictionaries({"case": pick(DEMAND_CASES)}, optional={"overpressure_ratio": st.floats(0.5, 5)})
valves = st.fixed_dictionaries(
    {
        "set_pressure_barg": st.just(10.0),
        "consequence": st.integers(1, 5),
        "events": st.lists(events, max_size=10, unique_by=lambda event: (event["date"], event["kind"])),
        "equipment": st.lists(st.fixed_dictionaries({"demand_cases": st.lists(cases, max_size=4)}), max_size=3),
    },
    optional={
        "installed": st.just(at(0)),
        "valve_type": pick(VALVE_TYPES),
        "severity": pick(SEVERITIES),
        "clean_service": st.booleans(),
        "sil": st.integers(0, 4),
        "current_interval_months": st.integers(1, 200),
        "max_interval_months": st.integers(1, 130),
        "test_cost": st.floats(0, 1e6),
    },
)
events_using_parts = st.fixed_dictionaries(
    {},
    optional={
        **dict.fromkeys(("awaits_sign_off", "reseated", "not_protecting", "restored"), st.booleans()),
        **dict.fromkeys(("as_found_vacuum_barg", "as_left_vacuum_barg", "target_vacuum_barg"), pick([0.005, 0.007])),
    },
)
parts = st.fixed_dictionaries(
    {},
    optional={
        "statutory_rule": pick(["us_gas_pipeline", "ammonia_refrigeration", "unknown"]),
        "vacuum_setting_barg": st.just(0.005),
        "area_share": st.floats(0.01, 1),
        **dict.fromkeys(("capacity_kg_per_hour", "inlet_size_inches", "fluid_cost_per_kg"), st.floats(0.5, 100)),
    },
)


@st.composite
def valves_using_parts(draw):
    valve = draw(valves) | draw(parts)
    valve["events"] = [event | draw(events_using_parts) for event in valve["events"]]
    valve["equipment"] = [item | draw(pick([{}, {"loss": 0}, {"loss": 1e8}])) for item in valve["equipment"]]
    return valve


@given(valves, st.data())
def test_the_order_of_rows_does_not_matter(valve, data):
    def shuffled(rows):
        return data.draw(st.permutations(rows))

    equipment = shuffled([{"demand_cases": shuffled(item["demand_cases"])} for item in valve["equipment"]])
    assert assess([valve | {"events": shuffled(valve["events"]), "equipment": equipment}]) == assess([valve])


@given(st.lists(valves | valves_using_parts(), min_size=2, max_size=5))
def test_the_other_valves_in_the_fleet_do_not_matter(fleet):
    for together, valve in zip(assess(fleet), fleet, strict=True):
        (alone,) = assess([valve])
        assert together == {
            key: pytest.approx(value, rel=1e-12) if type(value) is float else value for key, value in alone.items()
        }


@given(valves)
def test_an_interval_never_exceeds_any_of_its_limits(valve):
    (found,) = assess([valve | {"installed": at(0)}])
    months = found["recommended_months"]
    assert months == min(limit for limit in found["limits"].values() if limit) == found["limits"][found["limited_by"]]
    assert months <= min(valve.get("max_interval_months", 120), 120 if valve.get("clean_service") else 60)
    assert months <= Policy().grade_months[str(valve["consequence"])][str(found["grade"])]
    if "pfd_unmet" not in found["flags"]:
        assert found["pofod"] <= 0.25
        assert found["pfd_avg"] <= 0.04 or valve["consequence"] > 3
    assert found["risk_region"] != "intolerable" or (months <= 3 and "intolerable" in found["flags"])
    start, as_new, due = (
        datetime.date.fromisoformat(found[key]) for key in ("clock_start", "as_new", "recommended_due")
    )
    assert due <= min(months_after(start, months), months_after(as_new, 120))
    unapproved = in_force(found, None, Policy())
    assert unapproved.due <= months_after(start, valve.get("current_interval_months", 12))


@given(valves)
def test_the_explanation_always_tells_of_the_stored_result(valve):
    (found,), told = assess([valve]), explain(valve)
    if found["complete"]:
        assert told.headline.startswith(f"{found['recommended_months']} month")
        assert [limit.months for limit in told.limits] == list(found["limits"].values())
        assert found["recommended_due"] in told.steps[-2].conclusion[-1]
        assert all(len(row) == len(step.headers) for step in told.steps for row in step.rows)
    else:
        assert told.steps == []


@pytest.mark.filterwarnings("ignore:.*`ReadOnly` qualifier")
@given(valves, pick([1, 2]), st.booleans())
def test_results_have_the_keys_and_values_that_their_types_say(valve, version, rated):
    if not rated:
        del valve["consequence"]
    (found,) = assess([valve], version=version)
    validated(ReliefResult if found["complete"] else Result, found)
    validated(Evaluation, evaluate([valve], 30, version=version)[0])
    assert set(found) == set(Result.__annotations__) - (Result if version == 1 else PartsInUse).__optional_keys__


@pytest.mark.filterwarnings("ignore:.*`ReadOnly` qualifier")
@given(valves_using_parts(), pick([None, 500]))
def test_a_valve_that_uses_every_part_has_a_valid_result_and_is_explained(valve, target):
    policy = Policy(risk_target_per_year=target)
    (found,), told = assess([valve], policy), explain(valve, policy)
    validated(ReliefResult if found["complete"] else Result, found)
    assert all(len(row) == len(step.headers) for step in told.steps for row in step.rows)
    if found["complete"]:
        (recommendation,) = (step for step in told.steps if step.title == "The recommendation")
        assert found["recommended_due"] in recommendation.conclusion[-1]
        assert found["recommended_due"] <= (found.get("statutory_due") or "9999")
