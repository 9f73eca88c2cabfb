"""What the site's tests say, as titled tables of plain text, for pages and reports to print."""

import datetime
import math
from collections.abc import Sequence

from analyses.calculations.method import Values
from analyses.calculations.registry import METHODS
from analyses.methods.explain.parts import Step
from analyses.methods.fleet import Policy
from analyses.methods.life.distributions import FAMILIES
from analyses.methods.life.history import FAILURES
from analyses.methods.text import number, words
from analyses.reliability.evidence import read_evidence
from analyses.reliability.extension import review_extensions
from analyses.reliability.failure_modes import modes_of, observed
from analyses.reliability.fleet import study_fleet
from analyses.reliability.models import FailureMode
from analyses.reliability.prefill import prefill
from valves.choices import ValveKind
from valves.models import Site, Valve

#: A fitted life this many times the oldest observation says nothing of the real one, and is not printed.
FAR_FACTOR = 100


def site_sections(site: Site, valve_ids: Sequence[int], policy: Policy, as_of: datetime.date) -> list[Step]:
    """For a report on these valves. It reads their whole history, so call it from a job."""
    opening, leakage = (read_evidence(valve_ids, policy, failure, as_of) for failure in ("fail_to_open", "leakage"))
    study = study_fleet(opening, "fail_to_open")
    review = review_extensions(opening.for_comparing, as_of)
    sections = [
        comparison_table("Was extending safe?", "When", review["overall"], review["summary"]),
        comparison_table("Predicted and observed failures, by year", "Year", review["by_year"]),
        comparison_table("Predicted and observed failures, by interval", "Months run", review["by_interval"]),
        *map(_fleet_table, (study, study_fleet(leakage, "leakage"))),
        _ranking_table("Valves that fail to open most", [(row["tag"], row) for row in study["bad_actors"]]),
        _ranking_table(
            "Groups that fail to open more than their share",
            [(f"{words(row['grouping']).capitalize()}: {row['label']}", row) for row in study["groups"]],
        ),
    ]
    # The matrix is kept only as it stands now, so a report for a past date leaves it out.
    if as_of >= site.today():
        included = {None, *valve_ids}
        sections += _mode_tables(site, [mode for mode in modes_of(site) if mode.valve_id in included])
    return [section for section in sections if section.rows or section.rule]


def valve_sections(valve: Valve) -> list[Step]:
    """For a dossier of the valve as it stands now: the risk to people, and its failure modes."""
    sections = _mode_tables(valve.site, modes_of(valve.site, valve))
    if valve.kind == ValveKind.RELIEF:
        given = prefill("personnel-risk", valve)
        (result,) = METHODS["personnel-risk"].calculate([given.inputs])
        figures = {
            "Interval in force (months)": given.inputs["interval_months"],
            "PLL a year from a stuck valve": result["pll_overpressure_per_year"],
            "PLL a year from leaks caused by testing": result["pll_leak_per_year"],
            "Interval with the least risk (years)": result["optimum_years"],
        }
        rows = [[label, number(value)] for label, value in figures.items()]
        rule = ["Advice only: it never lengthens an interval.", *given.notes]
        sections.insert(0, Step("Risk to people", rule, ["Figure", "Value"], rows, result["warnings"]))
    return [section for section in sections if section.rows]


def fits_table(fit: Values) -> Step:
    """The four fits of a `life-fit` result."""
    rows, reasons = [], []
    for family in FAMILIES:
        if (found := fit[family.name]) is None:
            reasons.append(fit["not_fitted"][family.name])
            rows.append([family.label, "Not enough data", *["–"] * 4])
            continue
        shown = {
            name: _bounded(found[name], bounds, math.inf if name in ("shape", "sigma") else FAR_FACTOR * fit["oldest"])
            for name, bounds in found["bounds"].items()
        }
        mean_life, b10_life = shown.pop("mean_life"), shown.pop("b10_life")
        label = f"{family.label} (lowest AIC)" if family.name == fit["best"] else family.label
        parameters = "; ".join(f"{name} {text}" for name, text in shown.items())
        rows.append([label, parameters, mean_life, b10_life, f"{found['aic']:,.1f}", _test(found["chi_square"])])
        reasons.append(found["not_tested"])
    headers = ["Distribution", "Parameters", "Mean life", "10% fail by", "AIC", "Chi-square test"]
    notes = [f"Figures in brackets are {fit['confidence'] * 100:g}% bounds.", *filter(None, dict.fromkeys(reasons))]
    return Step("The four distributions", [], headers, rows, notes)


def comparison_table(title: str, first_header: str, rows: list[Values], summary: str = "") -> Step:
    headers = ["Tests", "Found stuck", "Predicted", "Share stuck (90% bounds)", "Per 100 valve-years", "Verdict"]
    cells = [
        [
            row["label"],
            f"{row['tests']:,}",
            f"{row['observed']:,}",
            f"{row['predicted']:.1f}",
            f"{row['share']:.1%} ({row['lower']:.1%} to {row['upper']:.1%})",
            number(100 * row["rate_per_year"]),
            "Above prediction" if row["worse_than_predicted"] else "Within prediction",
        ]
        for row in rows
        if row["tests"]
    ]
    return Step(title, [summary] if summary else [], [first_header, *headers], cells)


def _bounded(value: float | None, bounds: list[float | None], far: float) -> str:
    lower, upper = bounds
    if value is None or value > far:
        return "far beyond the data"
    span = f"over {number(lower)}" if upper is None or upper > far else f"{number(lower)} to {number(upper)}"
    return f"{number(value)} ({span})"


def _test(test: Values | None) -> str:
    if test is None:
        return "Not tested"
    p_value = "p < 0.001" if test["p_value"] < 0.001 else f"p = {test['p_value']:.3f}"
    verdict = "Rejected" if test["rejected"] else "Fits"
    return f"{verdict}: χ² {number(test['statistic'])} on {test['degrees_of_freedom']} df, {p_value}"


def _fleet_table(study: Values) -> Step:
    table = fits_table(study["fit"])
    table.title = f"{FAILURES[study['failure']]}: life in years"
    table.rule = [study["fit"]["summary"], *study["notes"]]
    return table


def _ranking_table(title: str, labelled: list[tuple[str, Values]]) -> Step:
    rows = [
        [
            label,
            f"{row['tests']:,}",
            f"{row['failures']:,}",
            number(row["expected"], 2),
            "Yes" if row["stands_out"] else "No",
        ]
        for label, row in labelled
    ]
    return Step(title, [], ["Name", "Tests", "Failures", "Expected", "Beyond chance"], rows)


def _mode_tables(site: Site, modes: list[FailureMode]) -> list[Step]:
    seen = observed(modes)
    scored = [
        [
            mode.name,
            mode.applies_to,
            str(mode.severity),
            str(mode.probability),
            str(seen.get(mode.pk, "–")),
            f"{mode.score}, {mode.level}",
        ]
        for mode in modes
    ]
    measures = [
        [mode.name, measure.description, measure.owner, site.date_text(measure.due), measure.state.capitalize()]
        for mode in modes
        for measure in mode.measures.all()
    ]
    return [
        Step(
            "Operational risk matrix",
            [],
            ["Mode", "Applies to", "Severity", "Probability", "Observed", "Score"],
            scored,
        ),
        Step("Measures", [], ["Mode", "Measure", "Owner", "Due", "State"], measures),
    ]
