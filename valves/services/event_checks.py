"""What makes an event valid. Nothing here writes."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from valves.bulk import Row, defaults_of, rows_with
from valves.choices import STROKE_KINDS, EventKind, Method, Result, ValveKind
from valves.errors import Problem
from valves.judging import BASIS_FIELDS, give_target, judge_of
from valves.models import Event, Site, Valve
from valves.pressure import to_barg
from valves.services.cleaning import PROVENANCE, Checked, Complaint, apply_values, check_pressure, label_of

_TEST = EventKind.TEST.value
_PRESSURES = ("as_found_pressure", "as_left_pressure")
_NOT_COMPARED = frozenset({*PROVENANCE, "pressure_unit", "target_unit"})


@dataclass(slots=True)
class EventDraft:
    valve_id: int
    values: Row


def check_events(site: Site, drafts: Sequence[EventDraft]) -> list[Checked]:
    """Each new event as it would be stored and judged, with its problems.

    Valve, date and kind identify an event. `old` is the stored event, or the earlier draft, that it repeats; where the
    two differ that is a problem, never an overwrite.
    """
    ids = {draft.valve_id for draft in drafts}
    valves = {row["id"]: row for row in rows_with(Valve.objects.order_by(), "id", ids) if row["site_id"] == site.pk}
    # Within a long import PostgreSQL has no statistics yet, and without the range it would scan every event.
    stored = Event.objects.filter(voided=False, valve__gte=min(valves, default=0), valve__lte=max(valves, default=0))
    known = {_identity(row): row for row in rows_with(stored.order_by(), "valve_id", valves)}
    today = site.today()
    checked = []
    for position, draft in enumerate(drafts):
        event = Checked(None, defaults_of(Event) | {"valve_id": draft.valve_id})
        valve = valves.get(draft.valve_id)
        complaints = check_event(event.new, draft.values, valve, today) if valve else [("valve", "No such valve.")]
        if not complaints:
            event.old = known.get(_identity(event.new))
            if event.old is None:
                known[_identity(event.new)] = event.new
            else:
                complaints = list(differences(event.old, event.new, draft.values))
        event.problems = [Problem(position, *complaint) for complaint in complaints]
        checked.append(event)
    judge_of(site).judge([event.new for event in checked if not event.problems])
    return checked


def check_event(row: Row, values: Row, valve: Row, today: datetime.date) -> list[Complaint]:
    """Apply `values` to `row`, fill in its defaults and target, and say what is wrong."""
    if complaints := apply_values(Event, row, values):
        return complaints
    complaints += _check_dates(row, valve, today)
    complaints += _check_kind(row, valve)
    for name in _PRESSURES:
        complaints += check_pressure(row, name, "pressure_unit", valve["pressure_unit"], zero=True)
    complaints += check_pressure(row, "target_pressure", "target_unit", row["pressure_unit"] or valve["pressure_unit"])
    if row["as_found_pressure"] is None and row["as_left_pressure"] is None:
        row["pressure_unit"] = ""
    if row["kind"] == _TEST:
        row["method"] = row["method"] or Method.BENCH.value
        give_target(row, valve)
    else:
        row.update({name: defaults_of(Event)[name] for name in ("method", *BASIS_FIELDS)})
    return complaints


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
    kind, shutdown = row["kind"], valve["kind"] == ValveKind.SHUTDOWN.value
    if kind == _TEST:
        if shutdown:
            yield "kind", "A shutdown valve has partial_stroke and full_stroke tests, not pop tests."
        return
    if kind in STROKE_KINDS:
        if not shutdown:
            yield "kind", "Only a shutdown valve has stroke tests."
        elif not row["result"]:
            yield "result", "Say whether the stroke test passed or failed."
    elif row["result"] == Result.FAIL and kind != EventKind.EXTERNAL_CHECK:
        yield "result", "Only a test can fail. Record this as a test, so that the failure counts."
    for name in ("as_found_pressure", "did_not_open", "plugged"):
        if row[name] is not None and row[name] is not False:
            yield name, "Only a pop test has this finding. Record this as a test, so that it counts."


def differences(old: Row, new: Row, values: Row) -> Iterator[Complaint]:
    for name in values:
        if name in _NOT_COMPARED or (name in BASIS_FIELDS and values[name] is None):
            continue
        was, now = old[name], new[name]
        unit = "target_unit" if name == "target_pressure" else "pressure_unit"
        if name.endswith("_pressure") and was is not None and now is not None:
            if math.isclose(to_barg(was, old[unit]), to_barg(now, new[unit]), rel_tol=1e-9):
                continue
            was = f"{was:g} {old[unit]}"
        elif was == now:
            continue
        held = "blank" if was is None or was == "" else was
        yield (
            name,
            (
                f"This valve already has a {EventKind(old['kind']).label.lower()} on {old['date']}, where"
                f" {label_of(Event, name).lower()} is {held}. Correct that event if it is wrong;"
                " a retest on the same day is its as-left pressure."
            ),
        )
