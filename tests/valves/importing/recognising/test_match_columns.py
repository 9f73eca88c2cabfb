from datetime import date

import pytest

from tests.valves.importing.helpers import ONE_VALVE, attempt, load, refusal
from valves.importing.recognising.headers import match_header
from valves.models import Event, Valve

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("kind", "header", "column", "unit"),
    [
        ("register", "Tag No.", "tag", ""),
        ("register", "psvNo", "tag", ""),
        ("register", "Functional Loc.", "tag", ""),
        ("register", "Set Pressure (psig)", "set_pressure", "psig"),
        ("register", "set_pressure_kPa", "set_pressure", "kPag"),
        ("register", "Set pressure, bar(a)", "set_pressure", "bara"),
        ("register", "SP", "set_pressure", ""),
        ("register", "CDSP", "cdtp", ""),
        ("register", "ManufSerialNo.", "serial", ""),
        ("register", "MAWP 2 [bar]", "mawp_2", "barg"),
        ("register", "Test interval (years)", "current_interval_months", "years"),
        ("register", "Chatter (Y/N)", "chatter", ""),
        ("register", "Set pressure (mmH2O)", "set_pressure", "mmH2Og"),
        ("register", 'Setting ("WC)', "set_pressure", "inH2Og"),
        ("register", "Interval (weeks)", "current_interval_months", "weeks"),
        ("register", "Next test date", "next_due", ""),
        ("register", "Date (due)", "next_due", ""),
        ("register", "LASTTESTDATE", "last_test_date", ""),
        ("register", "Letzte Prüfung (TT.MM.JJJJ)", "last_test_date", "dmy"),
        ("history", "Result (as left)", "as_left_result", ""),
        ("history", "After overhaul (bar)", "as_left_pressure", "barg"),
        ("history", "Pre-pop", "as_found_pressure", ""),
        ("history", "asReceived", "as_found_pressure", ""),
        ("history", "Test Date", "date", ""),
        ("history", "Date (DD/MM/YYYY)", "date", "dmy"),
    ],
)
def test_a_header_is_matched_with_its_unit(kind, header, column, unit):
    match = match_header(kind, header)
    assert (match.column, match.unit) == (column, unit)


@pytest.mark.parametrize(
    "header", ["Set pressure (mmHg)", "Interval (starts)", "Gauge test date", "Reset pressure", "Back pressure"]
)
def test_a_header_that_may_mean_something_else_is_not_matched(header):
    assert match_header("register", header) is match_header("history", header) is None


def test_a_misspelt_header_is_named_as_unused_with_a_suggestion():
    heading = attempt("tag,set_presure\nA,10 barg\n").report.sheets[0].headings[1]
    assert (heading.column, heading.suggestion, heading.undecided) == ("", "set_pressure", True)
    assert not Valve.objects.exists()


def test_a_workshop_certificate_is_a_history_and_its_status_is_not_the_result():
    sheet = load(
        ONE_VALVE,
        "tagNo,date,slNo,type,workOrder,woDate,setPressure,asReceived,setAt,status,remarks,nextDue\n"
        "PSV-1,2024-03-15,884213,Conventional,W7,2024-03-01,10,,10.1,Accepted,Lapped,2026-03-15\n",
    ).report.sheets[1]
    unused = [heading.title for heading in sheet.headings if not heading.column]
    assert unused == ["type", "woDate", "status", "nextDue"]
    stored = Event.objects.values_list("date", "serial", "work_order", "as_left_pressure", "notes", "outcome").get()
    assert stored == (date(2024, 3, 15), "884213", "W7", 10.1, "Lapped", "not_tested")


def test_a_unit_column_is_told_by_its_values():
    load("tag,sp,unit\nA,10,psig\n", "tag,sp,unit\nB,10 bar,Crude\n")
    assert list(Valve.objects.values_list("pressure_unit", "unit__name")) == [("psig", None), ("barg", "Crude")]


def test_two_equal_claims_to_a_column_are_a_question():
    assert "both give the set pressure" in refusal("tag,Set pressure (barg),Set point (barg)\nA,10,14\n")


def test_the_user_may_match_any_header_or_leave_it_out():
    data = "Posición,Tarado (psig),Make\nA,150,Acme\n"
    assert "recognised as the tag" in refusal(data)
    load(data, columns={"posición": "tag", "Tarado (psig)": "set_pressure", "Make": ""})
    assert Valve.objects.values_list("set_pressure", "pressure_unit", "manufacturer").get() == (150, "psig", "")


def test_mapping_a_header_that_no_file_has_is_an_error():
    assert "headed “sp”" in refusal(ONE_VALVE, columns={"sp": "set_pressure"})


def test_one_sheet_may_be_read_as_both_register_and_history():
    load("tag,SP (barg),date,pre-pop\nA,10,2020-01-15,10.1\nA,10,2022-01-15,14\n", kind="both")
    assert list(Event.objects.values_list("outcome", flat=True)) == ["fail_to_open", "pass"]


def test_a_running_number_is_not_a_serial():
    load("Serial No.,Tag\n1,A\n2,B\n", "Serial No.,Tag\n884213,C\n")
    assert list(Valve.objects.values_list("serial", flat=True)) == ["", "", "884213"]
