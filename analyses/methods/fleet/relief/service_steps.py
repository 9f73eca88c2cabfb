"""The working for a valve's lifts in service, and for the statutory rule that it names."""

import numpy as np

from analyses.methods.fleet import statute
from analyses.methods.fleet.explanation import Step
from analyses.methods.fleet.policy_entries import CHECK_THE_LAW
from analyses.methods.fleet.relief.case import DIGITS, Case
from analyses.methods.fleet.relief.inputs import LIFT
from analyses.methods.fleet.relief.lifts import USUAL_LIFTS_A_YEAR, chance_of_lifts, lifts_of
from analyses.methods.fleet.relief.limits import StatutoryLimit
from analyses.methods.months import NO_DAY
from analyses.methods.text import count, number

_RESEATED = {True: "yes", False: "no", None: "not known"}


def lift_steps(case: Case) -> list[Step]:
    events, lifts = case.events, lifts_of(case.fleet)
    if not lifts.total[0]:
        return []
    rows = []
    for at in np.flatnonzero(events.kind == LIFT).tolist():
        reseated = _RESEATED[events.rows[at].get("reseated")]
        rows.append([case.date(events.day[at]), number(events.lift_count[at]), reseated])
    demands = case.model.exposure.demands_per_year
    chance, significance = chance_of_lifts(case.fleet, lifts, demands)[0], case.policy.lift_significance
    verdict = "That is frequent" if lifts.frequent[0] else "That is not frequent"
    return [
        Step(
            "Lifts in service",
            [
                f"A lift moves no clock and earns no credit. More than {USUAL_LIFTS_A_YEAR} in the year up to the"
                " latest are frequent lifts, which shorten η.",
                "From each day's lift to the latest, k more came in t years. At the demand cases' rate, the chance of"
                " that is P(Poisson(rate × t) ≥ k). The least of these, times how many there are, is flagged below"
                f" {significance:g}.",
            ],
            ["Date", "Lifts", "Reseated"],
            rows,
            [
                f"{count(lifts.in_latest_year[0], 'lift')} in the year to {case.date(lifts.latest[0])}. {verdict}.",
                f"At {number(demands[0], DIGITS)} demands a year, the chance is {number(chance)}.",
            ],
        )
    ]


def statutory_steps(case: Case) -> list[Step]:
    rule = statute.rule_named(case.snapshot.get("statutory_rule"), case.policy)
    if rule is None:
        return []
    law = case.advice.limit(StatutoryLimit)
    terms = (
        (f"A test within {rule.months} months", law.tested, law.deadlines.by_months),
        ("A test in the next calendar year", law.tested, law.deadlines.by_calendar_year),
        (f"Replacement within {rule.replace_months} months", law.fitted, law.deadlines.replace_by),
    )
    rows = [[term, case.date(start[0]), case.date(last[0])] for term, start, last in terms if last[0] < NO_DAY]
    lines = [f"{rule.terms}.", CHECK_THE_LAW]
    if rule.replace_months:
        lines.append("Only an event logged as an overhaul or a design change is a replacement. No test is one.")
    return [
        Step(
            "Its statutory rule",
            lines,
            ["Term", "Counted from", "Last day"],
            rows,
            [f"No approval or deferral may pass {case.date(law.deadlines.earliest[0])}."],
        )
    ]
