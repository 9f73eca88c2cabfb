"""Proposing a group's own failure rate and Weibull scale as a change of policy."""

import dataclasses

from django.core.exceptions import ValidationError

from analyses.intervals.policy_versions import current_version
from analyses.intervals.review.policy_changes import propose_policy
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES, SiteRate
from analyses.methods.life.site_rates import (
    DEFAULT_CONFIDENCE,
    GREATEST_CONFIDENCE,
    LEAST_CONFIDENCE,
    LEAST_FAILURES,
    LEAST_TESTS,
    LEAST_VALVE_YEARS,
    LEAST_VALVES,
    Candidate,
    candidate,
    candidates,
    group_label,
    rate_of,
    with_rates,
)
from analyses.models import PolicyVersion
from analyses.studies.evidence import read_evidence, relief_ids
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import Conflict, required_reason
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress
from valves.models import Site

__all__ = [
    "DEFAULT_CONFIDENCE", "GREATEST_CONFIDENCE", "LEAST_CONFIDENCE", "LEAST_FAILURES", "LEAST_TESTS", "LEAST_VALVES",
    "LEAST_VALVE_YEARS", "Candidate", "adopted_rates", "candidate", "candidates", "group_label", "propose_site_rate",
    "propose_withdrawal", "request_site_rate",
]  # fmt: skip


def adopted_rates(site: Site) -> tuple[SiteRate, ...]:
    return current_version(site).policy.site_rates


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
    rate = rate_of(found, version.policy)
    if rate is None:
        raise ValidationError([f"There is not enough evidence for {found.label.lower()}.", *found.lacks])
    with changelog.writing(site):
        if current_version(site).pk != version.pk:
            raise Conflict("The policy changed while the rate was being fitted. Propose it again.")
        return propose_policy(actor, site, with_rates(version.policy, rate), f"{justification}\n\n{rate.evidence}")


def propose_withdrawal(actor: Actor, site: Site, valve_type: str, severity: str, justification: str) -> PolicyVersion:
    """Propose going back to the policy's own tables for this group."""
    with changelog.writing(site):
        policy = current_version(site).policy
        others = tuple(rate for rate in policy.site_rates if (rate.valve_type, rate.severity) != (valve_type, severity))
        return propose_policy(actor, site, dataclasses.replace(policy, site_rates=others), justification)
