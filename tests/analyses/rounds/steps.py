"""Short ways to turn checks on, record one and read a valve's date."""

import datetime

from django.utils import timezone

from analyses.rounds.check_settings import change_settings, settings_of
from analyses.rounds.checks import CheckDraft, record_check
from analyses.rounds.due import check_date_of
from valves.access import Actor

#: Places in the default checklist. The first leaves a valve not protecting, and the second does not.
GAG, SEAL = 1, 5


def turn_on(site, months=60):
    return change_settings(Actor.system(), site, enabled=True, interval_months=months)


def check(valve, *bad, actor=None, date=None, hours_ago=0, **options):
    """A check on which the items at the places `bad` were not OK."""
    checklist = settings_of(valve.site).checklist
    answers = ["bad" if place in bad else "ok" for place in range(len(checklist.items))]
    noted_at = timezone.now() - datetime.timedelta(hours=hours_ago)
    draft = CheckDraft(date or valve.site.today(), checklist, answers, noted_at=noted_at, **options)
    return record_check(actor or Actor.system(), valve, draft)


def check_due(valve):
    return check_date_of(valve).due
