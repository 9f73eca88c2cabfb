import re

import pytest

from frontend.bench.labels import qr_image
from tests.analyses.planning.plans import current_plan, days_ahead, placed, stop_in, valve_due
from valves.access import Actor
from valves.services.sites import change_site

LISTS = ("/turnarounds/", "/turnarounds/unplaced/", "/turnarounds/valves/", "/workload/", "/what-if/", "/serials/")
MARKUP = "<b>x</b>"


@pytest.mark.parametrize("valve", [None, {"installed": None, "consequence": None}, {"consequence": None}, {}])
def test_every_page_opens_on_any_site_and_shows_text_as_text(pages, site, engineer, valve):
    if valve is not None:
        valve_due(site, MARKUP, 50, unit=MARKUP, serial=MARKUP, description=MARKUP, **valve)
    stop, client = stop_in(site, 100, name=MARKUP), pages(engineer)
    current_plan(site)
    own = [f"{stop.get_absolute_url()}{rest}" for rest in ("", "?view=wait", "?view=left-out", "edit/")]
    scoped = [f"/{name}/?turnaround={stop.pk}" for name in ("labels", "campaign", "what-if")]
    for path in (*LISTS, *own, *scoped, "/labels/", "/campaign/?q=x", "/workload/reminders/"):
        answer = client.get(path)
        assert (path, answer.status_code, MARKUP in answer.text) == (path, 200, False)
    for path in LISTS:
        assert client.get(f"{path}?export=xlsx").content.startswith(b"PK")


def test_a_valve_that_fits_no_window_is_offered_a_deferral_or_an_earlier_stop(pages, site, engineer):
    valve = valve_due(site, "A", 50)
    stop_in(site, 100, ends_on=days_ahead(110))
    current_plan(site)
    page = pages(engineer).get("/turnarounds/unplaced/").text
    assert f"/valves/{valve.pk}/defer/?deferred_to={days_ahead(110)}" in page
    assert f"/turnarounds/add/?unit=Crude&amp;starts_on={days_ahead(50)}" in page
    assert "Broadly acceptable" in page


def test_ticked_valves_are_pinned_and_released(pages, site, engineer):
    valve, early, late, client = valve_due(site, "A", 400), stop_in(site, 100), stop_in(site, 300), pages(engineer)
    current_plan(site)
    assert "Choose a turnaround." in client.post("/turnarounds/pin/", {"pick": valve.pk}, follow=True).text
    client.post("/turnarounds/pin/", {"pick": valve.pk, "to": early.pk})
    assert placed(site) == {"A": ("pinned", early)}
    client.post("/turnarounds/pin/", {"pick": valve.pk, "release": 1})
    assert placed(site) == {"A": ("planned", late)}


def test_a_what_if_names_the_policy_change_or_what_is_wrong_with_it(pages, site, viewer):
    valve_due(site, "A", 400)
    current_plan(site)
    client, asked = pages(viewer), "/what-if/?figure_1=grade_months.4.0&value_1="
    assert "24 → 12" in client.get(f"{asked}12").text
    assert "Use a number from 1 to 120" in client.get(f"{asked}soon").text


@pytest.mark.parametrize(("paper", "sheets"), [("a4", 1), ("us_letter", 2)])
def test_labels_are_laid_out_for_the_sites_paper(pages, site, viewer, paper, sheets):
    change_site(Actor.system(), site, paper_size=paper)
    for number in range(15):
        valve_due(site, f"V{number}", 50)
    page = pages(viewer).get("/labels/").text
    assert (page.count('class="label-sheet"'), "labels-letter" in page) == (sheets, paper == "us_letter")


def test_a_vents_label_gives_its_vacuum(pages, site, viewer):
    valve_due(site, "A", 50, set_pressure=None, vacuum_setting=5, vacuum_setting_unit="mbarg")
    assert re.search(r"Set .5 mbarg", pages(viewer).get("/labels/").text)


def test_a_label_holds_the_address_of_its_valves_log_page(pages, site, viewer, settings):
    settings.VALVEBOOK_BASE_URL = "https://valves.example.org"
    valve_due(site, "other", 50)
    valve = valve_due(site, "A", 50)
    (image,) = re.findall(r'src="(data:[^"]+)"', pages(viewer).get("/labels/?tag=A").text.replace("&#x27;", "'"))
    assert image == qr_image(f"https://valves.example.org/valves/{valve.pk}/log/")
