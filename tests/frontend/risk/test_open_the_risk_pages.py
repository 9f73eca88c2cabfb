import csv
import io

import pytest

from analyses.models import Approval
from analyses.risk import keeping
from tests.analyses.risk.plants import protecting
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


def test_a_proposal_keeps_to_the_filter_and_needs_its_justification(plant, engineer, pages):
    client, path = pages(engineer), "/what-if/budget/propose/?budget=2000&measure=money&unit=Vacuum"
    assert "Justification: This field is required" in words_of(client.post(path, follow=True))
    client.post(path, {"justification": "To move tests to the risk"})
    run_waiting_jobs()
    assert list(Approval.objects.values_list("valve__tag", "interval_months")) == [("B", 6)]
