from playwright.sync_api import expect

from tests.browser.driving import create_administrator
from tests.valves.importing.helpers import xlsx

WORKBOOK = xlsx(
    Valves=[
        ["Relief valves"],
        ["Tag No.", "SP", "Type", "Installed"],
        ["PSV-1", "10 barg", "Weighted", "03/04/2015"],
        ["PSV-2", "6 Bar kg/cm2", "Pilot Operated", "05/06/2015"],
    ],
    Tests=[["Tag", "Test Date", "Pre-pop"], ["PSV-1", "15-Mar-24", 10.2]],
)


def test_a_new_user_imports_a_workbook_mends_it_and_gets_a_recommendation(page, fresh):
    create_administrator(page, fresh)
    page.get_by_role("link", name="Import", exact=True).click()
    page.get_by_label("Files").set_input_files({"name": "plant.xlsx", "mimeType": "", "buffer": WORKBOOK})
    page.get_by_role("button", name="Upload and check").click()

    expect(page.get_by_role("alert")).to_contain_text("4 March 2015 or 3 April 2015")
    page.get_by_label("Date order of Installed").select_option("dmy")
    page.get_by_label("“Weighted” means").select_option("conventional")
    page.get_by_role("button", name="Preview").click()

    expect(page.get_by_role("row", name="PSV-2")).to_contain_text("more than one unit")
    with page.expect_download() as refused:
        page.get_by_role("link", name="Download the refused rows").click()
    assert refused.value.suggested_filename == "import-1-refused.xlsx"
    page.get_by_label("Skip the 1 refused row").check()
    page.get_by_role("button", name="Load 2 rows").click()

    page.get_by_role("link", name="what is still missing").click()
    page.get_by_role("link", name="No consequence rating").click()
    page.get_by_label("Consequence rating", exact=True).select_option("3")
    page.get_by_role("button", name="Apply to all 1").click()
    expect(page.get_by_text("Nothing here needs mending.")).to_be_visible()

    page.get_by_role("link", name="Register", exact=True).click()
    page.get_by_role("link", name="PSV-1").click()
    expect(page.locator("#headline")).to_contain_text("months, limited by")
