"""Filters over visual checks and their dates. The pages and the API share them."""

from collections.abc import Collection, Iterable
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from analyses.rounds.due import STATES, calendar_of
from valves.filters import ByValveFilter, FlagFilter, IdFilter, any_of
from valves.models import Site
from valves.models.valves import tag_key

STATE_CHOICES = [(state.value, state.label) for state in STATES]


def in_states(valves: QuerySet[Any], sites: Iterable[Site], states: Collection[str]) -> QuerySet[Any]:
    """Of valves that have been through `with_start`, those whose check is in one of these states."""
    wanted = Q(pk__in=[])
    for site in sites:
        if calendar := calendar_of(site):
            for state in states:
                wanted |= Q(site=site) & calendar.state_filter(state)
    return valves.filter(wanted)


class VisualCheckFilter(ByValveFilter):
    q = filters.CharFilter(method="by_tag", label="Tag")
    passed = FlagFilter(label="Nothing found wrong")
    voided = FlagFilter("event__voided", label="Voided")
    date_from = filters.DateFilter("event__date", lookup_expr="gte", label="From")
    date_to = filters.DateFilter("event__date", lookup_expr="lte", label="To")

    def by_tag(self, checks: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return checks.filter(valve__tag_key__contains=tag_key(text))


class CheckDateFilter(filters.FilterSet):
    site = IdFilter(label="Site")
    valve = extend_schema_field(OpenApiTypes.INT)(IdFilter("id", label="Valve"))
    unit = filters.CharFilter("unit__name", lookup_expr="iexact", label="Unit")
    state = any_of(STATE_CHOICES, "Check state", method="by_state")

    def by_state(self, valves: QuerySet[Any], name: str, states: list[str]) -> QuerySet[Any]:
        return in_states(valves, Site.objects.all(), states)


class CheckSettingsFilter(filters.FilterSet):
    site = IdFilter(label="Site")
