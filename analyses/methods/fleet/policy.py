"""Every default and table that a recommendation rests on. A site keeps its own versions of this."""

import copy
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np

from analyses.methods.api581 import Confidence
from analyses.methods.arrays import Ints
from analyses.methods.checking import Between, IsoFormat, OneOf
from analyses.methods.fleet.policy_entries import STATUTORY_RULES, FluidCost, StatutoryRule, UnitCosts
from analyses.methods.markov import MarkovParameters
from analyses.methods.personnel_risk import PersonnelRiskInputs

VALVE_TYPES = ("conventional", "balanced_bellows", "pilot", "rupture_disk", "weight_loaded")
SEVERITIES = ("mild", "moderate", "severe")
RATINGS = ("1", "2", "3", "4", "5")
Table = dict[str, float]
Grid = dict[str, dict[str, Any]]


def figure(section: str, default: Any, label: str, origin: str, low: float = 0, high: float = 1, **more: Any) -> Any:
    """A policy figure or table. `origin` is `paper`, `581`, `527` or `ours`; `low` and `high` bound each number.

    `assumed_rows` names the rows of a table that its source lacks, and that are therefore ours.
    """
    metadata = {"section": section, "label": label, "origin": origin, "low": low, "high": high, **more}
    return field(default_factory=lambda: copy.deepcopy(default), metadata=metadata)


def _grid(rows: tuple[str, ...], columns: tuple[str, ...], *values: tuple[Any, ...]) -> Grid:
    return {row: dict(zip(columns, cells, strict=True)) for row, cells in zip(rows, values, strict=True)}


def _by_rating(*values: float) -> Table:
    return dict(zip(RATINGS, values, strict=True))


_GRADE_MONTHS = _grid(
    RATINGS,
    ("0", "1", "2", "3"),
    (6, 12, 24, 48),
    (12, 24, 36, 48),
    (12, 24, 48, 60),
    (24, 36, 48, 60),
    (36, 48, 60, 72),
)
# API 581 gives no life for a weight-loaded vent, so it starts with a conventional valve's.
_SPRING, _SPRING_LEAK = (50.5, 23.9, 17.6), (17.5, 15.5, 13.1)
_ETA = _grid(VALVE_TYPES, SEVERITIES, _SPRING, _SPRING, (33.7, 8.0, 3.5), (50.5,) * 3, _SPRING)
_LEAK_ETA = _grid(VALVE_TYPES, SEVERITIES, _SPRING_LEAK, (16.0, 14.0, 11.5), _SPRING_LEAK, (17.5,) * 3, _SPRING_LEAK)
_NO_RATES = _grid(VALVE_TYPES, SEVERITIES, *[(None,) * 3] * len(VALVE_TYPES))
#: Each column of the seat leak table applies from this set pressure in psig. The first applies below it too.
SEAT_LEAK_PSIG = ("1000", "1500", "2000", "2500", "3000", "4000", "5000")
_SEAT_LEAK = _grid(
    ("small_orifice", "larger_orifice"),
    SEAT_LEAK_PSIG,
    (40.0, 60.0, 80.0, 100.0, 100.0, 100.0, 100.0),
    (20.0, 30.0, 40.0, 50.0, 60.0, 80.0, 100.0),
)
_CONFIDENCE = _grid(("pass", "fail"), ("A", "B", "C"), Confidence.passed, Confidence.failed)
_EFFECTIVENESS = {"bench": "A", "bench_cleaned": "B", "in_situ": "B", "assisted_lift": "C"}
_DAMAGE = {"none": 1.0, "minimal": 20.0, "minor": 200.0, "moderate": 750.0, "severe": 2000.0}
_LEAK_FACTORS = {
    "soft_seat": 1.25, "above_200_f": 0.8, "from_500_f": 0.6, "near_set_pressure": 0.5,
    "frequent_lifts": 0.5, "vibration": 0.8, "pulsation": 0.8, "chatter": 0.5,
}  # fmt: skip
_DEMANDS = {
    case: {"events_per_year": events, "reduction": reduction}
    for case, events, reduction in (
        ("fire", 0.004, 0.1),
        ("cooling_loss", 0.1, 1.0),
        ("power_failure", 0.08, 1.0),
        ("blocked_outlet_controlled", 0.01, 1.0),
        ("blocked_outlet", 0.1, 1.0),
        ("control_valve_to_fail_position", 0.1, 1.0),
        ("control_valve_against_fail_position", 0.02, 1.0),
        ("runaway_reaction", 1.0, 1.0),
        ("tube_rupture", 0.001, 1.0),
        ("reflux_failure", 0.2, 1.0),
        ("thermal_controlled", 0.01, 1.0),
        ("thermal", 0.1, 1.0),
        ("overfill_controlled", 0.01, 0.1),
        ("overfill", 0.1, 0.1),
    )
}
DEMAND_CASES = tuple(_DEMANDS)
DAMAGE_CLASSES = tuple(_DAMAGE)
METHODS = tuple(_EFFECTIVENESS)
TESTS, GRADES, OPEN, RISK = "Judging a test", "Inspection grades", "Failure to open", "Likelihood and tolerability"
PFD, LIMITS, LEAKAGE, PEOPLE = "Failure on demand", "Limits and dates", "Seat leakage", "Risk to people"
MONEY = "Risk in money"
_BY_TYPE = ("Valve type", "Service")
_VENTS = ("weight_loaded",)


@dataclass(frozen=True)
class SiteRate:
    """A rate fitted to the site's own tests. Passes up to `fitted_through` (an ISO date) earn no second credit."""

    valve_type: Annotated[str, OneOf(VALVE_TYPES)]
    severity: Annotated[str, OneOf(SEVERITIES)]
    eta_years: Annotated[float, Between(1e-30)]
    failure_rate_per_hour: Annotated[float, Between(1e-30)]
    fitted_through: Annotated[str, IsoFormat()]
    evidence: str = ""


@dataclass(frozen=True)
class Policy:
    band_low: float = figure(TESTS, 0.90, "Lifted low below this ratio to target", "ours", 0.5, 1)
    band_high: float = figure(TESTS, 1.10, "Lifted high above this ratio", "ours", 1, 1.5)
    fail_ratio: float = figure(TESTS, 1.30, "Failed to open from this ratio", "581", 1, 2)
    as_left_tolerance: float = figure(
        TESTS, 0.03, "As-left tolerance, as a share of target (ASME VIII)", "ours", 0, 0.2
    )
    as_left_low_psi: float = figure(TESTS, 2.0, "As-left tolerance at low pressure (psi)", "ours", 0, 20)
    as_left_low_from_psig: float = figure(TESTS, 15.0, "Low pressure, for that, is from (psig)", "ours", 0, 500)
    as_left_low_up_to_psig: float = figure(TESTS, 70.0, "Low pressure, for that, is up to (psig)", "ours", 0, 500)
    effectiveness: dict[str, str] = figure(TESTS, _EFFECTIVENESS, "Effectiveness by method", "581", choices="ABCD")
    seat_leak_limits: Grid = figure(
        TESTS,
        _SEAT_LEAK,
        "Bubbles a minute that a metal seat may leak (API 527), by set pressure",
        "527",
        0,
        10000,
        axes=("Orifice", "psig"),
    )
    small_orifice_in2: float = figure(TESTS, 0.307, "A small orifice, for that, is up to (in²)", "527", 0, 100)

    grade_months: Grid = figure(GRADES, _GRADE_MONTHS, "Months allowed", "paper", 1, 120, axes=("Rating", "Grade"))
    counting_share: float = figure(GRADES, 0.5, "A pass counts after this share of the grade's interval", "ours")
    grade_3_share: float = figure(GRADES, 0.9, "Grade 3 needs this share of the grade 2 interval", "ours")
    grade_3_service_months: int = figure(GRADES, 49, "Grade 3 needs these months in service", "paper", 0, 240)

    shape: float = figure(OPEN, 1.8, "Weibull shape β", "581", 0.5, 10)
    eta_years: Grid = figure(
        OPEN, _ETA, "Characteristic life η (years)", "581", 0.1, 1000, axes=_BY_TYPE, assumed_rows=_VENTS
    )
    eta_factors: Table = figure(
        OPEN, {"closed_discharge": 0.75, "chatter": 0.5, "frequent_lifts": 0.5}, "Factors on η", "581", 0.01, 1
    )
    confidence: Grid = figure(OPEN, _CONFIDENCE, "Confidence in a result", "581", axes=("Result", "Effectiveness"))
    pass_weight: float = figure(OPEN, Confidence.pass_weight, "Weight of a pass", "paper")
    update_from_years: float = figure(
        OPEN, Confidence.least_age_years, "Tests update η from this age (years)", "581", 0.1, 10
    )

    demands: Grid = figure(RISK, _DEMANDS, "Demand cases", "581", 1e-9, 1000, axes=("Case", ""))
    damage_factors: Table = figure(RISK, _DAMAGE, "Damage factor by class", "581", 0, 1e5)
    rupture_frequency: float = figure(RISK, 6e-7, "Generic rupture frequency g", "581")
    assumed_overpressure: float = figure(RISK, 4.0, "Pressure over MAWP, where not given", "ours", 1, 100)
    sil_factor: float = figure(RISK, 0.1, "Factor on demands for each SIL", "paper", 0.1, 1)
    unoccupied_up_to: float = figure(RISK, 0.1, "Unoccupied, up to this share of the time", "paper")
    unoccupied_factor: float = figure(RISK, 0.1, "Population factor where unoccupied", "ours", 0.001, 1)
    acceptable_below: Table = figure(
        RISK,
        _by_rating(1e-6, 1e-5, 1e-4, 1e-3, 1e-2),
        "Broadly acceptable below (a year), by rating",
        "paper",
        1e-12,
        100,
    )
    intolerable_above: Table = figure(
        RISK, _by_rating(1e-3, 1e-2, 0.1, 1.0, 10.0), "Intolerable above (a year), by rating", "paper", 1e-12, 100
    )
    test_cost: float = figure(RISK, 1000.0, "Cost of a test, where not given", "ours", 0, 1e12)
    loss: Table = figure(RISK, _by_rating(25e6, 5e6, 1e6, 1e5, 1e4), "Loss, by rating", "ours", 0, 1e13)
    disproportion: Table = figure(
        RISK, _by_rating(10.0, 10.0, 3.0, 1.0, 1.0), "Disproportion factor, by rating", "ours", 1, 100
    )
    lift_significance: float = figure(
        RISK, 0.05, "Lifts exceed the demand cases where chance explains them less than this", "ours", 1e-6, 0.5
    )
    edition_2016: bool = figure(RISK, False, "Use the 2016 edition's overpressure model", "581")
    failure_frequency_2016: float = figure(RISK, 3.06e-5, "Generic failure frequency G, for the 2016 model", "581")

    markov: MarkovParameters = figure(PFD, MarkovParameters(), "Markov model", "paper")
    failure_rates_per_hour: Grid = figure(
        PFD,
        _NO_RATES,
        "λ per hour, where it differs from the model's",
        "ours",
        1e-12,
        1e-3,
        axes=_BY_TYPE,
        optional=True,
    )
    pfd_target: float = figure(PFD, 0.04, "Target for the average PFD", "paper", 1e-6, 1)
    pfd_target_ratings: int = figure(PFD, 3, "The target applies from rating 1 to this rating", "ours", 0, 5)
    pofod_limit: float = figure(PFD, 0.25, "Greatest chance of being stuck at the end of an interval", "ours", 1e-6, 1)

    shortest_months: int = figure(LIMITS, 3, "Shortest candidate interval (months)", "ours", 1, 6)
    step_months: int = figure(LIMITS, 6, "Other candidates are multiples of (months)", "ours", 3, 12)
    longest_months: int = figure(LIMITS, 120, "Longest candidate (months)", "ours", 12, 240)
    code_months: int = figure(LIMITS, 60, "Code maximum (API 510; months)", "paper", 6, 240)
    code_clean_months: int = figure(LIMITS, 120, "Code maximum in clean service (months)", "paper", 6, 240)
    waive_code_limit: bool = figure(
        LIMITS, False, "Waive the code maximum: a risk-based assessment is accepted", "paper"
    )
    overhaul_months: int = figure(LIMITS, 120, "Longest time between overhauls (months)", "ours", 12, 240)
    assumed_interval_months: int = figure(LIMITS, 24, "Run assumed before the first event (months)", "ours", 1, 120)
    fallback_interval_months: int = figure(LIMITS, 12, "Interval in force where none is given (months)", "ours", 1, 60)
    clock_starts_on_return: bool = figure(
        LIMITS, False, "Start the clock at return to service, not at the test", "ours"
    )
    shelf_life_months: int = figure(LIMITS, 6, "But no later than this after the test (months)", "ours", 0, 36)

    leak_shape: float = figure(LEAKAGE, 1.6, "Weibull shape β for leakage", "581", 0.5, 10)
    leak_eta_years: Grid = figure(
        LEAKAGE, _LEAK_ETA, "η for leakage (years)", "581", 0.1, 1000, axes=_BY_TYPE, assumed_rows=_VENTS
    )
    leak_factors: Table = figure(LEAKAGE, _LEAK_FACTORS, "Factors on η for leakage", "581", 0.01, 2)
    near_set_pressure: Table = figure(
        LEAKAGE, {"pilot": 0.95, "other": 0.90}, "Near set pressure, above this share of it", "581", 0.5, 1
    )

    risk_target_per_year: float | None = figure(
        MONEY, None, "Risk target for each valve (a year), if the site sets one", "ours", 0.01, 1e13, optional=True
    )

    personnel_risk: PersonnelRiskInputs = figure(PEOPLE, PersonnelRiskInputs(), "Site QRA values", "paper")
    site_rates: tuple[SiteRate, ...] = ()
    statutory_rules: tuple[StatutoryRule, ...] = STATUTORY_RULES
    unit_costs: tuple[UnitCosts, ...] = ()
    fluid_costs: tuple[FluidCost, ...] = ()

    @property
    def candidates(self) -> Ints:
        steps = range(self.step_months, self.longest_months + 1, self.step_months)
        return np.array([self.shortest_months, *(months for months in steps if months > self.shortest_months)])

    @property
    def update_confidence(self) -> Confidence:
        passed = tuple(self.confidence["pass"][letter] for letter in "ABC")
        failed = tuple(self.confidence["fail"][letter] for letter in "ABC")
        return Confidence(passed, failed, self.pass_weight, self.update_from_years)
