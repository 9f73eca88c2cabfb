"""One shutdown valve's record: when it was last proved, which partial strokes were logged, and what they support."""

import math
from functools import cached_property
from itertools import filterfalse, pairwise

from analyses.methods.fleet import register_dates
from analyses.methods.fleet.records import EventInputs, EventKind, ShutdownSnapshot, Trigger
from analyses.methods.months import DAYS_PER_YEAR, NO_DAY, add_months, date_of, days_of
from analyses.methods.partial_stroke import FinalElement

#: In the order that they are taken within a day.
EVENT_KINDS: tuple[EventKind, ...] = (
    "partial_stroke",
    "full_stroke",
    "overhaul",
    "process_change",
    "design_change",
    "external_check",
    "lift",
)
#: Beckman's single solenoid: one dangerous failure in 50 years.
ASSUMED_SOLENOID_FAILURES_PER_YEAR = 0.02
_FAR_OFF_YEARS = 100


def stroke_outcome(result: str | None, leaked: bool, from_register: bool = False) -> str:
    if result == "fail":
        return "failed_to_stroke"
    if leaked:
        return "leaked"
    return "not_tested" if from_register and not result else "pass"


def _order(event: EventInputs) -> tuple[str, bool, int]:
    """By date and kind, except that a failure that came after its day's overhaul goes last."""
    failed = event.get("result") == "fail" or event.get("leaked")
    last_in_day = bool(event.get("after_overhaul") and failed and not event.get("overhauled"))
    return event["date"], last_in_day, EVENT_KINDS.index(event["kind"])


def _outcome(event: EventInputs) -> str | None:
    if event["kind"] not in ("partial_stroke", "full_stroke"):
        return None
    return stroke_outcome(event.get("result"), event.get("leaked", False), event.get("from_register", False))


def _earns_nothing_yet(event: EventInputs) -> bool:
    """Until it is signed off, only a failure counts."""
    return event.get("awaits_sign_off", False) and _outcome(event) not in ("failed_to_stroke", "leaked")


def _renews(event: EventInputs) -> bool:
    if event.get("awaits_sign_off"):
        return False
    if outcome := _outcome(event):
        return bool(event.get("overhauled", outcome == "not_tested"))
    return event["kind"] in ("overhaul", "design_change")


def _moves_clock(event: EventInputs) -> bool:
    if event.get("awaits_sign_off"):
        return False
    if event["kind"] == "full_stroke":
        # A register that gives no result does not show that the valve stroked, even if it notes a leak.
        return "result" in event or not event.get("from_register") or _renews(event)
    return event["kind"] in ("overhaul", "design_change")


class StrokeRecord:
    """Days are counted as in `months`, and NO_DAY stands for none."""

    def __init__(self, snapshot: ShutdownSnapshot) -> None:
        self.snapshot = snapshot
        solenoid = snapshot.get("solenoid_failures_per_year", ASSUMED_SOLENOID_FAILURES_PER_YEAR)
        self.solenoid_rate = 0.0 if snapshot.get("redundant_solenoid") else solenoid
        self.element = FinalElement(
            snapshot.get("valve_failures_per_year", 0.0) + self.solenoid_rate, snapshot.get("stroke_coverage", 0.0)
        )
        events = sorted(filterfalse(_earns_nothing_yet, snapshot.get("events", ())), key=_order)
        days = days_of([event["date"] for event in events]).tolist()
        self._read_register([day for event, day in zip(events, days, strict=True) if _moves_clock(event)])
        self.repair_due, self.renewed, self.open_defect = NO_DAY, NO_DAY, False
        #: The day from which it has been known to be isolated or gagged, and that of its last replacement.
        self.not_protecting_since, self.replaced = NO_DAY, NO_DAY
        #: It was last overhauled, as far as is known, at a register's test that has no result.
        self.result_not_recorded = False
        #: The partial strokes since the clock started.
        self.strokes: list[int] = []
        self.triggers: list[Trigger] = []
        self.last_test_date: str | None = None
        self.last_outcome: str | None = None
        self._earlier_run: list[int] = []
        self._failed_lately: list[bool] = []
        for event, day in zip(events, days, strict=True):
            self._take(event, day)

    def _read_register(self, restarts: list[int]) -> None:
        """Where the clock begins, and what the register's dates mean, given the days on which it restarted."""
        snapshot = self.snapshot
        installed, assumed_start = days_of([snapshot.get("installed"), snapshot.get("assumed_start")]).tolist()
        next_due, after = days_of([snapshot.get("next_due"), snapshot.get("next_due_after")]).tolist()
        self.installed, self.restarted = installed, max(restarts, default=NO_DAY)
        self.first_restart = min(restarts, default=NO_DAY)
        register_start = int(register_dates.starts_by_register(assumed_start, installed, self.restarted))
        self.start_by_register = register_start < NO_DAY
        self.clock_start = self.as_new = register_start if self.start_by_register else installed
        self.next_due = int(register_dates.binding_next_due(next_due, after, self.restarted))
        last_test = max((day for day in restarts if day <= after < NO_DAY), default=NO_DAY)
        implied = float(register_dates.implied_months(last_test, next_due))
        self.register_months: int | None = self.snapshot.get("current_interval_months")
        if self.register_months is None and not math.isnan(implied):
            self.register_months = int(implied)

    def _take(self, event: EventInputs, day: int) -> None:
        kind, outcome = event["kind"], _outcome(event)
        failed, signed = outcome == "failed_to_stroke", not event.get("awaits_sign_off")
        if outcome:
            self.last_test_date, self.last_outcome = event["date"], outcome
            self.open_defect |= outcome == "leaked"
        if failed:
            self.repair_due = min(self.repair_due, day)
            self.triggers.append(Trigger(date_of(day), "failed_to_stroke"))
        if failed or (kind == "full_stroke" and outcome != "not_tested" and signed):
            self._failed_lately.append(failed)
        if kind in ("process_change", "design_change"):
            self.triggers.append(Trigger(date_of(day), kind))
        if _renews(event):
            self.as_new, self.renewed, self.repair_due, self.open_defect = day, day, NO_DAY, False
            self.result_not_recorded = outcome == "not_tested"
        # A repair after a partial stroke mends what that stroke found. It proves nothing else, so the clock runs on.
        if kind == "partial_stroke" and signed and self.repair_due == NO_DAY and day > self.clock_start:
            self.strokes.append(day)
        if _moves_clock(event) and day != self.clock_start:
            self._earlier_run = [self.clock_start, *self.strokes, day] if self.strokes else []
            self.clock_start, self.strokes = day, []
        if event.get("not_protecting"):
            self.not_protecting_since = min(self.not_protecting_since, day)
        if event.get("restored") or _moves_clock(event):
            self.not_protecting_since = NO_DAY
        if kind in ("overhaul", "design_change"):
            self.replaced = day
        if kind == "design_change":
            self._earlier_run, self._failed_lately = [], []

    @property
    def action_due(self) -> int:
        """The day from which it has needed repair, or has not been protecting anything."""
        return min(self.repair_due, self.not_protecting_since)

    @property
    def repeated_failure(self) -> bool:
        """Two failures among the last three full strokes and failed partial strokes."""
        return sum(self._failed_lately[-3:]) >= 2

    @property
    def next_planned_stroke(self) -> int | None:
        planned = self.snapshot.get("stroke_interval_days")
        return max([self.clock_start, *self.strokes]) + int(planned) if planned else None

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

    @property
    def credited_days(self) -> float | None:
        """None where no stroke earns credit."""
        return self.credited_interval_years * DAYS_PER_YEAR if self.credited_interval_years < math.inf else None

    def pfd_avg(self, months: float) -> float:
        """The average over a proof interval, if strokes go on as they have been logged."""
        return self.element.pfd_avg(min(self.credited_interval_years, months / 12), months / 12)

    @cached_property
    def years_supported(self) -> float:
        return self.element.years_supported(self.stroke_years, self.snapshot["target_pfd"])

    @cached_property
    def supported_until(self) -> int:
        """The last day on which the target is met if no further stroke is ever logged."""
        months, part = divmod(round(min(self.years_supported, _FAR_OFF_YEARS) * 12, 9), 1)
        first, following = add_months(self.clock_start, [int(months), int(months) + 1]).tolist()
        return first + int(part * (following - first))
