from tests.analyses.planning.plans import current_plan, days_ahead, valve_due


def test_a_turnaround_is_added_planned_pinned_and_cancelled(api, site, engineer):
    client, late = api(engineer), valve_due(site, "late", 50)
    valve_due(site, "A", 200)
    current_plan(site)
    stop = client.post("/api/v1/turnarounds/", {"name": "Spring", "unit": "crude", "starts_on": days_ahead(100)}).json()
    url = f"/api/v1/turnarounds/{stop['id']}/"
    assert (stop["unit"], stop["ends_on"]) == ("Crude", str(days_ahead(100)))

    def plan(query=""):
        return client.get(f"/api/v1/plan/?{query}").json()["results"]

    waiting, planned = plan()
    assert (planned["tag"], planned["turnaround"], planned["days_early"]) == ("A", stop["id"], 100)
    assert (waiting["placing"], waiting["window"], waiting["waits_for"]) == ("no_window", None, stop["id"])
    assert waiting["pfd_avg"] > 0
    assert plan("placing=no_window") == [waiting]
    assert client.post(f"{url}pin/", {"valves": [late.pk]}).status_code == 400
    assert client.post(f"{url}pin/", {"valves": [late.pk], "reason": "No stop."}).status_code == 204
    assert [row["placing"] for row in plan(f"turnaround={stop['id']}")] == ["late", "planned"]
    client.post(f"{url}release/", {"valves": [late.pk]})
    assert plan() == [waiting, planned]
    assert client.get(f"{url}work-list/?file_format=pdf").content.startswith(b"%PDF")
    assert client.patch(url, {"cancelled": True, "version": 7}).status_code == 409
    assert client.patch(url, {"cancelled": True, "unit": None}).json()["unit"] is None
    assert [row["turnaround"] for row in plan()] == [None, None]


def test_dates_workload_and_serials_are_listed(api, site, viewer):
    client = api(viewer)
    valve_due(site, "A", 200, serial="S1")
    current_plan(site)

    def only(path):
        (row,) = client.get(f"/api/v1/{path}").json()["results"]
        return row

    assert only(f"plan/dates/?window={days_ahead(201)}&window={days_ahead(200)}")["window"] == str(days_ahead(200))
    assert sum(only("workload/")["tests"].values()) == 2
    assert sum(only("workload/?repeats=false")["tests"].values()) == 1
    assert only("serials/?whereabouts=fitted")["fitted_at"]["tag"] == "A"


def test_a_read_only_token_may_try_a_what_if_on_a_filter(api, site, viewer):
    valve_due(site, "A", 200)
    valve_due(site, "B", 200, consequence=2)
    current_plan(site)
    trial = {"filter": {"consequence": [4], "rated": True}, "interval_months": 12, "figures": {"test_cost": 50}}
    found = api(viewer, read_only=True).post("/api/v1/what-if/", trial).json()
    assert (found["valves"], found["trial"]["test_cost_per_year"]) == (1, 50)
    assert found["fixed_24_months"]["test_cost_per_year"] == 500


def test_what_is_not_understood_is_refused_by_name(api, site, other_site, engineer):
    client = api(engineer)
    for query, name in (("placing=soon", "placing"), ("colour=red", "colour"), (f"site={other_site.pk}", "site")):
        answer = client.get(f"/api/v1/plan/?{query}")
        assert (answer.status_code, name in answer.text) == (400, True)
    for path, body, name in (
        ("what-if", {"filter": {"colour": "red"}}, "colour"),
        ("what-if", {"filter": {"state": "late"}}, "state"),
        ("what-if", {"figures": {"shape": []}}, "shape"),
        ("turnarounds", {"name": "A", "starts_on": "2030-01-01", "unit": "Coker"}, "Coker"),
        ("turnarounds", {"name": "A", "starts_on": "9999-12-31"}, "starts_on"),
    ):
        answer = client.post(f"/api/v1/{path}/", body)
        assert (answer.status_code, name in answer.text) == (400, True)
