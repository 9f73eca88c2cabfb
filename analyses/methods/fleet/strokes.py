"""One shutdown valve's record: when it was last proved, which partial strokes were logged, and what they support."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any

from analyses.methods.fleet.inputs import Snapshot
from analyses.methods.months import DAYS_PER_YEAR, NO_DAY, add_months, days_of
from analyses.methods.partial_stroke import FinalElement

#: In the order that they are taken within a day.
EVENT_KINDS = ("partial_stroke", "full_stroke", "overhaul", "process_change", "design_change", "external_check")
#: Beckman's single solenoid: one dangerous failure in 50 years.
ASSUMED_SOLENOID_FAILURES_PER_YEAR = 0.02
_FAR_OFF_YEARS = 100


def stroke_outcome(result: str | None, leaked: bool) -> str:
    if result == "fail":
        return "failed_to_stroke"
    return "leaked" if leaked else "pass"


class StrokeRecord:
    """Days are counted as in `months`, and NO_DAY stands for none."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        solenoid = snapshot.get("solenoid_failures_per_year", ASSUMED_SOLENOID_FAILURES_PER_YEAR)
        self.solenoid_rate = 0.0 if snapshot.get("redundant_solenoid") else solenoid
        self.element = FinalElement(
            snapshot.get("valve_failures_per_year", 0.0) + self.solenoid_rate, snapshot.get("stroke_coverage", 0.0)
        )
        self.clock_start = self.as_new = int(days_of([snapshot.get("installed")])[0])
        self.repair_due, self.open_defect = NO_DAY, False
        #: The partial strokes since the clock started.
        self.strokes: list[int] = []
        self.triggers: list[str] = []
        self.last_test: tuple[str | None, str | None] = (None, None)
        self._earlier_run: list[int] = []
        self._failed_lately: list[bool] = []
        events = sorted(snapshot.get("events", ()), key=lambda event: (event["date"], EVENT_KINDS.index(event["kind"])))
        for event, day in zip(events, days_of([event["date"] for event in events]).tolist(), strict=True):
            self._take(event, day)

    def _take(self, event: dict[str, Any], day: int) -> None:
        kind, failed = event["kind"], False
        stroked = kind in ("partial_stroke", "full_stroke")
        if stroked:
            outcome = stroke_outcome(event.get("result"), event.get("leaked", False))
            self.last_test, failed = (event["date"], outcome), outcome == "failed_to_stroke"
            self.open_defect |= outcome == "leaked"
        if failed:
            self.repair_due = min(self.repair_due, day)
        if failed or kind == "full_stroke":
            self._failed_lately.append(failed)
        if failed or kind in ("process_change", "design_change"):
            self.triggers.append(f"{event['date']} {outcome if failed else kind}")
        if kind in ("overhaul", "design_change") or (stroked and event.get("overhauled")):
            self.as_new, self.repair_due, self.open_defect = day, NO_DAY, False
        # A repair after a partial stroke mends what that stroke found. It proves nothing else, so the clock runs on.
        if kind == "partial_stroke" and self.repair_due == NO_DAY and day > self.clock_start:
            self.strokes.append(day)
        if kind in ("full_stroke", "overhaul", "design_change") and day != self.clock_start:
            self._earlier_run = [self.clock_start, *self.strokes, day] if self.strokes else []
            self.clock_start, self.strokes = day, []
        if kind == "design_change":
            self._earlier_run, self._failed_lately = [], []

    @property
    def repeated_failure(self) -> bool:
        """Two failures among the last three full strokes and failed partial strokes."""
        return sum(self._failed_lately[-3:]) >= 2

    @property
    def next_planned_stroke(self) -> int | None:
        planned = self.snapshot.get("stroke_interval_days")
        return max([self.clock_start, *self.strokes]) + planned if planned else None

    @property
    def stroke_years(self) -> list[float]:
        return [(day - self.clock_start) / DAYS_PER_YEAR for day in self.strokes]

    @cached_property
    def credited_interval_years(self) -> float:
        """The planned stroke interval or, if longer, the one that the log shows. Infinite with no stroke logged.

        The log shows Σ gap² / Σ gap, the even spacing with the same average PFD, over this run or else the one before.
        """
        days = [self.clock_start, *self.strokes] if self.strokes else self._earlier_run
        if not days or not self.element.coverage:
            return math.inf
        logged = sum((later - earlier) ** 2 for earlier, later in pairwise(days)) / (days[-1] - days[0])
        return max(logged, self.snapshot.get("stroke_interval_days", 0)) / DAYS_PER_YEAR

    def pfd_avg(self, months: float) -> float:
        """The average over a proof interval, if strokes go on as they have been logged."""
        return self.element.pfd_avg(min(self.credited_interval_years, months / 12), months / 12)

    @cached_property
    def years_supported(self) -> float:
        return self.element.years_supported(self.stroke_years, self.snapshot["target_pfd"])

    @property
    def supported_until(self) -> int:
        """The last day on which the target is met if no further stroke is ever logged."""
        months, part = divmod(round(min(self.years_supported, _FAR_OFF_YEARS) * 12, 9), 1)
        first, following = add_months(self.clock_start, [int(months), int(months) + 1]).tolist()
        return first + int(part * (following - first))
