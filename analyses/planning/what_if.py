"""Tries another interval, date or policy on some valves. Nothing is saved."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from numpy.typing import ArrayLike

from analyses.intervals.policy_versions import current_version
from analyses.intervals.snapshots import read_snapshots
from analyses.methods.arrays import Flags, Floats
from analyses.methods.fleet import Policy, assess, evaluate
from analyses.methods.fleet.lawful import longest_months
from analyses.methods.fleet.policy_document import PolicyError, amended
from analyses.methods.fleet.records import Snapshot
from analyses.methods.fleet.relief.risk import REGIONS
from analyses.methods.months import DAYS_PER_MONTH
from analyses.methods.trade_off import Curves, Point, trade_off
from analyses.models import PolicyVersion, Standing
from valves.choices import ServiceStatus
from valves.models import Site

FIXED_MONTHS = 24
LONGEST_MONTHS = 240
#: With more valves than this, a sample of about this many stands for them.
SAMPLE_SIZE = 2000


@dataclass(frozen=True)
class Trial:
    """With neither an interval nor a date, each valve takes the interval that the policy recommends."""

    interval_months: int | None = None
    turnaround_date: datetime.date | None = None
    policy: Policy | None = None


@dataclass(frozen=True)
class Scenario:
    tests_per_year: float
    test_cost_per_year: float
    expected_loss_per_year: float
    total_cost_per_year: float
    leaks_per_year: float
    regions: dict[str, float]
    #: Valves whose interval is longer than today's policy recommends, and than their statutory maximum.
    beyond_recommended: float
    beyond_statutory: float
    #: Where it lies on the trade-off chart, which holds only the valves with risk figures.
    point: Point


@dataclass(frozen=True)
class Comparison:
    valves: int
    sampled: int
    without_risk_figures: float
    with_own_test_cost: float
    #: Valves that the trial's date would take past their due date in force.
    past_due: float
    today: Scenario
    fixed: Scenario
    trial: Scenario
    curves: Curves

    @property
    def estimated_saving_per_year(self) -> float:
        return self.today.total_cost_per_year - self.trial.total_cost_per_year


def policy_with(site: Site, figures: Mapping[str, Any], version: PolicyVersion | None = None) -> Policy:
    """The policy in force, or another version, with the figures at these paths changed."""
    try:
        return amended((version or current_version(site)).policy, figures)
    except PolicyError as error:
        raise ValidationError({"figures": [f"{path}: {said}" for path, said in error.problems.items()]}) from None


@dataclass(frozen=True)
class _Sample:
    """The valves that are worked out. Every field has one entry for each, in the same order."""

    snapshots: list[Snapshot]
    #: How many valves each stands for.
    weights: Floats
    due: list[datetime.date | None]
    months_in_force: Floats
    recommended_months: Floats
    statutory_months: Floats

    def total(self, values: ArrayLike) -> float:
        """The sum over all the valves that the sample stands for. An unknown value counts as nothing."""
        return float(self.weights @ np.nan_to_num(np.asarray(values, dtype=float)))


def compare(site: Site, valve_ids: Iterable[int], trial: Trial) -> Comparison:
    """Today's intervals, a fixed 24 months and the trial, over those of these valves that are in service."""
    _check_trial(trial, site.today())
    policy = current_version(site).policy
    sample = _read_sample(site, valve_ids, policy)
    size, day = len(sample.snapshots), trial.turnaround_date

    today, has_risk_figures = _scenario(sample, sample.months_in_force, policy)
    fixed, _ = _scenario(sample, np.full(size, float(FIXED_MONTHS)), policy)
    months_tried = _months_tried(trial, sample.snapshots, sample.months_in_force, policy)
    tried, _ = _scenario(sample, months_tried, trial.policy or policy)
    charted = np.flatnonzero(has_risk_figures)
    return Comparison(
        valves=round(sample.weights.sum()),
        sampled=size,
        without_risk_figures=sample.total(~has_risk_figures),
        with_own_test_cost=sample.total(["test_cost" in snapshot for snapshot in sample.snapshots]),
        past_due=sample.total([bool(day and due and due < day) for due in sample.due]),
        today=today,
        fixed=fixed,
        trial=tried,
        curves=trade_off([sample.snapshots[at] for at in charted], sample.weights[charted], policy),
    )


def _check_trial(trial: Trial, today: datetime.date) -> None:
    if trial.turnaround_date is None:
        return
    if trial.interval_months:
        raise ValidationError("Try an interval or a date, not both.")
    if not 0 <= (trial.turnaround_date - today).days <= LONGEST_MONTHS * DAYS_PER_MONTH:
        raise ValidationError({"turnaround_date": f"Choose a day from today to {LONGEST_MONTHS // 12} years ahead."})


def _read_sample(site: Site, valve_ids: Iterable[int], policy: Policy) -> _Sample:
    weights = _sample_weights(site, valve_ids)
    snapshots = read_snapshots(weights)
    by_valve = Standing.objects.in_bulk(snapshots)
    standings = [by_valve[pk] for pk in snapshots]
    return _Sample(
        snapshots=list(snapshots.values()),
        weights=_floats(weights[pk] for pk in snapshots),
        due=[standing.due for standing in standings],
        months_in_force=_floats(standing.interval_months for standing in standings),
        recommended_months=_floats(standing.recommended_months for standing in standings),
        statutory_months=longest_months(list(snapshots.values()), policy),
    )


def _scenario(sample: _Sample, months: Floats, policy: Policy) -> tuple[Scenario, Flags]:
    """The totals at these intervals, and which valves have risk figures."""
    evaluations = evaluate(sample.snapshots, months, policy)
    loss = _floats(each["expected_loss_per_year"] for each in evaluations)
    has_risk_figures = ~np.isnan(loss)
    tests_per_year = 12 / months
    test_cost = sample.total(tests_per_year * _floats(each["test_cost"] for each in evaluations))
    expected_loss = sample.total(loss)
    regions = {}
    for region in REGIONS:
        regions[region] = sample.total([each["risk_region"] == region for each in evaluations])
    scenario = Scenario(
        tests_per_year=sample.total(tests_per_year),
        test_cost_per_year=test_cost,
        expected_loss_per_year=expected_loss,
        total_cost_per_year=test_cost + expected_loss,
        leaks_per_year=sample.total(_floats(each["leaks_per_year"] for each in evaluations)),
        regions=regions,
        beyond_recommended=sample.total(months > sample.recommended_months),
        beyond_statutory=sample.total(months > sample.statutory_months),
        point=Point(sample.total(tests_per_year * has_risk_figures), expected_loss),
    )
    return scenario, has_risk_figures


def _floats(values: Iterable[float | None]) -> Floats:
    """None becomes NaN."""
    return np.array(list(values), dtype=float)


def _months_tried(trial: Trial, snapshots: list[Snapshot], in_force: Floats, policy: Policy) -> Floats:
    """A valve to which the trial gives no interval keeps the one in force."""
    if trial.interval_months:
        return np.full(in_force.size, float(trial.interval_months))
    results = assess(snapshots, trial.policy or policy)
    if trial.turnaround_date:
        starts = np.array([result["clock_start"] for result in results], dtype="datetime64[D]")
        run = (np.datetime64(trial.turnaround_date) - starts) / np.timedelta64(1, "D") / DAYS_PER_MONTH
        months = np.maximum(np.floor(run + 0.5), 1)
    else:
        months = _floats(result["recommended_months"] for result in results)
    return np.where(np.isnan(months), in_force, months)


def _sample_weights(site: Site, valve_ids: Iterable[int]) -> dict[int, float]:
    """How many valves each chosen one stands for.

    Each pair of rating and risk region is sampled apart, evenly along its order of likelihood. A few valves carry
    most of the loss, and a plain sample would miss them.
    """
    standings = Standing.objects.filter(site=site, status=ServiceStatus.IN_SERVICE, interval_months__isnull=False)
    rows = standings.values_list("pk", "consequence", "risk_region").order_by("likelihood_per_year", "pk")
    wanted = set(valve_ids)
    if len(wanted) <= SAMPLE_SIZE:
        return {pk: 1.0 for pk, _, _ in rows.filter(pk__in=wanted)}
    strata: dict[tuple[int | None, str], list[int]] = defaultdict(list)
    for pk, rating, region in rows:
        if pk in wanted:
            strata[rating, region].append(pk)
    weights: dict[int, float] = {}
    room = SAMPLE_SIZE
    for done, members in enumerate(sorted(strata.values(), key=len)):
        size = min(len(members), max(room // (len(strata) - done), 1))
        room -= size
        step = len(members) / size
        weights |= {members[int((at + 0.5) * step)]: step for at in range(size)}
    return weights
