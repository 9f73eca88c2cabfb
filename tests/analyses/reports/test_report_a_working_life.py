import datetime
import io

import pytest
from pypdf import PdfReader

from analyses.actions.services import close_action
from analyses.reports.content import audit_charts
from analyses.reports.content.tallies import YearOfTests
from tests.analyses.reports.issued import at, pdf_of, sheets_of
from tests.pdfs import prints
from tests.plant import add_test, add_valve, edit_valve, months_ago
from valves import changelog
from valves.access import Actor
from valves.jobs.running import run_waiting_jobs
from valves.services.events import log_event
from valves.services.sites import create_site
from valves.services.swaps import swap_spare

SYSTEM = Actor.system()
PARTS = {
    "Open actions", "Closed actions", "Rules in use", "Valves under a rule", "Causes of failure", "Lifts in service",
    "Work awaiting sign-off", "Tests on a lapsed gauge", "Spares fitted",
}  # fmt: skip


def set_site(site, **values):
    vars(site).update(values)
    changelog.save(SYSTEM, site)


def test_each_part_appears_once_the_site_uses_it(site, technician):
    valve = add_valve(site)
    add_test(valve, 30, 14, serial="S1")
    assert not PARTS & sheets_of(site).keys()

    edit_valve(valve, statutory_rule="us_gas_pipeline")
    for months, calibration_due in ((20, months_ago(20)), (10, months_ago(10) - datetime.timedelta(days=1))):
        add_test(valve, months, 8, gauge=f"G{months}", gauge_calibration_due=calibration_due, failure_cause="spring")
    log_event(SYSTEM, valve, {"date": months_ago(2), "kind": "lift", "lift_cause": "Trip", "reseated": False})
    swap_spare(technician, valve, {"serial": "S2"})
    set_site(site, second_sign_off=True)
    add_test(valve, 1, actor=technician)
    sheets = sheets_of(site)
    assert sheets.keys() >= PARTS

    def column(sheet, title):
        return [row[title] for row in sheets[sheet]]

    next_years_end = datetime.date(site.today().year + 1, 12, 31)
    assert "49 CFR 192.739" in column("Rules in use", "Source")[0]
    assert column("Valves under a rule", "Latest by the rule") == [min(months_ago(-15), next_years_end)]
    assert column("Tests on a lapsed gauge", "Gauge") == ["G10"]
    assert column("Work awaiting sign-off", "Recorded by") == ["technician"]
    assert column("Lifts in service", "Reseated") == ["No"]
    assert column("Spares fitted", "Serial before") == ["S1"]
    assert [(row["Cause"], row["All"]) for row in sheets["Causes of failure"]] == [
        ("Weak or broken spring", 2),
        ("Not recorded", 2),
    ]
    assert "Did not reseat" in column("Open actions", "Opened by")[0]


def test_a_past_day_shows_actions_as_they_then_stood(db):
    alike = {"manufacturer": "Maker A", "model": "100", "installed": datetime.date(2015, 1, 1)}
    with at("2024-03-01T12:00"):
        site = create_site(SYSTEM, "North works")
        valve, sister = add_valve(site, unit="Crude", **alike), add_valve(site, "PSV-2", unit="Coker", **alike)
        action = add_test(valve, datetime.date(2024, 3, 1), 14).action
        run_waiting_jobs()
    with at("2024-04-10T12:00"):
        close_action(SYSTEM, action, "Cleaned", cause="fouling")
        edit_valve(sister, model="200")
        run_waiting_jobs()

    def on(month, day, **scope):
        sheets = sheets_of(site, as_of=datetime.date(2024, month, day), **scope)
        still_open = [(row["State"], row["Cause"], row["Sister valves"]) for row in sheets["Open actions"]]
        return still_open, [(row["State"], row["Close-out"]) for row in sheets["Closed actions"]]

    assert on(3, 31, unit=valve.unit) == ([("Open", None, "PSV-2")], [])
    assert on(4, 1) == ([("Late", None, "PSV-2")], [])
    assert on(4, 10) == ([], [("Closed 2024-04-10", "Cleaned")])
    assert "Open actions" not in sheets_of(site, unit=sister.unit)


@pytest.mark.parametrize(("paper_size", "points"), [("a4", [595, 842]), ("us_letter", [612, 792])])
def test_every_page_is_on_the_sites_paper_and_the_charts_are_drawn(site, paper_size, points):
    set_site(site, paper_size=paper_size)
    valve = add_valve(site, unit="#Crude $1")
    add_valve(site, "Overdue", unit="#Crude $1")
    for months, as_found in ((48, 10), (24, 8), (0, 14)):
        test = add_test(valve, months, as_found)
    audit = pdf_of(site, with_dossiers=True)
    for pdf in (audit, pdf_of(site, event=test)):
        for page in PdfReader(io.BytesIO(pdf)).pages:
            assert sorted(map(round, (page.mediabox.width, page.mediabox.height))) == points
    assert prints(audit, "#Crude $1 50.0% of 2")
    assert prints(audit, "As-found failure rate by year")


@pytest.mark.parametrize("paper_size", ["a4", "us_letter"])
def test_a_certificate_with_a_workshop_record_and_an_action_fits_one_sheet(site, technician, paper_size):
    set_site(site, paper_size=paper_size)
    found = {
        "as_found_pressure": 14,
        "reseat_pressure": 12,
        "seat_leak_bubbles_per_minute": 75,
        "tested_by": "A. Fitter",
    }
    bench = {"test_medium": "Air", "gauge": "G-7", "gauge_calibration_due": months_ago(-1), "repair_firm": "Workshop"}
    test = found | bench | {"parts_replaced": "Disc", "failure_cause": "corrosion"}
    pdf = pdf_of(site, event=swap_spare(technician, add_valve(site, serial="S1"), {"serial": "S2"}, test).test)
    assert prints(pdf, "Corrective action")
    assert len(PdfReader(io.BytesIO(pdf)).pages) == 1


def test_the_failure_rate_chart_keeps_a_gap_for_a_year_with_no_test():
    (chart,) = audit_charts.failure_rate_by_year({2020: YearOfTests(8, 1, 2), 2022: YearOfTests(3)})
    assert [bar.figure for bar in chart.bars] == ["37.5%", "", "0.0%"]
    dangerous, other = chart.bars[0].lengths
    assert other == pytest.approx(2 * dangerous, abs=1e-3)
