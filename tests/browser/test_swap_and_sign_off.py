from playwright.sync_api import expect

from tests.browser.driving import PASSWORD, create_administrator, serious_violations, sign_in

A_VENT_AND_A_TECHNICIAN = f"""
from tests.conftest import member
from tests.plant import add_valve
from valves.access import Actor
from valves.choices import Role
from valves.models import Site
from valves.services.people import set_password
from valves.services.sites import change_site
site = change_site(Actor.system(), Site.objects.get(), second_sign_off=True)
add_valve(site, "PVV-1", serial="S1", set_pressure=20, vacuum_setting=5, pressure_unit="mbarg")
set_password(Actor.system(), member("technician", site, Role.TECHNICIAN).user, "{PASSWORD}")
"""


def test_a_vent_is_tested_on_both_sides_swapped_out_and_signed_off_by_a_second_person(page, fresh):
    create_administrator(page, fresh)
    fresh.installation.python(A_VENT_AND_A_TECHNICIAN)
    sign_in(page, fresh, "technician")
    page.goto(f"{fresh.url}/valves/1/log/")
    page.get_by_label("As-found pressure").fill("20.5")
    expect(page.locator("#outcome")).to_contain_text("This vent has a vacuum setting too")
    page.get_by_label("As-found vacuum").fill("-5.1")
    expect(page.locator("#outcome")).to_contain_text("Pass")
    page.get_by_text("Workshop record").click()
    page.get_by_label("Seat leak (bubbles a minute)").fill("21")
    expect(page.locator("#outcome")).to_contain_text("Leaked")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("It waits for a second person")).to_be_visible()

    page.get_by_role("button", name="Other work on this valve").click()
    page.get_by_role("link", name="Swap a spare in").click()
    page.get_by_label("Serial of the spare").fill("S2")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Swap").click()
    expect(page.get_by_text("Serial S2 is fitted at PVV-1")).to_be_visible()

    sign_in(page, fresh, "administrator")
    page.get_by_role("link", name="Sign-offs").click()
    waiting = page.get_by_role("row", name="PVV-1")
    expect(waiting.filter(has_text="20.5 mbarg / −5.1 mbarg")).to_be_visible()
    expect(waiting.filter(has_text="Overhaul")).to_contain_text("S2")
    page.get_by_label("Select all on this page").check()
    page.get_by_role("button", name="Sign off those ticked").click()
    expect(page.get_by_text("Nothing is waiting")).to_be_visible()
