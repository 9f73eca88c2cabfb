"""What the dashboard, the digest and the lists read of actions."""

from typing import NamedTuple

from django.db.models import Count, Q, QuerySet

from analyses.actions.models import OPEN, Action
from valves.models import Site


class OpenCount(NamedTuple):
    #: Those that are late among them.
    open: int
    late: int


def with_subjects(actions: QuerySet[Action]) -> QuerySet[Action]:
    return actions.select_related("site", "valve", "event", "mode")


def open_actions(site: Site) -> QuerySet[Action]:
    """The longest overdue first."""
    return Action.objects.filter(OPEN, site=site)


def count_open(site: Site) -> OpenCount:
    return OpenCount(**open_actions(site).aggregate(open=Count("pk"), late=Count("pk", filter=Q(due__lt=site.today()))))
