"""The failure rate and Weibull scale that a group's own tests support, and whether they are enough to adopt."""

import dataclasses
from dataclasses import dataclass
from itertools import product

import numpy as np

from analyses.methods.comparisons import Tally
from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES, SiteRate
from analyses.methods.fleet.relief.defaults import defaults_for
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.life.evidence import Evidence
from analyses.methods.life.one_sided import scale_bound, wears_out_faster
from analyses.methods.markov import HOURS_PER_YEAR
from analyses.methods.months import date_of
from analyses.methods.text import words

DEFAULT_CONFIDENCE, LEAST_CONFIDENCE, GREATEST_CONFIDENCE = 0.7, 0.6, 0.99
LEAST_VALVES, LEAST_TESTS = 10, 50
#: Either of these will do: a bad group shows itself long before a good one can.
LEAST_VALVE_YEARS, LEAST_FAILURES = 300, 5


@dataclass(frozen=True)
class Candidate:
    """What a group's tests support, beside what the policy holds. It may be proposed only if it `lacks` nothing."""

    valve_type: str
    severity: str
    label: str
    valves: int
    tests: int
    failures: int
    valve_years: float
    confidence: float
    eta_years: float | None
    failure_rate_per_hour: float | None
    fitted_through: str | None
    policy_eta_years: float
    policy_failure_rate_per_hour: float
    lacks: list[str]


def group_label(valve_type: str, severity: str) -> str:
    name = "pilot operated" if valve_type == "pilot" else words(valve_type)
    return f"{name.capitalize()}, {severity} service"


def candidates(evidence: Evidence, confidence: float = DEFAULT_CONFIDENCE) -> list[Candidate]:
    """One for each group that has been tested."""
    found = (candidate(evidence, *group, confidence) for group in product(VALVE_TYPES, SEVERITIES))
    return [each for each in found if each.tests]


def candidate(evidence: Evidence, valve_type: str, severity: str, confidence: float) -> Candidate:
    findings, policy = evidence.of_group(valve_type, severity), evidence.policy
    data, tally, valves = findings.observations(), findings.tally(), np.unique(findings.valve_id).size
    weibull, constant = scale_bound(data, policy.shape, confidence), scale_bound(data, 1, confidence)
    held = defaults_for(Fleet([{"valve_type": valve_type, "severity": severity}]), policy)
    policy_eta = float(held.base_eta_years[0])
    lacks = _too_few(valves, tally)
    if tally.tests and not (weibull and constant):
        lacks.append("No valve has been found working, so its life has no lower bound.")
    if weibull and weibull.lower > policy_eta and wears_out_faster(data, policy.shape):
        lacks.append(
            f"It wears out faster than the policy's shape of {policy.shape:g}, so a longer life would flatter long "
            "intervals."
        )
    return Candidate(
        valve_type=valve_type,
        severity=severity,
        label=group_label(valve_type, severity),
        valves=valves,
        tests=tally.tests,
        failures=tally.observed,
        valve_years=tally.valve_years,
        confidence=confidence,
        eta_years=weibull.lower if weibull else None,
        failure_rate_per_hour=1 / (constant.lower * HOURS_PER_YEAR) if constant else None,
        fitted_through=date_of(int(findings.day.max())).isoformat() if tally.tests else None,
        policy_eta_years=policy_eta,
        policy_failure_rate_per_hour=float(held.failure_rate_per_hour[0]),
        lacks=lacks,
    )


def _too_few(valves: int, tally: Tally) -> list[str]:
    lacks = []
    if valves < LEAST_VALVES:
        lacks.append(f"It needs {LEAST_VALVES} tested valves, and has {valves}.")
    if tally.tests < LEAST_TESTS:
        lacks.append(f"It needs {LEAST_TESTS} tests, and has {tally.tests}.")
    if tally.valve_years < LEAST_VALVE_YEARS and tally.observed < LEAST_FAILURES:
        lacks.append(
            f"It needs {LEAST_VALVE_YEARS} valve-years or {LEAST_FAILURES} failures, and has {int(tally.valve_years)} "
            f"and {tally.observed}."
        )
    return lacks


def rate_of(found: Candidate, policy: Policy) -> SiteRate | None:
    """The rate as a policy holds it. None where the evidence is not enough."""
    if found.lacks or not (found.eta_years and found.failure_rate_per_hour and found.fitted_through):
        return None
    basis = (
        f"One-sided {found.confidence * 100:g}% bounds at shape {policy.shape:g}, from {found.failures:,} failures "
        f"to open in {found.tests:,} tests of {found.valves:,} valves over {found.valve_years:,.0f} valve-years."
    )
    return SiteRate(
        found.valve_type, found.severity, found.eta_years, found.failure_rate_per_hour, found.fitted_through, basis
    )


def supported_rates(evidence: Evidence, confidence: float = DEFAULT_CONFIDENCE) -> list[SiteRate]:
    """A rate for every group that has enough evidence."""
    rates = (rate_of(found, evidence.policy) for found in candidates(evidence, confidence))
    return [rate for rate in rates if rate]


def with_rates(policy: Policy, *rates: SiteRate) -> Policy:
    """The policy with these rates in place of any that it has for the same groups."""
    by_group = {(rate.valve_type, rate.severity): rate for rate in (*policy.site_rates, *rates)}
    return dataclasses.replace(policy, site_rates=tuple(by_group[group] for group in sorted(by_group)))
