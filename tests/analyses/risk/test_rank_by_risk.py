import math
from dataclasses import fields

import numpy as np
import pytest

from analyses.risk import keeping
from analyses.risk.figures import Figures
from analyses.risk.models import StoredFigures
from analyses.risk.ranking import Ranking
from analyses.risk.working_out import work_out
from tests.analyses.risk.plants import LEAK, protecting, selected
from tests.plant import add_test, add_valve, edit_valve, months_ago
from valves.jobs.models import Job
from valves.jobs.running import run_waiting_jobs


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(keeping, "MOST_VALVES_ON_THE_SPOT", 1)


def test_valves_are_ranked_by_their_loss_at_the_interval_in_force(site):
    protecting(site, "A", 1e6)
    protecting(site, "B", 9e6)
    protecting(site, "C", 1e6, current_interval_months=48)
    ranking = Ranking(selected(site))
    first, second, third = ranking.rows
    stuck = -math.expm1(-((2 / 23.9) ** 1.8))
    assert [first.tag, second.tag, third.tag] == ["B", "C", "A"]
    assert first.expected_loss_per_year == pytest.approx(stuck * 0.004 * 0.1 * 9e6)
    assert (first.driver, first.assumptions) == ("Fire on V-B, at a loss of 9,000,000", [])
    assert second.cumulative_share == pytest.approx(first.share + second.share)
    assert (ranking.valves_with_most_of_the_loss, ranking.leaking_per_year, third.leaking_per_year) == (2, None, None)


def test_a_leak_is_shown_apart_and_drives_a_valve_that_loses_more_by_it(site):
    protecting(site, "A", 1e6, **LEAK, margin_per_day=1e5, shutdown_days=2, repair_cost=900, environmental_cost=0)
    (row,) = Ranking(selected(site)).rows
    assert row.expected_loss_per_year == pytest.approx(row.failing_to_open_per_year + row.leaking_per_year)
    assert (row.driver, row.assumptions) == ("Production lost to a leak", ["mild_leak_tolerated"])


def test_either_part_can_be_ranked_alone_with_its_own_driver(site):
    protecting(site, "A", 1e4, **LEAK)
    protecting(site, "B", 1e6)
    assert [row.tag for row in Ranking(selected(site)).rows] == ["A", "B"]
    by_opening = Ranking(selected(site), "failing_to_open").rows
    assert [(row.tag, row.driver[:4], round(row.share, 2)) for row in by_opening] == [
        ("B", "Fire", 0.99),
        ("A", "Fire", 0.01),
    ]
    assert [(row.tag, row.driver) for row in Ranking(selected(site), "leaking").rows] == [("A", "Fluid lost in a leak")]


def test_the_driver_is_the_costliest_item_with_what_it_assumes(site):
    known = {"name": "V-1", "loss": 1000, "demand_cases": [{"case": "runaway_reaction", "overpressure_ratio": 4}]}
    valve = protecting(site, "A", 0, equipment=[known, {"name": "V-2"}], installed=months_ago(40))
    add_test(valve, 2, as_found=14)
    (row,) = Ranking(selected(site)).rows
    assert row.driver == "Blocked outlet on V-2, at a loss of 100,000; a failed test has shortened its life"
    assert row.assumptions == ["demand_cases", "overpressure", "loss"]


def test_each_valve_that_is_not_ranked_is_counted_with_its_reason(site):
    protecting(site, "A", 1e6)
    add_valve(site, "B", consequence=None)
    add_valve(site, "C", kind="shutdown")
    add_valve(site, "D", status="out_of_service")
    add_valve(site, "E", status="retired")
    ranking = Ranking(selected(site))
    assert (ranking.ranked, ranking.not_ranked) == (1, (1, 1, 1, 0))


def test_an_empty_site_has_an_empty_ranking(site):
    ranking = Ranking(selected(site))
    assert (list(ranking.rows), ranking.expected_loss_per_year, ranking.valves_with_most_of_the_loss) == ([], 0, 0)


def test_figures_survive_being_stored(site):
    protecting(site, "Ü <b>", 1e6, **LEAK)
    add_valve(site, "C", kind="shutdown")
    run_waiting_jobs()
    figures = work_out(site)
    again = Figures.unpacked(figures.packed())
    for field in fields(Figures):
        np.testing.assert_array_equal(getattr(again, field.name), getattr(figures, field.name), strict=True)


def test_a_worker_prepares_a_large_site_and_the_earlier_figures_serve_meanwhile(site, viewer, api, large):
    valve, client = protecting(site, "A", 1e6), api(viewer)
    protecting(site, "B", 9e6)
    run_waiting_jobs()
    assert [client.get("/api/v1/risk/").status_code for _ in range(2)] == [202, 202]
    run_waiting_jobs()
    before = client.get("/api/v1/risk/")
    assert (before.json()["ranked"], before.get("Valvebook-Updating-Job")) == (2, None)

    edit_valve(valve, status="out_of_service")
    protecting(site, "C", 1e6)
    run_waiting_jobs()
    meanwhile = client.get("/api/v1/risk/")
    assert meanwhile.json()["not_ranked"] | {"ranked": meanwhile.json()["ranked"]} == {
        "ranked": 1, "incomplete": 0, "shutdown_valves": 0, "out_of_service": 1, "not_yet_assessed": 1,
    }  # fmt: skip
    assert Job.objects.get(pk=meanwhile["Valvebook-Updating-Job"]).status == "queued"
    run_waiting_jobs()
    assert [row["tag"] for row in client.get("/api/v1/risk/ranking/").json()["results"]] == ["B", "C"]
    assert (Job.objects.filter(kind="risk_figures").count(), StoredFigures.objects.count()) == (2, 1)


def test_stored_figures_may_be_lost_even_while_their_job_waits(site, viewer, api, large):
    protecting(site, "A", 1e6)
    protecting(site, "B", 9e6)
    run_waiting_jobs()
    client = api(viewer)
    client.get("/api/v1/risk/")
    StoredFigures.objects.all().delete()
    run_waiting_jobs()
    assert client.get("/api/v1/risk/").status_code == 202
    run_waiting_jobs()
    assert client.get("/api/v1/risk/").json()["ranked"] == 2
    assert not Job.objects.filter(status="failed").exists()


def test_the_api_filters_and_pages_and_names_a_mistake(site, viewer, api):
    for number in range(1, 4):
        protecting(site, f"A{number}", number * 1e6, unit="Crude")
    protecting(site, "B", 9e6, unit="Vacuum")
    run_waiting_jobs()
    client = api(viewer)
    found = client.get("/api/v1/risk/ranking/", {"filter": "unit=Crude", "page_size": 2, "page": 2}).json()
    assert (found["count"], [(row["rank"], row["tag"]) for row in found["results"]]) == (3, [(3, "A1")])
    for query, named in (
        ({"unit": "Crude"}, "unit"),
        ({"filter": "units=Crude"}, "filter"),
        ({"tests_per_year": "nan"}, "tests_per_year"),
        ({"tests_per_year": 1, "money_per_year": 1}, "money_per_year"),
    ):
        refused = client.get("/api/v1/budget/", query)
        assert (refused.status_code, list(refused.json())) == (400, [named])
