"""A small plant, and synthetic lists about it in the layouts that SAP and Maximo export."""

import datetime

from analyses.maintenance.comparing import compare
from analyses.maintenance.listing import Listing
from analyses.maintenance.reading.answers import Answers
from analyses.maintenance.reading.files import read_list
from analyses.methods.months import months_after
from tests.plant import add_test, add_valve, months_ago
from valves.importing.sheets import Source
from valves.jobs.running import run_waiting_jobs
from valves.spreadsheets.tables import Sheet, table_bytes

DAY = datetime.timedelta(days=1)
TESTED = months_ago(6).replace(day=15)
DUE = months_after(TESTED, 24)
LATER, EARLIER, DONE = DUE + DAY, DUE - DAY, months_ago(2).replace(day=20)
#: By tag: its number there, when it is scheduled, and when its last order was completed.
THERE = {
    "AGREES": (101, DUE, TESTED + 3 * DAY),
    "LATER": (102, LATER, None),
    "EARLIER": (103, EARLIER, None),
    "UNRECORDED": (104, DUE, DONE),
    None: (999, DUE, None),
}
#: What each layout must show: tag, external ID, ours, theirs and finding.
FINDINGS = [
    ("LATER", "102", DUE, LATER, "later_there"),
    ("ABSENT", "105", DUE, None, "missing_there"),
    ("UNRECORDED", "104", DUE, DONE, "no_result_here"),
    (None, "999", None, DUE, "missing_here"),
    ("EARLIER", "103", DUE, EARLIER, "earlier_there"),
]


def valve_due(site, tag, number="", **values):
    """It was tested on `TESTED`, and is due on `DUE`."""
    valve = add_valve(site, tag, external_id=str(number), current_interval_months=24, **values)
    add_test(valve, TESTED)
    run_waiting_jobs()
    return valve


def add_plant(site):
    numbers = {tag: number for tag, (number, _, _) in THERE.items() if tag} | {"ABSENT": 105}
    return {tag: valve_due(site, tag, number, plan_id=f"7{number}") for tag, number in numbers.items()}


def source(text, name="list.csv"):
    return Source(name, text if isinstance(text, bytes) else text.encode())


def listing(text, partial=False, **answers):
    reading = read_list(source(text), Answers(**answers))
    return Listing(reading.kind, reading.rows, partial)


def found(site, *texts, **options):
    """Each finding's tag, kind and date there."""
    run_waiting_jobs()
    differences = compare(site, [listing(text, **options) for text in texts]).differences
    return [(each.tag, each.finding, each.theirs) for each in differences]


def _work():
    """Number, order, date and state. One cancelled order would hide the late valve if it were read."""
    yield 102, 4000999, EARLIER, "cancelled"
    for number, scheduled, done in THERE.values():
        if done:
            yield number, 4000000 + number, done, "done"
        yield number, 4100000 + number, scheduled, "open"


def _rows(date_text, statuses, digits=0):
    """Plan, equipment, order, scheduled date, date of completion and status."""
    for number, order, date, state in _work():
        done = date_text(date) if state == "done" else ""
        yield [f"7{number}", str(number).zfill(digits), str(order), date_text(date), done, statuses[state]]


def _delimited(headers, rows, delimiter):
    return "".join(delimiter.join(row) + "\r\n" for row in [headers.split(","), *rows])


def _dotted(date):
    return f"{date:%d.%m.%Y}"


def _american(date):
    return f"{date.month}/{date.day}/{date:%y} 12:00 AM"


def sap_overview_as_a_printed_list():
    """IP24, saved unconverted: ruled, padded, and with its title and header again on the second page."""
    statuses = {"open": "Scheduled,Hold", "done": "Scheduled,Completed", "cancelled": "Scheduled,Skipped"}
    rows = [["1", *row] for row in _rows(_dotted, statuses)]
    header = ["Call number", "MntPlan", "Equipment", "Order", "Start date", "Completion date", "CallStatus"]
    lines = []
    for page, of_page in enumerate((rows[:4], rows[4:]), 1):
        ruled = ["|" + "|".join(cell.ljust(20) for cell in row) + "|" for row in [header, *of_page]]
        rule = "-" * len(ruled[0])
        lines += [f"13.04.2026    Dynamic List Display    {page}", rule, ruled[0], rule, *ruled[1:], rule]
    return "\r\n".join(lines).encode("cp1252")


def sap_orders_as_a_workbook():
    """IW39, exported to a spreadsheet: real dates, and a line of totals."""
    statuses = {"open": "REL  PCNF NMAT PRC", "done": "TECO CNF  PRT  NMAT", "cancelled": "CLSD NCMP NMAT"}
    headers = "MaintenancePlan,Equipment,Order,Bas. start date,Actual finish,System status,User status,Created on"
    rows = [[*row, "WIP", datetime.date(2020, 1, 2)] for row in _rows(lambda date: date, statuses)]
    return table_bytes("xlsx", [Sheet("Sheet1", headers.split(","), [*rows, ["Total", len(rows)]])])


def sap_orders_in_german():
    """IW38, as text with tabs: UTF-16, with a blank first column."""
    statuses = {"open": "FREI KKMP VOKL", "done": "TABG RÜCK ABRV", "cancelled": "EROF LÖVM"}
    headers = ",Wartungsplan,Equipment,Auftrag,Eckstarttermin,Istende,Systemstatus"
    return _delimited(headers, (["", *row] for row in _rows(_dotted, statuses)), "\t").encode("utf-16")


def sap_orders_by_technical_names():
    statuses = {"open": "CRTD MANC", "done": "CLSD CNF", "cancelled": "CRTD DLFL"}
    rows = [[cell or "00000000" for cell in row] for row in _rows(lambda date: f"{date:%Y%m%d}", statuses, digits=18)]
    return _delimited("WARPL,EQUNR,AUFNR,AFKO-GSTRP,GETRI,STTXT", rows, ";").encode()


def maximo_orders_as_a_download():
    """The list tab's Download link gives a web page, named .xls."""
    statuses = {"open": "WSCH", "done": "COMP", "cancelled": "CAN"}
    headers = ["PM", "Asset", "Work Order", "Target Start", "Actual Finish", "Status", "Site"]
    rows = [headers, *([*row, "BEDFORD"] for row in _rows(_american, statuses))]
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode()


def maximo_orders_by_attribute_names():
    statuses = {"open": "WAPPR", "done": "CLOSE", "cancelled": "CAN"}
    rows = _rows(lambda date: f"{date}T07:00:00-05:00", statuses)
    return _delimited("PMNUM,ASSETNUM,WONUM,TARGSTARTDATE,ACTFINISH,STATUS", rows, ",").encode()


def _pms(headers, date_text):
    rows = [
        [f"7{number}", str(number), "ACTIVE", "2", "YEARS", date_text(date), date_text(done) if done else ""]
        for number, date, done in THERE.values()
    ]
    return _delimited(headers, rows, ",").encode()


def maximo_pms_by_labels():
    return _pms("PM,Asset,Status,Frequency,Frequency Units,Estimated Next Due Date,Last Completion Date", _american)


def maximo_pms_by_attribute_names():
    return _pms("PMNUM,ASSETNUM,STATUS,FREQUENCY,FREQUNIT,NEXTDATE,LASTCOMPDATE", str)


EXPORTS = [
    sap_overview_as_a_printed_list,
    sap_orders_as_a_workbook,
    sap_orders_in_german,
    sap_orders_by_technical_names,
    maximo_orders_as_a_download,
    maximo_orders_by_attribute_names,
    maximo_pms_by_labels,
    maximo_pms_by_attribute_names,
]
