"""Gives a test the target it is judged against, and asks the site's policy for the band and the outcome."""

from collections.abc import Sequence
from typing import Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from valves.bulk import Row
from valves.choices import BENCH_METHODS, EventKind
from valves.models import Site

#: What a test keeps of the valve and the policy as they were when it was judged.
BASIS_FIELDS = ("target_pressure", "target_unit", "band_low", "band_high", "fail_ratio")


class Judge(Protocol):
    def judge(self, events: Sequence[Row]) -> None:
        """Set each event's outcome, and each test's band where it has none."""

    def warnings(self, event: Row) -> list[tuple[str, str]]:
        """What is suspicious but allowed about a judged event, as (field, message)."""


def judge_of(site: Site) -> Judge:
    return import_string(settings.VALVEBOOK_JUDGE)(site)


def give_target(event: Row, valve: Row) -> None:
    """A bench test aims at the CDTP where the valve has one, any other at the set pressure. A target is kept."""
    if event["kind"] != EventKind.TEST.value or event["target_pressure"] is not None:
        return
    if event["method"] in BENCH_METHODS and valve["cdtp"] is not None:
        event["target_pressure"], event["target_unit"] = valve["cdtp"], valve["cdtp_unit"]
    elif valve["set_pressure"] is not None:
        event["target_pressure"], event["target_unit"] = valve["set_pressure"], valve["pressure_unit"]
