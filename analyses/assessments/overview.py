"""A site's standings, counted."""

import datetime
from collections import Counter

from django.db.models import Count, Q, QuerySet

from analyses.methods.months import months_after
from analyses.models import DueState, ReviewState, Standing
from analyses.models.standing import due_state_filter
from valves.choices import DANGEROUS_OUTCOMES, ServiceStatus
from valves.models import Site


def active_standings(site: Site) -> QuerySet[Standing]:
    return Standing.objects.filter(site=site).exclude(status=ServiceStatus.RETIRED)


def counts_of(site: Site) -> dict[str, int]:
    today = site.today()
    states = (DueState.OVERDUE, DueState.DUE_SOON, DueState.DEFERRED, DueState.OUT_OF_SERVICE)
    conditions = {
        **{state.value: due_state_filter(state, today) for state in states},
        **{state.value: Q(review_state=state) for state in ReviewState},
        "failed": Q(last_outcome__in=DANGEROUS_OUTCOMES),
        "in_need_of_repair": Q(needs_repair=True),
        "repeat_offenders": Q(repeated_failure=True),
        "waiting": Q(stale=True),
    }
    counted = {name: Count("pk", filter=condition) for name, condition in conditions.items()}
    return active_standings(site).aggregate(valves=Count("pk"), **counted)


def risk_counts(site: Site) -> dict[tuple[int | None, str], int]:
    """Valves by consequence rating and risk region, at their recommended intervals."""
    rows = active_standings(site).values_list("consequence", "risk_region").annotate(Count("pk"))
    return {(rating, region): number for rating, region, number in rows}


def due_by_month(site: Site, months: int) -> dict[datetime.date, int]:
    """Valves in service that fall due from today, by the first day of the month."""
    today = site.today()
    starts = [months_after(today.replace(day=1), ahead) for ahead in range(months + 1)]
    due = Standing.objects.filter(site=site, status=ServiceStatus.IN_SERVICE, due__gte=today, due__lt=starts[-1])
    counts: Counter[datetime.date] = Counter()
    for day, number in due.values_list("due").annotate(Count("pk")):
        counts[day.replace(day=1)] += number
    return {start: counts[start] for start in starts[:-1]}
