import io

import openpyxl

from analyses.planning.work_list import work_list_download
from tests.analyses.planning.plans import current_plan, days_ahead, filled_in, stop_in, valve_due
from tests.pdfs import prints
from tests.plant import standing_of
from valves.importing.choices import Choices
from valves.importing.loading import Source, load_files
from valves.models import Event


def test_a_filled_in_work_list_loads_as_history_and_leaves_the_other_rows_alone(site, other_site, technician):
    tested = valve_due(site, "0042", 30, description="=1+1", serial="007", cdtp=145, cdtp_unit="psig")
    untouched = valve_due(site, "B", 30)
    valve_due(site, "XV", 30, kind="shutdown")
    stop = stop_in(site, 0)
    current_plan(site)
    today = {"date": days_ahead(0)}
    results = {
        "0042": today | {"as_found_pressure": 147, "returned_on": days_ahead(0)},
        "XV": today | {"result": "pass"},
    }
    sheet = filled_in(work_list_download(stop, "xlsx").content, results)
    load_files(technician, site, [Source("work-list.xlsx", sheet)], Choices())
    assert set(Event.objects.values_list("valve__tag", "kind", "outcome", "serial", "pressure_unit")) == {
        ("0042", "test", "pass", "007", "psig"),
        ("XV", "full_stroke", "pass", "", ""),
    }
    assert standing_of(tested).due == days_ahead(1461)
    assert standing_of(untouched).due == days_ahead(30)


def test_the_lists_show_text_as_typed_and_name_what_was_left_out(site):
    valve_due(site, "PSV-1", 200, description="#pagebreak()")
    valve_due(site, "PSV-LATE", 5)
    stop = stop_in(site, 100)
    current_plan(site)
    pdf = work_list_download(stop, "pdf").content
    for words in ("PSV-1", "#pagebreak()", "10 barg", "no place before falling due: 1 valve. PSV-LATE"):
        assert prints(pdf, words)
    sheet = openpyxl.load_workbook(io.BytesIO(work_list_download(stop, "xlsx").content)).active
    warnings = [(row[0], row[4]) for row in sheet.iter_rows(min_row=2, values_only=True)]
    assert warnings == [("PSV-1", None), ("PSV-LATE", "NOT IN THIS SCOPE. No window in time: ask the engineer.")]


def test_a_list_with_a_vent_gives_both_targets_and_takes_both_readings(site, technician):
    settings = {"set_pressure": 20, "pressure_unit": "mbarg", "vacuum_setting": 5, "vacuum_setting_unit": "mbarg"}
    vent = valve_due(site, "PVV-1", 30, **settings)
    stop = stop_in(site, 0)
    current_plan(site)
    assert prints(work_list_download(stop, "pdf").content, "20 mbarg / −5 mbarg")
    readings = {"PVV-1": {"date": days_ahead(0), "as_found_pressure": 20, "as_found_vacuum": 5}}
    sheet = filled_in(work_list_download(stop, "xlsx").content, readings)
    load_files(technician, site, [Source("work-list.xlsx", sheet)], Choices())
    assert standing_of(vent).last_outcome == "pass"
