import datetime
import io

import pytest
import xlsxwriter
from django.core.exceptions import ValidationError

from analyses.maintenance.reading.answers import Answers, Unanswered
from analyses.maintenance.reading.files import read_list
from analyses.maintenance.reading.statuses import state_of
from tests.analyses.maintenance.exports import DUE, listing, source
from valves.spreadsheets.tables import Sheet, table_bytes


def dates(text, **answers):
    return [str(row.date) for row in listing(text, **answers).rows]


@pytest.mark.parametrize(
    ("state", "statuses"),
    [
        (
            "open",
            ["REL  PCNF PRT", "CRTD", "FREI TRÜC", "INPRG", "Waiting to be scheduled", "New start  Called", "ACTIVE"],
        ),
        ("done", ["REL  CNF", "TECO PCNF", "ABGS", "FREI RUECK", "COMP", "Closed", "terminiert,erledigt"]),
        ("cancelled", ["CLSD NCMP", "TECO DLFL", "CRTD INAK", "ABGS NDUR", "CAN", "DRAFT", "Scheduled Skipped"]),
        (None, ["FLDCOMP", "Not completed", "NMAT PRC", "Incomplete", "Rel to vendor later", 7.0]),
    ],
)
def test_a_status_is_open_done_cancelled_or_not_known(state, statuses):
    assert [state_of(status) for status in statuses] == [state] * len(statuses)


def test_a_status_of_the_sites_own_is_asked_about():
    text = "Work Order,Asset,Status,Target Start\n1,A,FLDCOMP,2027-01-13\n"
    with pytest.raises(Unanswered, match="--status 'FLDCOMP=MEANING'"):
        listing(text)
    assert listing(text, statuses={"fldcomp": "done"}).rows[0].state == "done"
    with pytest.raises(ValidationError, match="cannot mean “finished”"):
        listing(text, statuses={"FLDCOMP": "finished"})


def test_the_order_of_dates_is_asked_for_unless_the_list_shows_it():
    text = "Asset,Next Due Date\nA,03/04/2027\n"
    with pytest.raises(Unanswered, match=r"3 April 2027.*--date-order dmy or mdy"):
        listing(text)
    assert dates(text, date_order="mdy") == ["2027-03-04"]
    assert dates("Asset,Next Due Date,Changed Date\nA,03/04/2027,13/01/2026\n") == ["2027-04-03"]
    assert dates("Asset,Next Due Date (MM/DD/YYYY)\nA,03/04/2027\n") == ["2027-03-04"]
    with pytest.raises(Unanswered, match="mixes date orders"):
        listing("Asset,Next Due Date\nA,03/04/2027\nB,13/04/2027\nC,04/13/2027\n")


def test_the_date_that_overrules_the_others_in_its_system_is_read():
    pms = "Asset,Estimated Next Due Date,Extended Date\nA,2027-01-01,2027-06-01\nB,2027-01-01,\n"
    assert dates(pms) == ["2027-06-01", "2027-01-01"]
    orders = "Work Order,Asset,Target Start,Scheduled Start,Target Finish\n1,A,2027-01-01,2027-02-01,2027-03-01\n"
    assert dates(orders) == ["2027-02-01"]
    assert dates(orders, columns={"target finish": "scheduled"}) == ["2027-03-01"]


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("Asset,Next Due Date,Revised due\nA,2027-01-01,2027-06-01\n", "Revised due"),
        ("Equipment,Maintenance Plan,Start date\n1,7,2027-06-01\n", "Start date"),
        ("Equipment,Maintenance Plan,Wanneer\n1,7,2027-06-01\n", "Wanneer"),
        ("Equipment,Maintenance Plan,Next call date\n1,7,2027-06-01\n", "Next call date"),
        ("EQUNR,WARPL,MANDA\n1,7,20270601\n", "MANDA"),
        ("Asset,Due date,Next due\nA,2027-01-01,2027-06-01\n", "Next due"),
    ],
)
def test_a_column_of_dates_that_may_decide_is_asked_about(text, header):
    with pytest.raises(Unanswered, match=f"--map '{header}=scheduled'"):
        listing(text)
    assert dates(text, columns={header: "scheduled"}) == ["2027-06-01"]
    assert dates(text, columns={header: ""}) != ["2027-06-01"]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Equipment,Asset,Due date\n1,2,2027-01-13\n", "seem to hold the same thing"),
        ("Order,Equipment,User status,Bas. start date\n1,2,CANX,2027-01-13\n", "No other column gives a status"),
        ("Thing,Due date\n1,2027-01-13\n", "equipment, plan or tag"),
        ("tag,set_pressure\nA,10\n", "date of a plan or an order"),
    ],
)
def test_a_list_that_leaves_a_doubt_is_not_read(text, question):
    with pytest.raises(Unanswered, match=question):
        listing(text)


def test_a_column_that_decides_nothing_is_not_asked_about():
    headers = "Equipment,Planning plant,Vendor,Call date,Created on,Status Date,Planned date"
    assert dates(f"{headers}\n1,2000,45012,2027-05-01,2020-01-01,2021-01-01,2027-06-01\n") == ["2027-06-01"]


def test_a_maximo_list_of_several_sites_is_read_for_one():
    text = "Asset,Site,Next Due Date\n1,BEDFORD,2027-01-13\n1,NASHUA,2028-01-13\n"
    with pytest.raises(Unanswered, match="BEDFORD, NASHUA"):
        listing(text)
    assert dates(text, their_site="nashua") == ["2028-01-13"]
    assert len(dates(text, their_site="*")) == 2
    with pytest.raises(Unanswered):
        listing(text, their_site="TEXAS")


def test_every_bad_cell_is_named_and_nothing_is_read():
    with pytest.raises(ValidationError) as refusal:
        listing("Asset,Due date\n1.00E+11,2027-01-13\nB,2027-02-30\nC,Tank,2027-01-13\n")
    assert [message.split(": ")[0] for message in refusal.value.messages] == [
        "list.csv, row 2, column Asset, value “1.00E+11”",
        "list.csv, row 3, column Due date, value “2027-02-30”",
        "list.csv, row 4, column Due date, value “Tank”",
        "list.csv, row 4",
    ]


@pytest.mark.parametrize(
    ("data", "answers", "message"),
    [
        (b"", {}, "empty"),
        (b"%PDF-1.7", {}, "PDF"),
        (b"Asset,Due date\n", {}, "no row"),
        (b"Asset,Due date\nA,2027-01-13\n", {"columns": {"Wanted": "scheduled"}}, "no column headed “Wanted”"),
        (b"Asset,Due date\nA,2027-01-13\n", {"columns": {"Asset": "number"}}, "no column “number”"),
    ],
)
def test_a_file_that_is_no_list_is_refused(data, answers, message):
    with pytest.raises(ValidationError, match=message):
        listing(data, **answers)


def test_a_cycle_is_read_only_with_its_unit():
    text = "Asset,Due date,Frequency,Frequency Units\n" + "".join(
        f"A,2027-01-13,{cycle}\n" for cycle in ("2,YEARS", "730,TAG", "24,", "8000,H")
    )
    assert [row.interval_months for row in listing(text).rows] == [24, 24, None, None]


def test_what_is_left_out_of_a_workbook_is_said():
    rows = [[41, 1, datetime.date(2027, 1, 13)], [42, None, datetime.date(2027, 1, 13)]]
    sheets = [Sheet("Criteria", ["Plant", "1000"], []), Sheet("Data", ["Order", "Equipment", "Bas. start date"], rows)]
    reading = read_list(source(table_bytes("xlsx", sheets)), Answers())
    assert [(row.order, row.external_id) for row in reading.rows] == [("41", "1")]
    assert "The sheet “Criteria” was left out" in reading.notices[0]
    assert "Left out, as they name no equipment, plan or tag: row 3." in reading.notices


def test_a_row_that_is_struck_through_is_asked_about():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Asset", "Due date"])
        sheet.write_row(1, 0, ["A", "2027-01-13"], book.add_format({"font_strikeout": True}))
        sheet.write_row(2, 0, ["A", "2029-01-13"])
    with pytest.raises(Unanswered, match="Struck through: row 2"):
        listing(out.getvalue())
    assert dates(out.getvalue(), struck_rows="skip") == ["2029-01-13"]


@pytest.mark.parametrize("header", ["Equipment,Date", "Equip. No.,Next test", "SAP ID,Next inspection date"])
def test_a_bare_list_of_numbers_and_dates_is_a_schedule(header):
    rows = listing(f"{header}\n1,2020-01-13\n2,{DUE}\n").rows
    assert [(row.external_id, row.state, row.date.year) for row in rows] == [
        ("1", "open", 2020),
        ("2", "open", DUE.year),
    ]


def test_bare_dates_that_are_all_past_may_be_of_completed_work():
    with pytest.raises(Unanswered, match="--map 'Date=completed'"):
        listing("Equipment,Date\n1,2020-01-13\n")


def test_a_list_with_no_header_does_not_lose_its_first_row():
    with pytest.raises(ValidationError, match="seems to have no header"):
        listing("101,2027-01-13\n102,2027-02-13\n", columns={"101": "external_id", "2027-01-13": "scheduled"})


def test_a_planners_last_and_next_test_are_both_read():
    rows = listing("Equipment,Last test date,Next test date\n1,2025-01-13,2027-01-13\n").rows
    assert [(row.state, row.date.year) for row in rows] == [("open", 2027), ("done", 2025)]


@pytest.mark.parametrize(
    ("header", "cells", "state"),
    [("Completed", ["Yes", "No"], "done"), ("Deletion flag", ["X", ""], "cancelled"), ("Active", "NY", "cancelled")],
)
def test_a_column_of_yes_and_no_says_what_is_done_or_cancelled(header, cells, state):
    text = f"Equipment,Due date,{header}\n" + "".join(f"1,2027-01-13,{cell}\n" for cell in cells)
    assert [row.state for row in listing(text).rows] == [state, "open"]
