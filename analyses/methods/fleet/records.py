"""What goes into the calculation and what comes out. Each is stored and hashed as JSON, exactly as it is typed here.

Pressures are in barg and dates are ISO text. A snapshot leaves out what is unknown; a result gives it as None.
"""

import datetime
from typing import Annotated, Literal, NamedTuple, NewType, NotRequired, Required, TypeGuard

from typing_extensions import ReadOnly, TypedDict

from analyses.methods.checking import Between, IsoFormat, OneOf
from analyses.methods.fleet.policy import DAMAGE_CLASSES, DEMAND_CASES, METHODS, SEVERITIES, VALVE_TYPES

IsoDate = Annotated[str, IsoFormat()]
Positive = Annotated[float, Between(1e-9)]
NotNegative = Annotated[float, Between(0)]
Share = Annotated[float, Between(0, 1)]
Months = Annotated[int, Between(1, 600, whole=True)]

Kind = Literal["relief", "shutdown"]
EventKind = Literal[
    "test", "partial_stroke", "full_stroke", "overhaul", "process_change", "design_change", "external_check", "lift"
]
Region = Literal["broadly_acceptable", "alarp", "intolerable"]
REGION_NAMES = {"broadly_acceptable": "Broadly acceptable", "alarp": "ALARP", "intolerable": "Intolerable"}


class EventInputs(TypedDict, total=False):
    date: Required[IsoDate]
    #: A test, unless stated.
    kind: EventKind
    method: Annotated[str, OneOf(METHODS)]
    as_found_barg: NotNegative
    as_left_barg: NotNegative
    # A vacuum is given as its magnitude.
    as_found_vacuum_barg: NotNegative
    as_left_vacuum_barg: NotNegative
    seat_leak_bubbles_per_minute: NotNegative
    result: Literal["pass", "fail"]
    did_not_open: bool
    plugged: bool
    leaked: bool
    concern: bool
    overhauled: bool
    after_overhaul: bool
    from_register: bool
    returned_on: IsoDate
    awaits_sign_off: bool
    # Of a day's lifts in service: how many, if more than one; and whether the valve reseated.
    lift_count: Annotated[int, Between(1, 1000, whole=True)]
    reseated: bool
    # Of an external check: found isolated, gagged or with its outlet blocked; and put right.
    not_protecting: bool
    restored: bool
    # What the test was judged by.
    target_barg: Positive
    target_vacuum_barg: Positive
    seat_leak_allowed: NotNegative
    band_low: Positive
    band_high: Positive
    fail_ratio: Positive


class DemandInputs(TypedDict, total=False):
    case: Required[Annotated[str, OneOf(DEMAND_CASES)]]
    overpressure_ratio: Annotated[float, Between(0.1, 100)]
    events_per_year: Positive


class ItemInputs(TypedDict, total=False):
    """An item that a valve protects."""

    name: str
    mawp_barg: Positive
    damage_class: Annotated[str, OneOf(DAMAGE_CLASSES)]
    demand_cases: list[DemandInputs]
    loss: NotNegative


class CommonInputs(TypedDict, total=False):
    """What every kind of device reads. A key with the name of a field of `Valve` is filled from that field."""

    #: A relief valve, unless stated.
    kind: Kind
    set_pressure_barg: Positive
    installed: IsoDate
    current_interval_months: Months
    max_interval_months: Months
    #: The key of one of the policy's rules.
    statutory_rule: str
    next_due: IsoDate
    next_due_after: IsoDate
    assumed_start: IsoDate
    test_cost: NotNegative
    events: list[EventInputs]


class ReliefSnapshot(CommonInputs, total=False):
    valve_type: Annotated[str, OneOf(VALVE_TYPES)]
    severity: Annotated[str, OneOf(SEVERITIES)]
    clean_service: bool
    discharge: Literal["atmosphere", "flare", "closed"]
    operating_pressure_barg: NotNegative
    operating_temperature_c: Annotated[float, Between(-273.15)]
    chatter: bool
    frequent_lifts: bool
    soft_seat: bool
    vibration: bool
    pulsation: bool
    consequence: Literal[1, 2, 3, 4, 5]
    consequence_driver: Literal["people", "business", "assets", "environment", "reputation"]
    sil: Literal[0, 1, 2, 3, 4]
    occupancy: Share
    process_shutdown: bool
    rupture_disk_backup: bool
    equipment: list[ItemInputs]
    vacuum_setting_barg: Positive
    as_left_tolerance: Share
    # Of valves in parallel: its share of their orifice area, and whether another of them is set lower.
    area_share: Annotated[float, Between(1e-9, 1)]
    further_valve: bool
    # What a leak costs.
    capacity_kg_per_hour: NotNegative
    inlet_size_inches: Positive
    fluid_cost_per_kg: NotNegative
    flare_recovery: bool
    environmental_cost: NotNegative
    repair_cost: NotNegative
    margin_per_day: NotNegative
    shutdown_days: NotNegative
    mild_leak_tolerated: bool
    # These find the policy's costs, so they are read only for a valve that has a capacity.
    unit_name: str
    fluid_name: str


class ShutdownSnapshot(CommonInputs, total=False):
    valve_failures_per_year: Positive
    solenoid_failures_per_year: NotNegative
    redundant_solenoid: bool
    stroke_coverage: Share
    stroke_interval_days: Positive
    target_pfd: Positive


class Snapshot(ReliefSnapshot, ShutdownSnapshot):
    """One valve's inputs. It holds all that the register knows, though each kind of device reads only its own part."""


StoredTrigger = NewType("StoredTrigger", str)


class Trigger(NamedTuple):
    """A dangerous outcome, a process change or a design change. Each one reopens an approval."""

    date: datetime.date
    #: The outcome, or the kind of change.
    cause: str

    def stored(self) -> StoredTrigger:
        return StoredTrigger(f"{self.date.isoformat()} {self.cause}")


class GradeChange(NamedTuple):
    date: datetime.date
    previous_grade: int
    grade: int
    reason: str

    def stored(self) -> list[str | int]:
        return [self.date.isoformat(), self.previous_grade, self.grade, self.reason]


class RiskFigures(TypedDict):
    """At one interval. All are None for an incomplete valve, and all but `pfd_avg` for a shutdown valve."""

    pofod: ReadOnly[float | None]
    likelihood_per_year: ReadOnly[float | None]
    risk_region: ReadOnly[Region | None]
    pfd_avg: ReadOnly[float | None]
    leaks_per_year: float | None
    leakage_probability: float | None


class Evaluation(RiskFigures):
    """What an interval of the user's choice would mean."""

    #: From failing to open and, where a leak's cost is known, from leaking.
    expected_loss_per_year: float | None
    test_cost: float


class PartsInUse(TypedDict, total=False):
    """Only a valve that uses a part has its keys, so every other result stays as it was stored."""

    vacuum_setting_barg: float
    #: The last day that its statutory rule allows and, of that rule's terms, the day by which it must be replaced.
    statutory_due: IsoDate | None
    replace_by: IsoDate | None
    #: The day on which it was found not to be protecting anything, until that is put right.
    not_protecting_since: IsoDate
    # Risk in money, at the recommended interval. The leak's figures are None where they cannot be worked out.
    open_risk_per_year: float
    leak_cost: float | None
    #: Leakage probability × leak cost. It is cumulative, as API 581 has it.
    leak_risk: float | None
    #: R, the sum of the two, which the risk target limits.
    risk_per_year: float


class Result(RiskFigures, PartsInUse):
    """The result for any valve. Its risk figures are at the recommended interval."""

    complete: bool
    # Codes, whose sentences are in `notes`.
    missing: list[str]
    assumptions: list[str]
    flags: list[str]

    recommended_months: ReadOnly[int | None]
    recommended_due: ReadOnly[IsoDate | None]
    limited_by: ReadOnly[str | None]
    #: Months, by the limit's code. None where a limit does not apply.
    limits: dict[str, int | None]
    grade: int | None
    eta_years: float | None
    needs_repair: bool | None
    repeated_failure: bool | None

    clock_start: ReadOnly[IsoDate | None]
    as_new: IsoDate | None
    last_test_date: IsoDate | None
    last_outcome: str | None
    #: The register's interval, as stated or as its dates imply.
    register_months: int | None
    #: No interval, approved or not, may run past this day.
    latest_due: IsoDate | None
    #: The date that holds while a trigger waits for review.
    hold_due: IsoDate | None
    triggers: list[StoredTrigger]
    grade_changes: list[list[str | int]]

    # From method version 2.
    #: The register's next due date, while that binds.
    next_due: NotRequired[IsoDate | None]
    interval_stated: NotRequired[bool]
    #: The last event that restarted the clock, and the last that left the valve as new.
    restarted_on: NotRequired[IsoDate | None]
    renewed_on: NotRequired[IsoDate | None]
    repair_due: NotRequired[IsoDate | None]
    #: The interval beyond which the risk is intolerable. None where it never is.
    tolerable_months: NotRequired[float | None]
    set_pressure_barg: NotRequired[float | None]


class CompleteResult(Result):
    """The result for a valve that lacks nothing, and so has a recommendation."""

    recommended_months: ReadOnly[int]
    recommended_due: ReadOnly[IsoDate]
    limited_by: ReadOnly[str]
    clock_start: ReadOnly[IsoDate]
    pfd_avg: ReadOnly[float]


class ReliefResult(CompleteResult):
    """The result for a complete relief valve."""

    pofod: ReadOnly[float]
    likelihood_per_year: ReadOnly[float]
    risk_region: ReadOnly[Region]


class ShutdownResult(Result):
    """The result for a shutdown valve. Its own figures are None while it is incomplete."""

    sil: int | None
    credited_stroke_days: float | None
    #: The last day on which the target is met if no more strokes are logged.
    supported_until: IsoDate | None


def is_complete(result: Result) -> TypeGuard[CompleteResult]:
    return result["complete"]


def has_risk_figures(result: Result) -> TypeGuard[ReliefResult]:
    return result["pofod"] is not None


def is_shutdown(result: Result) -> TypeGuard[ShutdownResult]:
    return "supported_until" in result


def triggers_of(result: Result) -> list[Trigger]:
    triggers = []
    for stored in result["triggers"]:
        day, cause = stored.split()
        triggers.append(Trigger(datetime.date.fromisoformat(day), cause))
    return triggers


def grade_changes_of(result: Result) -> list[GradeChange]:
    return [
        GradeChange(datetime.date.fromisoformat(str(day)), int(previous), int(grade), str(reason))
        for day, previous, grade, reason in result["grade_changes"]
    ]


def as_date(text: IsoDate | None) -> datetime.date | None:
    return datetime.date.fromisoformat(text) if text else None
