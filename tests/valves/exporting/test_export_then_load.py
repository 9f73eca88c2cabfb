import io
from datetime import date

import openpyxl
import pytest
from django.db import transaction

from tests.plant import add_valve, standing_of
from tests.valves.importing.helpers import OPERATOR, load, record
from valves.exporting.record import history_sheet, register_sheet
from valves.exporting.template import template_sheets
from valves.importing.columns import EXAMPLE_TAG, ITEM_COLUMNS, exported_columns
from valves.models import Event, Valve
from valves.services.cleaning import PROVENANCE, writable_fields
from valves.services.events import log_event
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valve
from valves.spreadsheets.tables import table_bytes

pytestmark = pytest.mark.django_db
REGISTER = """tag,site,unit,description,size,sp,cdtp,protects,mawp,demand_cases,protects_2,mawp_2,chatter,sil,op temp
0042,North,Crude,=1+1,1E2,23.83 bara,7.575 psig,V-1,24,fire|blocked_outlet@1.6:0.05,V-2,300 psig,no,0,-40
-B,North,,<b>x</b>,"3/4\"\"",10 barg,,,,,,,yes,,
C,South,,#pagebreak(),-,,,,,,,,,,
Total,South,,"''=x
two lines",NA,,,,,,,,,,
"""
HISTORY = """tag,site,date,event,method,as found,as left,overhauled,notes,removed
-B,North,2020-02-03,,in situ,10.125,10,no,@home,2020-02-01
-B,North,2021-02-03,overhaul,,,,,,
C,South,2021-02-03,,,5 psig,,,,
"""


def exported(file_format):
    sheets = register_sheet(Valve.objects.all()), history_sheet(Event.objects.all())
    return [table_bytes(file_format, [sheet]) for sheet in sheets]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_export_then_load_gives_the_same_record_even_after_a_set_pressure_was_edited(file_format):
    with transaction.atomic():
        load(REGISTER, HISTORY)
        valve = Valve.objects.get(tag="-B")
        save_valve(OPERATOR, valve.site, ValveDraft({"set_pressure": 5}, valve.pk, equipment=[{}]))
        before, files = record(), exported(file_format)
        assert load(*files).stored is None
        transaction.set_rollback(True)
    load(*files)
    assert record() == before
    assert Valve.objects.get(tag="0042").description == "=1+1"
    assert Valve.objects.count() == 4


def test_every_field_of_the_record_has_a_column():
    elsewhere = {"site", "unit", *ITEM_COLUMNS, "last_test_date", "last_test_result", "next_due_after"}
    assert writable_fields(Valve) - set(PROVENANCE) == set(exported_columns("register")) - elsewhere
    not_typed = {"site", "tag", "event", "awaits_sign_off"}
    assert writable_fields(Event) - {"kind", *PROVENANCE} == set(exported_columns("history")) - not_typed


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_next_due_dates_last_tests_and_own_fields_go_out_and_come_back(file_format):
    register = (
        "Tag,SP (barg),Last test,Next due,Status,Old set point,Weight,Bought,Sealed\n"
        "A,10,2022-03-01,2025-03-01,Watch,9,12.5,2019-01-31,=yes\nB,10,2023-03-01,2024-03-01,Fine,,7,,\n"
    )
    with transaction.atomic():
        load(register)
        log_event(OPERATOR, Valve.objects.get(tag="A"), {"date": "2025-01-05", "kind": "overhaul"})
        log_event(OPERATOR, Valve.objects.get(tag="A"), {"date": "2025-01-05", "result": "fail", "method": "in_situ"})
        load("Tag,Date,As found,Bellows\nB,2023-03-01,10.1,Pass\n")
        before, files = where_they_stand(), exported(file_format)
        assert load(*files).stored is None
        transaction.set_rollback(True)
    load(*files)
    assert where_they_stand() == before
    assert before[0][:2] == (date(2025, 1, 5), True)
    assert before[0][2] == {
        "status": "Watch",
        "old_set_point": "9",
        "weight": "12.5",
        "bought": "2019-01-31",
        "sealed": "=yes",
    }
    assert Event.objects.get(valve__tag="B").own_fields == {"bellows": "Pass"}


def where_they_stand():
    standings = [standing_of(valve) for valve in Valve.objects.all()]
    return [(each.due, each.needs_repair, each.valve.own_fields, each.interval_months) for each in standings]


def test_a_number_of_17_digits_is_no_change_after_a_spreadsheet_has_held_it(site):
    cases = [{"case": "fire", "overpressure_ratio": 1.1 + 0.1}]
    add_valve(site, set_pressure=0.1 + 0.2, occupancy=0.1 + 0.2, equipment=[{"mawp": 1.1 * 3, "demand_cases": cases}])
    assert load(*exported("xlsx")).stored is None


def test_the_template_has_drop_downs_and_an_example_that_is_valid_but_never_loaded():
    data = table_bytes("xlsx", template_sheets())
    assert load(data).stored is None
    book, out = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    assert '"mild,moderate,severe"' in [rule.formula1 for rule in book.active.data_validations.dataValidation]
    for page in book:
        assert page["A2"].value == EXAMPLE_TAG
        page["A2"] = "PSV-1"
    book.save(out)
    assert load(out.getvalue()).report.total("added") == 2
