"""Judges tests for the record, by the site's policy."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analyses.intervals.assessments.outlook import due_dates
from analyses.intervals.holds.serials import FailedSerial, failed_serials
from analyses.intervals.policy_versions import current_version
from analyses.intervals.review import holds
from analyses.methods.arrays import Flags, Floats
from analyses.methods.fleet.relief import findings, outcomes
from analyses.methods.fleet.relief.seat import seat_leak_limit
from analyses.methods.fleet.shutdown.strokes import stroke_outcome
from valves.access import Actor
from valves.bulk import Row, rows_with
from valves.choices import STROKE_KINDS, EventKind, Result
from valves.judging import Outlook
from valves.models import Site, Valve
from valves.orifices import area_in2
from valves.pressure import pressure_text, to_barg
from valves.quality.selectors import SLIP_RATIO
from valves.workshop import workshop_warnings

_BAND = ("band_low", "band_high", "fail_ratio")
_TEST = EventKind.TEST.value
_LEAK_RATE = "seat_leak_bubbles_per_minute"
#: A field, and what is suspicious about it.
Doubt = tuple[str, str]


class _Side(NamedTuple):
    """The fields of an event for one of the two ways that a vent opens. Any other valve has only the first."""

    noun: str
    setting: str
    as_found: str
    as_left: str
    target: str
    target_unit: str


_PRESSURE = _Side("pressure", "set pressure", "as_found_pressure", "as_left_pressure", "target_pressure", "target_unit")
_VACUUM = _Side("vacuum", "vacuum setting", "as_found_vacuum", "as_left_vacuum", "target_vacuum", "target_vacuum_unit")
_SIDES = (_PRESSURE, _VACUUM)


def _barg(rows: Sequence[Row], name: str, unit: str = "pressure_unit") -> Floats:
    return np.array([np.nan if row[name] is None else to_barg(row[name], row[unit]) for row in rows])


def _numbers(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def _flags(rows: Sequence[Row], name: str) -> Flags:
    return np.array([row[name] for row in rows], dtype=bool)


def _setting(tests: Sequence[Row], side: _Side) -> outcomes.Setting:
    return outcomes.Setting(_barg(tests, side.as_found), _barg(tests, side.target, side.target_unit))


def _valves_of(events: Sequence[Row], *names: str, **only: object) -> dict[int, Row]:
    ids = {event["valve_id"] for event in events}
    return {row["id"]: row for row in rows_with(Valve.objects.filter(**only).order_by(), "id", ids, "id", *names)}


class PolicyJudge:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.policy = current_version(site).policy

    def judge(self, events: Sequence[Row]) -> None:
        tests = [event for event in events if event["kind"] == _TEST]
        for event in events:
            event["outcome"] = ""
            if event["kind"] in STROKE_KINDS:
                event["outcome"] = stroke_outcome(event["result"], event["leaked"], event["from_register"])
        self._give_bands(tests)
        self._give_leak_limits(tests)
        stated = np.array([event["result"] for event in tests], dtype=str)
        over_its_limit = outcomes.leaks(_numbers(tests, _LEAK_RATE), _numbers(tests, "seat_leak_allowed"))
        found = outcomes.judge_settings(
            [_setting(tests, side) for side in _SIDES],
            _numbers(tests, "band_low"),
            _numbers(tests, "band_high"),
            _numbers(tests, "fail_ratio"),
            stuck=_flags(tests, "did_not_open") | _flags(tests, "plugged"),
            leaked=_flags(tests, "leaked") | over_its_limit,
            stated_pass=stated == Result.PASS.value,
            stated_fail=stated == Result.FAIL.value,
        )
        for event, outcome in zip(tests, found.tolist(), strict=True):
            event["outcome"] = outcomes.OUTCOME_NAMES[outcome]

    def _give_bands(self, tests: Sequence[Row]) -> None:
        aimed = [test for test in tests if test["target_pressure"] is not None or test["target_vacuum"] is not None]
        for name in _BAND:
            default = getattr(self.policy, name)
            for test in aimed:
                if test[name] is None:
                    test[name] = default

    def _give_leak_limits(self, tests: Sequence[Row]) -> None:
        tests = [test for test in tests if test[_LEAK_RATE] is not None and test["seat_leak_allowed"] is None]
        if not tests:
            return
        by_id = _valves_of(tests, "set_pressure", "pressure_unit", "orifice", "size", "soft_seat")
        valves = [by_id[test["valve_id"]] for test in tests]
        areas = np.array([area_in2(valve["orifice"], valve["size"]) for valve in valves], dtype=float)
        limits = seat_leak_limit(_barg(valves, "set_pressure"), areas, _flags(valves, "soft_seat"), self.policy)
        for test, limit in zip(tests, limits.tolist(), strict=True):
            test["seat_leak_allowed"] = limit if test["seat_leak_limit"] is None else test["seat_leak_limit"]

    def warnings(self, event: Row) -> list[Doubt]:
        return self.warnings_of_each([event])[0]

    def warnings_of_each(self, events: Sequence[Row]) -> list[list[Doubt]]:
        found: list[list[Doubt]] = [[] for _ in events]
        for side in _SIDES:
            for at, event in enumerate(events):
                if event[side.as_found] is not None or event["target_vacuum"] is not None:
                    found[at] += _as_found_warnings(event, side)
            for at, message in self._as_left_warnings(events, side):
                found[at].append((side.as_left, message))
        for warnings, event in zip(found, events, strict=True):
            if event["serial"]:
                warnings += self._serial_warnings(event)
            if event["gauge_calibration_due"] or event["reseat_pressure"]:
                warnings += workshop_warnings(event, self.site)
        return found

    @cached_property
    def _failed_serials(self) -> dict[str, FailedSerial]:
        return failed_serials(self.site)

    def _serial_warnings(self, event: Row) -> list[Doubt]:
        failed = self._failed_serials.get(event["serial"].lower())
        if failed is None or event["date"] < failed.failure.date:
            return []
        put_back = event["kind"] == EventKind.OVERHAUL and event["overhauled"] is False
        if put_back or failed.failure.valve_id != event["valve_id"]:
            return [("serial", f"{failed.sentence(self.site)} Unless it was overhauled, this tag needs repair.")]
        return []

    def _as_left_warnings(self, events: Sequence[Row], side: _Side) -> Iterator[tuple[int, str]]:
        """The place of each event that left this side out of tolerance, and what to say of it."""
        places = [at for at, event in enumerate(events) if event[side.as_left] is not None]
        events, policy = [events[at] for at in places], self.policy
        if not events:
            return
        valves = _valves_of(events, "as_left_tolerance", as_left_tolerance__isnull=False)
        own = np.array([valves.get(event["valve_id"], {}).get("as_left_tolerance") for event in events], dtype=float)
        left, target = _barg(events, side.as_left), _barg(events, side.target, side.target_unit)
        high = findings.is_left_high(left, target, _numbers(events, "band_high"), policy, own)
        for at in np.flatnonzero(findings.is_out_of_tolerance(left, target, policy, own)).tolist():
            aim = pressure_text(events[at][side.target], events[at][side.target_unit])
            tolerance = self._tolerance(target[at], own[at])
            message = f"The as-left {side.noun} is more than {tolerance} from its target, {aim}."
            if high[at]:
                message += " Left this high, the valve needs repair."
            yield places[at], message

    def _tolerance(self, target_barg: float, own: float) -> str:
        if not np.isnan(own):
            return f"{own * 100:g}%"
        if findings.is_low_pressure(np.array(target_barg), self.policy):
            return f"{self.policy.as_left_low_psi:g} psi"
        return f"{self.policy.as_left_tolerance * 100:g}%"

    def shelf_life_months(self) -> int:
        return self.policy.shelf_life_months

    def statutory_rules(self) -> dict[str, str]:
        return {rule.key: rule.name for rule in self.policy.statutory_rules}

    def due_dates(self, valve_ids: Collection[int]) -> dict[int, Outlook]:
        return due_dates(self.site, valve_ids)

    def accept_held_by_import(self, actor: Actor, import_id: int) -> int:
        return holds.accept_held_by_import(actor, self.site, import_id)


def _as_found_warnings(event: Row, side: _Side) -> Iterator[Doubt]:
    found, target = event[side.as_found], event[side.target]
    if found is None:
        other_side_only = event[_PRESSURE.as_found] is not None or event[_VACUUM.as_found] is not None
        if target is not None and other_side_only and not event["result"]:
            yield side.as_found, f"This vent has a {side.setting} too. It passes only with an as-found {side.noun}."
    elif target is None:
        yield side.as_found, f"This is judged once the valve has a {side.setting}."
    else:
        ratio = to_barg(found, event["pressure_unit"]) / to_barg(target, event[side.target_unit])
        if ratio > SLIP_RATIO or ratio < 1 / SLIP_RATIO:
            yield side.as_found, f"The as-found {side.noun} is {ratio:.2g} times its target. Is the unit right?"
