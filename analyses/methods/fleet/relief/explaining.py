"""A relief valve's recommendation in one sentence, and each limit in another."""

import numpy as np

from analyses.methods.fleet.explanation import BARG, Curve, DateText, Explanation, GaugeUnit, GradeLine, Limit
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import EventInputs, ReliefSnapshot
from analyses.methods.fleet.relief.case import Case
from analyses.methods.fleet.relief.grades import REASON_TEXT, Reason
from analyses.methods.fleet.relief.history_steps import clock_step, eta_step, grade_step
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.limits import Recommendation, StatutoryLimit
from analyses.methods.fleet.relief.money_steps import money_steps
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.fleet.relief.risk_steps import (
    candidates_step,
    exposure_step,
    leakage_step,
    markov_step,
    result_step,
)
from analyses.methods.fleet.relief.service_steps import lift_steps, statutory_steps
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import NO_DAY, add_months, date_of
from analyses.methods.text import count


def explain_relief(
    snapshot: ReliefSnapshot,
    policy: Policy,
    date_text: DateText,
    version: int = METHOD_VERSION,
    unit: GaugeUnit = BARG,
) -> Explanation:
    case = Case(snapshot, policy, date_text, version, unit)
    if not case.model.complete[0]:
        return Explanation("No interval can be recommended until its record is complete.")
    governing = case.advice.limits[case.advice.limited_by[0]]
    limits = []
    for limit in case.advice.limits:
        months = int(limit.months[0]) if np.isfinite(limit.months[0]) else None
        limits.append(Limit(limit.name, months, limit.why(date_text), governs=limit is governing))
    steps = [
        clock_step(case),
        grade_step(case),
        *lift_steps(case),
        eta_step(case),
        exposure_step(case),
        markov_step(case),
        candidates_step(case),
        *statutory_steps(case),
    ]
    if money := money_steps(case):
        # Leakage comes into the risk in money, which may set a limit.
        steps += [leakage_step(case), *money, result_step(case, limits)]
    else:
        steps += [result_step(case, limits), leakage_step(case)]
    more = _cut_short_by_law(case) or _after_a_clean_test(case)
    headline = f"{count(case.months, 'month')}, limited by {governing.cause}{more}."
    return Explanation(headline, limits, _grades(case), steps, _curve(case))


def _cut_short_by_law(case: Case) -> str:
    deadlines = case.advice.limit(StatutoryLimit).deadlines
    last_day = deadlines.earliest[0]
    if last_day >= add_months(case.clocks.clock_start[0], case.months):
        return ""
    work = "replaced" if last_day == deadlines.replace_by[0] else "tested"
    return f"; but the law needs it {work} by {case.date(last_day)}"


def _after_a_clean_test(case: Case) -> str:
    """What a clean bench test at the end of the recommended interval would earn."""
    if case.walk.action_due[0] < NO_DAY:
        return ""
    last = int(case.events.day.max(initial=case.clocks.start[0]))
    day = max(int(add_months(case.clocks.clock_start[0], case.months)), last + 1)
    clean: EventInputs = {"date": date_of(day).isoformat(), "as_found_barg": 1.0, "target_barg": 1.0}
    tested = case.snapshot | {"events": [*case.snapshot.get("events", ()), clean]}
    months = Recommendation(RiskModel(Fleet([tested]), case.policy, case.version)).months[0]
    return f"; one more clean test would allow {months:.0f}" if months > case.months else ""


def _grades(case: Case) -> list[GradeLine]:
    walk = case.walk
    return [
        GradeLine(
            date_of(int(case.events.day[at])),
            case.event(at),
            int(walk.grade_before[at]),
            int(walk.grade_after[at]),
            REASON_TEXT[Reason(int(walk.reason[at]))],
        )
        for at in case.counted
    ]


def _curve(case: Case) -> Curve:
    model = case.model
    months = np.arange(1.0, case.policy.longest_months + 1)[None, :]
    likelihood = model.likelihood(model.pofod(months))[0]
    return Curve(
        months[0].tolist(), likelihood.tolist(), float(model.acceptable_below[0]), float(model.intolerable_above[0])
    )
