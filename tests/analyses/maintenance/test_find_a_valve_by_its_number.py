import pytest

from tests.analyses.maintenance.exports import DONE, valve_due
from tests.plant import edit_valve


@pytest.mark.parametrize("query", ["external_id=00001001", "external_id=1001", "plan_id=pm-7", "q=0001001", "q=PM-7"])
def test_a_list_is_filtered_by_a_number_whatever_its_leading_zeros(site, api, viewer, query):
    valve_due(site, "A", "01001", plan_id="PM-7")
    valve_due(site, "B", "91001", plan_id="PM-70")
    resources = ["valves"] if query.startswith("q=") else ["valves", "events"]
    for resource in resources:
        assert [row["tag"] for row in api(viewer).get(f"/api/v1/{resource}/?{query}").json()["results"]] == ["A"]


def test_an_event_names_its_valve_by_a_number_that_only_one_valve_has(site, other_site, api, technician):
    edit_valve(valve_due(site, "OLD", 1), status="retired")
    valve_due(site, "A", 1, plan_id="7")
    second = valve_due(site, "B", 2, plan_id="7")
    valve_due(other_site, "ELSEWHERE", 3)

    def post(**names):
        return api(technician).post("/api/v1/events/", {"date": DONE, "as_found_pressure": 10, **names}).json()

    assert post(external_id="000001")["tag"] == "A"
    assert post(plan_id="007", external_id=2)["tag"] == "B"
    assert "A, B" in post(plan_id="7")["plan_id"][0]
    assert post(external_id="3") == {"external_id": ["No valve has this number."]}
    assert list(post(external_id="1", valve=second.pk)) == ["external_id"]
    assert list(post()) == ["valve"]
