"""Combines a valve's assessment, approval, deferral and holds into where it stands."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypedDict

import orjson
from django.db.models import Case, When

from analyses.methods.fleet import Policy
from analyses.methods.fleet.due import Approved, InForce, in_force, is_intolerable, last_deferrable_day
from analyses.methods.fleet.records import Result, as_date, is_complete
from analyses.methods.months import DAYS_PER_MONTH
from analyses.models import Approval, Decision, Deferral, Hold, PolicyVersion, ReviewState, Standing
from valves.bulk import Row, batches, update_dicts
from valves.querying import among

_BASIS_OF_A_HOLD: dict[str, str] = {Hold.Kind.SERIAL: "repair", Hold.Kind.REPLACEMENT: "replacement"}


class ApprovalInForce(NamedTuple):
    id: int
    approved: Approved
    result_then: Result

    @property
    def recommended_then(self) -> int | None:
        return self.result_then["recommended_months"]


class DeferralGranted(NamedTuple):
    id: int
    original_due: datetime.date
    deferred_to: datetime.date
    result_then: Result


class StandingFields(TypedDict):
    """The fields of `Standing` that follow from one result, the decisions on its valve and the holds in force."""

    grade: int | None
    recommended_months: int | None
    limited_by: str
    recommended_due: datetime.date | None
    likelihood_per_year: float | None
    risk_region: str
    needs_repair: bool
    repeated_failure: bool
    last_test_date: datetime.date | None
    last_outcome: str
    clock_start: datetime.date | None
    approval_id: int | None
    proposal_id: int | None
    review_state: str
    interval_months: int
    due: datetime.date | None
    due_basis: str
    deferral_id: int | None
    deferred_to: datetime.date | None
    held: bool
    held_from: datetime.date | None


def _approved_by(moment: datetime.datetime | None) -> dict[str, object]:
    return {"status": Decision.Status.APPROVED} | ({"decided_at__lte": moment} if moment else {})


def approvals_in_force(
    valve_ids: Collection[int], moment: datetime.datetime | None = None
) -> dict[int, ApprovalInForce]:
    """Each valve's latest approval, now or at an earlier moment."""
    rows = Approval.objects.filter(among("valve__pk", valve_ids), **_approved_by(moment)).order_by("pk")
    # A result of method version 1 does not repeat the set pressure.
    old_inputs = Case(When(assessment__method_version=1, then="assessment__inputs"))
    values = rows.values_list("valve_id", "pk", "interval_months", "assessment__result", old_inputs)
    latest = {row[0]: row[1:] for row in values}
    found = {}
    for valve_id, (pk, months, text, inputs) in latest.items():
        then: Result = orjson.loads(text)
        set_pressure = (orjson.loads(inputs) if inputs else then).get("set_pressure_barg")
        intolerable = then["risk_region"] == "intolerable"
        approved = Approved(months, then["triggers"], set_pressure, intolerable, then.get("vacuum_setting_barg"))
        found[valve_id] = ApprovalInForce(pk, approved, then)
    return found


def deferrals_granted(
    valve_ids: Collection[int], moment: datetime.datetime | None = None
) -> dict[int, DeferralGranted]:
    """Each valve's latest approved deferral, whether or not it still holds."""
    rows = Deferral.objects.filter(among("valve__pk", valve_ids), **_approved_by(moment)).order_by("pk")
    values = rows.values_list("valve_id", "pk", "original_due", "deferred_to", "assessment__result")
    return {valve_id: DeferralGranted(pk, due, to, orjson.loads(text)) for valve_id, pk, due, to, text in values}


def by_valve(holds: Iterable[Hold]) -> defaultdict[int, list[Hold]]:
    grouped = defaultdict(list)
    for hold in holds:
        grouped[hold.valve_id].append(hold)
    return grouped


def open_holds(valve_ids: Collection[int]) -> defaultdict[int, list[Hold]]:
    return by_valve(Hold.objects.filter(among("valve__pk", valve_ids), ended_at=None).order_by("pk"))


def standing_of(
    result: Result,
    policy: Policy,
    approval: ApprovalInForce | None,
    deferral: DeferralGranted | None,
    proposal_id: int | None = None,
    holds: Sequence[Hold] = (),
) -> StandingFields:
    deferral_ended = False
    if deferral and _made_intolerable(deferral, result):
        # The recommended date holds until an approver has seen a result that is as bad.
        deferral_ended = not (approval and _made_intolerable(deferral, approval.result_then))
        deferral = None
    force = in_force(result, approval.approved if approval else None, policy, deferral_ended=deferral_ended)
    holds = [hold for hold in holds if hold.kind != Hold.Kind.WITHDRAWN]
    standing: StandingFields = {
        "grade": result["grade"],
        "recommended_months": result["recommended_months"],
        "limited_by": result["limited_by"] or "",
        "recommended_due": as_date(result["recommended_due"]),
        "likelihood_per_year": result["likelihood_per_year"],
        "risk_region": result["risk_region"] or "",
        "needs_repair": bool(result["needs_repair"]),
        "repeated_failure": "repeated_failure" in result["flags"],
        "last_test_date": as_date(result["last_test_date"]),
        "last_outcome": result["last_outcome"] or "",
        "clock_start": as_date(result["clock_start"]),
        "approval_id": approval.id if approval else None,
        "proposal_id": proposal_id,
        "review_state": _review_state(result, force, approval, proposal_id, holds).value,
        "interval_months": force.months,
        "due": force.due,
        "due_basis": force.basis,
        "deferral_id": None,
        "deferred_to": None,
        "held": bool(holds),
        "held_from": None,
    }
    for hold in holds:
        _apply(hold, standing, force)
    lapsed = [hold.lapsed_deferral_id for hold in holds]
    if deferral and deferral.id not in lapsed and _still_holds(deferral, result, standing):
        standing["deferral_id"], standing["deferred_to"] = deferral.id, deferral.deferred_to
    return standing


def _apply(hold: Hold, standing: StandingFields, free: InForce) -> None:
    """The earlier date wins. The interval and clock start that are shown are those that it came from."""
    standing["needs_repair"] |= hold.needs_repair
    if hold.due is None or (standing["due"] and standing["due"] <= hold.due):
        return
    standing["due"] = hold.due
    standing["due_basis"] = _BASIS_OF_A_HOLD.get(hold.kind, "earlier_date")
    standing["held_from"] = free.due
    if hold.kind == Hold.Kind.REPLACEMENT:  # which counts from the fitting, and not by the valve's clock
        return
    standing["clock_start"] = hold.clock_start or standing["clock_start"]
    standing["interval_months"] = min(hold.interval_months or free.months, free.months)


def flags_in_force(result: Result | None, needs_repair: bool) -> list[str]:
    """A result's flags, with a need for repair that only a hold keeps."""
    flags = result["flags"] if result else []
    only_held = needs_repair and not (result and result["needs_repair"])
    return ["needs_repair", *flags] if only_held else flags


def standings_from(version: PolicyVersion, assessed: Mapping[int, tuple[int, Result]]) -> list[Row]:
    """The standing of each valve, given (assessment id, result) by valve id."""
    ids = list(assessed)
    approvals, deferrals, holds = approvals_in_force(ids), deferrals_granted(ids), open_holds(ids)
    waiting = Approval.objects.filter(among("valve__pk", ids), status=Decision.Status.PROPOSED)
    proposals = dict(waiting.values_list("assessment_id", "pk"))
    rows = []
    for pk, (assessment_id, result) in assessed.items():
        proposal_id = proposals.get(assessment_id)
        standing = standing_of(result, version.policy, approvals.get(pk), deferrals.get(pk), proposal_id, holds[pk])
        rows.append({**standing, "valve_id": pk, "assessment_id": assessment_id, "policy_id": version.pk})
    return rows


def write_standings(version: PolicyVersion, assessed: Mapping[int, tuple[int, Result]], **also: object) -> None:
    if rows := [row | also for row in standings_from(version, assessed)]:
        update_dicts(Standing, [name for name in rows[0] if name != "valve_id"], rows)


def refresh_standings(valve_ids: Collection[int]) -> None:
    """Take account of a decision. Call it inside the transaction that made the decision."""
    for ids in batches(valve_ids):
        standings = Standing.objects.filter(pk__in=ids)
        for version in PolicyVersion.objects.filter(pk__in=standings.values("policy")).defer("effect"):
            rows = standings.filter(policy=version).values_list("pk", "assessment_id", "assessment__result")
            write_standings(version, {pk: (assessment, orjson.loads(text)) for pk, assessment, text in rows})


def _made_intolerable(deferral: DeferralGranted, result: Result) -> bool:
    start = result["clock_start"]
    if start is None or start != deferral.result_then["clock_start"]:
        return False
    return is_intolerable(result, (deferral.deferred_to - datetime.date.fromisoformat(start)).days / DAYS_PER_MONTH)


def _still_holds(deferral: DeferralGranted, result: Result, standing: StandingFields) -> bool:
    """A deferral lapses once its due date moves, or anything it was granted on gets worse."""
    then = deferral.result_then
    return (
        deferral.original_due == standing["due"]
        and not standing["needs_repair"]
        and then["clock_start"] == result["clock_start"]
        and set(result["triggers"]) <= set(then["triggers"])
        and (result["recommended_months"] or 0) >= (then["recommended_months"] or 0)
        and deferral.deferred_to <= last_deferrable_day(result)
    )


def _review_state(
    result: Result, force: InForce, approval: ApprovalInForce | None, proposal_id: int | None, holds: Sequence[Hold]
) -> ReviewState:
    if not is_complete(result):
        return ReviewState.INCOMPLETE
    if proposal_id:
        return ReviewState.PROPOSED
    if approval is None:
        return ReviewState.UNREVIEWED
    if force.unreviewed or any(hold.status == Hold.Status.PROPOSED for hold in holds):
        return ReviewState.REOPENED
    months = result["recommended_months"]
    # An approver who departed from the recommendation has seen both figures, so neither is news.
    seen = approval.approved.months, approval.result_then["recommended_months"] or approval.approved.months
    if months < min(seen):
        return ReviewState.SHORTER
    return ReviewState.LONGER if months > max(seen) else ReviewState.APPROVED
