"""The steps that every kind of decision shares. Each is called with the write lock held, except `reject`."""

from typing import TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone

from analyses.intervals.assessments.storing import reassess
from analyses.intervals.standing import refresh_standings
from analyses.models import Assessment, Decision, Standing
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import Conflict, required_reason
from valves.models import Site, Valve
from valves.services.sites import may_approve_own
from valves.usernames import names_of

D = TypeVar("D", bound=Decision)


def current_standing(valve: Valve, seen_assessment_id: int | None) -> tuple[Standing, Assessment]:
    """The valve's standing as of this instant. Raises Conflict if that is not the assessment the user saw."""
    changelog.settle()
    if Standing.objects.filter(pk=valve.pk, stale=True).exists():
        reassess(valve.site, [valve.pk])
    standing = Standing.objects.select_related("assessment__policy").get(pk=valve.pk)
    if standing.assessment is None or seen_assessment_id not in (None, standing.assessment_id):
        raise Conflict(
            f"The record of {valve}, or the policy, has changed since that assessment."
            " Review the new recommendation and propose again."
        )
    return standing, standing.assessment


def propose(actor: Actor, decision: D) -> D:
    decision.proposed_by, decision.proposed_at = actor.name, timezone.now()
    return changelog.save(actor, decision, action="proposed")


def supersede(actor: Actor, decisions: QuerySet[D]) -> None:
    for decision in decisions.filter(status=Decision.Status.PROPOSED):
        decision.status = Decision.Status.SUPERSEDED
        changelog.save(actor, decision, action="superseded")


def may_approve(actor: Actor, decision: Decision) -> bool:
    """Whether someone else proposed it, or the actor works alone. Their role is checked apart from this."""
    return decision.proposed_by not in names_of(actor) or may_approve_own(actor, Site.objects.get(pk=decision.at_site))


def signature(actor: Actor, decision: Decision) -> str:
    """Someone who has been renamed signs their own proposal by the name on it, so that it shows as self-approved."""
    return decision.proposed_by if decision.proposed_by in names_of(actor) else actor.name


def ready_to_approve(actor: Actor, decision: D) -> D:
    """The decision as it is stored now, if it is still open and this actor may approve it."""
    decision = _still_open(actor, decision)
    if not may_approve(actor, decision):
        raise PermissionDenied("You proposed this, so someone else must approve it.")
    return decision


def approve(actor: Actor, decision: D, note: str) -> D:
    return _decide(actor, decision, Decision.Status.APPROVED, note.strip())


def reject(actor: Actor, decision: D, note: str) -> D:
    with changelog.writing(decision.log_scope()[0]):
        return _decide(actor, _still_open(actor, decision), Decision.Status.REJECTED, required_reason(note, "note"))


def _still_open(actor: Actor, decision: D) -> D:
    actor.require(Role.APPROVER, decision.at_site)
    decision = type(decision)._base_manager.get(pk=decision.pk)
    if decision.status == Decision.Status.SUPERSEDED:
        raise Conflict("This has been replaced by a later proposal or decision.")
    if decision.status != Decision.Status.PROPOSED:
        raise Conflict(f"This was already {decision.status} by {decision.decided_by}.")
    return decision


def _decide(actor: Actor, decision: D, status: Decision.Status, note: str) -> D:
    decision.status, decision.decision_note = status, note
    decision.decided_by, decision.decided_at = signature(actor, decision), timezone.now()
    changelog.save(actor, decision, action=status.value, reason=note)
    if valve_id := decision.log_scope()[1]:
        refresh_standings([valve_id])
    return decision
