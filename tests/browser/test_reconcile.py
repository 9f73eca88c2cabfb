from playwright.sync_api import expect

from tests.browser.driving import create_administrator, serious_violations

REGISTER = "tag,external_id,installed,current_interval_months\nPSV-1,101,2025-04-03,24\nPSV-2,102,2025-04-03,24\n"
ORDERS = b"Work Order,Asset,Status,Target Start\n41,101,WSCH,04/03/2027\n42,102,PLANNED2,04/03/2028\n"


def test_a_list_is_asked_about_compared_and_answered_with_a_schedule(page, fresh):
    create_administrator(page, fresh)
    register = fresh.installation.folder / "register.csv"
    register.write_text(REGISTER)
    fresh.installation.run("load", register)
    fresh.installation.settle()

    page.goto(f"{fresh.url}/maintenance/")
    page.get_by_role("link", name="Compare a list").click()
    page.get_by_label("List", exact=True).set_input_files({"name": "orders.csv", "mimeType": "", "buffer": ORDERS})
    page.get_by_role("button", name="Compare").click()
    page.get_by_label("The order of its dates").select_option("Month first")
    page.get_by_label("The status “PLANNED2” means").select_option("Still to be done")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Compare").click()
    expect(page.get_by_text("1 valve agrees")).to_be_visible()

    page.get_by_role("link", name="Dashboard").click()
    page.get_by_role("link", name="1 valve is scheduled later").click()
    expect(page.get_by_role("row").filter(has_text="PSV-2")).to_contain_text("Later there")

    page.get_by_role("link", name="Our schedule").click()
    page.get_by_label("Maximo: PMNUM").check()
    page.get_by_label("Only the valves that differ").check()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.path().read_text(encoding="utf-8-sig").splitlines()[1:] == [",102,2027-04-03,24,MONTHS"]
