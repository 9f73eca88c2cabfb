"""Tests ahead, by month and unit."""

import datetime
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from django.db.models import Count, QuerySet

from analyses.methods.months import months_after
from analyses.models import DueState, Standing
from analyses.models.standing import deadline_expression, due_state_filter
from analyses.planning.statutory import calendar_year_rules
from valves.choices import ServiceStatus
from valves.models import Site

MONTHS_AHEAD = 60


@dataclass(frozen=True)
class Workload:
    #: The first day of each month, from this one.
    months: list[datetime.date]
    #: By unit's name, "" for none: the tests in each month.
    tests: dict[str, list[int]]
    overdue: dict[str, int]


def dated_standings(site: Site) -> QuerySet[Standing]:
    """Valves in service that are not overdue, each with `test_by`: the end of its deferral, or else its due date."""
    dated = Standing.objects.filter(site=site, status=ServiceStatus.IN_SERVICE, due__isnull=False)
    return dated.annotate(test_by=deadline_expression(site.today())).filter(test_by__gte=site.today())


def overdue_standings(site: Site) -> QuerySet[Standing]:
    return Standing.objects.filter(due_state_filter(DueState.OVERDUE, site.today()), site=site)


def _test_months(first: datetime.date, month: int, interval: int, each_calendar_year: bool) -> list[int]:
    """The months, counted from `first`, of a test and of those that follow it."""
    months = []
    while month < MONTHS_AHEAD:
        months.append(month)
        to_december_next_year = 23 - (first.month - 1 + month) % 12
        month += min(interval, to_december_next_year) if each_calendar_year else interval
    return months


def workload_of(site: Site, *, repeats: bool = True) -> Workload:
    """With `repeats`, each valve comes round again at its interval in force, an overdue one as if tested today."""
    first = site.today().replace(day=1)
    names: dict[int | None, str] = {None: "", **{unit.pk: unit.name for unit in site.units.all()}}
    tests: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(MONTHS_AHEAD, dtype=int))
    overdue: dict[str, int] = defaultdict(int)
    yearly_rules, terms = calendar_year_rules(site), ("interval_months", "valve__statutory_rule")
    dated = dated_standings(site).values_list("valve__unit", "test_by", *terms)
    for unit, day, interval, rule, valves in dated.annotate(Count("pk")):
        month = (day.year - first.year) * 12 + day.month - first.month
        months = _test_months(first, month, interval, rule in yearly_rules)
        tests[names[unit]][months if repeats else months[:1]] += valves
    late = overdue_standings(site).values_list("valve__unit", *terms)
    for unit, interval, rule, valves in late.annotate(Count("pk")):
        overdue[names[unit]] += valves
        by_month = tests[names[unit]]  # A unit whose valves are all overdue is listed too.
        if repeats:
            by_month[_test_months(first, 0, interval, rule in yearly_rules)[1:]] += valves
    units = sorted(tests, key=lambda name: (not name, name))
    return Workload(
        [months_after(first, ahead) for ahead in range(MONTHS_AHEAD)],
        {unit: tests[unit].tolist() for unit in units},
        {unit: overdue[unit] for unit in units},
    )
