"""The columns of a register and of a history, in the order export writes them, with the other names they go by."""

import re
from dataclasses import dataclass, replace

from valves.importing.cells import words
from valves.importing.cells.words import Vocabulary

REGISTER = "register"
HISTORY = "history"
ITEM_COLUMNS = ("protects", "mawp", "mawp_unit", "damage_class", "demand_cases")
#: Stands in `protects` for an item of which nothing is known, since a blank would be no item at all.
UNNAMED_ITEM = "(unnamed)"
#: The column added to a sheet of refused rows.
REASON = "Why refused"
#: The tag of the template's example rows.
EXAMPLE_TAG = "EXAMPLE-PSV-101"
REQUIRED = {REGISTER: ("tag",), HISTORY: ("tag", "date")}


@dataclass(frozen=True)
class Column:
    """``holds`` is a vocabulary or the name of a parser. ``aliases`` are comma-separated, the surest first."""

    name: str
    holds: str | Vocabulary
    hint: str
    aliases: str = ""


_TAG = Column(
    "tag",
    "tag",
    "The valve's position, unique within its site.",
    "valve tag,psv tag,prv tag,rv tag,prd tag,psv,prv,rv,valve,functional location,functional loc,func loc,"
    "funct loc,funct location,floc,tplnr,technischer platz,equipment tag,asset tag,assetnum,asset",
)
_SITE = Column("site", "text", "Blank means the site you are working in.", "site name,facility")
_SERIAL = Column(
    "serial", "text", "The serial number of the valve fitted.", "manuf serial,mfr serial,manufacturer serial,s/n,sl no"
)
_UNIT_ALIASES = "pressure units,set pressure unit,press unit,uom,unit of measure,pressure uom"

_REGISTER = (
    _TAG,
    _SITE,
    Column("unit", "text", "The process unit.", "process unit,plant unit,area,plant section,units"),
    Column(
        "description",
        "text",
        "Any text.",
        "desc,valve description,service description,description of functional location",
    ),
    _SERIAL,
    Column("manufacturer", "text", "Any text.", "make,maker,mfr,mfg,manuf,brand,oem,hersteller"),
    Column("model", "text", "Any text.", "valve model"),
    Column("size", "text", "Any text.", "valve size,size/dimension,size/dimens,inlet x outlet,orifice,orifice size"),
    Column("fluid", "text", "Any text.", "service fluid,process fluid,medium,media,service"),
    Column("kind", words.VALVE_KIND, "Relief, unless stated.", "valve kind"),
    Column("status", words.STATUS, "In service, unless stated.", "valve status,service status"),
    Column("valve_type", words.VALVE_TYPE, "The valve's design.", "psv type,prv type,type of valve,device type,type"),
    Column("severity", words.SEVERITY, "How harsh the service is.", "service severity,fluid severity"),
    Column("clean_service", words.FLAG, "Clean, non-fouling and non-corrosive.", "clean"),
    Column(
        "discharge",
        words.DISCHARGE,
        "Where it relieves to.",
        "discharge to,discharges to,discharge location,relieves to",
    ),
    Column(
        "set_pressure",
        "pressure",
        "A number, with or without its unit.",
        "set press,set pr,set point,sp,set,set p,pset",
    ),
    Column(
        "cdtp",
        "pressure",
        "Cold differential test pressure.",
        "cdsp,cold differential test pressure,cold differential set pressure,cold diff,cold set pressure,cold set",
    ),
    Column("pressure_unit", "unit", "The unit of the row's pressures.", _UNIT_ALIASES),
    Column("cdtp_unit", "unit", "Only if it differs from pressure_unit."),
    Column("protects", "text", "The protected item.", "protected equipment,equipment protected,protected item,vessel"),
    Column("mawp", "pressure", "The item's maximum allowable working pressure.", "maximum allowable working pressure"),
    Column("mawp_unit", "unit", "Only if it differs from pressure_unit."),
    Column("damage_class", words.DAMAGE_CLASS, "The protected item's condition.", "damage"),
    Column(
        "demand_cases", "cases", "Such as fire|blocked_outlet@1.6, where 1.6 is Po/MAWP.", "demand case,relief cases"
    ),
    Column("consequence", words.CONSEQUENCE, "1 (catastrophic) to 5 (negligible).", "consequence rating"),
    Column("consequence_driver", words.DRIVER, "What sets the rating.", "driver"),
    Column("sil", words.SIL, "Of the trip that prevents the demand.", "sil rating,sil level"),
    Column("occupancy", "fraction", "Share of the time people are near: 0.4 or 40%.", "occupied"),
    Column("chatter", words.FLAG, "A history of chatter.", "chatters,chattering"),
    Column("frequent_lifts", words.FLAG, "Over five lifts a year."),
    Column(
        "installed",
        "date",
        "The date it was installed.",
        "installation date,install date,date installed,installed on,installed date,in service date,commissioned,"
        "commissioning date,start-up date",
    ),
    Column(
        "current_interval_months",
        "months",
        "The test interval in use today.",
        "current interval,test interval,inspection interval,interval,test frequency,inspection frequency,frequency",
    ),
    Column(
        "max_interval_months",
        "months",
        "A statutory or insurer's maximum.",
        "max interval,maximum interval,statutory interval",
    ),
    Column("test_cost", "money", "The cost of one test.", "cost per test,cost of test"),
    Column("testable_in_service", words.FLAG, "It can be tested with the unit running."),
    Column("soft_seat", words.FLAG, "It has a soft seat.", "soft seated"),
    Column("vibration", words.FLAG, "Its piping vibrates."),
    Column("pulsation", words.FLAG, "Its service pulsates."),
    Column(
        "operating_pressure", "pressure", "The normal operating pressure.", "op pressure,oper pressure,operating press"
    ),
    Column("operating_pressure_unit", "unit", "Only if it differs from pressure_unit."),
    Column(
        "operating_temperature_c",
        "celsius",
        "In °C, unless °F is stated.",
        "operating temperature,operating temp,op temp",
    ),
    Column("process_shutdown", words.FLAG, "A process shutdown system acts before it."),
    Column("rupture_disk_backup", words.FLAG, "A rupture disk backs it up."),
    Column("valve_failures_per_year", "number", "Shutdown valves: the valve's dangerous failure rate."),
    Column("solenoid_failures_per_year", "number", "Shutdown valves: the solenoid's dangerous failure rate."),
    Column("redundant_solenoid", words.FLAG, "Shutdown valves: a 2oo4D solenoid."),
    Column("stroke_coverage", "fraction", "Shutdown valves: share of failures a partial stroke finds.", "pst coverage"),
    Column(
        "stroke_interval_days", "days", "Shutdown valves: days between partial strokes.", "stroke interval,pst interval"
    ),
    Column("target_pfd", "number", "Shutdown valves: the highest acceptable PFD."),
)

_BASIS = "What the test was judged by. Written by export; otherwise leave it out."
_HISTORY = (
    _TAG,
    _SITE,
    Column(
        "date",
        "date",
        "The day of the test or event.",
        "test date,date tested,date of test,tested on,event date,inspection date,pop date,calibration date,"
        "last test date,last test,last tested,datum",
    ),
    Column("event", words.EVENT, "A test, unless stated.", "event type,kind,activity,type"),
    Column("method", words.METHOD, "Bench, unless stated.", "test method,test type"),
    Column(
        "as_found_pressure",
        "as_found",
        "The first pop, before any adjustment.",
        "as found,as found pop,as found pop pressure,as found set pressure,pre-pop,pre-pop pressure,pre-pop test,"
        "as received,as received pressure,as received pop,first pop,initial pop,found pressure,pretest pressure",
    ),
    Column(
        "as_left_pressure",
        "pressure",
        "The pop after adjustment or retest.",
        "as left,as left pop,as left pop pressure,as left set pressure,set at,final pop,post-pop,retest,reset pressure",
    ),
    Column("pressure_unit", "unit", "Blank means the valve's own unit.", _UNIT_ALIASES),
    Column(
        "result", words.RESULT, "As found, not as left.", "as found result,pre-pop result,test result,pass/fail,p/f"
    ),
    Column("did_not_open", words.FLAG, "It did not lift.", "failed to open,fail to open,fto,stuck,no lift"),
    Column("leaked", words.FLAG, "The seat leaked.", "leak,leaking,seat leak,seat leaked"),
    Column("plugged", words.FLAG, "Inlet or outlet over 25% plugged.", "blocked"),
    Column("concern", words.FLAG, "The inspector noted a concern."),
    Column("overhauled", words.FLAG, "Blank follows the method.", "overhaul"),
    _SERIAL,
    Column("tested_by", "text", "Any text.", "tester,technician,inspector,inspected by,performed by"),
    Column("work_order", "text", "Any text.", "wo,wonum,order,job"),
    Column("notes", "text", "Any text.", "note,remarks,remark,comments,comment,observations"),
    Column("removed_on", "date", "The day it was taken off the plant.", "date removed,removed,removal date"),
    Column("returned_on", "date", "The day it was refitted.", "date returned,returned,reinstalled"),
    Column("target_pressure", "pressure", _BASIS),
    Column("target_unit", "unit", _BASIS),
    Column("band_low", "number", _BASIS),
    Column("band_high", "number", _BASIS),
    Column("fail_ratio", "number", _BASIS),
)

COLUMNS = {REGISTER: {c.name: c for c in _REGISTER}, HISTORY: {c.name: c for c in _HISTORY}}


def item_column(name: str, number: int) -> str:
    """The column for a valve's first, second... protected item: ``mawp``, ``mawp_2``."""
    return name if number == 1 else f"{name}_{number}"


def split_item_column(name: str) -> tuple[str, int]:
    numbered = re.fullmatch(rf"({'|'.join(ITEM_COLUMNS)})_([2-9]|[1-9][0-9])", name)
    return (numbered[1], int(numbered[2])) if numbered else (name, 1)


def column_named(kind: str, name: str) -> Column | None:
    column = COLUMNS[kind].get(split_item_column(name)[0])
    return replace(column, name=name) if column else None
