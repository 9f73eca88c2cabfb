"""What makes an event valid. Nothing here writes."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from valves.bulk import Row, defaults_of, rows_with
from valves.choices import STROKE_KINDS, EventKind, FieldOwner, Method, Outcome, Result
from valves.errors import Problem
from valves.judging import BASIS_FIELDS, SETTING_FIELDS, give_target, has_target, judge_of
from valves.kinds import KINDS, PROOF_TEST_KINDS, TEST_KINDS
from valves.models import Event, OwnField, Site, Valve
from valves.own_values import apply_own_values, fields_by_key
from valves.pressure import to_barg
from valves.services import completing
from valves.services.awaiting import SIGNATURE_FIELDS
from valves.services.cleaning import PROVENANCE, Checked, Complaint, apply_values, check_pressure, label_of
from valves.services.event_parts import check_parts, has_parts
from valves.vents import on_their_sides

_TEST, _LIFT, _BENCH = EventKind.TEST.value, EventKind.LIFT.value, Method.BENCH.value
_PRESSURES = ("as_found_pressure", "as_left_pressure")
_READ_OF_A_VALVE = ("id", "site_id", "kind", "installed", *SETTING_FIELDS)
#: The field that keeps the unit of each of an event's pressures.
_UNIT_OF = {"target_pressure": "target_unit", "target_vacuum": "target_vacuum_unit"} | dict.fromkeys(
    [*_PRESSURES, "as_found_vacuum", "as_left_vacuum", "reseat_pressure"], "pressure_unit"
)
_NOT_COMPARED = frozenset({*PROVENANCE, *_UNIT_OF.values(), "from_register", "after_overhaul", "awaits_sign_off"})
#: Where a second record leaves one of these blank, it does not disagree with the first.
_MAY_BE_LEFT_OUT = frozenset({*BASIS_FIELDS, *completing.ADDED_LATER, "serial"})


@dataclass(slots=True)
class EventDraft:
    """`values["awaits_sign_off"]` can make a test wait for a signature. Nothing in a draft can spare it one."""

    valve_id: int
    values: Row


@dataclass(slots=True)
class CheckedEvent(Checked):
    #: `old` is a lesser record of the same event, and `new` is what it becomes.
    completes: bool = False


def check_events(site: Site, drafts: Sequence[EventDraft]) -> list[CheckedEvent]:
    """Each new event as it would be stored and judged, with its problems.

    Valve, date and kind identify an event. `old` is the stored event, or the earlier draft, that it repeats or
    completes; where two full records differ that is a problem, never an overwrite.
    """
    ids = {draft.valve_id for draft in drafts}
    rows = rows_with(Valve.objects.order_by(), "id", ids, *_READ_OF_A_VALVE)
    valves = {row["id"]: row for row in rows if row["site_id"] == site.pk}
    own_fields, today = fields_by_key(site, FieldOwner.EVENT), site.today()
    checked = []
    for position, draft in enumerate(drafts):
        event = CheckedEvent(None, defaults_of(Event) | {"valve_id": draft.valve_id})
        if valve := valves.get(draft.valve_id):
            draft.values = on_their_sides(draft.values, valve)
            complaints = check_event(event.new, draft.values, valve, today, own_fields)
        else:
            complaints = [("valve", "No such valve.")]
        event.problems = [Problem(position, *complaint) for complaint in complaints]
        checked.append(event)
    judge_of(site).judge([event.new for event in checked if not event.problems])

    # Within a long import PostgreSQL has no statistics yet, and without the range it would scan every event.
    stored = Event.objects.filter(voided=False, valve__gte=min(valves, default=0), valve__lte=max(valves, default=0))
    known = {_identity(row): row for row in rows_with(stored.order_by(), "valve_id", valves)}
    for position, (event, draft) in enumerate(zip(checked, drafts, strict=True)):
        if event.problems:
            continue
        event.old = known.get(_identity(event.new))
        if event.old:
            event.problems = [Problem(position, *complaint) for complaint in _reconcile(event, event.old, draft.values)]
        if event.old and event.completes:
            _place_in_day(event.old, event.new, known)
        if event.old is None or event.completes:
            known[_identity(event.new)] = event.new
    return checked


def check_event(
    row: Row, values: Row, valve: Row, today: datetime.date, own_fields: Mapping[str, OwnField] | None = None
) -> list[Complaint]:
    """Apply `values` to `row`, fill in its defaults and target, and say what is wrong."""
    complaints: list[Complaint] = []
    if "own_fields" in values:
        values = dict(values)
        if own_fields is None:
            own_fields = fields_by_key(valve["site_id"], FieldOwner.EVENT)
        complaints += apply_own_values(row, values.pop("own_fields"), own_fields)
    if "awaits_sign_off" in values:
        values = dict(values)
        row["awaits_sign_off"] |= bool(values.pop("awaits_sign_off"))
    complaints += apply_values(Event, row, values)
    if complaints:
        return complaints
    _settle_register_test(row)
    complaints += _check_dates(row, valve, today)
    complaints += _check_kind(row, valve)
    for name in _PRESSURES:
        complaints += check_pressure(row, name, "pressure_unit", valve["pressure_unit"], zero=True)
    complaints += check_pressure(row, "target_pressure", "target_unit", row["pressure_unit"] or valve["pressure_unit"])
    if has_parts(row):
        complaints += check_parts(row, valve)
    if not completing.has_pressure(row) and row["reseat_pressure"] is None:
        row["pressure_unit"] = ""
    row["method"] = (row["method"] or _BENCH) if row["kind"] == _TEST else ""
    if has_target(row):
        give_target(row, valve)
    else:
        row.update({name: defaults_of(Event)[name] for name in BASIS_FIELDS})
    return complaints


def _settle_register_test(row: Row) -> None:
    """A register's last test whose result was not recorded acts as an overhaul. With a pressure it is a full record."""
    if completing.has_pressure(row) or row["kind"] not in PROOF_TEST_KINDS:
        row["from_register"] = False
    elif row["from_register"] and row["overhauled"] is None and not completing.has_finding(row):
        row["overhauled"] = True


def empty_tests(events: Sequence[CheckedEvent]) -> Iterator[Problem]:
    """A file may list a visit at which nothing was done. Anywhere else, a test that says nothing is a slip."""
    for position, event in enumerate(events):
        row = event.new
        said = completing.has_finding(row) or row["overhauled"] or row["notes"] or row["source_import"]
        if row["kind"] == _TEST and not said and not event.problems:
            message = "Type the pressure or choose a result. If it was not tested, say why in the notes."
            yield Problem(position, "as_found_pressure", message)


def _reconcile(event: CheckedEvent, old: Row, values: Row) -> list[Complaint]:
    """Let the fuller of two records of one event complete the other, or say where they disagree."""
    lesser, fuller = sorted([event.new, old], key=completing.fullness)
    if completing.hides_a_failure(fuller, lesser) and lesser["from_register"]:
        message = f"The register says that the test of {old['date']} failed, and another record of it does not."
        return [("result", f"{message} Correct the one that is wrong.")]
    by_register = lesser["from_register"] or fuller["from_register"]
    if completing.fullness(lesser) < completing.fullness(fuller) and "id" in old and (by_register or lesser is old):
        whole = completing.completed(fuller, lesser)
    else:
        whole = old | completing.additions(old, event.new)
        if complaints := list(differences(whole, event.new, values)):
            return complaints
        whole["own_fields"] = event.new["own_fields"] | old["own_fields"]
        if "id" not in old:
            old.update(whole)  # an earlier draft, not yet stored
            return []
    event.new = whole | {name: old[name] for name in ("id", "version", *SIGNATURE_FIELDS)}
    event.completes = event.new != old
    return []


def _place_in_day(old: Row, new: Row, known: Mapping[tuple[Any, ...], Row]) -> None:
    """A failure that completes an older record keeps that record's id, but was recorded after the day's overhaul."""
    if new["after_overhaul"] is not None or new["outcome"] in (old["outcome"], Outcome.PASS):
        return
    for kind in (EventKind.OVERHAUL.value, EventKind.DESIGN_CHANGE.value):
        overhaul = known.get((new["valve_id"], new["date"], kind), {})
        if "id" in overhaul and (new["source_import"] is None or new["source_import"] != overhaul["source_import"]):
            new["after_overhaul"] = True


def _identity(row: Row) -> tuple[Any, ...]:
    return row["valve_id"], row["date"], row["kind"]


def _check_dates(row: Row, valve: Row, today: datetime.date) -> Iterator[Complaint]:
    date = row["date"]
    if date is None:
        yield "date", "An event needs a date."
        return
    for name in ("date", "returned_on"):
        if row[name] and row[name] > today:
            yield name, f"{row[name]} is in the future."
    if valve["installed"] and date < valve["installed"]:
        yield "date", f"{date} is before the valve was installed, on {valve['installed']}."
    if row["removed_on"] and row["removed_on"] > date:
        yield "removed_on", f"The valve cannot have been removed after the event, on {date}."
    if row["returned_on"] and row["returned_on"] < date:
        yield "returned_on", f"The valve cannot have returned to service before the event, on {date}."


def _check_kind(row: Row, valve: Row) -> Iterator[Complaint]:
    kind, device = row["kind"], KINDS[valve["kind"]]
    if kind in TEST_KINDS and kind not in device.tests:
        yield "kind", device.refusal
    elif kind == _LIFT and not device.lifts:
        yield "kind", "Only a relief valve lifts."
    elif kind in STROKE_KINDS and not row["result"] and not row["from_register"]:
        yield "result", "Say whether the stroke test passed or failed."
    elif row["result"] == Result.FAIL and kind not in TEST_KINDS and kind != EventKind.EXTERNAL_CHECK:
        yield "result", "Only a test can fail. Record this as a test, so that the failure counts."
    if kind == _TEST:
        return
    for name in ("as_found_pressure", "did_not_open", "plugged"):
        if row[name] is not None and row[name] is not False:
            yield name, "Only a pop test has this finding. Record this as a test, so that it counts."


def differences(old: Row, new: Row, values: Row) -> Iterator[Complaint]:
    for name in values:
        if name in _NOT_COMPARED or (name in _MAY_BE_LEFT_OUT and values[name] in (None, "")):
            continue
        was, now = old[name], new[name]
        if name == "own_fields":
            for key in sorted(was.keys() & now.keys()):
                if was[key] != now[key]:
                    yield f"own_fields.{key}", _disagreement(old, "this field", was[key])
            continue
        if (unit := _UNIT_OF.get(name)) and was is not None and now is not None:
            if math.isclose(to_barg(was, old[unit]), to_barg(now, new[unit]), rel_tol=1e-9):
                continue
            was = f"{was:g} {old[unit]}"
        elif was == now:
            continue
        yield name, _disagreement(old, label_of(Event, name).lower(), "blank" if was is None or was == "" else was)


def _disagreement(old: Row, what: str, held: object) -> str:
    again = "a retest on the same day is its as-left pressure"
    if old["kind"] == _LIFT:
        again = "for a further lift, give the day's total as the number of lifts"
    return (
        f"This valve already has a {EventKind(old['kind']).label.lower()} on {old['date']}, where {what} is {held}."
        f" Correct that event if it is wrong; {again}."
    )
