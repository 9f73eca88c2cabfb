"""The columns of a register and of a history, in the order export writes them, with the other names they go by."""

import re
from dataclasses import dataclass, replace

from django.db import models

from valves.external_ids import ID_FIELDS
from valves.importing.cells import words
from valves.importing.cells.words import Vocabulary
from valves.models.register_fields import RegisterField
from valves.models.valves import OWN_UNIT, PRESSURE_UNITS, REGISTER_FIELDS
from valves.vents import VACUUM_OF
from valves.workshop import CHECK_FIELDS, LIFT_FIELDS, WORKSHOP_FIELDS

REGISTER = "register"
HISTORY = "history"
ITEM_COLUMNS = ("protects", "mawp", "mawp_unit", "damage_class", "demand_cases", "loss")
#: Stands in `protects` for an item of which nothing is known, since a blank would be no item at all.
UNNAMED_ITEM = "(unnamed)"
#: The column added to a sheet of refused rows.
REASON = "Why refused"
#: The tag of the template's example rows.
EXAMPLE_TAG = "EXAMPLE-PSV-101"
#: In place of a column's name: keep it as one of the site's own fields.
OWN = "own"
#: Export puts this before an own field's name where that would be read as one of our columns.
OWN_PREFIX = "own: "
REQUIRED = {REGISTER: ("tag",), HISTORY: ("tag", "date")}


@dataclass(frozen=True)
class Column:
    """``holds`` is a vocabulary or the name of a parser. ``aliases`` are comma-separated, the surest first.

    The columns in ``DECISIVE`` have no aliases: their headers are read word by word. One that is not ``exported`` only
    helps to read a file.
    """

    name: str
    holds: str | Vocabulary
    hint: str
    aliases: str = ""
    exported: bool = True


#: Dates that a register may give by month alone. Its first day is taken, which can only bring a due date forward.
A_MONTH_WILL_DO = ("last_test_date", "last_overhaul_date", "next_due")
_BY_EXPORT = "Written by export; otherwise leave it out."
_UNIT_ALIASES = "pressure units,set pressure unit,press unit,uom,unit of measure,pressure uom"
#: The other names of a register's fields. A field needs none: a header of its own name always loads.
_ALIASES = {
    "tag": "valve tag,psv tag,prv tag,rv tag,prd tag,psv,prv,rv,valve,functional location,functional loc,func loc,"
    "funct loc,funct location,floc,tplnr,technischer platz,equipment tag,asset tag,assetnum,asset,"
    "relief valve,safety valve,relief valve tag,safety valve tag,relief device,device tag,psv tag number,"
    "valve ref,psv ref,prv ref,rv ref,valve reference,tag ref",
    "unit": "process unit,plant unit,area,plant section,units",
    "description": "desc,valve description,service description,description of functional location",
    "serial": "manuf serial,mfr serial,manufacturer serial,s/n,sl no",
    "manufacturer": "make,maker,mfr,mfg,manuf,brand,oem,hersteller",
    "model": "valve model",
    "size": "valve size,size/dimension,size/dimens,inlet x outlet",
    "orifice": "orifice size,orifice letter,orifice area,orifice designation,api orifice",
    "fluid": "service fluid,process fluid,medium,media,service",
    "kind": "valve kind",
    "status": "valve status,service status",
    "valve_type": "psv type,prv type,type of valve,device type,type",
    "severity": "service severity,fluid severity",
    "clean_service": "clean",
    "discharge": "discharge to,discharges to,discharge location,relieves to",
    "pressure_unit": _UNIT_ALIASES,
    "consequence": "consequence rating",
    "consequence_driver": "driver",
    "sil": "sil rating,sil level",
    "occupancy": "occupied",
    "chatter": "chatters,chattering",
    "installed": "installation date,install date,date installed,installed on,installed date,in service date,"
    "commissioned,commissioning date,start-up date",
    "test_cost": "cost per test,cost of test",
    "soft_seat": "soft seated",
    "operating_pressure": "op pressure,oper pressure,operating press",
    "operating_temperature_c": "operating temperature,operating temp,op temp",
    "statutory_rule": "legal rule",
    "inlet_size_inches": "inlet size,inlet",
    "capacity_kg_per_hour": "capacity kg/h,capacity kg/hr,rated capacity kg/h,rated capacity kg/hr",
    "external_id": "equnr,equipment,equipment no,equipment number,sap equipment,sap equipment no,sap equipment number",
    "plan_id": "maintenance plan,mntplan,warpl,wartungsplan,pmnum,pm number",
    "stroke_coverage": "pst coverage",
    "stroke_interval_days": "stroke interval,pst interval",
}
#: A field with choices that is not here is read by its choices' values and labels.
_VOCABULARIES = {
    "kind": words.VALVE_KIND,
    "status": words.STATUS,
    "valve_type": words.VALVE_TYPE,
    "severity": words.SEVERITY,
    "discharge": words.DISCHARGE,
    "consequence": words.CONSEQUENCE,
    "consequence_driver": words.DRIVER,
    "sil": words.SIL,
}


def _what_it_holds(name: str, declared: RegisterField) -> str | Vocabulary:
    field = declared.field
    if declared.holds:
        return declared.holds
    if name in PRESSURE_UNITS:
        return "pressure"
    if name in PRESSURE_UNITS.values():
        return "unit"
    if name in _VOCABULARIES:
        return _VOCABULARIES[name]
    if field.choices:
        return Vocabulary({value: str(label) for value, label in field.flatchoices})
    if isinstance(field, models.BooleanField):
        return words.FLAG
    if isinstance(field, models.DateField):
        return "date"
    return "text" if isinstance(field, models.CharField | models.TextField) else "number"


_FIELDS = {
    name: Column(name, _what_it_holds(name, declared), declared.hint or "Any text.", _ALIASES.get(name, ""))
    for name, declared in REGISTER_FIELDS.items()
}
_SITE = Column("site", "tag", "Blank means the site you are working in.", "site name,facility")
_SET_PRESSURE_UNIT = Column("set_pressure_unit", "unit", "The unit of the set pressure alone.", exported=False)
#: A register's columns that are no field of the valve's form.
_BESIDE_THE_FIELDS = (
    _SITE,
    _SET_PRESSURE_UNIT,
    Column(
        "protects",
        "text",
        "The protected item.",
        "protected equipment,equipment protected,protected item,vessel,vessel tag,protected equipment tag",
    ),
    Column("mawp", "pressure", "The item's maximum allowable working pressure.", "maximum allowable working pressure"),
    Column("mawp_unit", "unit", OWN_UNIT),
    Column("damage_class", words.DAMAGE_CLASS, "The protected item's condition.", "damage"),
    Column(
        "demand_cases", "cases", "Such as fire|blocked_outlet@1.6, where 1.6 is Po/MAWP.", "demand case,relief cases"
    ),
    Column("loss", "money", "What it would cost if the item burst."),
    Column("interval_unit", "period_unit", "Years, months, weeks or days.", exported=False),
    Column("max_interval_unit", "period_unit", "Years, months, weeks or days.", exported=False),
    Column("last_test_date", "date", "With no result, it counts as an overhaul and earns no credit."),
    Column("last_test_result", words.RESULT, "As found, not as left."),
    Column("last_overhaul_date", "date", "Only if it differs from the last test.", exported=False),
    Column("next_due_after", "date", f"The last test when next_due was given. {_BY_EXPORT}"),
)
#: These keep their order in an export. Any other column follows them.
_FIRST = (
    "tag", "site", "unit", "description", "serial", "manufacturer", "model", "size", "fluid", "kind", "status",
    "valve_type", "severity", "clean_service", "discharge", "set_pressure", "cdtp", "pressure_unit",
    "set_pressure_unit", "cdtp_unit", *ITEM_COLUMNS, "consequence", "consequence_driver", "sil", "occupancy", "chatter",
    "frequent_lifts", "installed", "current_interval_months", "interval_unit", "max_interval_months",
    "max_interval_unit", "last_test_date", "last_test_result", "last_overhaul_date", "next_due", "next_due_after",
    "test_cost", "testable_in_service", "soft_seat", "vibration", "pulsation", "operating_pressure",
    "operating_pressure_unit", "operating_temperature_c", "process_shutdown", "rupture_disk_backup",
    "valve_failures_per_year", "solenoid_failures_per_year", "redundant_solenoid", "stroke_coverage",
    "stroke_interval_days", "target_pfd",
)  # fmt: skip
_UNORDERED = _FIELDS | {column.name: column for column in _BESIDE_THE_FIELDS}
_REGISTER = {name: _UNORDERED[name] for name in _FIRST} | _UNORDERED

_BASIS = f"What the test was judged by. {_BY_EXPORT}"
#: What a history may say of the valve: its settings on the day, and the numbers that it can be found by.
_OF_THE_VALVE = ("set_pressure", "set_pressure_unit", "cdtp", "cdtp_unit", "vacuum_setting", *ID_FIELDS)
_HISTORY = (
    _FIELDS["tag"],
    _SITE,
    Column("date", "date", "The day of the test or event."),
    Column("event", words.EVENT, "A test, unless stated.", "event type,kind,activity,type"),
    Column("method", words.METHOD, "Bench, unless stated.", "test method,test type"),
    Column("as_found_pressure", "as_found", "The first pop, before any adjustment."),
    Column("as_left_pressure", "pressure", "The pop after adjustment or retest."),
    Column("pressure_unit", "unit", "Blank means the valve's own unit.", _UNIT_ALIASES),
    Column("result", words.RESULT, "As found, not as left."),
    Column("did_not_open", words.FLAG, "It did not lift.", "failed to open,fail to open,fto,stuck,no lift"),
    Column("leaked", words.FLAG, "The seat leaked."),
    Column("plugged", words.FLAG, "Inlet or outlet over 25% plugged.", "blocked"),
    Column("concern", words.FLAG, "The inspector noted a concern."),
    Column("overhauled", words.FLAG, "Blank follows the method.", "overhaul"),
    Column("after_overhaul", words.FLAG, "For a failure on the day of an overhaul: it came after the overhaul."),
    _FIELDS["serial"],
    Column("tested_by", "text", "Any text.", "tester,technician,inspector,inspected by,performed by"),
    Column("work_order", "text", "Any text.", "wo,wonum,order,job"),
    Column("notes", "text", "Any text.", "note,remarks,remark,comments,comment,observations"),
    Column("removed_on", "date", "The day it was taken off the plant.", "date removed,removed,removal date"),
    Column("returned_on", "date", "The day it was refitted.", "date returned,returned,reinstalled"),
    Column("as_found_vacuum", "as_found", "A vent's first opening under vacuum. The minus sign is optional."),
    Column("as_left_vacuum", "pressure", "Its opening under vacuum after adjustment."),
    Column("seat_leak_bubbles_per_minute", "bubbles", "Over its limit, the seat leaked."),
    Column("seat_leak_limit", "bubbles", "In bubbles a minute. Blank follows API 527."),
    Column(
        "reseat_pressure",
        "pressure",
        "Where it closed again.",
        "reseat,reseat at,reseated at,reseating pressure,reclosing pressure,closing pressure",
    ),
    Column("test_medium", "text", "Such as air or nitrogen.", "testing medium,test media,test fluid,test gas"),
    Column("gauge", "text", "The test gauge's number.", "test gauge,gauge id,gauge no,gauge number,gauge serial"),
    Column(
        "gauge_calibration_due",
        "date",
        "The last day of the gauge's calibration.",
        "gauge cal due,gauge due,gauge due date,gauge calibration due date,gauge cal due date,gauge calibration expiry",
    ),
    Column("repair_firm", "text", "Any text.", "repair company,repair shop,repaired by,repairer"),
    Column("parts_replaced", "text", "Any text.", "replaced parts,parts used,parts changed,repairs"),
    Column("failure_cause", words.FAILURE_CAUSE, "Why it failed.", "cause of failure,root cause,cause"),
    Column("lift_cause", "text", "For a lift in service: what caused it.", "cause of lift,cause of the lift"),
    Column("reseated", words.FLAG, "For a lift in service: it closed again.", "reclosed"),
    Column("lift_count", "number", "For a lift in service: how many that day. Blank means one.", "number of lifts"),
    Column("not_protecting", words.FLAG, "For a check: found isolated, gagged or with its outlet blocked."),
    Column("restored", words.FLAG, "For a check: its protection was put right."),
    Column("target_pressure", "pressure", _BASIS),
    Column("target_unit", "unit", _BASIS),
    Column("band_low", "number", _BASIS),
    Column("band_high", "number", _BASIS),
    Column("fail_ratio", "number", _BASIS),
    Column("target_vacuum", "pressure", _BASIS),
    Column("target_vacuum_unit", "unit", _BASIS),
    Column("seat_leak_allowed", "number", _BASIS),
    Column("awaits_sign_off", words.FLAG, f"It has yet to be signed off. {_BY_EXPORT}"),
    Column("from_register", words.FLAG, f"It is known only as a register's last test. {_BY_EXPORT}"),
    *(replace(_REGISTER[name], exported=False) for name in _OF_THE_VALVE),
    Column("as_found_unit", "unit", "The unit of the as-found pressure alone.", exported=False),
    Column("as_left_unit", "unit", "The unit of the as-left pressure alone.", exported=False),
    Column("as_found_vacuum_unit", "unit", "The unit of the as-found vacuum alone.", exported=False),
    Column("as_left_vacuum_unit", "unit", "The unit of the as-left vacuum alone.", exported=False),
    Column("reseat_unit", "unit", "The unit of the reseat pressure alone.", exported=False),
    Column("stage", "stage", "Whether the row is as found or as left.", exported=False),
    Column("opened", words.FLAG, "It lifted. No means that it did not open.", exported=False),
    Column("other_result", "failure", "Another verdict on the test. Only a fail counts.", exported=False),
    Column("as_left_result", "failure", "A fail means that it was not repaired.", exported=False),
    Column("as_left_leaked", "failure", "A leak means that it was not repaired.", exported=False),
)

COLUMNS = {REGISTER: _REGISTER, HISTORY: {column.name: column for column in _HISTORY}}
#: The columns that decide a date, in the words that a question uses for them. None is ever passed over or guessed.
DECISIVE = {
    "set_pressure": "the set pressure",
    "cdtp": "the cold differential test pressure",
    "current_interval_months": "the test interval",
    "max_interval_months": "the statutory maximum interval",
    "last_test_date": "the date of the last test",
    "last_test_result": "the as-found result of the last test",
    "last_overhaul_date": "the date of the last overhaul",
    "next_due": "the next due date",
    "date": "the date of the test",
    "as_found_pressure": "the first pop, as found",
    "as_left_pressure": "the pop as left",
    "result": "the result as found",
    "leaked": "whether the seat leaked",
    "stage": "whether the row is as found or as left",
    "opened": "whether it opened",
    "other_result": "another check whose failure fails the test",
    "as_left_result": "the result as left",
    "as_left_leaked": "whether the seat leaked as left",
    "vacuum_setting": "the vacuum setting",
    "as_found_vacuum": "the first opening under vacuum, as found",
    "as_left_vacuum": "the opening under vacuum as left",
    "seat_leak_bubbles_per_minute": "the seat's leak rate, in bubbles a minute",
    "seat_leak_limit": "the most bubbles a minute that the test allows",
}
#: Any number of a file's columns may feed each of these. A pass there says nothing, so they are kept as own fields too.
FAILURES_ONLY = ("other_result", "as_left_result", "as_left_leaked")
FINDINGS = frozenset(
    {"as_found_pressure", "as_left_pressure", "result", "did_not_open", "leaked", "plugged", "opened", *FAILURES_ONLY}
    | {"as_found_vacuum", "as_left_vacuum", "seat_leak_bubbles_per_minute"}
)
#: Those that release 1.1 lacked, and so kept as a site's own fields.
NEWER = frozenset({
    "statutory_rule", "vacuum_setting", "vacuum_setting_unit", "as_left_tolerance", "orifice", "inlet_size_inches",
    "parallel_group", "spare", "capacity_kg_per_hour", "fluid_cost_per_kg", "flare_recovery", "environmental_cost",
    "repair_cost", "margin_per_day", "shutdown_days", "mild_leak_tolerated", "loss", *ID_FIELDS, *WORKSHOP_FIELDS,
    *LIFT_FIELDS, *CHECK_FIELDS, "as_found_vacuum", "as_left_vacuum", "target_vacuum", "target_vacuum_unit",
    "seat_leak_allowed", "awaits_sign_off",
})  # fmt: skip
#: Where a sheet lacks one of these columns, the first of the others that it has may give it.
STAND_INS = {"tag": ID_FIELDS} | {vacuum: (pressure,) for pressure, vacuum in VACUUM_OF.items()}
#: The column that gives each row's unit, for one figure alone.
UNIT_COLUMNS = {
    "set_pressure": "set_pressure_unit",
    "as_found_pressure": "as_found_unit",
    "as_left_pressure": "as_left_unit",
    "as_found_vacuum": "as_found_vacuum_unit",
    "as_left_vacuum": "as_left_vacuum_unit",
    "reseat_pressure": "reseat_unit",
    "current_interval_months": "interval_unit",
    "max_interval_months": "max_interval_unit",
}


def exported_columns(kind: str) -> list[str]:
    return [column.name for column in COLUMNS[kind].values() if column.exported]


def item_column(name: str, number: int) -> str:
    """The column for a valve's first, second... protected item: ``mawp``, ``mawp_2``."""
    return name if number == 1 else f"{name}_{number}"


def split_item_column(name: str) -> tuple[str, int]:
    numbered = re.fullmatch(rf"({'|'.join(ITEM_COLUMNS)})_([2-9]|[1-9][0-9])", name)
    return (numbered[1], int(numbered[2])) if numbered else (name, 1)


def column_named(kind: str, name: str) -> Column | None:
    column = COLUMNS[kind].get(split_item_column(name)[0])
    return replace(column, name=name) if column else None
