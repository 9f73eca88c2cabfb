from playwright.sync_api import expect

from tests.browser.driving import PASSWORD, serious_violations, sign_in
from tests.browser.test_report_an_approved_interval import issue_and_download
from tests.pdfs import prints

CLOSE_OUT = "Inlet flushed; PSV-2 pulled early and found clean."
PLANT = f"""
from tests.plant import add_valve
from valves.access import Actor
from valves.choices import Role
from valves.services import people
from valves.services.sites import create_site
system = Actor.system()
site = create_site(system, "North works")
for role in (Role.TECHNICIAN, Role.ENGINEER):
    user = people.create_user(system, role.name.lower())
    people.set_password(system, user, {PASSWORD!r})
    people.set_role(system, site, user, role)
alike = dict(manufacturer="Maker A", model="Series 100", fluid="Sour gas")
add_valve(site, "PSV-2", **alike)
print(add_valve(site, "PSV-1", serial="S-1", **alike).get_absolute_url())
"""


def test_a_failed_test_is_logged_a_spare_swapped_in_the_action_closed_and_all_of_it_printed(page, fresh):
    valve = fresh.url + fresh.installation.python(PLANT)
    sign_in(page, fresh, "technician")
    page.goto(valve)
    page.get_by_role("main").get_by_role("link", name="Log a test").click()
    page.get_by_label("As-found pressure").fill("13.5")
    page.get_by_text("Serial, tester, work order").click()
    page.get_by_label("Serial", exact=True).fill("S-1")
    page.get_by_text("Workshop record").click()
    page.get_by_label("Cause of failure").select_option(label="Fouling or deposits")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("saved: failed to open")).to_be_visible()

    page.get_by_role("button", name="Other work on this valve").click()
    page.get_by_role("link", name="Swap a spare in").click()
    page.get_by_label("Serial of the spare").fill("S-2")
    page.get_by_role("button", name="Swap", exact=True).click()
    expect(page).to_have_url(valve)

    sign_in(page, fresh, "engineer")
    page.get_by_role("link", name="Find the cause").click()
    expect(page.get_by_role("link", name="PSV-2")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_role("link", name="Close the action").click()
    expect(page.get_by_label("Cause")).to_have_value("fouling")
    page.get_by_label("Close-out").fill(CLOSE_OUT)
    page.get_by_role("button", name="Close it").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")

    page.get_by_role("link", name="Test of").click()
    page.get_by_role("link", name="Certificate", exact=True).click()
    certificate = issue_and_download(page, "Issue the certificate")
    page.get_by_role("link", name="Reports", exact=True).click()
    audit = issue_and_download(page, "Issue the report")

    for words in ("Failed to open", "13.5 barg", "Fouling or deposits", CLOSE_OUT, "State Closed"):
        assert prints(certificate, words), words
    assert prints(certificate, "Replaced by Serial S-2")
    for words in ("13.5 barg", f"Fouling or deposits {CLOSE_OUT}", "No action is open", "PSV-1 S-1 S-2"):
        assert prints(audit, words), words
