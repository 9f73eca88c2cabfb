"""What the valves' own tests show: life fits, the worst performers, and whether extending was safe."""

from collections.abc import Callable

import numpy as np

from analyses.calculations.method import Values
from analyses.methods.comparisons import CONFIDENCE
from analyses.methods.fleet import Policy
from analyses.methods.fleet.inputs import Fleet, Snapshot
from analyses.methods.fleet.outcomes import Outcome
from analyses.methods.fleet.risk import RiskModel
from analyses.methods.life.distributions import FAMILIES
from analyses.methods.life.history import findings_of
from analyses.methods.text import number, words
from analyses.reliability.evidence import Evidence
from analyses.reliability.extension import review_extensions
from analyses.reliability.fleet import study_fleet
from analyses.reports.record import Record
from analyses.reports.sections import Listing, Section, counted
from analyses.reports.wording import as_date
from analyses.typesetting.blocks import Block, Column, Notice, Paragraph, Toned
from valves.choices import ValveKind

_FAILURES = {"fail_to_open": "Failure to open", "leakage": "Seat leakage"}
#: A fitted age beyond this says only that the data sets no limit.
_OLDEST_YEARS = 1000
_PARAMETERS_NOT_SHOWN = ("mean_life", "b10_life")


def sections(record: Record) -> list[Section]:
    """From the inputs of the assessments of the day, retired valves' included."""
    snapshots = {
        entry.valve.pk: entry.assessment.snapshot
        for entry in record.entries
        if entry.assessment and entry.assessment.snapshot["kind"] == ValveKind.RELIEF
    }
    evidence = {failure: evidence_of(snapshots, record.policy, failure) for failure in _FAILURES}
    if not evidence["fail_to_open"].tests:
        return [Section("Fleet reliability", [Paragraph("No relief valve has a test to learn from.")])]
    items: list[Block | Listing] = []
    for failure, name in _FAILURES.items():
        study = study_fleet(evidence[failure], failure, CONFIDENCE)
        items.append(_fits(name, study))
        if failure == "fail_to_open":
            items += _rankings(record, study)
    return [Section("Fleet reliability", items), _extensions(record, evidence["fail_to_open"])]


def evidence_of(snapshots: dict[int, Snapshot], policy: Policy, failure: str) -> Evidence:
    ids = np.array(sorted(snapshots), dtype=np.int64)
    model = RiskModel(Fleet([snapshots[pk] for pk in ids.tolist()]), policy)
    counts = int((model.clocks.outcome != Outcome.NOT_TESTED).sum()), int(model.clocks.start_assumed.sum())
    fitting, comparing = (findings_of(model, ids, failure, for_fitting=use) for use in (True, False))
    return Evidence(policy, ids, model.fleet.valve_type, model.fleet.severity, *counts, fitting, comparing)


def _fits(name: str, study: Values) -> Listing:
    found, rows = study["fit"], []
    for family in FAMILIES:
        if fit := found[family.name]:
            label = family.name.capitalize()
            parameters = [key for key in fit["bounds"] if key not in _PARAMETERS_NOT_SHOWN]
            test = fit["chi_square"]
            rows.append(
                (
                    Toned(f"{label} (best)") if family.name == found["best"] else label,
                    "\n".join(f"{words(key)} {_bounded(fit, key)}" for key in parameters),
                    *(_bounded(fit, "mean_life", _age), _bounded(fit, "b10_life", _age), round(fit["aic"], 1)),
                    test["p_value"] if test else "Not tested",
                )
            )
    columns = [
        *(Column("Distribution", 1.3), Column("Parameters", 3), Column("Mean life", 1.8)),
        *(Column("Age at 10% failed", 1.8), counted("AIC", 0.8), counted("Chi-square (p-value)", 1.3)),
    ]
    said = " ".join([found["summary"], *study["notes"]])
    return Listing(name, columns, rows, said, f"{said} Ages are in years since as new, with {CONFIDENCE:.0%} bounds.")


def _bounded(fit: Values, key: str, text: Callable[[float | None], str] = number) -> str:
    lower, upper = map(text, fit["bounds"][key])
    return f"{text(fit[key])} ({lower} to {upper})"


def _age(years: float | None) -> str:
    return f"over {_OLDEST_YEARS:,}" if years is None or years > _OLDEST_YEARS else number(years)


def _rankings(record: Record, study: Values) -> list[Listing]:
    tags = {entry.valve.pk: entry.valve.tag for entry in record.entries}
    columns = [counted("Tests"), counted("Failures"), counted("Expected"), Column("Beyond chance", 1.3)]

    def tally(row: Values) -> tuple[object, ...]:
        return row["tests"], row["failures"], row["expected"], Toned("Yes", "bad") if row["stands_out"] else "No"

    actors = Listing(
        "Valves that stick most",
        [Column("Tag", 2.5), Column("Last failure", 1.3), *columns],
        [(tags[row["valve_id"]], as_date(row["last_failure"]), *tally(row)) for row in study["bad_actors"]],
        "No test has found a valve stuck.",
    )
    groups = Listing(
        "Groups that stick most",
        [Column("Group", 3), counted("Valves", 0.8), *columns],
        [
            (f"{words(row['grouping']).capitalize()}: {row['label']}", row["valves"], *tally(row))
            for row in study["groups"]
        ],
        "No group has more failures than its share.",
    )
    # Groups are drawn from today's register, which a past day must not show.
    return [actors] if record.past else [actors, groups]


def _extensions(record: Record, evidence: Evidence) -> Section:
    review = review_extensions(evidence.for_comparing, record.day)
    listings = [
        Listing(
            name,
            [
                *(Column(heading, 2), counted("Tests"), counted("Found stuck"), counted("Predicted")),
                *(counted(f"Share stuck ({CONFIDENCE:.0%} bounds)", 2.4), Column("Against the prediction", 2)),
            ],
            [
                (
                    *(row["label"], row["tests"], row["observed"], round(row["predicted"], 1)),
                    f"{row['share']:.1%} ({row['lower']:.1%} to {row['upper']:.1%})",
                    Toned("Significantly worse", "bad") if row["worse_than_predicted"] else "No sign of worse",
                )
                for row in review[key]
                if row["tests"]
            ],
        )
        for key, name, heading in (
            ("overall", "Before and after extension", "Tests taken"),
            ("by_interval", "By length of run", "Run (months)"),
            ("by_year", "By year of test", "Year"),
        )
    ]
    verdict = Notice(review["warning"], "bad") if review["warning"] else Paragraph(review["summary"])
    return Section("Was extending safe?", [verdict, *listings])
