"""The life of a set of relief valves, and which valves and groups among them do worst."""

from dataclasses import dataclass

import numpy as np

from analyses.methods.arrays import Floats, Ints
from analyses.methods.comparisons import AgainstTheRest, against_the_rest
from analyses.methods.life import frailty_wording
from analyses.methods.life.fitting import NotEnoughData
from analyses.methods.life.frailty import FrailtyFit, fit_frailty
from analyses.methods.life.history import Findings
from analyses.methods.life.observations import Lives
from analyses.methods.months import date_of
from analyses.methods.workbench.life_fit import fit_observations
from analyses.methods.workbench.life_results import LifeFitResult
from analyses.studies.evidence import Evidence
from analyses.studies.results import BadActor, BadGroup, FailureCount, FleetResult, RepeatOffenders
from valves.bulk import batches
from valves.choices import Severity, ValveType
from valves.models import Valve

MOST_RANKED = 25
#: What valves are grouped by, and the lookup that holds it.
GROUPINGS = {
    "valve_type": "valve_type",
    "severity": "severity",
    "fluid": "fluid",
    "manufacturer": "manufacturer",
    "unit": "unit__name",
}
_LABELS = {"valve_type": dict(ValveType.choices), "severity": dict(Severity.choices)}


@dataclass(frozen=True)
class _Totals:
    """One entry for each valve, or for each group."""

    tests: Floats
    failures: Floats
    exposure: Floats

    def summed_by(self, group: Ints) -> "_Totals":
        """`group` gives each entry's group, numbered from 0."""
        return _Totals(
            tests=np.bincount(group, self.tests).astype(float),
            failures=np.bincount(group, self.failures).astype(float),
            exposure=np.bincount(group, self.exposure).astype(float),
        )

    def counts(self) -> list[FailureCount]:
        compared = against_the_rest(self.failures, self.exposure)
        return [self._count(at, comparison) for at, comparison in enumerate(compared)]

    def _count(self, at: int, comparison: AgainstTheRest) -> FailureCount:
        return {
            "tests": int(self.tests[at]),
            "failures": int(self.failures[at]),
            "expected": comparison.expected,
            "p_value": comparison.p_value,
            "q_value": comparison.q_value,
            "stands_out": comparison.stands_out,
        }


def study_fleet(evidence: Evidence, failure: str, confidence: float = 0.9) -> FleetResult:
    """Ages are years since the valve was last as new."""
    fitted, compared, policy = evidence.for_fitting, evidence.for_comparing, evidence.policy
    shape = policy.leak_shape if failure == "leakage" else policy.shape
    tally = fitted.tally()

    ids, valve_of_test = np.unique(compared.valve_id, return_inverse=True)
    valve_ids: list[int] = ids.tolist()
    by_test = _Totals(np.ones(compared.failed.size), compared.failed.astype(float), compared.exposure(shape))
    by_valve = by_test.summed_by(valve_of_test)
    register = _read_register(valve_ids)
    groups = []
    for grouping, lookup in GROUPINGS.items():
        groups += _bad_groups(grouping, register[lookup], by_valve)
    groups.sort(key=lambda group: (not group["stands_out"], group["p_value"]))

    fit, notes = fit_observations(fitted.observations(), fitted.inspections(), confidence, shape), _notes(evidence)
    lives = fitted.lives()
    frailty = _fit_with_repeat_offenders(lives, confidence)
    factors: dict[int, float] = {}
    if frailty and frailty.valves_differ:
        fit["summary"] = frailty_wording.summary(frailty, lives, confidence)
        notes.insert(0, frailty_wording.note_on_plain_fits(fit["weibull"]["shape"] if fit["weibull"] else None))
        if frailty.shape < 1:
            notes.insert(1, frailty_wording.note_on_low_shape(lives, confidence))
        factors = dict(zip(np.unique(fitted.valve_id).tolist(), frailty.factors.tolist(), strict=True))
    else:
        fit["summary"] = _plain_summary(fit, lives)
    return {
        "failure": failure,
        "valves": evidence.valve_ids.size,
        "tests": tally.tests,
        "valve_years": tally.valve_years,
        "notes": notes,
        "fit": fit,
        "repeat_offenders": _repeat_offenders(frailty) if frailty else None,
        "bad_actors": _bad_actors(compared, valve_ids, register["tag"], by_valve, factors)[:MOST_RANKED],
        "groups": groups[:MOST_RANKED],
    }


def _fit_with_repeat_offenders(lives: Lives, confidence: float) -> FrailtyFit | None:
    try:
        return fit_frailty(lives, confidence)
    except NotEnoughData:
        return None


def _plain_summary(fit: LifeFitResult, lives: Lives) -> str:
    """Failures are said to come early only where retests cannot be the reason."""
    if weibull := fit["weibull"]:
        shape, (lower, upper), confidence = weibull["shape"], weibull["bounds"]["shape"], fit["confidence"]
        if (
            shape
            and lower
            and upper
            and upper < 1
            and not frailty_wording.fails_early_without_retests(lives, confidence)
        ):
            return frailty_wording.summary_of_doubtful_early_failure(lives, shape, lower, upper, confidence)
    return fit["summary"]


def _repeat_offenders(frailty: FrailtyFit) -> RepeatOffenders:
    return {
        "shape": frailty.shape,
        "shape_lower": frailty.shape_lower,
        "shape_upper": frailty.shape_upper,
        "scale": frailty.scale,
        "k": frailty.k,
        "p_value": frailty.p_value,
        "preferred": frailty.valves_differ,
    }


def _notes(evidence: Evidence) -> list[str]:
    notes = []
    left_out = evidence.tests - evidence.for_fitting.failed.size
    if left_out > 0:
        notes.append(
            f"{left_out:,} of the {evidence.tests:,} tests are left out of the fit: passes that prove too little, "
            "and repeats of a failure that was not yet repaired."
        )
    if evidence.starts_assumed:
        notes.append(
            f"{evidence.starts_assumed:,} of the valves have no installation date, so the age at their first test is "
            "assumed."
        )
    return notes


def _read_register(valve_ids: list[int]) -> dict[str, list[str]]:
    """For the tag and for each grouping's lookup, the valves' values in order of id."""
    columns: dict[str, list[str]] = {lookup: [] for lookup in ("tag", *GROUPINGS.values())}
    for ids in batches(valve_ids):
        for row in Valve.objects.filter(pk__in=ids).order_by("pk").values_list(*columns):
            for column, value in zip(columns.values(), row, strict=True):
                column.append(value or "")
    return columns


def _bad_actors(
    findings: Findings, valve_ids: list[int], tags: list[str], by_valve: _Totals, factors: dict[int, float]
) -> list[BadActor]:
    """Every valve that has failed, the worst first: by its own factor where there are any, and else by its failures."""
    failures = findings.where(findings.failed)
    # Findings are in order of date, so each valve is left with its last.
    last_failure = dict(zip(failures.valve_id.tolist(), failures.day.tolist(), strict=True))
    actors: list[BadActor] = []
    for valve_id, tag, count in zip(valve_ids, tags, by_valve.counts(), strict=True):
        if valve_id in last_failure:
            day = date_of(last_failure[valve_id]).isoformat()
            actors.append(
                {"valve_id": valve_id, "tag": tag, "last_failure": day, "factor": factors.get(valve_id), **count}
            )
    return sorted(
        actors, key=lambda actor: (-(actor["factor"] or 0), -actor["failures"], actor["p_value"], actor["tag"])
    )


def _bad_groups(grouping: str, values: list[str], by_valve: _Totals) -> list[BadGroup]:
    """The groups with more than their share of the failures. Values that differ only in case are one group."""
    folded = [value.casefold() for value in values]
    _, first_valve, group_of_valve, sizes = np.unique(
        folded, return_index=True, return_inverse=True, return_counts=True
    )
    if sizes.size < 2:
        return []
    groups: list[BadGroup] = []
    for at, count in enumerate(by_valve.summed_by(group_of_valve).counts()):
        if count["failures"] > count["expected"]:
            value = values[first_valve[at]]
            label = _LABELS.get(grouping, {}).get(value, value) or "Not given"
            groups.append({"grouping": grouping, "value": value, "valves": int(sizes[at]), "label": label, **count})
    return groups
