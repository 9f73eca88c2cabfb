import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.plant import add_test, add_valve, months_ago
from tests.valves.importing.helpers import xlsx
from valves import files
from valves.access import Actor
from valves.integrity import check_files, check_record
from valves.services.sign_off import waiting_tests
from valves.services.sites import change_site


def folded(page):
    """The summaries of the parts that start closed."""
    return " ".join(re.findall(r"(?s)<details(?![^>]*open)[^>]*>\s*<summary[^>]*>(.*?)</summary>", page.text))


def test_parts_that_are_not_in_use_are_folded_away(site, pages, engineer):
    valve, browser = add_valve(site, external_id="7", size="1.5F2"), pages(engineer)
    closed = folded(browser.get(f"/valves/{valve.pk}/edit/"))
    assert [title in closed for title in ("Cost of a leak", "Orifice and", "SAP or Maximo")] == [True, True, False]
    assert "Cost of a leak" not in browser.get(f"/valves/{valve.pk}/details/").text
    assert "Workshop record" in folded(browser.get("/log/"))


def test_save_and_next_carries_the_gauge_over_in_plain_sight(site, pages, technician):
    add_valve(site)
    typed = {"tag": "PSV-1", "date": months_ago(1), "kind": "test", "method": "bench", "as_found_pressure": 10}
    page = pages(technician).post(
        "/log/", typed | {"gauge": "G1", "gauge_calibration_due": months_ago(2), "next": ""}, follow=True
    )
    assert "calibration had lapsed" in page.text
    assert 'value="G1"' in page.text
    assert "Workshop record" not in folded(page)


def test_a_rule_is_given_to_many_valves_and_taken_off_them(site, pages, engineer):
    add_valve(site, "A"), add_valve(site, "B")
    for chosen, stored in (("nbic_boiler", "nbic_boiler"), ("(none)", "")):
        assert pages(engineer).post("/valves/edit/", {"expected": 2, "statutory_rule": chosen}).status_code == 302
        assert list(site.valves.values_list("statutory_rule", flat=True)) == [stored] * 2


def test_a_campaign_takes_the_workshops_columns_and_waits_to_be_signed(site, pages, technician):
    add_valve(site)
    change_site(Actor.system(), site, second_sign_off=True)
    row = {"0-tag": "PSV-1", "0-as_found_pressure": "10", "0-seat_leak_bubbles_per_minute": "21"}
    pages(technician).post("/campaign/?workshop=1", row | {"date": months_ago(1), "method": "bench", "gauge": "G1"})
    assert waiting_tests(site).values_list("outcome", "gauge").get() == ("leaked", "G1")


def test_signing_off_all_signs_only_what_was_listed_and_others_recorded(site, pages, technician, engineer):
    valve, browser = add_valve(site), pages(engineer)
    change_site(Actor.system(), site, second_sign_off=True)
    add_test(valve, 3, actor=technician)
    own, seen = add_test(valve, 2, actor=engineer), browser.get("/sign-offs/").context["state"]
    add_test(valve, 1, actor=technician)
    assert "nothing was signed" in browser.post("/sign-offs/sign/", {"all": seen}, follow=True).text
    browser.post("/sign-offs/sign/", {"all": browser.get("/sign-offs/").context["state"]})
    assert list(waiting_tests(site)) == [own]


def test_the_api_signs_a_test_off_and_takes_no_signature_from_its_sender(site, api, technician, engineer):
    valve = add_valve(site)
    change_site(Actor.system(), site, second_sign_off=True)
    sent = {"valve": valve.pk, "date": months_ago(1), "as_found_pressure": 10, "reseat_pressure": 9}
    test = api(technician).post("/api/v1/events/", sent | {"signed_off_by": "engineer"}, format="json").json()
    assert (test["awaits_sign_off"], test["signed_off_by"], test["blowdown"]) == (True, "", 0.1)
    assert api(engineer).get("/api/v1/events/?awaits_sign_off=true").json()["count"] == 1
    url = f"/api/v1/events/{test['id']}/sign-off/"
    assert api(technician).post(url).status_code == 400
    assert api(engineer).post(url, {"version": 9}, format="json").status_code == 409
    assert api(engineer).post(url).json()["signed_off_by"] == "engineer"


def test_a_serials_page_has_its_tests_at_every_tag_after_swaps_by_page_and_api(site, pages, api, technician):
    first, second = add_valve(site, "A", serial="S1"), add_valve(site, "B", serial="S2")
    typed = {"serial": "S3", "date": months_ago(3), "test.as_found_pressure": 8, "test.failure_cause": "spring"}
    assert pages(technician).post(f"/valves/{first.pk}/swap/", typed).status_code == 302
    sent = {"serial": "S1", "date": months_ago(2), "overhauled": True, "test": {"result": "pass"}}
    assert (
        api(technician).post(f"/api/v1/valves/{second.pk}/swap/", sent, format="json").json()["test"]["serial"] == "S2"
    )
    add_test(second, 1)
    page = pages(technician).get("/serials/history/?serial=s1")
    assert [(stay.valve.tag, len(stay.events)) for stay in page.context["stays"]] == [("B", 2), ("A", 1)]
    assert "2 tests at 2 tags" in page.text
    assert "Weak or broken spring" in page.text


@pytest.mark.parametrize(("name", "kept"), [("sizing.xlsx", True), ("sizing.zip", False)])
def test_a_document_is_kept_once_and_verified(site, pages, technician, name, kept):
    valve, browser, data = add_valve(site), pages(technician), xlsx(Sizing=[["Area", 1]])
    for _ in range(2):
        sent = {"file": SimpleUploadedFile(name, data), "kind": "sizing"}
        page = browser.post(f"/valves/{valve.pk}/documents/", sent, follow=True)
    assert (valve.documents.count(), "is not a PDF" in page.text) == (kept, not kept)
    for document in valve.documents.all():
        assert browser.get(f"/documents/{document.pk}/").getvalue() == data
        assert [*check_record(), *check_files()] == []
        files.path_of(document.sha256).write_bytes(b"other")
        assert "sizing.xlsx" in next(check_files())
