from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django_filters import FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, parsers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.maintenance import lists, serializers
from analyses.maintenance.comparing import Finding, compare
from analyses.maintenance.models import MaintenanceList
from analyses.maintenance.reading.answers import Answers
from analyses.maintenance.sheets import schedule_of
from valves.api.viewsets import SiteViewSet, Strict
from valves.choices import Role
from valves.filters import FlagFilter, IdFilter
from valves.importing.sheets import source_of
from valves.models import Site
from valves.spreadsheets.tables import CONTENT_TYPES, table_bytes


class MaintenanceListFilter(FilterSet):
    site = IdFilter(label="Site")
    withdrawn = FlagFilter(label="Withdrawn")


class MaintenanceListViewSet(SiteViewSet):
    """Lists of plans or orders from SAP or Maximo. What differs from them is at `reconciliation/`."""

    queryset = MaintenanceList.objects.all()
    serializer_class = serializers.MaintenanceListSerializer
    filterset_class = MaintenanceListFilter
    parser_classes = [parsers.MultiPartParser]
    roles = dict.fromkeys(("create", "withdraw"), Role.ENGINEER)

    @extend_schema(request=serializers.ListUploadSerializer)
    def create(self, request: Request) -> Response:
        """While anything about the file is in doubt, the answer is a 400 that asks, and nothing is kept."""
        values = self.valid(serializers.ListUploadSerializer)
        site, file, partial = self.site_given(values.pop("site", None)), values.pop("file"), values.pop("partial")
        answers = Answers(columns=_by_name(values.pop("map")), statuses=_by_name(values.pop("status")), **values)
        added = lists.add_list(self.actor, site, source_of(file.name, file), answers, partial=partial)
        return Response(self.get_serializer(added).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Stop comparing with a list. Any that it replaced is then in use again."""
        return Response(self.get_serializer(lists.withdraw_list(self.actor, self.get_object())).data)


def _by_name(pairs: list[str]) -> dict[str, str]:
    return {name.strip(): value for name, _, value in (pair.rpartition("=") for pair in pairs)}


class ReconciliationViewSet(SiteViewSet):
    queryset = Site.objects.all()
    site_path = ""
    filter_backends = ()

    def asked(self, serializer: type[Strict]) -> dict[str, Any]:
        query = serializer(data=self.request.query_params, context={"actor": self.actor})
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)

    @extend_schema(parameters=[serializers.DifferenceQuery], responses=serializers.DifferenceSerializer(many=True))
    def differences(self, request: Request) -> Response:
        """How the lists in use differ from the dates in force now. Those that are later there come first."""
        query = self.asked(serializers.DifferenceQuery)
        if listed := query.get("list"):
            comparison = compare(listed.site, [lists.listing_of(listed)])
        elif in_use := lists.comparison_of(self.site_given(query.get("site"))):
            comparison = in_use
        else:
            raise exceptions.ValidationError({"site": ["It has no list in use. Post one to maintenance-lists/."]})
        shown = self.paginate_queryset(comparison.of(*query.get("finding") or Finding.values))
        return self.get_paginated_response(serializers.DifferenceSerializer(shown, many=True).data)

    @extend_schema(parameters=[serializers.ScheduleQuery], responses={(200, "*/*"): OpenApiTypes.BINARY})
    def schedule(self, request: Request) -> HttpResponse:
        """The same as `valvebook export schedule`."""
        query = self.asked(serializers.ScheduleQuery)
        site, layout, file_format = self.site_given(query.get("site")), query["layout"], query["file_format"]
        schedule = schedule_of([site], layout, only_differing=query["only_differing"])
        headers = {"Content-Disposition": content_disposition_header(True, f"schedule-{layout}.{file_format}")}
        return HttpResponse(table_bytes(file_format, [schedule.sheet]), CONTENT_TYPES[file_format], headers=headers)
