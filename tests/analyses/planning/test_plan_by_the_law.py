import datetime
import io

import openpyxl

from analyses.planning.work_list import work_list_download
from analyses.planning.workload import workload_of
from tests.analyses.planning.plans import current_plan, stop_in
from tests.pdfs import prints
from tests.plant import add_test, add_valve, months_ago


def test_a_pipeline_valve_comes_round_in_every_calendar_year(site):
    year = site.today().year
    valve = add_valve(site, statutory_rule="us_gas_pipeline", current_interval_months=15)
    add_test(valve, datetime.date(year - 1, 11, 14))
    current_plan(site)
    found = workload_of(site)
    busy = [month for month, tests in zip(found.months, found.tests[""], strict=True) if tests]
    assert busy == [datetime.date(year + ahead, 12, 1) for ahead in range(5)]


def test_a_stop_in_the_year_after_next_is_too_late_for_a_pipeline_valve(site):
    year = site.today().year
    for tag, rule in (("pipeline", "us_gas_pipeline"), ("other", "")):
        add_valve(site, tag, statutory_rule=rule, current_interval_months=15, installed=months_ago(0))
    december, _ = (
        stop_in(site, (day - site.today()).days) for day in (datetime.date(year, 12, 31), datetime.date(year + 2, 1, 1))
    )
    plan = current_plan(site)
    assert "pipeline" in [found.need.tag for found in plan.falling_short(december)]
    assert "other" not in [found.need.tag for found in plan.falling_short(december)]


def test_the_work_list_says_which_valve_the_law_needs_replaced(site):
    for tag, age in (("old", 57), ("young", 9)):
        valve = add_valve(site, tag, statutory_rule="ammonia_refrigeration", installed=months_ago(age))
        add_test(valve, 8)
    stop = stop_in(site, 30)
    current_plan(site)
    sheet = openpyxl.load_workbook(io.BytesIO(work_list_download(stop, "xlsx").content)).active
    warnings = {row[0]: row[4] for row in sheet.iter_rows(min_row=2, values_only=True)}
    assert (warnings["old"].startswith("REPLACE IT by"), warnings["young"]) == (True, None)
    assert prints(work_list_download(stop, "pdf").content, "Replace it, by law")
