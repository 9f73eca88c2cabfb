"""What the dashboard counts and lists from the record. It is the same for everyone at a site."""

import datetime
from collections import Counter
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from analyses.actions.models import Action
from analyses.actions.selectors import count_open, open_actions, with_subjects
from analyses.intervals.assessments import overview
from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.intervals.assessments.upgrading import moved_by_upgrades
from analyses.intervals.holds.selectors import waiting_holds
from analyses.maintenance.lists import finding_counts
from analyses.methods.months import months_after
from analyses.models import Decision, Deferral, DueState, Standing
from analyses.rounds.due import DueCounts, due_counts
from frontend import charts
from frontend.dashboard import panels
from valves.choices import DANGEROUS_OUTCOMES
from valves.models import Event, Site
from valves.querying import at_site
from valves.services.sign_off import waiting_tests

LISTED = 8
ACTIONS_LISTED = 5
#: How long the dashboard says that an upgrade moved some dates.
UPGRADE_NEWS = datetime.timedelta(days=30)


@dataclass(frozen=True)
class Figures:
    counts: Counter[str]
    past_recommended: int
    tiles: list[panels.Tile]
    matrix: list[panels.MatrixRow]
    workload: charts.Figure
    overdue: list[Standing]
    failures: list[Event]
    actions: list[Action]
    deferrals_waiting: int
    unsigned: int
    #: Whether the valves that need repair include any that was found isolated, gagged or blocked.
    unprotected: bool
    #: By kind of finding, where SAP or Maximo differs.
    found: Counter[str]
    #: None at a site that has visual checks turned off.
    checks: DueCounts | None
    moved: int
    held: int
    policies_waiting: int


@KeptUntilChanged
def figures_of(site: Site) -> Figures:
    counted = overview.Overview(site)
    counts = counted.counts
    for state in (DueState.OVERDUE, DueState.DUE_SOON, DueState.DEFERRED):
        counts[state.value] = overview.standings_in(site, state).count()
    counts["open_actions"], counts["late_actions"] = count_open(site)
    actions = with_subjects(open_actions(site))[:ACTIONS_LISTED] if counts["open_actions"] else []
    overdue = overview.standings_in(site, DueState.OVERDUE).order_by("due")
    failures = _recent_failures(site).order_by("-date")
    needing_repair = overview.active_standings(site).filter(needs_repair=True).values("valve")
    unprotected = Event.objects.filter(valve__in=needing_repair, not_protecting=True, restored=False, voided=False)
    return Figures(
        counts=counts,
        past_recommended=overview.count_past_recommended(site),
        tiles=panels.tiles(counts),
        matrix=panels.risk_matrix(site, counted.risks),
        workload=panels.workload_chart(site),
        overdue=list(overdue.prefetch_related("valve")[:LISTED]),
        failures=list(failures.prefetch_related("valve")[:LISTED]),
        actions=list(actions),
        deferrals_waiting=Deferral.objects.filter(at_site(site), status=Decision.Status.PROPOSED).count(),
        unsigned=waiting_tests(site).count(),
        unprotected=counts["needs_repair"] > 0 and unprotected.exists(),
        found=finding_counts(site),
        checks=due_counts(site),
        moved=moved_by_upgrades(site).filter(at__gte=timezone.now() - UPGRADE_NEWS).count(),
        held=waiting_holds(site).values("valve").distinct().count(),
        policies_waiting=site.policies.filter(status=Decision.Status.PROPOSED).count(),
    )


def _recent_failures(site: Site) -> QuerySet[Event]:
    since = months_after(site.today(), -24)
    return Event.objects.filter(at_site(site), voided=False, outcome__in=DANGEROUS_OUTCOMES, date__gte=since)
