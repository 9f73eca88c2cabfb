"""Filters over the record. The pages and the API share them."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet

from valves import choices
from valves.external_ids import has_id
from valves.models import ChangeRecord, Event, Valve
from valves.models.valves import tag_key
from valves.own_filters import OwnFieldFilterSet


class IdField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=2**63 - 1, **options)


class IdFilter(filters.Filter):
    field_class = IdField


class IdListFilter(filters.BaseInFilter, IdFilter):
    pass


class FlagFilter(filters.TypedChoiceFilter):
    """Yes or no. Django's own boolean filter reads any other value as "do not filter"."""

    def __init__(self, *args: Any, **options: Any) -> None:
        answers = [("", "Any"), ("true", "Yes"), ("false", "No")]
        super().__init__(*args, choices=answers, coerce=lambda answer: answer == "true", **options)


class ExternalIdFilter(filters.CharFilter):
    """A number in SAP or Maximo, whatever its leading zeros."""

    def filter(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return rows.filter(has_id(self.field_name, text)) if text else rows


def any_of(values: Any, label: str, field_name: str | None = None, **options: Any) -> filters.MultipleChoiceFilter:
    listed = getattr(values, "choices", values)
    return filters.MultipleChoiceFilter(field_name=field_name, choices=listed, label=label, distinct=False, **options)


class ValveFilter(OwnFieldFilterSet):
    owner = choices.FieldOwner.VALVE

    q = filters.CharFilter(method="search", label="Tag, serial or description")
    id = IdListFilter(label="Ids")
    site = IdFilter(label="Site")
    tag = filters.CharFilter(method="exact_tag", label="Exact tag")
    serial = filters.CharFilter(lookup_expr="iexact", label="Serial")
    external_id = ExternalIdFilter(label="External ID")
    plan_id = ExternalIdFilter(label="Plan ID")
    unit = filters.CharFilter("unit__name", lookup_expr="iexact", label="Unit")
    manufacturer = filters.CharFilter(lookup_expr="iexact", label="Manufacturer")
    fluid = filters.CharFilter(lookup_expr="iexact", label="Fluid")
    statutory_rule = filters.CharFilter(label="Statutory rule")
    parallel_group = filters.CharFilter(lookup_expr="iexact", label="Parallel group")
    kind = any_of(choices.ValveKind, "Kind")
    status = any_of(choices.ServiceStatus, "Service status")
    valve_type = any_of(choices.ValveType, "Type")
    severity = any_of(choices.Severity, "Severity")
    consequence = any_of(choices.Consequence, "Rating")
    rated = FlagFilter("consequence", lookup_expr="isnull", exclude=True, label="Has a rating")
    source_import = IdFilter(label="Import")

    def search(self, valves: QuerySet[Valve], name: str, text: str) -> QuerySet[Valve]:
        found = Q(tag_key__contains=tag_key(text)) | Q(serial__icontains=text) | Q(description__icontains=text)
        found |= has_id("external_id", text) | has_id("plan_id", text)
        return valves.filter(found | self.own_fields_hold(text))

    def exact_tag(self, valves: QuerySet[Valve], name: str, text: str) -> QuerySet[Valve]:
        return valves.filter(tag_key=tag_key(text))


class ByValveFilter(filters.FilterSet):
    site = IdFilter("valve__site", label="Site")
    valve = IdFilter(label="Valve")


class AttachmentFilter(filters.FilterSet):
    event = IdFilter(label="Event")


class EquipmentFilter(ByValveFilter):
    name = filters.CharFilter(lookup_expr="icontains", label="Name")
    damage_class = any_of(choices.DamageClass, "Damage class")


class OwnFieldFilter(filters.FilterSet):
    site = IdFilter(label="Site")
    owner = any_of(choices.FieldOwner, "Belongs to")
    retired = FlagFilter(label="Retired")


class EventFilter(ByValveFilter, OwnFieldFilterSet):
    owner = choices.FieldOwner.EVENT

    q = filters.CharFilter(method="search", label="Tag, serial or work order")
    unit = filters.CharFilter("valve__unit__name", lookup_expr="iexact", label="Unit")
    external_id = ExternalIdFilter("valve__external_id", label="External ID")
    plan_id = ExternalIdFilter("valve__plan_id", label="Plan ID")
    kind = any_of(choices.EventKind, "Event")
    outcome = any_of(choices.Outcome, "Outcome")
    method = any_of(choices.Method, "Method")
    date_from = filters.DateFilter("date", lookup_expr="gte", label="From")
    date_to = filters.DateFilter("date", lookup_expr="lte", label="To")
    voided = FlagFilter(label="Voided")
    awaits_sign_off = FlagFilter(label="Waits to be signed off")
    failure_cause = any_of(choices.FailureCause, "Cause of failure")
    source_import = IdFilter(label="Import")

    def search(self, events: QuerySet[Event], name: str, text: str) -> QuerySet[Event]:
        found = Q(valve__tag_key__contains=tag_key(text)) | Q(serial__icontains=text) | Q(work_order__icontains=text)
        return events.filter(found | self.own_fields_hold(text))


class ChangeFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label="Tag, reason or value")
    site = IdFilter(label="Site")
    valve = IdFilter(label="Valve")
    actor = filters.CharFilter(lookup_expr="icontains", label="Who")
    object_type = filters.CharFilter(lookup_expr="icontains", label="Record type")
    action = filters.CharFilter(lookup_expr="iexact", label="Action")
    date_from = filters.DateFilter("at", lookup_expr="date__gte", label="From")
    date_to = filters.DateFilter("at", lookup_expr="date__lte", label="To")

    def search(self, changes: QuerySet[ChangeRecord], name: str, text: str) -> QuerySet[ChangeRecord]:
        tagged = Exists(Valve.objects.filter(pk=OuterRef("valve"), tag_key__contains=tag_key(text)))
        return changes.filter(tagged | Q(reason__icontains=text) | Q(before__icontains=text) | Q(after__icontains=text))
