from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.planning import turnarounds
from analyses.planning.api import serializers
from analyses.planning.filters import TurnaroundFilter
from analyses.planning.models import Turnaround
from analyses.planning.work_list import work_list_download
from valves.api.viewsets import SiteViewSet
from valves.bulk import Row
from valves.choices import Role
from valves.models import Site


def _with_unit(site: Site, values: Row) -> Row:
    if name := values.get("unit"):
        values["unit"] = site.units.filter(name__iexact=name).first()
        if values["unit"] is None:
            raise exceptions.ValidationError({"unit": [f"{site} has no unit named {name}."]})
    return values


class TurnaroundViewSet(SiteViewSet):
    """Shutdown windows. One is never deleted: set `cancelled`. Its scope is at `plan/?turnaround=ID`."""

    queryset = Turnaround.objects.select_related("site", "unit")
    serializer_class = serializers.TurnaroundSerializer
    filterset_class = TurnaroundFilter
    roles = dict.fromkeys(("create", "partial_update", "pin", "release"), Role.ENGINEER)

    @extend_schema(request=serializers.NewTurnaroundSerializer)
    def create(self, request: Request) -> Response:
        values = self.valid(serializers.NewTurnaroundSerializer)
        site = self.site_given(values.pop("site", None))
        added = turnarounds.add_turnaround(self.actor, site, _with_unit(site, values))
        return Response(self.get_serializer(added).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.TurnaroundChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        turnaround = self.get_object()
        values = _with_unit(turnaround.site, self.valid(serializers.TurnaroundChangeSerializer, partial=True))
        version = values.pop("version", None)
        return Response(
            self.get_serializer(turnarounds.change_turnaround(self.actor, turnaround, values, version)).data
        )

    @extend_schema(request=serializers.PinSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def pin(self, request: Request, pk: str) -> Response:
        """Pin these valves here, moving them from wherever they were."""
        turnaround, values = self.get_object(), self.valid(serializers.PinSerializer)
        turnarounds.pin_valves(self.actor, turnaround, values["valves"], values["reason"])
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=serializers.ReleaseSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def release(self, request: Request, pk: str) -> Response:
        """Release those of these valves that are pinned here."""
        turnaround, values = self.get_object(), self.valid(serializers.ReleaseSerializer)
        pinned = turnaround.pins.filter(valve__in=values["valves"]).values_list("valve", flat=True)
        turnarounds.release_pins(self.actor, turnaround.site, list(pinned))
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(parameters=[serializers.WorkListQuery], responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="work-list")
    def work_list(self, request: Request, pk: str) -> HttpResponse:
        """The scope, to fill in and load back."""
        turnaround, query = self.get_object(), serializers.WorkListQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        return work_list_download(turnaround, query.validated_data["file_format"])
