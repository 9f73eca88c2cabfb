"""Keeping the operational risk matrix, and what the tests say of each of its failure modes."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q, QuerySet

from analyses.actions.services import save_action
from analyses.methods.comparisons import share_bounds
from analyses.methods.risk_matrix import PUBLISHED_MODES
from analyses.studies.models import Criterion, FailureMode, Measure
from valves import changelog
from valves.access import Actor
from valves.choices import STROKE_KINDS, EventKind, Outcome, Role
from valves.errors import check_version
from valves.models import Event, Site, Valve

_FINDING_OF_PUBLISHED = {
    "blockage": FailureMode.Finding.FAIL_TO_OPEN,
    "leak": FailureMode.Finding.LEAKED,
    "premature_opening": FailureMode.Finding.LIFTED_LOW,
    "corrosion": FailureMode.Finding.CONCERN,
}


@dataclass(frozen=True)
class Observed:
    found: int
    tests: int

    def __str__(self) -> str:
        if not self.tests:
            return "No tests yet"
        lower, upper = share_bounds(self.found, self.tests)
        return f"{self.found:,} of {self.tests:,} tests, {self.found / self.tests:.1%} ({lower:.1%} to {upper:.1%})"


def save_mode(actor: Actor, mode: FailureMode, values: Mapping[str, Any], version: int | None = None) -> FailureMode:
    """Add or change a failure mode. `version` is the one that the editor saw."""
    actor.require(Role.ENGINEER, mode.site_id)
    with changelog.writing(mode.site_id):
        if mode.pk:
            mode = FailureMode.objects.get(pk=mode.pk)
            check_version(mode, mode.version, version)
            mode.version += 1
        for name, value in values.items():
            setattr(mode, name, value)
        return changelog.save(actor, mode)


def save_measure(actor: Actor, measure: Measure, values: Mapping[str, Any], version: int | None = None) -> Measure:
    return save_action(actor, measure, values, version)


def add_published_modes(actor: Actor, site: Site, owner: str, due: datetime.date) -> list[FailureMode]:
    """Cană and Diniță's modes and measures, for every valve, where the site has none of that name."""
    actor.require(Role.ENGINEER, site)
    added = []
    with changelog.writing(site):
        names_in_use = {mode.name.casefold() for mode in modes_of(site) if not (mode.valve_id or mode.group)}
        for name, published in PUBLISHED_MODES.items():
            if published.name.casefold() in names_in_use:
                continue
            values = {
                "name": published.name,
                "severity": published.severity,
                "probability": published.probability,
                "finding": _FINDING_OF_PUBLISHED[name],
            }
            mode = save_mode(actor, FailureMode(site=site), values)
            for description in published.measures:
                save_measure(actor, Measure(mode=mode), {"description": description, "owner": owner, "due": due})
            added.append(mode)
    return added


def with_details(modes: QuerySet[FailureMode]) -> QuerySet[FailureMode]:
    return modes.select_related("site", "valve", "unit").prefetch_related("measures__site")


def modes_of(site: Site, valve: Valve | None = None) -> list[FailureMode]:
    """The site's failure modes, or those that apply to one valve, the highest score first."""
    modes = with_details(site.failure_modes.filter(retired=False))
    if valve:
        modes = modes.filter(Q(valve=valve) | Q(valve=None))
    applying = [mode for mode in modes if not valve or mode.matches(valve)]
    return sorted(applying, key=lambda mode: -mode.score)


def valves_of(mode: FailureMode) -> QuerySet[Valve]:
    """The valves that `mode.matches`, without loading them all."""
    valves = Valve.objects.filter(site=mode.site_id)
    for criterion in mode.criteria:
        accepted = [criterion.wanted]
        if criterion.ignores_case:
            # The criterion picks among the spellings in use, because SQLite ignores case only from A to Z.
            spellings = valves.order_by().values_list(criterion.field, flat=True).distinct()
            accepted = [spelling for spelling in spellings if criterion.accepts(spelling)]
        valves = valves.filter(**{f"{criterion.field}__in": accepted})
    return valves


def observed(modes: Iterable[FailureMode]) -> dict[int, Observed]:
    """How often tests made each mode's finding, by the mode's id. Modes with the same valves are counted once."""
    counted: dict[tuple[int, tuple[Criterion, ...]], dict[str, Observed]] = {}
    by_mode = {}
    for mode in modes:
        if not mode.finding:
            continue
        scope = mode.site_id, tuple(mode.criteria)
        if scope not in counted:
            counted[scope] = _count_findings(valves_of(mode))
        by_mode[mode.pk] = counted[scope][mode.finding]
    return by_mode


def _count_findings(valves: QuerySet[Valve]) -> dict[str, Observed]:
    """Every finding, in one query."""
    pop_tests = Q(kind=EventKind.TEST) & ~Q(outcome=Outcome.NOT_TESTED)
    counters = {"pop_tests": Count("pk", filter=pop_tests), "strokes": Count("pk", filter=Q(kind__in=STROKE_KINDS))}
    for finding in FailureMode.Finding.values:
        if finding in (FailureMode.Finding.LEAKED, FailureMode.Finding.CONCERN):
            # Each is a tick box of the same name, and counts even where a worse finding became the outcome.
            condition = pop_tests & Q(**{finding: True})
        else:
            condition = Q(outcome=finding)
        counters[f"found_{finding}"] = Count("pk", filter=condition)
    counts = Event.objects.filter(valve__in=valves, voided=False).aggregate(**counters)

    by_finding = {}
    for finding in FailureMode.Finding.values:
        tests = counts["strokes"] if finding == FailureMode.Finding.FAILED_TO_STROKE else counts["pop_tests"]
        by_finding[finding] = Observed(counts[f"found_{finding}"], tests)
    return by_finding
