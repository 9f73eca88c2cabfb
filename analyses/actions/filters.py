"""Filters over actions. The pages and the API share them."""

import django_filters as filters
from django.db.models import Q, QuerySet

from analyses.actions.models import OPEN, Action, State, Trigger, cause_choices, state_filter
from analyses.intervals.filters import flag_filter
from valves.filters import IdFilter, any_of
from valves.models import Site
from valves.models.valves import tag_key


class ActionFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Tag, words or reference")
    site = IdFilter(label="Site")
    valve = IdFilter(label="Valve")
    event = IdFilter(label="Event")
    mode = IdFilter(label="Failure mode")
    unit = filters.CharFilter("valve__unit__name", lookup_expr="iexact", label="Unit")
    owner = filters.CharFilter(lookup_expr="iexact", label="Owner")
    open = flag_filter("still_open", "Still to do")
    state = any_of(State, "State", method="in_states")
    trigger = any_of(Trigger, "Opened by")
    cause = any_of(cause_choices(), "Cause", method="with_causes")
    due_to = filters.DateFilter("due", lookup_expr="lte", label="Due by")

    def search(self, actions: QuerySet[Action], name: str, text: str) -> QuerySet[Action]:
        found = Q(valve__tag_key__contains=tag_key(text))
        for field in ("description", "close_out", "reference", "mode__name"):
            found |= Q(**{f"{field}__icontains": text})
        return actions.filter(found)

    def still_open(self, actions: QuerySet[Action], name: str, wanted: bool) -> QuerySet[Action]:
        return actions.filter(OPEN if wanted else ~OPEN)

    def in_states(self, actions: QuerySet[Action], name: str, states: list[str]) -> QuerySet[Action]:
        """Each site has its own today."""
        found = Q(pk__in=[])
        for site in Site.objects.all():
            for state in states:
                found |= Q(site=site) & state_filter(state, site.today())
        return actions.filter(found)

    def with_causes(self, actions: QuerySet[Action], name: str, causes: list[str]) -> QuerySet[Action]:
        return actions.filter(Q(cause__in=causes) | Q(cause="", event__failure_cause__in=causes))
