"""A group's own failure rate and Weibull scale, and proposing them as a change of policy."""

import dataclasses
from dataclasses import dataclass
from itertools import product

import numpy as np
from django.core.exceptions import ValidationError

from analyses.intervals.policy_versions import current_version
from analyses.intervals.review.policy_changes import propose_policy
from analyses.methods.comparisons import Tally
from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES, SiteRate
from analyses.methods.fleet.relief.defaults import defaults_for
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.life.one_sided import scale_bound, wears_out_faster
from analyses.methods.markov import HOURS_PER_YEAR
from analyses.methods.months import date_of
from analyses.models import PolicyVersion
from analyses.studies.evidence import Evidence, read_evidence, relief_ids
from valves import changelog
from valves.access import Actor
from valves.choices import Role, ValveType
from valves.errors import Conflict, required_reason
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress
from valves.models import Site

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
    return f"{ValveType(valve_type).label}, {severity} service"


def adopted_rates(site: Site) -> tuple[SiteRate, ...]:
    return current_version(site).policy.site_rates


def candidates(evidence: Evidence) -> list[Candidate]:
    """One for each group that has been tested."""
    found = (candidate(evidence, *group, DEFAULT_CONFIDENCE) for group in product(VALVE_TYPES, SEVERITIES))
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


def request_site_rate(
    actor: Actor, site: Site, valve_type: str, severity: str, justification: str, confidence: float = DEFAULT_CONFIDENCE
) -> Job:
    """Have a worker fit the group afresh and, if the evidence is enough, propose its rate."""
    actor.require(Role.ENGINEER, site)
    if valve_type not in VALVE_TYPES or severity not in SEVERITIES:
        raise ValidationError("There is no such valve type and service severity.")
    if not LEAST_CONFIDENCE <= confidence <= GREATEST_CONFIDENCE:
        raise ValidationError({"confidence": f"Use {LEAST_CONFIDENCE:.0%} to {GREATEST_CONFIDENCE:.0%}."})
    arguments = {"valve_type": valve_type, "severity": severity, "confidence": confidence}
    arguments["justification"] = required_reason(justification, "justification")
    return enqueue(actor, site, "site_rate", f"Site rate: {group_label(valve_type, severity)}", arguments)


def propose_site_rate(
    actor: Actor, site: Site, progress: Progress, valve_type: str, severity: str, justification: str, confidence: float
) -> PolicyVersion:
    """Retired valves count too: leaving out those that were scrapped would flatter the rest."""
    version = current_version(site)
    evidence = read_evidence(relief_ids(site.valves.all()), version.policy, progress=progress)
    found = candidate(evidence, valve_type, severity, confidence)
    if found.lacks or not (found.eta_years and found.failure_rate_per_hour and found.fitted_through):
        raise ValidationError([f"There is not enough evidence for {found.label.lower()}.", *found.lacks])
    basis = (
        f"One-sided {confidence * 100:g}% bounds at shape {version.policy.shape:g}, from {found.failures:,} failures "
        f"to open in {found.tests:,} tests of {found.valves:,} valves over {found.valve_years:,.0f} valve-years."
    )
    rate = SiteRate(valve_type, severity, found.eta_years, found.failure_rate_per_hour, found.fitted_through, basis)
    with changelog.writing(site):
        if current_version(site).pk != version.pk:
            raise Conflict("The policy changed while the rate was being fitted. Propose it again.")
        policy = _with_rates(version.policy, valve_type, severity, rate)
        return propose_policy(actor, site, policy, f"{justification}\n\n{basis}")


def propose_withdrawal(actor: Actor, site: Site, valve_type: str, severity: str, justification: str) -> PolicyVersion:
    """Propose going back to the policy's own tables for this group."""
    with changelog.writing(site):
        return propose_policy(
            actor, site, _with_rates(current_version(site).policy, valve_type, severity), justification
        )


def _with_rates(policy: Policy, valve_type: str, severity: str, *rates: SiteRate) -> Policy:
    others = [rate for rate in policy.site_rates if (rate.valve_type, rate.severity) != (valve_type, severity)]
    in_order = sorted([*others, *rates], key=lambda rate: (rate.valve_type, rate.severity))
    return dataclasses.replace(policy, site_rates=tuple(in_order))
