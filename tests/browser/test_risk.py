from playwright.sync_api import expect

from tests.browser.driving import serious_violations, sign_in


def test_an_engineer_goes_from_the_ranking_to_a_budget_in_the_review_queue(page, demo):
    sign_in(page, demo, "engineer")
    page.goto(f"{demo.url}/risk/?unit=Sulphur")
    expect(page.locator("#headline")).to_contain_text("The top 20")
    expect(page.locator(".chart .main-svg").first).to_be_visible()
    page.get_by_role("link", name="Spend a test budget").click()
    page.get_by_label("Budget a year").fill("40")
    page.get_by_role("button", name="Work it out").click()
    page.wait_for_url("**budget=40*")
    expect(page.locator(".chart .main-svg").first).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_label("Justification").fill("The tests go where the risk is")
    page.get_by_role("button", name="Propose").click()
    expect(page.locator("#headline")).to_contain_text("were proposed")
    page.get_by_role("link", name="Open the review queue").click()
    expect(page.locator("main")).to_contain_text("From a budget of 40 tests a year")
