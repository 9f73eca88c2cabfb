import csv
import io

import pytest

from analyses.models import Approval
from analyses.risk import keeping
from tests.analyses.risk.plants import LEAK, protecting
from tests.plant import add_valve
from valves.jobs.running import run_waiting_jobs

PAGES = ["/risk/", "/risk/test-less/", "/what-if/budget/"]


@pytest.fixture
def plant(site):
    protecting(site, "=<i>A", 9e6, unit="Crude")
    protecting(site, "B", 1e6, unit="Vacuum", current_interval_months=12)
    add_valve(site, "C", consequence=None)
    run_waiting_jobs()


def words_of(response):
    return " ".join(response.content.decode().split())


@pytest.mark.parametrize("path", PAGES)
def test_an_empty_site_is_told_what_to_do_next(site, viewer, pages, path):
    assert "empty" in words_of(pages(viewer).get(path)).split("<main")[1]


@pytest.mark.parametrize("path", PAGES)
def test_a_large_site_shows_progress_and_then_its_figures(plant, viewer, pages, path, monkeypatch):
    monkeypatch.setattr(keeping, "MOST_VALVES_ON_THE_SPOT", 1)
    client = pages(viewer)
    assert "Waiting for a worker" in words_of(client.get(path))
    run_waiting_jobs()
    shown = words_of(client.get(path))
    assert 'id="headline"' in shown
    assert "<i>" not in shown


def test_the_ranking_says_what_it_leaves_out_and_exports_what_is_filtered(plant, viewer, pages):
    client = pages(viewer)
    assert "1 valve is not ranked" in words_of(client.get("/risk/"))
    exported = client.get("/risk/", {"unit": "Crude", "export": "csv"}).content.decode("utf-8-sig")
    assert [(row["rank"], row["tag"]) for row in csv.DictReader(io.StringIO(exported))] == [("1", "'=<i>A")]


def test_too_small_a_budget_and_a_bad_one_are_explained(plant, viewer, pages):
    client = pages(viewer)
    assert "exceed this budget by 0.5 tests" in words_of(client.get("/what-if/budget/", {"budget": 1.5}))
    assert list(client.get("/what-if/budget/", {"budget": "nan"}).context["form"].errors) == ["budget"]
    assert "No valve in service matches" in words_of(client.get("/what-if/budget/", {"consequence": "9"}))


def test_an_unknown_loss_is_not_shown_as_none(site, viewer, pages):
    add_valve(site, "C", consequence=None)
    run_waiting_jobs()
    shown = words_of(pages(viewer).get("/what-if/budget/"))
    assert "None of these valves has a loss to weigh" in shown
    assert "expected loss" not in shown.lower()


def test_a_budget_that_cannot_all_be_used_says_so(plant, viewer, pages):
    client = pages(viewer)
    assert "is not spent" not in words_of(client.get("/what-if/budget/", {"budget": 9}))
    page = client.get("/what-if/budget/", {"budget": 1000})
    assert "is not spent" in words_of(page)
    assert [row.name for row in page.context["alternatives"]] == ["Today", "The least allowed", "This budget"]


def test_a_budget_that_moves_tests_from_danger_to_leaks_says_so(site, viewer, pages):
    protecting(site, "DANGER", 1e6, current_interval_months=12)
    protecting(site, "LEAKS", 0, **LEAK)
    run_waiting_jobs()
    page = pages(viewer).get("/what-if/budget/")
    plan = page.context["plan"]
    assert plan.allocated.expected_loss_per_year < plan.today.expected_loss_per_year
    assert plan.failing_to_open_allocated == pytest.approx(2**1.8 * plan.failing_to_open_today, rel=0.01)
    assert "The part from failing to open would rise to" in words_of(page)


def test_a_proposal_keeps_to_the_filter_and_needs_its_justification(plant, engineer, pages):
    client, path = pages(engineer), "/what-if/budget/propose/?budget=2000&measure=money&unit=Vacuum"
    assert "Justification: This field is required" in words_of(client.post(path, follow=True))
    client.post(path, {"justification": "To move tests to the risk"})
    run_waiting_jobs()
    assert list(Approval.objects.values_list("valve__tag", "interval_months")) == [("B", 6)]
