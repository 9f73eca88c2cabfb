"""Proposing and approving a valve's interval."""

from django.core.exceptions import ValidationError

from analyses.intervals.review import decisions, holds
from analyses.intervals.standing import refresh_standings
from analyses.methods.fleet import evaluate
from analyses.methods.fleet.notes import MISSING
from analyses.methods.fleet.records import CompleteResult, is_complete
from analyses.models import Approval, Assessment
from valves import changelog
from valves.access import Actor
from valves.choices import Role, ServiceStatus
from valves.models import Valve


def require_complete(valve: Valve, assessment: Assessment) -> CompleteResult:
    if valve.status == ServiceStatus.RETIRED:
        raise ValidationError(f"{valve} is retired.")
    result = assessment.figures
    if not is_complete(result):
        lacking = " ".join(MISSING[code] for code in result["missing"])
        raise ValidationError(f"{valve} has no recommendation yet. It needs: {lacking}")
    return result


def propose_interval(
    actor: Actor,
    valve: Valve,
    interval_months: int | None = None,
    justification: str = "",
    *,
    assessment_id: int | None = None,
    protection_review: str = "",
) -> Approval:
    """Propose an interval, by default the recommended one. It replaces any proposal that is still open."""
    actor.require(Role.ENGINEER, valve.site_id)
    with changelog.writing(valve.site_id):
        standing, assessment = decisions.current_standing(valve, assessment_id)
        result = require_complete(valve, assessment)
        proposal = Approval(
            valve=valve,
            assessment=assessment,
            interval_months=result["recommended_months"] if interval_months is None else interval_months,
            justification=justification.strip(),
            protection_review=protection_review.strip(),
        )
        proposal.clean_fields(exclude=["proposed_by", "proposed_at"])
        check_proposal(proposal, result)
        earlier = standing.proposal
        if earlier and earlier.proposed_by == actor.name and _terms(earlier) == _terms(proposal):
            return earlier
        decisions.supersede(actor, valve.approvals.all())
        decisions.propose(actor, proposal)
        refresh_standings([valve.pk])
    return proposal


def approve_interval(actor: Actor, proposal: Approval, note: str = "") -> Approval:
    with changelog.writing(proposal.valve.site_id):
        proposal = decisions.ready_to_approve(actor, proposal)
        decisions.current_standing(proposal.valve, proposal.assessment_id)
        holds.accept_with_approval(actor, proposal)
        return decisions.approve(actor, proposal, note)


def _terms(proposal: Approval) -> tuple[int, str, str]:
    return proposal.interval_months, proposal.justification, proposal.protection_review


def check_proposal(proposal: Approval, result: CompleteResult) -> None:
    assessment, months = proposal.assessment, proposal.interval_months
    recommended, maximum = result["recommended_months"], result["limits"]["valve_maximum"]
    if maximum and months > maximum:
        raise ValidationError(
            {"interval_months": f"Nothing may exceed this valve's statutory maximum, {maximum} months."}
        )
    region = result["risk_region"]
    if months > recommended:
        region = evaluate([assessment.snapshot], months, assessment.policy.policy)[0]["risk_region"]
        if region == "intolerable":
            raise ValidationError({"interval_months": f"At {months} months the risk is intolerable."})
    if region == "intolerable" and not proposal.protection_review:
        raise ValidationError(
            {
                "protection_review": "The risk is intolerable, so this is no routine approval."
                " Name the review of the pressure protection."
            }
        )
    if not proposal.justification and months > recommended:
        raise ValidationError({"justification": f"Justify going beyond the recommended {recommended} months."})
    if not proposal.justification and region in ("alarp", "intolerable"):
        raise ValidationError(
            {"justification": "The risk is not broadly acceptable. Say why it is as low as reasonably practicable."}
        )
