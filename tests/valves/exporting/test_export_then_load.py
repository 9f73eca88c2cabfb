import io

import openpyxl
import pytest
from django.db import transaction

from tests.valves.importing.helpers import OPERATOR, load, record
from valves.exporting.record import history_sheet, register_sheet
from valves.exporting.tables import table_bytes
from valves.exporting.template import template_sheets
from valves.importing.columns import COLUMNS, EXAMPLE_TAG, ITEM_COLUMNS
from valves.models import Event, Valve
from valves.services.cleaning import PROVENANCE, writable_fields
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valve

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
    assert writable_fields(Valve) - set(PROVENANCE) == set(COLUMNS["register"]) - {"site", "unit", *ITEM_COLUMNS}
    assert writable_fields(Event) - {"kind", *PROVENANCE} == set(COLUMNS["history"]) - {"site", "tag", "event"}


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
