"""Accepting or rejecting what a change would have relaxed: for one valve, or for a whole import or bulk edit."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone

from analyses.intervals.assessments.storing import restate
from analyses.intervals.holds.selectors import waiting_holds
from analyses.intervals.holds.writing import change_holds
from analyses.intervals.review import decisions
from analyses.models import Approval, Hold
from valves import changelog
from valves.access import Actor
from valves.bulk import Row
from valves.choices import Role
from valves.errors import Conflict, required_reason
from valves.models import Site
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valves


def may_accept(actor: Actor, hold: Hold) -> bool:
    """Whoever runs a command on the server has nobody to ask."""
    return actor.user is None or decisions.may_approve(actor, hold)


def accept_holds(actor: Actor, site: Site, holds: QuerySet[Hold], note: str = "") -> int:
    """Let the later dates of these holds come into force, all or none. A rejected hold may still be accepted."""
    actor.require(Role.APPROVER, site)
    with changelog.writing(site):
        changelog.settle()
        chosen = _still_open(holds.filter(site=site))
        if not all(may_accept(actor, hold) for hold in _one_of_each_maker(chosen)):
            raise PermissionDenied("You made this change, so someone else must accept it.")
        _accept(actor, site, chosen, note.strip())
    return len(chosen)


def reject_holds(actor: Actor, site: Site, holds: QuerySet[Hold], note: str) -> int:
    """Keep the earlier dates. The record stays as it was changed, except that a withdrawn valve goes back."""
    actor.require(Role.APPROVER, site)
    note = required_reason(note, "note")
    with changelog.writing(site):
        changelog.settle()
        chosen = _still_open(holds.filter(site=site))
        if again := next((hold for hold in chosen if hold.status == Hold.Status.REJECTED), None):
            raise Conflict(f"This was already rejected by {again.decided_by}.")
        change_holds(actor, _verdicts(actor, chosen, Hold.Status.REJECTED, note), "rejected", note)
        # Of two withdrawals of one valve, the earlier says where it goes back to.
        former = {hold.valve_id: hold.former_status for hold in reversed(chosen) if hold.former_status}
        if former:
            save_valves(actor, site, [ValveDraft({"status": status}, pk) for pk, status in former.items()], note)
        restate(site, {hold.valve_id for hold in chosen})
    return len(chosen)


def accept_hold(actor: Actor, hold: Hold, note: str = "") -> Hold:
    accept_holds(actor, hold.site, Hold.objects.filter(pk=hold.pk), note)
    return Hold.objects.get(pk=hold.pk)


def reject_hold(actor: Actor, hold: Hold, note: str) -> Hold:
    reject_holds(actor, hold.site, Hold.objects.filter(pk=hold.pk), note)
    return Hold.objects.get(pk=hold.pk)


def accept_held_by_import(actor: Actor, site: Site, import_id: int) -> int:
    """Accept an import's later dates at one site. A failed serial or a withdrawal is no date, and still waits."""
    actor.require(Role.APPROVER, site)
    with changelog.writing(site):
        changelog.settle()
        holds = waiting_holds(site).filter(source_import=import_id, kind=Hold.Kind.LATER)
        valves = holds.values("valve").distinct().count()
        if valves:
            accept_holds(actor, site, holds, f"Accepted with import {import_id}.")
    return valves


def accept_with_approval(actor: Actor, approval: Approval) -> None:
    """To approve an interval is to decide on the interval. It says nothing of a history that was changed."""
    holds = approval.valve.holds.filter(ended_at=None, interval_only=True)
    decided = [hold for hold in holds if may_accept(actor, hold)]
    _accept(actor, approval.valve.site, decided, f"By approving an interval of {approval.interval_months} months.")


def _still_open(holds: QuerySet[Hold]) -> list[Hold]:
    chosen = list(holds.order_by("pk"))
    if not chosen:
        raise Conflict("Nothing of this is waiting any more.")
    for hold in chosen:
        if hold.ending == Hold.Ending.ACCEPTED:
            raise Conflict(f"The change to {hold.valve} was already accepted by {hold.decided_by}.")
        if hold.ending:
            raise Conflict(f"The hold on {hold.valve} was {hold.get_ending_display().lower()} meanwhile.")
    return chosen


def _one_of_each_maker(holds: Sequence[Hold]) -> list[Hold]:
    return list({hold.proposed_by: hold for hold in holds}.values())


def _verdicts(actor: Actor, holds: Sequence[Hold], status: Hold.Status, note: str) -> list[tuple[Hold, Row]]:
    signatures = {hold.proposed_by: decisions.signature(actor, hold) for hold in _one_of_each_maker(holds)}
    values: Row = {"status": status.value, "decided_at": timezone.now(), "decision_note": note}
    if status == Hold.Status.APPROVED:
        values |= {"ended_at": values["decided_at"], "ending": Hold.Ending.ACCEPTED.value}
    return [(hold, values | {"decided_by": signatures[hold.proposed_by]}) for hold in holds]


def _accept(actor: Actor, site: Site, holds: Sequence[Hold], note: str) -> None:
    change_holds(actor, _verdicts(actor, holds, Hold.Status.APPROVED, note), "accepted", note)
    restate(site, {hold.valve_id for hold in holds})
