"""Asking for, and granting, leave to run past a due date."""

import datetime

from django.core.exceptions import ValidationError

from analyses.intervals.holds.selectors import holds_that_bar_a_deferral
from analyses.intervals.review import decisions
from analyses.intervals.review.approvals import require_complete
from analyses.methods.fleet import evaluate
from analyses.methods.fleet.due import last_deferrable_day
from analyses.methods.fleet.records import Evaluation, as_date
from analyses.methods.months import DAYS_PER_MONTH, months_after
from analyses.models import Assessment, Deferral, Standing
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import Conflict
from valves.models import Valve

SIMPLIFIED_SHARE = 0.1
SIMPLIFIED_MONTHS = 6


def simplified_limit(clock_start: datetime.date, due: datetime.date) -> datetime.date:
    """The due date plus the lesser of a tenth of the interval and six months."""
    tenth = datetime.timedelta(days=int((due - clock_start).days * SIMPLIFIED_SHARE))
    return min(due + tenth, months_after(due, SIMPLIFIED_MONTHS))


def figures_on(assessment: Assessment, day: datetime.date) -> Evaluation:
    """The valve's likelihood, region and PFD if it runs until this day."""
    start = as_date(assessment.figures["clock_start"])
    days = (day - start).days if start else 0
    return evaluate([assessment.snapshot], max(days, 1) / DAYS_PER_MONTH, assessment.policy.policy)[0]


def state_of(deferral: Deferral, today: datetime.date) -> str:
    """Its status or, once approved: `deferred` while it holds, `expired` after its day, `ended` if overtaken."""
    if deferral.status != Deferral.Status.APPROVED:
        return deferral.status
    if deferral.valve.standing.deferral_id != deferral.pk:
        return "ended"
    return "deferred" if deferral.deferred_to >= today else "expired"


fate_of = state_of  # its name in release 1.0


def request_deferral(
    actor: Actor,
    valve: Valve,
    *,
    deferred_to: datetime.date,
    kind: str,
    reason: str,
    justification: str = "",
    assessment_id: int | None = None,
) -> Deferral:
    actor.require(Role.ENGINEER, valve.site_id)
    with changelog.writing(valve.site_id):
        standing, assessment = decisions.current_standing(valve, assessment_id)
        require_complete(valve, assessment)
        terms = {"kind": kind, "reason": reason, "deferred_to": deferred_to, "justification": justification.strip()}
        deferral = Deferral(valve=valve, assessment=assessment, **terms)
        deferral.clock_start, deferral.original_due = _dates(standing)
        _check_dates(deferral, standing)
        _weigh(deferral)
        waiting = valve.deferrals.filter(status=Deferral.Status.PROPOSED, proposed_by=actor.name, assessment=assessment)
        if repeat := waiting.filter(original_due=deferral.original_due, **terms).first():
            return repeat
        decisions.supersede(actor, valve.deferrals.all())
        return decisions.propose(actor, deferral)


def approve_deferral(actor: Actor, deferral: Deferral, note: str = "") -> Deferral:
    with changelog.writing(deferral.valve.site_id):
        deferral = decisions.ready_to_approve(actor, deferral)
        standing, _ = decisions.current_standing(deferral.valve, deferral.assessment_id)
        if standing.due != deferral.original_due:
            raise Conflict(f"The due date of {deferral.valve} has moved since this deferral was asked for.")
        _check_dates(deferral, standing)
        return decisions.approve(actor, deferral, note)


def _dates(standing: Standing) -> tuple[datetime.date, datetime.date]:
    if standing.clock_start is None or standing.due is None:
        raise ValidationError("This valve has no due date to defer.")
    return standing.clock_start, standing.due


def _check_dates(deferral: Deferral, standing: Standing) -> None:
    valve, day = deferral.valve, deferral.deferred_to
    shown = valve.site.date_text
    if "not_protecting_since" in deferral.assessment.figures:
        raise ValidationError(f"{valve} is not protecting anything, and putting that right cannot be deferred.")
    if standing.needs_repair:
        raise ValidationError(f"{valve} needs repair, and that cannot be deferred.")
    if holds_that_bar_a_deferral().filter(valve=valve).exists():
        raise ValidationError(
            f"A change to the record of {valve} has not been accepted, so the risk of waiting cannot be weighed on it."
            " Have that change accepted, or put it back."
        )
    if day <= deferral.original_due or day < valve.site.today():
        raise ValidationError(
            {"deferred_to": f"Choose a day after the due date, {shown(standing.due)}, and not in the past."}
        )
    if day > (last := last_deferrable_day(deferral.assessment.figures)):
        raise ValidationError(
            {
                "deferred_to": (
                    f"No day after {shown(last)} is allowed, by its statutory maximum or rule, its next overhaul or"
                    " its target PFD."
                )
            }
        )
    if deferral.kind == Deferral.Kind.SIMPLIFIED:
        if valve.deferrals.filter(status=Deferral.Status.APPROVED, clock_start=deferral.clock_start).exists():
            raise ValidationError(
                {"kind": "This test has been deferred once already. A second time must be risk assessed."}
            )
        if day > (last := simplified_limit(deferral.clock_start, deferral.original_due)):
            message = f"A simplified deferral ends by {shown(last)}: the lesser of 10% of the interval and 6 months."
            raise ValidationError({"deferred_to": message})


def _weigh(deferral: Deferral) -> None:
    figures = figures_on(deferral.assessment, deferral.deferred_to)
    assert figures["pfd_avg"] is not None, "Only a complete valve may be deferred."
    deferral.likelihood_per_year, deferral.pfd_avg = figures["likelihood_per_year"], figures["pfd_avg"]
    deferral.risk_region = figures["risk_region"] or ""
    if deferral.risk_region == "intolerable":
        raise ValidationError({"deferred_to": "By that day the risk is intolerable."})
    routine = deferral.kind == Deferral.Kind.SIMPLIFIED and deferral.reason != Deferral.Reason.OTHER
    if not deferral.justification and not (routine and deferral.risk_region == "broadly_acceptable"):
        raise ValidationError({"justification": "Say why the risk of waiting is acceptable."})
