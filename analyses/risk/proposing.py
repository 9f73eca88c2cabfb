"""Proposing a budget's intervals to the review queue, many at a time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypedDict

from django.core.exceptions import ValidationError
from django.utils import timezone

from analyses.intervals.review.approvals import check_proposal, require_complete
from analyses.intervals.standing import refresh_standings
from analyses.methods.text import count, number
from analyses.models import Approval, Standing
from analyses.risk.budgeting import BudgetPlan, Change
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches, fields_of, insert_dicts
from valves.choices import Role
from valves.errors import Conflict, required_reason
from valves.jobs.models import Job
from valves.jobs.queueing import enqueue
from valves.jobs.registry import Progress
from valves.models import Site
from valves.querying import among

JOB_KIND = "propose_budget"
LONGEST_JUSTIFICATION = 9000
#: Valves proposed in one transaction. Small enough that another writer never waits long for the lock.
CHUNK_SIZE = 1000
_NAMED_TAGS = 50
_SEEN = ("stale", "assessment_id", "proposal_id", "interval_months")
_CHANGED = "Its record, or the policy, has changed since the budget was worked out."


class Refusal(TypedDict):
    reason: str
    valves: int
    #: The first few.
    tags: list[str]


class Proposed(TypedDict):
    proposed: int
    refused: list[Refusal]


def request_proposals(actor: Actor, site: Site, plan: BudgetPlan, justification: str, fingerprint: str = "") -> Job:
    """Have a worker propose each interval that the plan changes. `fingerprint` is that of the plan that was seen."""
    actor.require(Role.ENGINEER, site)
    justification = required_reason(justification, "justification")
    if fingerprint and fingerprint != plan.fingerprint:
        raise Conflict("The record has changed, and these intervals with it. Look them over, and propose again.")
    if not plan.changes:
        raise ValidationError("Every one of these intervals is already in force, or waiting for approval.")
    spent = "tests" if plan.measure == "tests" else site.currency
    basis = f"From a budget of {number(plan.budget, 4)} {spent} a year, over {count(plan.valves, 'valve')}."
    arguments = {"changes": plan.changes, "justification": f"{justification}\n\n{basis}"}
    return enqueue(actor, site, JOB_KIND, "Propose the intervals of a test budget", arguments)


def propose_changes(
    actor: Actor, site: Site, changes: Sequence[Change], justification: str, progress: Progress
) -> Proposed:
    """Each valve is its own decision: one that is refused does not hold up the others, and is named."""
    actor.require(Role.ENGINEER, site)
    refused: dict[str, list[str]] = defaultdict(list)
    done = 0
    for chunk in batches(changes, CHUNK_SIZE):
        # The checks are made outside the lock, which leaves other writers a turn between chunks.
        standings, proposals = _standings_of(site, chunk), []
        for change in chunk:
            standing = standings[change.valve_id]
            try:
                if not _is_done(actor, standing, change):
                    proposals.append(_proposal(actor, standing, change, justification))
            except ValidationError as error:
                refused[" ".join(error.messages)].append(standing.valve.tag)
        with changelog.writing(site):
            moved = _moved_since(standings)
            _store(actor, site, [proposal for proposal in proposals if proposal.valve_id not in moved])
        for proposal in proposals:
            if proposal.valve_id in moved:
                refused[_CHANGED].append(proposal.valve.tag)
        progress(done := done + len(chunk), len(changes))
    return {
        "proposed": len(changes) - sum(map(len, refused.values())),
        "refused": [{"reason": why, "valves": len(tags), "tags": tags[:_NAMED_TAGS]} for why, tags in refused.items()],
    }


def _standings_of(site: Site, changes: list[Change]) -> dict[int, Standing]:
    standings = Standing.objects.filter(among("valve__pk", [change.valve_id for change in changes]), site=site)
    needed = standings.select_related("valve", "assessment", "proposal").only(
        "stale", "interval_months", "valve__tag", "valve__status", "assessment__result", "proposal"
    )
    return {standing.pk: standing for standing in needed}


def _moved_since(standings: dict[int, Standing]) -> set[int]:
    """The valves that have changed, or had a proposal made or decided, since these were read."""
    now = Standing.objects.filter(among("valve__pk", standings)).values_list("pk", *_SEEN)
    return {pk for pk, *values in now if values != [getattr(standings[pk], name) for name in _SEEN]}


def _is_done(actor: Actor, standing: Standing, change: Change) -> bool:
    """Whether an earlier run of the same job got this far."""
    if waiting := standing.proposal:
        return waiting.proposed_by == actor.name and waiting.interval_months == change.interval_months
    return standing.interval_months == change.interval_months


def _proposal(actor: Actor, standing: Standing, change: Change, justification: str) -> Approval:
    """It passes the same checks as a proposal for one valve."""
    assessment = standing.assessment
    if standing.stale or assessment is None or assessment.pk != change.assessment_id:
        raise Conflict(_CHANGED)
    result = require_complete(standing.valve, assessment)
    if change.interval_months > result["recommended_months"]:
        raise Conflict(_CHANGED)
    if standing.proposal and standing.proposal.proposed_by != actor.name:
        raise Conflict(
            f"{standing.proposal.proposed_by} has already proposed an interval, which is left to be decided."
        )
    proposal = Approval(
        valve=standing.valve,
        assessment=assessment,
        interval_months=change.interval_months,
        justification=justification,
        proposed_by=actor.name,
    )
    check_proposal(proposal, result)
    return proposal


def _store(actor: Actor, site: Site, proposals: list[Approval]) -> None:
    """Each replaces any proposal for its valve that is still open."""
    valve_ids, now = [proposal.valve_id for proposal in proposals], timezone.now()
    still_open = Approval.objects.filter(among("valve__pk", valve_ids), status=Approval.Status.PROPOSED)
    entries = []

    def log(old: Row | None, new: Row, action: str) -> None:
        entries.append(changelog.change_of(Approval, (site.pk, new["valve_id"]), old, new, action))

    for old in still_open.values():
        log(dict(old), {**old, "status": Approval.Status.SUPERSEDED.value}, "superseded")
    still_open.update(status=Approval.Status.SUPERSEDED)
    rows = [{name: getattr(each, name) for name in fields_of(Approval)} | {"proposed_at": now} for each in proposals]
    insert_dicts(Approval, rows)
    for row in rows:
        log(None, row, "proposed")
    changelog.append(actor, entries)
    refresh_standings(valve_ids)
