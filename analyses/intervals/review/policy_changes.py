"""Proposing, adopting and rejecting a policy."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, Max

from analyses.intervals.assessments.scheduling import run_fleet
from analyses.intervals.policy_versions import current_version
from analyses.intervals.review import decisions
from analyses.intervals.review.policy_effect import hold_unseen_effects
from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy_document import PolicyError, amended, checked, to_document
from analyses.methods.text import count
from analyses.models import PolicyVersion, Standing
from valves import changelog
from valves.access import Actor
from valves.choices import Role, ServiceStatus
from valves.errors import Conflict, required_reason
from valves.jobs.queueing import enqueue
from valves.models import Site


def propose_figures(
    actor: Actor, site: Site, changes: Mapping[str, Any], justification: str, based_on: int | None = None
) -> PolicyVersion:
    """Propose the policy in force with the figures at these paths changed. `based_on` is the number the editor saw."""
    with changelog.writing(site):
        current = current_version(site)
        if based_on not in (None, current.number):
            raise Conflict(f"Version {current.number} was adopted while you were editing version {based_on}.")
        try:
            return propose_policy(actor, site, amended(current.policy, changes), justification)
        except PolicyError as error:
            raise ValidationError(dict(error.problems)) from None


def propose_policy(actor: Actor, site: Site, policy: Policy, justification: str) -> PolicyVersion:
    """Store a proposal, and have a worker find which intervals it would move. Nothing moves until it is approved."""
    actor.require(Role.ENGINEER, site)
    justification = required_reason(justification, "justification")
    try:
        document = to_document(checked(policy))
    except PolicyError as error:
        raise ValidationError(str(error)) from None
    with changelog.writing(site):
        current = current_version(site)
        if policy == current.policy:
            raise ValidationError("This is the same as the policy in force.")
        if policy.shape != current.policy.shape and policy.site_rates:
            raise ValidationError(
                {"shape": "The site's own rates were fitted at the present shape. Withdraw them first."}
            )
        _refuse_to_drop_rules_in_use(site, current.policy, policy)
        waiting = site.policies.filter(status=PolicyVersion.Status.PROPOSED, based_on=current, proposed_by=actor.name)
        if repeat := next((version for version in waiting if version.policy == policy), None):
            return repeat
        number = site.policies.aggregate(last=Max("number"))["last"] + 1
        version = PolicyVersion(
            site=site, number=number, based_on=current, document=document, justification=justification
        )
        decisions.propose(actor, version)
        enqueue(actor, site, "policy_effect", f"Effect of {version}", {"policy_id": version.pk})
    return version


def valves_by_rule(site: Site) -> dict[str, int]:
    """How many valves that are not retired name each statutory rule."""
    ruled = site.valves.exclude(statutory_rule="").exclude(status=ServiceStatus.RETIRED).order_by()
    return dict(ruled.values_list("statutory_rule").annotate(Count("pk")))


def _refuse_to_drop_rules_in_use(site: Site, old: Policy, new: Policy) -> None:
    kept = {rule.key for rule in new.statutory_rules}
    if dropped := [rule for rule in old.statutory_rules if rule.key not in kept]:
        in_use = valves_by_rule(site)
        for rule in dropped:
            if rule.key in in_use:
                raise ValidationError(
                    f"The rule {rule.name} cannot be removed, as it applies to {count(in_use[rule.key], 'valve')}."
                    " Take it off them in the register first."
                )


def adopt_policy(actor: Actor, version: PolicyVersion, note: str = "") -> PolicyVersion:
    with changelog.writing(version.site_id):
        version = decisions.ready_to_approve(actor, version)
        if version.effect is None:
            raise ValidationError("Its effect on the intervals is still being worked out. See that first.")
        changelog.settle()
        replaced = current_version(version.site)
        _refuse_to_drop_rules_in_use(version.site, replaced.policy, version.policy)
        decisions.approve(actor, version, note)
        # Each other proposal was a change to the version that this one replaces.
        decisions.supersede(actor, version.site.policies.all())
        Standing.objects.filter(site=version.site).update(stale=True)
        hold_unseen_effects(version, replaced)
        run_fleet(actor, version.site)
    return version
