from functools import cached_property
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.studies.failure_modes import Observed, observed, save_measure, save_mode, with_details
from analyses.studies.models import FailureMode, Measure
from valves.api.viewsets import SiteViewSet, Strict, VisibleRow, site_field, valve_field
from valves.choices import Role
from valves.filters import FlagFilter, IdFilter
from valves.models import Unit

_EDITING = {"create": Role.ENGINEER, "partial_update": Role.ENGINEER}


class VersionedSerializer(Strict, serializers.ModelSerializer[Any]):
    version = serializers.IntegerField(
        required=False, help_text="Send the one you read, to get 409 if it has moved on."
    )


class FailureModeSerializer(VersionedSerializer):
    site = site_field(required=False)
    valve = valve_field(required=False, allow_null=True)
    unit = VisibleRow(Unit.objects.all(), required=False, allow_null=True)
    score = serializers.IntegerField(read_only=True)
    level = serializers.CharField(read_only=True)
    observed = serializers.SerializerMethodField()

    class Meta:
        model = FailureMode
        fields = "__all__"

    def get_observed(self, mode: FailureMode) -> dict[str, int] | None:
        """`found` in so many `tests`."""
        return vars(self._observed[mode.pk]) if mode.pk in self._observed else None

    @cached_property
    def _observed(self) -> dict[int, Observed]:
        shown: Any = self.root.instance
        return observed([shown] if isinstance(shown, FailureMode) else shown)


class MeasureSerializer(VersionedSerializer):
    mode = VisibleRow(FailureMode.objects.all())
    state = serializers.CharField(read_only=True)

    class Meta:
        model = Measure
        fields = ["id", "version", "mode", "state", "description", "owner", "due", "done_on", "withdrawn", "close_out"]


class FailureModeFilter(django_filters.FilterSet):
    site = IdFilter(label="Site")
    valve = IdFilter(label="Valve")
    retired = FlagFilter(label="Retired")


class MeasureFilter(django_filters.FilterSet):
    site = IdFilter(label="Site")
    mode = IdFilter(label="Failure mode")
    owner = django_filters.CharFilter(lookup_expr="iexact", label="Owner")


def _unmoved(row: Any, values: dict[str, Any], parent: str) -> dict[str, Any]:
    if values.pop(parent, getattr(row, parent)) != getattr(row, parent):
        raise serializers.ValidationError({parent: ["This cannot be changed."]})
    return values


class FailureModeViewSet(SiteViewSet):
    """The operational risk matrix. A mode is for one `valve`, or for a group. It is `retired`, never deleted."""

    queryset = with_details(FailureMode.objects.all())
    serializer_class = FailureModeSerializer
    filterset_class = FailureModeFilter
    roles = _EDITING

    @extend_schema(responses={201: FailureModeSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(FailureModeSerializer)
        values.pop("version", None)
        mode = save_mode(self.actor, FailureMode(site=self.site_given(values.pop("site", None))), values)
        return Response(FailureModeSerializer(mode).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        mode = self.get_object()
        values = _unmoved(mode, self.valid(FailureModeSerializer, partial=True), "site")
        return Response(FailureModeSerializer(save_mode(self.actor, mode, values, values.pop("version", None))).data)


class MeasureViewSet(SiteViewSet):
    """What is to be done about each failure mode, by whom and by when."""

    queryset = Measure.objects.select_related("site", "mode")
    serializer_class = MeasureSerializer
    filterset_class = MeasureFilter
    roles = _EDITING

    @extend_schema(responses={201: MeasureSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(MeasureSerializer)
        values.pop("version", None)
        measure = save_measure(self.actor, Measure(mode=values.pop("mode")), values)
        return Response(MeasureSerializer(measure).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        measure = self.get_object()
        values = _unmoved(measure, self.valid(MeasureSerializer, partial=True), "mode")
        return Response(MeasureSerializer(save_measure(self.actor, measure, values, values.pop("version", None))).data)
