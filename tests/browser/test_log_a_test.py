from playwright.sync_api import expect

from tests.browser.driving import create_administrator, sign_in

PROVEN_VALVE = """
from tests.plant import add_test, add_valve, months_ago
from valves.models import Site
valve = add_valve(Site.objects.get(), "PSV-1", installed=months_ago(96), current_interval_months=48)
add_test(valve, 72), add_test(valve, 36)
add_valve(Site.objects.get(), "PSV-2")
"""


def test_a_failed_test_lowers_the_grade_and_shortens_the_interval_through_a_real_worker(page, fresh):
    create_administrator(page, fresh)
    fresh.installation.python(PROVEN_VALVE)
    sign_in(page, fresh, "administrator")
    page.get_by_label("Find a tag or serial").fill("psv-1")
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_contain_text("48 months")
    expect(page.locator("#grade")).to_have_text("2")

    page.get_by_role("main").get_by_role("link", name="Log a test").click()
    expect(page.get_by_label("As-found pressure")).to_be_focused()
    page.keyboard.type("13.5")
    expect(page.locator("#outcome")).to_contain_text("Failed to open")
    page.keyboard.press("Enter")
    expect(page.locator("#grade")).to_have_text("1")
    expect(page.locator("#headline")).to_contain_text("18 months, limited by a past dangerous failure")
    expect(page.get_by_text("saved: failed to open")).to_be_visible()
    expect(page.locator(".chart svg").first).to_be_visible()

    page.goto(f"{fresh.url}/log/")
    expect(page.get_by_label("Tag", exact=True)).to_be_focused()
    page.keyboard.type("PSV-2")
    page.keyboard.press("Tab")
    page.keyboard.type("10.1")
    expect(page.locator("#outcome")).to_contain_text("1.010 times the target")
    page.get_by_role("button", name="Save and next").press("Enter")
    expect(page.get_by_text("saved: pass")).to_be_visible()
    expect(page.get_by_label("Tag", exact=True)).to_be_focused()
