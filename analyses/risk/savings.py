"""Where could we test less? The tests that each limit accounts for, and the steps that would free most."""

from typing import Literal, NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Floats
from analyses.methods.fleet.notes import LIMIT_NAMES
from analyses.methods.life.site_rates import group_label
from analyses.risk.figures import Figures
from analyses.risk.selecting import names_of

StepKind = Literal["site_rate", "demand_cases", "approve"]
_EXAMPLES = 5


class LimitShare(NamedTuple):
    #: A limit's code, or else `shutdown` or `incomplete`.
    limit: str
    name: str
    valves: int
    #: At the recommended intervals. An incomplete valve has none, and counts at its interval in force.
    tests_per_year: float
    #: How many fewer there would be if the next limit took its place.
    tests_added_per_year: float | None


class Example(NamedTuple):
    valve_id: int
    tag: str
    from_months: int
    to_months: int


class Step(NamedTuple):
    kind: StepKind
    title: str
    #: How many valves' intervals it would move.
    valves: int
    #: Negative where it would add tests.
    tests_freed_per_year: float
    test_cost_freed_per_year: float
    #: The valves that it moves most.
    examples: list[Example]
    # The group of a site rate.
    valve_type: str | None = None
    severity: str | None = None


class Savings(NamedTuple):
    tests_today_per_year: float
    tests_recommended_per_year: float
    limits: list[LimitShare]
    #: The one that frees most first. Those that add tests are here too, because safety asks for them.
    steps: list[Step]


def savings_of(figures: Figures) -> Savings:
    has_recommendation = ~np.isnan(figures.recommended_months)
    tests = 12 / np.where(has_recommendation, figures.recommended_months, figures.months_in_force)
    steps = [step for step in _steps(figures) if step.valves]
    return Savings(
        tests_today_per_year=float((12 / figures.months_in_force).sum()),
        tests_recommended_per_year=float(tests.sum()),
        limits=_limit_shares(figures, tests),
        steps=sorted(steps, key=lambda step: -step.tests_freed_per_year),
    )


def _limit_shares(figures: Figures, tests: Floats) -> list[LimitShare]:
    added = tests - 12 / figures.months_by_next_limit
    shares = []
    for code in set(figures.limited_by) - {""}:
        held = figures.limited_by == code
        share = LimitShare(code, LIMIT_NAMES[code], int(held.sum()), float(tests[held].sum()), float(added[held].sum()))
        shares.append(share)
    for code, name, held in (
        ("shutdown", "Shutdown valves", figures.is_shutdown),
        ("incomplete", "No recommendation yet", ~figures.weighed & ~figures.is_shutdown),
    ):
        if held.any():
            shares.append(LimitShare(code, name, int(held.sum()), float(tests[held].sum()), None))
    return sorted(shares, key=lambda share: (-share.tests_per_year, share.limit))


def _steps(figures: Figures) -> list[Step]:
    in_force, recommended = figures.months_in_force, figures.recommended_months

    def step(kind: StepKind, title: str, valves: Flags, before: Floats, after: Floats) -> Step:
        moved = np.flatnonzero(valves & (before != after))
        freed = 12 / before[moved] - 12 / after[moved]
        most = moved[np.argsort(-np.abs(freed), kind="stable")[:_EXAMPLES]]
        names, examples = names_of(figures.valve_id[most].tolist()), []
        for at in most:
            pk = int(figures.valve_id[at])
            examples.append(Example(pk, names[pk].tag, int(before[at]), int(after[at])))
        cost = float((freed * figures.test_cost[moved]).sum())
        return Step(kind, title, moved.size, float(freed.sum()), cost, examples)

    # An approver who has seen the recommendation and chosen otherwise has already answered it.
    longer, shorter = ~figures.settled & (recommended > in_force), ~figures.settled & (recommended < in_force)
    milder = figures.months_with_milder_case
    steps = [
        step("approve", "Approve the longer intervals already recommended", longer, in_force, recommended),
        step("approve", "Approve the shorter intervals already recommended", shorter, in_force, recommended),
        step("demand_cases", "Replace assumed demand cases with the real ones", ~np.isnan(milder), recommended, milder),
    ]
    for group in sorted(set(figures.group) - {""}):
        valve_type, severity = group.split()
        title = f"Adopt the site's own rate for {group_label(valve_type, severity).lower()}"
        found = step("site_rate", title, figures.group == group, recommended, figures.months_with_site_rate)
        steps.append(found._replace(valve_type=valve_type, severity=severity))
    return steps
