"""The weekly e-mail of what is overdue, due and awaiting review."""

import datetime
import logging
import smtplib
from functools import cache

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.text import Truncator

from analyses.actions.selectors import OpenCount, count_open, open_actions, with_subjects
from analyses.intervals.assessments.overview import active_standings
from analyses.maintenance.lists import finding_counts
from analyses.methods.text import count
from analyses.models import Decision, Deferral, ReviewState, Standing
from analyses.models.standing import DUE_SOON_DAYS
from analyses.planning.models import Reminders
from analyses.planning.reminders import still_allowed
from analyses.planning.workload import dated_standings, overdue_standings
from analyses.rounds.due import due_counts
from valves import changelog
from valves.models import Site
from valves.services.sign_off import waiting_tests

logger = logging.getLogger(__name__)
#: A week's digest goes out from this hour on Monday, in the site's time zone.
FROM_HOUR = 6
VALVES_LISTED = 20
_AWAITING = (ReviewState.REOPENED, ReviewState.SHORTER, ReviewState.PROPOSED)


def week_of(site: Site) -> datetime.date:
    day = (timezone.localtime(timezone=site.zone) - datetime.timedelta(hours=FROM_HOUR)).date()
    return day - datetime.timedelta(days=day.weekday())


def send_digests() -> int:
    """Send each digest that has not gone this week, and return how many went."""
    if not settings.VALVEBOOK_MAIL_CONFIGURED:
        return 0
    sent, text_of = 0, cache(digest_of)
    for reminders in Reminders.objects.exclude(digest_address="").select_related("user", "site").order_by("pk"):
        week = week_of(reminders.site)
        if reminders.digest_week != week and still_allowed(reminders):
            sent += _send_once(reminders, week, *text_of(reminders.site))
    return sent


def _send_once(reminders: Reminders, week: datetime.date, subject: str, body: str) -> bool:
    """The week is claimed before sending, and given back only if the mail certainly did not go."""
    row = Reminders.objects.filter(pk=reminders.pk, digest_address=reminders.digest_address)
    try:
        with get_connection() as connection:
            with changelog.writing(reminders.site_id):
                if not row.filter(Q(digest_week=None) | Q(digest_week__lt=week)).update(digest_week=week):
                    return False
            try:
                EmailMessage(subject, body, to=[reminders.digest_address], connection=connection).send()
            except (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused):
                with changelog.writing(reminders.site_id):
                    row.update(digest_week=reminders.digest_week)
                raise
    except (OSError, ValueError) as error:
        logger.warning("The digest of %s for %s may not have been sent: %s", reminders.site, reminders.user, error)
        return False
    return True


def digest_of(site: Site) -> tuple[str, str]:
    """The subject and the plain text."""
    today = site.today()
    overdue = overdue_standings(site)
    soon = dated_standings(site).filter(Q(test_by__lte=today + datetime.timedelta(days=DUE_SOON_DAYS)))
    awaiting = active_standings(site).filter(review_state__in=_AWAITING)
    deferrals = Deferral.objects.filter(valve__site=site, status=Decision.Status.PROPOSED).count()
    policies = site.policies.filter(status=Decision.Status.PROPOSED).count()
    unreviewed = active_standings(site).filter(review_state=ReviewState.UNREVIEWED).count()
    actions = count_open(site)
    lines = [
        f"{site}, on {site.date_text(today)}",
        *_section(site, "Overdue", overdue, "/valves/?state=overdue&sort=due&"),
        *_section(site, f"Due within {DUE_SOON_DAYS} days", soon, "/valves/?state=due_soon&state=deferred&sort=due&"),
        *_section(site, "Awaiting review", awaiting, "/review/?"),
        *_actions(site, actions),
        "",
        f"Deferrals awaiting a decision: {deferrals:,}",
        f"Policy changes awaiting a decision: {policies:,}",
        f"Valves whose interval has never been reviewed: {unreviewed:,}",
        *_parts_in_use(site),
        "",
        "You asked for this weekly digest. To stop it, open Workload, then Reminders.",
        *_link(site, "/workload/reminders/?"),
    ]
    counts = f"{overdue.count():,} overdue, {soon.count():,} due soon, {awaiting.count():,} awaiting review"
    if actions.late:
        counts += f", {count(actions.late, 'late action')}"
    return " ".join(f"Valvebook, {site}: {counts}".split()), "\n".join(lines) + "\n"


def _section(site: Site, title: str, standings: QuerySet[Standing], path: str) -> list[str]:
    total = standings.count()
    lines = ["", f"{title}: {total:,}"]
    for standing in standings.order_by("due", "pk").prefetch_related("valve")[:VALVES_LISTED]:
        deferred = f", deferred to {site.date_text(standing.deferred_to)}" if standing.deferred_to else ""
        review = f" ({standing.get_review_state_display().lower()})" if standing.review_state in _AWAITING else ""
        lines.append(f"  {standing.valve}: due {site.date_text(standing.due) or 'unknown'}{deferred}{review}")
    if total > VALVES_LISTED:
        lines.append(f"  and {total - VALVES_LISTED:,} more")
    return lines + (_link(site, path) if total else [])


def _actions(site: Site, actions: OpenCount) -> list[str]:
    if not actions.open:
        return []
    lines = ["", f"Open actions: {actions.open:,}, of which {actions.late:,} late"]
    for action in with_subjects(open_actions(site))[:VALVES_LISTED]:
        late = " (late)" if action.due < site.today() else ""
        task = Truncator(" ".join(action.description.split())).chars(100)
        lines.append(f"  {action.subject}: due {site.date_text(action.due)}{late}, with {action.owner}. {task}")
    if actions.open > VALVES_LISTED:
        lines.append(f"  and {actions.open - VALVES_LISTED:,} more")
    return lines + _link(site, "/actions/?open=true&")


def _parts_in_use(site: Site) -> list[str]:
    """A line for each of these that counts anything."""
    checks = due_counts(site)
    counted = [
        ("Work awaiting sign-off", waiting_tests(site).count()),
        ("Visual checks overdue", checks.overdue if checks else 0),
        ("Valves scheduled later in SAP or Maximo than they are due here", finding_counts(site)["later_there"]),
    ]
    return [f"{what}: {number:,}" for what, number in counted if number]


def _link(site: Site, path: str) -> list[str]:
    base = settings.VALVEBOOK_BASE_URL
    return [f"  {base}{path}site={site.pk}"] if base else []
