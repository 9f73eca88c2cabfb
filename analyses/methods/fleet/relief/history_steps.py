"""The working for what a valve's history earned it."""

from collections.abc import Iterator

import numpy as np

from analyses.methods.api581 import EFFECTIVENESS
from analyses.methods.fleet.explanation import Step
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES
from analyses.methods.fleet.relief.case import DIGITS, Case
from analyses.methods.fleet.relief.inputs import TEST
from analyses.methods.fleet.relief.outcomes import Outcome, Setting, is_failure
from analyses.methods.fleet.relief.walk import Life
from analyses.methods.text import count, number, words

_FACTORS = {"closed_discharge": "discharge to flare or a closed system", "frequent_lifts": "frequent lifts"}


def _special_findings(case: Case) -> Iterator[str]:
    """The rules that only some histories meet."""
    clocks, events = case.clocks, case.events
    if (events.from_register & (clocks.outcome == Outcome.NOT_TESTED)).any():
        yield "A register's last test with no result acts as an overhaul, and earns no credit."
    if ((clocks.outcome == Outcome.LEAKED) & ~clocks.tried_to_open).any():
        yield "A leak with no pressure or result does not show that the valve opens, so it restarts no clock."
    if (events.after_overhaul & is_failure(clocks.outcome) & ~clocks.renews).any():
        yield "A failure that came after that day's overhaul is not mended by it."
    if events.unsigned.any():
        yield "Until work is signed off it restarts no clock, and mends and earns nothing. A failure still counts."
    if _has_vacuum(case):
        yield "A vacuum is judged by its magnitude. A vent with both settings is judged on each, and takes the worse."
    for at in np.flatnonzero(~np.isnan(events.bubbles_per_minute)).tolist():
        yield (
            f"On {case.date(events.day[at])} the seat passed {count(events.bubbles_per_minute[at], 'bubble')} a minute."
            f" More than {number(events.bubbles_allowed[at], DIGITS)} is a leak."
        )
    for at in np.flatnonzero(clocks.left_high).tolist():
        yield (
            f"On {case.date(events.day[at])} it was left at {_as_left(case, at)}. That is above both its tolerance and"
            " its band, which only a later overhaul mends."
        )


def _has_vacuum(case: Case) -> bool:
    return bool((~np.isnan(case.events.vacuum.target_barg)).any())


def _as_left(case: Case, at: int) -> str:
    events, parts = case.events, []
    for side, as_left, setting in (
        ("", events.as_left_barg, events.pressure),
        (" of vacuum", events.as_left_vacuum_barg, events.vacuum),
    ):
        if not np.isnan(as_left[at]):
            left, target = case.pressure(as_left[at]), case.pressure(setting.target_barg[at])
            parts.append(f"{left} {case.unit.label}{side}, for a target of {target}")
    return ", and at ".join(parts)


def _readings(case: Case, setting: Setting, at: int) -> list[str]:
    found, target = case.pressure(setting.as_found_barg[at]), case.pressure(setting.target_barg[at])
    return [found, target, number(setting.ratio[at], DIGITS)]


def clock_step(case: Case) -> Step:
    clocks, policy, unit = case.clocks, case.policy, case.unit.label
    assumed = " (assumed)" if clocks.start_assumed[0] else ""
    settings, headers = [], []
    if "set_pressure_barg" in case.snapshot or not _has_vacuum(case):
        settings.append(case.events.pressure)
        headers += [f"As found ({unit})", f"Target ({unit})", "Ratio"]
    if _has_vacuum(case):
        settings.append(case.events.vacuum)
        headers += [f"Vacuum found ({unit})", f"Its target ({unit})", "Its ratio"]
    rows = []
    for at in case.counted:
        judged = ["–"] * (len(headers) + 1)
        if case.events.kind[at] == TEST:
            judged = [cell for setting in settings for cell in _readings(case, setting, at)]
            judged.append(EFFECTIVENESS[clocks.effectiveness[at]])
        renewed = "yes" if clocks.renews[at] else "no"
        rows.append([case.date(case.events.day[at]), case.event(at), *judged, renewed])
    on_return = " or from its return to service" if policy.clock_starts_on_return else ""
    start = f"The history starts at installation, {case.date(clocks.start[0])}{assumed}."
    if clocks.start_by_register[0]:
        start = (
            "With no test on record, the history starts one interval before the register's next due date:"
            f" {case.date(clocks.start[0])} (assumed)."
        )
    return Step(
        "What each test found",
        [
            start,
            "Ratio = as-found ÷ target. Each test keeps the band it was judged by; today's passes from"
            f" {policy.band_low:g} to {policy.band_high:g}, and {policy.fail_ratio:g} or more is a failure to open.",
            *_special_findings(case),
        ],
        ["Date", "Event", *headers, "Effectiveness", "As new after"],
        rows,
        [
            f"The clock runs from the last test or overhaul{on_return}: {case.date(clocks.clock_start[0])}.",
            f"The valve was last as new on {case.date(clocks.as_new[0])}, so at the clock start its age is"
            f" a = {number(case.model.age_at_start_years[0], DIGITS)} years.",
        ],
    )


def grade_step(case: Case) -> Step:
    clocks, walk, policy = case.clocks, case.walk, case.policy
    table = policy.grade_months[str(case.rating)]
    rows = [
        [
            case.date(case.events.day[at]),
            case.event(at),
            number(clocks.run_months[at]),
            number(clocks.proven_months[at]),
            number(clocks.service_months[at]),
            f"{walk.grade_before[at]} → {walk.grade_after[at]}",
            number(walk.recovery_after[at], DIGITS),
        ]
        for at in case.counted
    ]
    return Step(
        "Inspection grade and recovery",
        [
            f"At rating {case.rating}, grades 0 to 3 allow {', '.join(str(table[grade]) for grade in '0123')} months."
            " A run is days ÷ 30.4375, rounded; the proven run leaves out any time before a process or design change.",
            f"A pass of effectiveness A or B counts if its proven run is at least {policy.counting_share:g} of the"
            " grade's interval. It promotes grade 0 at once, and grade 1 if it follows another and notes no concern."
            f" Grade 2 also needs {policy.grade_3_share:g} of its interval and {policy.grade_3_service_months} months"
            " in service. A dangerous failure costs one grade.",
            f"R starts infinite. A dangerous failure sets R = max({policy.shortest_months}, min(R, run ÷ 2)),"
            " and a later A or B pass sets R = max(R, 2 × min(R, run)).",
        ],
        ["Date", "Event", "Run (months)", "Proven run", "In service", "Grade", "R after"],
        rows,
        [
            f"Grade {walk.grade[0]} allows {count(table[str(walk.grade[0])], 'month')}."
            f" R = {number(walk.recovery_months[0], DIGITS)}."
        ],
    )


def update_rows(case: Case, life: Life) -> list[list[str]]:
    rows = []
    for at in case.counted:
        after = number(life.working.eta_years[at], DIGITS)
        if life.counted[at]:
            working = (life.working.prior, life.working.conditional, life.working.weighted)
            counts_as = f"{'fail' if life.failed[at] else 'pass'}, {EFFECTIVENESS[case.clocks.effectiveness[at]]}"
            figures = [number(values[at], DIGITS) for values in (case.clocks.age_years, *working)]
        else:
            fitted = (
                life is case.walk.opening and case.walk.in_site_rate[at] and case.clocks.outcome[at] == Outcome.PASS
            )
            counts_as, figures = "already in the site rate" if fitted else case.event(at), ["–"] * 4
        rows.append([case.date(case.events.day[at]), counts_as, *figures, after])
    return rows


UPDATE_HEADERS = ["Date", "Counts as", "t (years)", "P", "Pc", "Pw", "η after"]


def eta_step(case: Case) -> Step:
    defaults, policy = case.model.defaults, case.policy
    group = VALVE_TYPES[case.fleet.valve_type[0]], SEVERITIES[case.fleet.severity[0]]
    own = any((rate.valve_type, rate.severity) == group for rate in policy.site_rates)
    whose = "The site’s own" if own else "The default"
    if not own and case.fleet.is_type("weight_loaded")[0]:
        whose = "API 581 has none, so the assumed"
    factors = "".join(
        f" × {policy.eta_factors[name]:g} for {_FACTORS.get(name, name)}"
        for name, applies in defaults.eta_factors.items()
        if applies[0]
    )
    passed = ", ".join(f"{value:g}" for value in policy.update_confidence.passed)
    failed = ", ".join(f"{value:g}" for value in policy.update_confidence.failed)
    return Step(
        "Characteristic life η",
        [
            f"The chance of being stuck at age t is F(t) = 1 − exp(−(t ÷ η)^β), with β = {policy.shape:g}.",
            f"{whose} η for a {words(group[0])} valve in {group[1]} service is"
            f" {number(defaults.base_eta_years[0], DIGITS)} years{factors}"
            + (f" = {number(defaults.eta_years[0], DIGITS)} years." if factors else "."),
            f"Each test updates it, with P = F(t). For A, B and C, CF_pass is {passed} and CF_fail is {failed}.",
            f"Pass: Pc = (1 − CF_pass)(1 − P), and Pw = P + {policy.pass_weight:g} (t ÷ η)(Pc − P)."
            " Fail: Pc = CF_fail × P + (1 − CF_pass)(1 − P), and Pw = Pc, or (P + Pc) ÷ 2 for C.",
            "New η = t ÷ (−ln(1 − Pw))^(1 ÷ β). A pass never lowers η and a fail never raises it."
            f" Nothing changes while t is under {count(policy.update_from_years, 'year')}.",
        ],
        UPDATE_HEADERS,
        update_rows(case, case.walk.opening),
        [f"η = {number(case.walk.opening.eta_years[0], DIGITS)} years."],
    )
