from playwright.sync_api import expect

from tests.browser.driving import create_administrator
from tests.pdfs import prints

REGISTER = b"Tag No.;Set pressure (barg)\nPSV-1;10,5\nPSV-2;7\n"


def follow_checklist(page, step):
    page.get_by_role("link", name="Dashboard").click()
    page.get_by_role("main").get_by_role("link", name=step, exact=True).click()


def from_a_loaded_register_to_a_report(page, tag, pressure):
    follow_checklist(page, "Load or log test history")
    page.get_by_label("Tag", exact=True).fill(tag)
    page.get_by_label("As-found pressure").fill(pressure)
    page.keyboard.press("Enter")
    expect(page.get_by_text("A consequence rating.")).to_be_visible()

    follow_checklist(page, "Complete a valve's record")
    page.get_by_role("link", name="Edit all").click()
    page.get_by_label("Consequence rating").select_option("4")
    page.get_by_role("button", name="Change").click()
    page.get_by_label("Find a tag or serial").fill(tag)
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_contain_text("months, limited by")

    follow_checklist(page, "Add a colleague")
    page.get_by_role("link", name="work alone").click()
    page.get_by_label("Proposers may approve").check()
    page.get_by_role("button", name="Save").click()
    for step, button in (("Propose an interval", "Propose as recommended"), ("Approve it", "Approve")):
        follow_checklist(page, step)
        page.get_by_label(f"Select {tag}").check()
        page.get_by_label("Justification or note").fill("No cheaper way to lower the risk")
        page.get_by_role("button", name=button, exact=True).click()
    expect(page.get_by_text("Approved 1 valve.")).to_be_visible()

    follow_checklist(page, "Issue an audit report")
    page.get_by_role("button", name="Issue the report").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    return download.value.path().read_bytes()


def test_the_checklist_leads_from_an_empty_database_to_an_approved_interval_and_a_report(page, fresh):
    create_administrator(page, fresh)
    follow_checklist(page, "Load your register")
    page.get_by_label("Files").set_input_files({"name": "register.csv", "mimeType": "", "buffer": REGISTER})
    page.get_by_role("button", name="Upload and check").click()
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Load 2 rows").click()
    expect(page.get_by_role("link", name="what is still missing")).to_be_visible()

    assert prints(from_a_loaded_register_to_a_report(page, "PSV-1", "10.6"), "The approved interval")
    page.get_by_role("link", name="Dashboard").click()
    expect(page.get_by_text("Getting started")).to_have_count(0)
