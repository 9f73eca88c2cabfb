"""Gives a test the target it is judged against, and asks the site's policy for the band and the outcome."""

import datetime
from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from valves.access import Actor
from valves.bulk import Row
from valves.choices import BENCH_METHODS, EventKind
from valves.models import Site

#: What a test keeps of the valve and the policy as they were when it was judged.
BASIS_FIELDS = (
    "target_pressure", "target_unit", "band_low", "band_high", "fail_ratio", "target_vacuum", "target_vacuum_unit",
    "seat_leak_allowed",
)  # fmt: skip
#: What `give_target` reads of the valve.
SETTING_FIELDS = ("set_pressure", "pressure_unit", "cdtp", "cdtp_unit", "vacuum_setting", "vacuum_setting_unit")
#: What the judge reads of an event, beside those that it was judged by.
FINDING_FIELDS = (
    "valve_id", "kind", "method", "result", "as_found_pressure", "as_left_pressure", "as_found_vacuum",
    "as_left_vacuum", "pressure_unit", "did_not_open", "plugged", "leaked", "seat_leak_bubbles_per_minute",
    "seat_leak_limit", "from_register",
)  # fmt: skip
_TEST, _OVERHAUL = EventKind.TEST.value, EventKind.OVERHAUL.value


class Outlook(NamedTuple):
    """Where a valve would stand if the open transaction were committed."""

    #: The date in force, which may be an earlier one that holds.
    due: datetime.date | None
    overdue: bool
    #: A later date, or the end of a need for repair, waits for an approver.
    held: bool
    #: The date that waits.
    held_from: datetime.date | None


class Judge(Protocol):
    def judge(self, events: Sequence[Row]) -> None:
        """Set each event's outcome, and each test's band and leak limit where it has none."""

    def warnings(self, event: Row) -> list[tuple[str, str]]:
        """What is suspicious but allowed about a judged event, as (field, message)."""

    def warnings_of_each(self, events: Sequence[Row]) -> list[list[tuple[str, str]]]:
        """The same for many events, and far quicker."""

    def shelf_life_months(self) -> int:
        """How long a spare stays as it was tested."""

    def statutory_rules(self) -> dict[str, str]:
        """The name of each rule of the site's policy, by its key."""

    def due_dates(self, valve_ids: Collection[int]) -> dict[int, Outlook]:
        """Each valve's outlook, from the record as it is inside the open transaction. Nothing is stored."""

    def accept_held_by_import(self, actor: Actor, import_id: int) -> int:
        """Accept the later dates that a loaded import left waiting at this site. Returns how many valves had one."""


def judge_of(site: Site) -> Judge:
    return import_string(settings.VALVEBOOK_JUDGE)(site)


def has_target(event: Row) -> bool:
    """A test has one, and so has an overhaul that says what pressure the valve was left at."""
    if event["kind"] == _OVERHAUL:
        return event["as_left_pressure"] is not None or event["as_left_vacuum"] is not None
    return bool(event["kind"] == _TEST)


def give_target(event: Row, valve: Row) -> None:
    """Work on the bench aims at the CDTP where the valve has one, any other at the set pressure. A target is kept.

    A vent is judged on each setting that it had when it was first judged, and on any other that the event has a pop of.
    """
    if not has_target(event):
        return
    first_time = event["target_pressure"] is None and event["target_vacuum"] is None
    lacks_its_vacuum = valve["vacuum_setting"] is not None and event["target_vacuum"] is None
    if lacks_its_vacuum and (first_time or _has_a_pop(event, "vacuum")):
        event["target_vacuum"], event["target_vacuum_unit"] = valve["vacuum_setting"], valve["vacuum_setting_unit"]
    if event["target_pressure"] is None and (first_time or _has_a_pop(event, "pressure")):
        _give_pressure_target(event, valve)


def _has_a_pop(event: Row, side: str) -> bool:
    return event[f"as_found_{side}"] is not None or event[f"as_left_{side}"] is not None


def _give_pressure_target(event: Row, valve: Row) -> None:
    on_bench = event["method"] in BENCH_METHODS or event["kind"] == _OVERHAUL
    if on_bench and valve["cdtp"] is not None:
        event["target_pressure"], event["target_unit"] = valve["cdtp"], valve["cdtp_unit"]
    elif valve["set_pressure"] is not None:
        event["target_pressure"], event["target_unit"] = valve["set_pressure"], valve["pressure_unit"]
