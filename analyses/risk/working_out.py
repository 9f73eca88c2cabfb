"""Works out a site's figures from the inputs of its stored assessments."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import orjson

from analyses.intervals.policy_versions import current_version
from analyses.methods.arrays import Flags, Floats
from analyses.methods.budget.options import ReliefValves, options_of
from analyses.methods.fleet import Policy
from analyses.methods.fleet.kinds import kind_of
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES
from analyses.methods.fleet.records import DemandInputs, ItemInputs, Snapshot
from analyses.methods.fleet.relief.inputs import items_of
from analyses.methods.fleet.relief.limits import Recommendation
from analyses.methods.fleet.relief.notes import assumptions_of
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.life.evidence import evidence_of
from analyses.methods.life.site_rates import supported_rates, with_rates
from analyses.models import ReviewState, Standing
from analyses.risk.drivers import drivers_of_leaking, drivers_of_opening
from analyses.risk.figures import Figures, Texts
from valves.bulk import batches, seldom_collecting
from valves.choices import ServiceStatus
from valves.jobs.registry import Progress
from valves.models import Site
from valves.querying import among

#: Tried in place of an assumed demand case. Many vessels have no other, and few have a milder one.
MILDER_CASE: DemandInputs = {"case": "fire"}


class _Stored(NamedTuple):
    pk: int
    assessment_id: int
    interval_months: int
    recommended_months: int | None
    proposed_months: int | None
    review_state: str
    inputs: str


_STORED_PATHS = (
    "pk", "assessment_id", "interval_months", "recommended_months", "proposal__interval_months", "review_state",
    "assessment__inputs",
)  # fmt: skip


@seldom_collecting()
def work_out(site: Site, progress: Progress | None = None) -> Figures:
    """The record is read twice, a batch at a time: for the rates that its tests support, and then for the figures."""
    policy = current_version(site).policy
    assessed = Standing.objects.filter(site=site, assessment__isnull=False).order_by("pk")
    # Retired valves count as evidence: leaving out those that were scrapped would flatter the rest.
    every_id = list(assessed.values_list("pk", flat=True))
    in_service = list(assessed.filter(status=ServiceStatus.IN_SERVICE).values_list("pk", flat=True))
    done = 0

    def read(valve_ids: list[int], message: str) -> Iterator[list[_Stored]]:
        nonlocal done
        for ids in list(batches(valve_ids)) or [[]]:
            yield list(map(_Stored._make, assessed.filter(among("valve__pk", ids)).values_list(*_STORED_PATHS)))
            if progress:
                progress(done := done + len(ids), len(every_id) + len(in_service), message)

    histories = ({row.pk: orjson.loads(row.inputs) for row in rows} for rows in read(every_id, "Reading the history"))
    with_site_rates = with_rates(policy, *supported_rates(evidence_of(histories, policy, "fail_to_open")))
    return Figures.joined(
        [_figures_of(rows, policy, with_site_rates) for rows in read(in_service, "Weighing the risk")]
    )


def _figures_of(rows: list[_Stored], policy: Policy, with_site_rates: Policy) -> Figures:
    snapshots: list[Snapshot] = [orjson.loads(row.inputs) for row in rows]
    in_force = np.array([row.interval_months for row in rows], dtype=float)
    valves = ReliefValves(snapshots, policy)
    model, advice, options = valves.model, valves.advice, options_of(valves, in_force)
    loss = model.yearly_loss(in_force[valves.positions, None])
    assumed = assumptions_of(model, advice)
    opening, leaking = drivers_of_opening(valves, assumed), drivers_of_leaking(model, assumed)
    stored_months = np.array([row.recommended_months for row in rows], dtype=float)
    groups = zip(model.fleet.valve_type.tolist(), model.fleet.severity.tolist(), strict=True)
    return Figures(
        valve_id=np.array([row.pk for row in rows], dtype=np.int64),
        assessment_id=np.array([row.assessment_id for row in rows], dtype=np.int64),
        is_shutdown=np.array([kind_of(snapshot) == "shutdown" for snapshot in snapshots], dtype=bool),
        weighed=valves.weighed,
        months_in_force=in_force,
        recommended_months=np.where(valves.weighed, valves.for_all(advice.months), stored_months),
        proposed_months=np.array([row.proposed_months for row in rows], dtype=float),
        settled=np.array([row.review_state == ReviewState.APPROVED for row in rows], dtype=bool),
        open_loss=valves.for_all(loss.failing_to_open[:, 0]),
        leak_loss=valves.for_all(loss.leaking[:, 0]),
        open_driver=_texts(valves, opening.sentences),
        open_assumed=_texts(valves, opening.assumed),
        leak_driver=_texts(valves, leaking.sentences),
        leak_assumed=_texts(valves, leaking.assumed),
        option_months=options.months,
        option_loss=options.loss_per_year,
        test_cost=options.test_cost,
        option_open_loss=valves.for_all(model.open_risk(model.pofod(options.months[valves.positions])), 0),
        limited_by=_texts(valves, [advice.limits[at].code for at in advice.limited_by.tolist()]),
        months_by_next_limit=valves.for_all(np.sort([limit.months for limit in advice.limits], axis=0)[1]),
        months_with_site_rate=valves.for_all(Recommendation(RiskModel(model.fleet, with_site_rates)).months),
        months_with_milder_case=_months_with_milder_case(snapshots, valves.weighed, policy),
        group=_texts(valves, [f"{VALVE_TYPES[kind]} {SEVERITIES[severity]}" for kind, severity in groups]),
    )


def _texts(valves: ReliefValves, of_relief: Sequence[str]) -> Texts:
    texts = np.full(len(valves.snapshots), "", dtype=object)
    texts[valves.positions] = of_relief
    texts[~valves.weighed] = ""
    return texts


def _months_with_milder_case(snapshots: list[Snapshot], weighed: Flags, policy: Policy) -> Floats:
    """NaN for a valve that has no assumed demand case."""
    changed: dict[int, Snapshot] = {}
    for at in np.flatnonzero(weighed).tolist():
        items = items_of(snapshots[at])
        if not all(item.get("demand_cases") for item in items):
            changed[at] = {**snapshots[at], "equipment": [_with_a_case(item) for item in items]}
    months = np.full(len(snapshots), np.nan)
    months[list(changed)] = ReliefValves(list(changed.values()), policy).advice.months
    return months


def _with_a_case(item: ItemInputs) -> ItemInputs:
    return {**item, "demand_cases": item.get("demand_cases") or [MILDER_CASE]}
