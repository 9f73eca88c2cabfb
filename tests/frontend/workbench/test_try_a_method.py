import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.methods.workbench.inputs import Number
from analyses.methods.workbench.registry import METHODS
from tests.plant import add_test, add_valve, months_ago
from valves.jobs.running import run_waiting_jobs

HEADLINES = {
    "leak-cost": "A leak costs 41,015",
    "markov": "Up to 36 months meets it",
    "api581-update": "from 17.6 to 17.86 years",
    "personnel-risk": "least at 37 years",
    "partial-stroke": "may wait up to 3.24 years",
    "life-fit": "Weibull shape 2.44",
    "risk-matrix": "Score 70: high",
}


@pytest.mark.parametrize("method", METHODS)
def test_each_method_opens_on_its_example(pages, viewer, method):
    assert HEADLINES[method] in pages(viewer).get(f"/workbench/{method}/").text


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("end", ["low", "high"])
def test_each_method_draws_at_the_ends_of_its_ranges(pages, viewer, method, end):
    ends = {each.name: getattr(each, end) for each in METHODS[method].inputs if type(each) is Number}
    assert 'id="headline"' in pages(viewer).get(f"/workbench/{method}/", ends).text


def test_a_result_has_an_address_that_gives_a_colleague_the_same_result(pages, viewer, engineer):
    address = pages(viewer).post("/workbench/markov/", {"interval_months": 48, "test_error": ""}).url
    assert "At 48 months the average PFD is 0.0509, which misses" in pages(engineer).get(address).text


def test_a_wrong_figure_is_marked_and_kept(pages, viewer):
    page = pages(viewer).get("/workbench/markov/", {"test_error": "7"})
    assert page.context["form"].errors == {"test_error": ["This must be a number from 0 to 1, not 7.0."]}
    assert 'value="7"' in page.text
    assert 'id="headline"' not in page.text


def test_a_valve_fills_in_the_form_and_another_sites_does_not(site, other_site, pages, viewer):
    add_valve(site, current_interval_months=30)
    add_valve(other_site, "PSV-2")
    assert "At 30 months" in pages(viewer).get("/workbench/markov/", {"valve": " psv-1"}).text
    assert "has no valve tagged" in pages(viewer).get("/workbench/markov/", {"valve": "PSV-2"}).text


def test_pasted_life_data_is_fitted_or_refused_by_row(pages, viewer):
    def pasted(text):
        return pages(viewer).post("/workbench/life-fit/", {"observations": text}, follow=True).text

    assert "Not enough data" in pasted("age\tfailed\n5\tyes\n9\tno")
    assert "row 3: failed is" in pasted("age\tfailed\n5\tyes\n9\tmaybe")


@pytest.mark.parametrize(("last_row", "shown"), [("", "With 40 failures in 200"), ("x,1,1", "row 4: age is")])
def test_a_file_is_fitted_by_a_worker_and_keeps_its_address(pages, viewer, last_row, shown):
    file = SimpleUploadedFile("<i>wheels.csv", f"age,inspected,failed\n2,100,5\n6,100,35\n{last_row}".encode())
    address = pages(viewer).post("/workbench/life-fit/", {"file": file}).url
    assert "Waiting for a worker" in pages(viewer).get(address).text
    run_waiting_jobs()
    page = pages(viewer).get(address).text
    assert shown in page
    assert "<i>wheels" not in page


def test_a_long_paste_goes_to_a_worker(pages, viewer):
    long = "\n".join(str(age) for age in range(1, 2000))
    assert pages(viewer).post("/workbench/life-fit/", {"observations": long}).url.startswith("/workbench/life-data/")


def test_a_valves_tabs_work_however_little_is_known(site, pages, viewer):
    blank = dict.fromkeys(("set_pressure", "consequence", "installed"))
    relief, shutdown = add_valve(site, **blank), add_valve(site, "XV-1", kind="shutdown", **blank)
    run_waiting_jobs()
    assert "is not known to have a rupture disk" in pages(viewer).get(f"/valves/{relief.pk}/people/").text
    assert "At 12 months" in pages(viewer).get(f"/valves/{relief.pk}/trade-off/").text
    assert "A target PFD" in pages(viewer).get(f"/valves/{shutdown.pk}/strokes/").text


def test_the_stroke_tab_says_when_a_planned_stroke_was_not_logged(site, pages, viewer):
    rates = {"valve_failures_per_year": 0.025, "target_pfd": 0.02, "stroke_coverage": 0.7, "stroke_interval_days": 30}
    valve = add_valve(site, kind="shutdown", installed=months_ago(6), **rates)
    add_test(valve, 5, None, kind="partial_stroke", result="pass")
    run_waiting_jobs()
    assert "none has been logged" in pages(viewer).get(f"/valves/{valve.pk}/strokes/").text
