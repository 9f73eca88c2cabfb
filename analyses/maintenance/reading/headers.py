"""The columns that reconciling reads, and what SAP and Maximo call them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from django.db import models

from valves.importing.cells.text import key, spellings_of
from valves.importing.recognising.header_words import date_order_in
from valves.importing.recognising.headers import TAG_HEADERS


class Column(models.TextChoices):
    EXTERNAL_ID = "external_id", "Equipment or asset"
    PLAN_ID = "plan_id", "Plan or PM"
    TAG = "tag", "Tag or location"
    ORDER = "order", "Order"
    STATUS = "status", "Status"
    IS_DONE = "is_done", "Completed, yes or no"
    IS_CANCELLED = "is_cancelled", "Cancelled or deleted, yes or no"
    IS_ACTIVE = "is_active", "Active, yes or no"
    SCHEDULED = "scheduled", "Scheduled date"
    STARTED = "started", "Actual start"
    COMPLETED = "completed", "Date of completion"
    LAST_COMPLETED = "last_completed", "Plan's last completion"
    INTERVAL = "interval", "Cycle or frequency"
    INTERVAL_UNIT = "interval_unit", "Unit of the cycle"
    SITE = "site", "Maximo's site"
    DESCRIPTION = "description", "Description"


class Name(NamedTuple):
    column: Column
    #: Where a list has several headers of one column, the lowest rank is read first.
    rank: int


def _keys(names: str) -> frozenset[str]:
    return frozenset(spellings_of(names.split(",")))


DATE_COLUMNS = (Column.SCHEDULED, Column.STARTED, Column.COMPLETED, Column.LAST_COMPLETED)
#: Each text is one rank: labels in English and German, and the fields' technical names.
_RANKS = {
    Column.EXTERNAL_ID: [
        "external_id,equipment,equipment number,equipment no,equipment id,equip,equipmentnummer,EQUNR,asset,"
        "asset number,asset no,asset num,anlagennummer",
        "equip no,equip number,eq no,equipment nr,sap equipment,sap equipment no,sap equipment number,maximo asset",
        "technical object,technisches objekt,asset id",
        "sap id,sap no,sap number,maximo id",
    ],
    Column.PLAN_ID: [
        "plan_id,maintenance plan,maintenance plan number,maint plan,mntplan,plan,plan number,wartungsplan,wartplan,"
        "WARPL,PM,PM number,PM no,PMNUM,preventive maintenance"
    ],
    Column.TAG: [
        "tag,sort field,sortierfeld,EQFNR,technical identification number,techidentno,TIDNR,ASSETTAG",
        "functional location,functional loc,func loc,funct location,floc,technischer platz,techn platz,TPLNR,location",
    ],
    Column.ORDER: [
        "order,order number,order no,maintenance order,auftrag,auftragsnummer,AUFNR,work order,work order number,"
        "work order no,WO,WO number,WONUM,arbeitsauftrag"
    ],
    Column.STATUS: [
        "status,system status,sys status,syst status,STTXT,order status,work order status,WO status,PM status,"
        "call status,scheduling status,scheduling type status,abrufstatus,terminierungsstatus,terminierungsart status,"
        "ABRST"
    ],
    Column.IS_CANCELLED: ["deletion flag,deleted,cancelled,canceled,inactive,löschvormerkung,LOEKZ,LOEVM,LVORM"],
    Column.IS_ACTIVE: ["active,aktiv"],
    Column.SCHEDULED: [
        "extended date,EXTDATE",
        "scheduled start,scheduled start date,sched start,sched start date,SCHEDSTART,GSTRS,terminierter start,"
        "term start,geplanter start,geplanter starttermin,scheduled date,scheduled",
        "basic start date,bas start date,basic start,eckstarttermin,eckstartermin,eckstart,GSTRP",
        "target start,target start date,TARGSTARTDATE",
        "earliest next due date,ERLSTWOGENDATE",
        "planned date,plan date,next planned date,plandatum,plantermin,nächster plantermin,nächstes plandatum,NPLDA,"
        "estimated next due date,next due date,next due,NEXTDATE,due date,due,fälligkeitsdatum,fällig am,"
        "next test,next test date,next test due,test due,test due date,next scheduled date,planned,planned start,"
        "planned start date,planned test date,scheduled test date,nächste prüfung",
        "scheduled finish,scheduled finish date,sched finish,SCHEDFINISH,GLTRS,terminiertes ende,term ende",
        "basic finish date,basic fin date,basic finish,eckendtermin,eckende,GLTRP",
        "target finish,target finish date,TARGCOMPDATE",
    ],
    Column.STARTED: ["actual start,actual start date,act start date,ACTSTART,GSTRI,iststart,iststarttermin"],
    Column.COMPLETED: [
        "actual finish,actual finish date,act finish date,actual end,actual end date,actual order end,ACTFINISH,GETRI,"
        "istende,istendtermin",
        "completion date,completed,completed on,date completed,done,date done,erledigt,"
        "erledigungsdatum,abschlussdatum,GLTRI,LRMDT",
        "technical completion,technical completion date,TECO date,technischer abschluss,IDAT2",
    ],
    Column.LAST_COMPLETED: [
        "last completion date,last completed,LASTCOMPDATE",
        "last done,last test,last test date,last tested",
    ],
    Column.INTERVAL: ["frequency,cycle,maintenance cycle,cycle length,zyklus,ZYKL1,interval,interval_months"],
    Column.INTERVAL_UNIT: ["frequency units,frequency unit,FREQUNIT,cycle unit,ZEIEH", "unit,einheit"],
    Column.SITE: ["site,SITEID"],
    Column.DESCRIPTION: [
        "description,short text,kurztext,KTEXT,beschreibung,maintenance item description,maintenance item text,"
        "maintitem text,PSTXT,maintenance plan text,wartungsplantext,WPTXT"
    ],
}
#: SAP sets this when an order is completed, but fills it in for an open one too.
REFERENCE_DATE = _keys("reference date,bezugsdatum,ADDAT")
#: In a list of calls this is when each is scheduled. Elsewhere it may be when the plan began.
START_DATE = _keys("start date,starttermin,startdatum")
#: Where no other column is the schedule, and some of these are still to come, they can only be that.
ANY_DATE = _keys(
    "date,datum,termin,test date,inspection date,maintenance date,next inspection,next inspection date,"
    "next maintenance,next maintenance date,next service,next service date"
)
#: SAP calls an order some time before it is planned. Yet a list may have no other date.
CALL_DATE = _keys("call date,next call date,abrufdatum,abruftermin")
CALL_NUMBER = _keys("call number,call no,maintenance call number,abrufnummer,ABNUM")
#: Dates that say neither when work is scheduled nor when it was done, though their words suggest so.
OTHER_DATES = _keys(
    "last start date,LASTSTARTDATE,first start date,start of cycle,cycle start,zyklusstart,last planned date,"
    "start no earlier than,finish no later than,scheduled release,planned release,last call date,start-up date"
)
#: The header of a column of dates that is not known, but may decide a finding.
DECIDING_DATE = re.compile(
    "due|next|plan(?!t|ning|n?er|ung)|sched|targ|revis|defer|forecast|start|fin|(?<!v)end|compl|done|clos|"
    "termin|fae?llig|erledig|nae?chst"
)
#: When the record itself was made or changed.
BOOKKEEPING_DATE = re.compile("^(creat|chang|enter|report|angelegt|erfass|(ge)?ae?nder|erdat|ersdt|aedat)")


def _names() -> dict[str, Name]:
    names = dict.fromkeys(TAG_HEADERS, Name(Column.TAG, 0))
    for column, ranks in _RANKS.items():
        for rank, text in enumerate(ranks):
            names.update(dict.fromkeys(_keys(text), Name(column, rank)))
    return names


NAMES = _names()


def header_key(header: str) -> str:
    """Without the table before a technical name, as in `AFKO-GSTRP` or `PM.NEXTDATE`, or a date's pattern."""
    if key(header) in NAMES:
        return key(header)
    if date_order_in(header):
        header = re.sub(r"[(\[].*", "", header)
    return key(re.sub(r"^[A-Z_]{2,12}[-.~](?=[A-Z0-9_]+$)", "", header))


def count_headers(cells: Iterable[object]) -> int:
    """How many different columns these cells name."""
    keys = {header_key(cell) for cell in cells if isinstance(cell, str)}
    return len({NAMES[word].column for word in keys if word in NAMES})
