"""Loads the synthetic plant through the same services as any other data."""

import datetime
import secrets
from contextlib import suppress

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from analyses.intervals.assessments.storing import bring_up_to_date
from analyses.intervals.review import approvals, deferrals
from analyses.models import Deferral, DueState, Standing
from analyses.models.standing import due_state_filter
from analyses.reports.issuing import request_report
from analyses.reports.orders import Order
from config.demo.actions import add_actions
from config.demo.failure_modes import add_failure_modes
from config.demo.law_and_money import add_law_and_money
from config.demo.maintenance import add_maintenance_list
from config.demo.plant import SyntheticValve, synthetic_plant
from config.demo.rounds import add_visual_checks
from config.demo.shutdown import synthetic_shutdown_valves
from config.demo.turnarounds import add_turnarounds, rotate_spares
from config.demo.working_life import add_working_life
from valves import changelog
from valves.access import Actor
from valves.bulk import batches
from valves.choices import Role
from valves.models import Site
from valves.services import people
from valves.services.event_checks import EventDraft
from valves.services.events import log_events
from valves.services.sites import create_site
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valves

SITE_NAME = "Demo refinery (synthetic)"
ACCOUNTS = {role.name.lower(): role for role in reversed(Role)}
_GENERATOR = Actor("synthetic data generator")


def load_plant(site: Site, size: int, seed: int = 1) -> None:
    """Add `size` synthetic valves and their history to a site."""
    _load(site, synthetic_plant(size, site.today(), seed))


def _load(site: Site, valves: list[SyntheticValve]) -> None:
    for batch in batches(valves):
        drafts = [ValveDraft(valve.values, equipment=valve.equipment) for valve in batch]
        saved = save_valves(_GENERATOR, site, drafts)
        events = []
        for valve, row in zip(batch, saved, strict=True):
            events += [EventDraft(row.new["id"], event) for event in valve.events]
        log_events(_GENERATOR, site, events)


def open_demo(size: int = 400) -> str:
    """Create the demo if it is not there yet, and give its accounts a new password, which is returned."""
    with changelog.writing():
        if not Site.objects.exists():
            _seed(size)
        password = "-".join(secrets.token_hex(2) for _ in range(4))
        # Hashing is slow on purpose, so it is done once and the hash copied.
        first, *others = User.objects.filter(username__in=ACCOUNTS)
        people.set_password(_GENERATOR, first, password)
        User.objects.filter(pk__in=[user.pk for user in others]).update(password=first.password)
    return password


def _seed(size: int) -> None:
    site = create_site(_GENERATOR, SITE_NAME)
    actors = {}
    for name, role in ACCOUNTS.items():
        user = people.create_user(_GENERATOR, name, runs_installation=role == Role.ADMINISTRATOR)
        people.set_role(_GENERATOR, site, user, role)
        actors[role] = Actor.of(user)
    load_plant(site, size)
    _load(site, synthetic_shutdown_valves(size // 40, site.today()))
    add_law_and_money(site, actors)
    bring_up_to_date(site)
    _decide(site, actors[Role.ENGINEER], actors[Role.APPROVER])
    add_failure_modes(site, actors[Role.ENGINEER])
    add_visual_checks(site, actors)
    add_turnarounds(site, actors[Role.ENGINEER])
    rotate_spares(site, actors[Role.ENGINEER])
    add_working_life(site, actors)
    add_actions(site, actors[Role.ENGINEER])
    bring_up_to_date(site)
    add_maintenance_list(site, actors)
    request_report(actors[Role.ENGINEER], Order(site))


def _decide(site: Site, engineer: Actor, approver: Actor) -> None:
    """Leave a review under way: some intervals approved, some waiting, and one test deferred."""
    standings = Standing.objects.filter(site=site, risk_region="broadly_acceptable").select_related("valve__site")
    today = site.today()
    settled = standings.filter(due__gt=today, recommended_due__gt=today).order_by("pk")
    for number, standing in enumerate(settled[: settled.count() // 3]):
        proposal = approvals.propose_interval(engineer, standing.valve)
        if number % 12:
            approvals.approve_interval(approver, proposal)
    for standing in standings.filter(due_state_filter(DueState.OVERDUE, today)).order_by("-due"):
        with suppress(ValidationError):
            deferral = deferrals.request_deferral(
                engineer,
                standing.valve,
                deferred_to=today + datetime.timedelta(days=120),
                kind=Deferral.Kind.RISK_ASSESSED,
                reason=Deferral.Reason.NO_SHUTDOWN,
                justification="It cannot be isolated before the next turnaround, and its last tests were clean.",
            )
            deferrals.approve_deferral(approver, deferral)
            return
