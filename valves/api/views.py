import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, parsers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from valves import filters
from valves.api import serializers
from valves.api.own_values import refuse_retired
from valves.api.polling import PolledViewSet
from valves.api.valve_by_id import NewEventSerializer
from valves.api.viewsets import SiteViewSet
from valves.api.workshop import SignOffActions, SwapActions
from valves.choices import FieldOwner, Role
from valves.downloads import download
from valves.models import Attachment, ChangeRecord, Equipment, Event, InspectionGrade, Site, Valve
from valves.services import attachments, events, valves
from valves.services.valve_checks import ValveDraft


class SitesViewSet(SiteViewSet):
    """The sites that you belong to."""

    queryset = Site.objects.all()
    serializer_class = serializers.SiteSerializer
    site_path = ""


class ValveViewSet(SwapActions, PolledViewSet):
    """The register. A valve is never deleted: set its status to `retired`."""

    queryset = Valve.objects.select_related("unit", "site").prefetch_related("equipment")
    serializer_class = serializers.ValveSerializer
    filterset_class = filters.ValveFilter
    roles = {"create": Role.ENGINEER, "partial_update": Role.ENGINEER, "swap": Role.TECHNICIAN}

    def changed_by(self, entries: QuerySet[ChangeRecord], site: Site, since: datetime.datetime) -> Q:
        return Q(pk__in=entries.exclude(valve=None).values("valve"))

    def create(self, request: Request) -> Response:
        values = self.valid(serializers.ValveSerializer)
        return Response(self._save(self.site_given(values.pop("site", None)), None, values), status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        valve = self.get_object()
        values = self.valid(serializers.ValveSerializer, partial=True)
        if values.pop("site", valve.site) != valve.site:
            raise exceptions.ValidationError({"site": ["A valve cannot move to another site."]})
        return Response(self._save(valve.site, valve.pk, values))

    def _save(self, site: Site, pk: int | None, values: dict[str, Any]) -> Any:
        equipment = values.pop("equipment", None)
        version = values.pop("version", None)
        reason = values.pop("reason", "")
        refuse_retired(site.pk, FieldOwner.VALVE, values)
        valve = valves.save_valve(self.actor, site, ValveDraft(values, pk, equipment, version), reason)
        return self.get_serializer(valve).data


class EquipmentViewSet(SiteViewSet):
    """What each valve protects. A deleted item stays in the change log."""

    queryset = Equipment.objects.filter(removed=False)
    serializer_class = serializers.EquipmentSerializer
    filterset_class = filters.EquipmentFilter
    site_path = "valve__site"
    roles = dict.fromkeys(("create", "partial_update", "destroy"), Role.ENGINEER)

    def create(self, request: Request) -> Response:
        values = self.valid(serializers.EquipmentSerializer)
        item = valves.save_item(self.actor, values.pop("valve"), None, values)
        return Response(self.get_serializer(item).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        item = self.get_object()
        values = self.valid(serializers.EquipmentSerializer, partial=True)
        if values.pop("valve", item.valve) != item.valve:
            raise exceptions.ValidationError({"valve": ["An item cannot move to another valve."]})
        return Response(self.get_serializer(valves.save_item(self.actor, item.valve, item.pk, values)).data)

    def destroy(self, request: Request, pk: str) -> Response:
        item = self.get_object()
        valves.save_item(self.actor, item.valve, item.pk, {"removed": True})
        return Response(status=status.HTTP_204_NO_CONTENT)


class EventViewSet(SignOffActions, PolledViewSet):
    """Tests, overhauls, changes and checks. Sending the same event twice stores it once."""

    queryset = Event.objects.select_related("valve")
    serializer_class = serializers.EventSerializer
    filterset_class = filters.EventFilter
    site_path = "valve__site"
    roles = {
        "create": Role.TECHNICIAN,
        "partial_update": Role.ENGINEER,
        "void": Role.ENGINEER,
        "sign_off": Role.TECHNICIAN,
    }

    def changed_by(self, entries: QuerySet[ChangeRecord], site: Site, since: datetime.datetime) -> Q:
        return Q(pk__in=entries.filter(object_type=Event._meta.label_lower).values("object_id"))

    @extend_schema(request=NewEventSerializer, responses={201: serializers.LoggedEventSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(NewEventSerializer)
        refuse_retired(values["valve"].site_id, FieldOwner.EVENT, values)
        event = events.log_event(self.actor, values.pop("valve"), values)
        return Response(serializers.LoggedEventSerializer(event).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.CorrectionSerializer, responses=serializers.LoggedEventSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct an event. `reason` is required."""
        event = self.get_object()
        values = self.valid(serializers.CorrectionSerializer, partial=True)
        reason = values.pop("reason", "")
        rejudge = values.pop("rejudge", False)
        version = values.pop("version", None)
        refuse_retired(event.valve.site_id, FieldOwner.EVENT, values)
        event = events.correct_event(self.actor, event, values, reason, rejudge=rejudge, version=version)
        return Response(serializers.LoggedEventSerializer(event).data)

    @extend_schema(request=serializers.ReasonSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Take an event out of the calculation. It stays on record."""
        event = self.get_object()
        events.void_events(self.actor, event.valve.site, [event.pk], **self.valid(serializers.ReasonSerializer))
        return Response(self.get_serializer(self.get_object()).data)


class AttachmentViewSet(SiteViewSet):
    """Certificates and photographs."""

    queryset = Attachment.objects.all()
    serializer_class = serializers.AttachmentSerializer
    filterset_class = filters.AttachmentFilter
    parser_classes = [parsers.MultiPartParser]
    site_path = "event__valve__site"
    roles = {"create": Role.TECHNICIAN}

    @extend_schema(request=serializers.UploadSerializer)
    def create(self, request: Request) -> Response:
        values = self.valid(serializers.UploadSerializer)
        attachment = attachments.attach(self.actor, values["event"], values["file"])
        return Response(self.get_serializer(attachment).data, status.HTTP_201_CREATED)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        attachment = self.get_object()
        return download(attachment.sha256, attachment.name, attachment.content_type)


class GradeViewSet(SiteViewSet):
    """Each change of inspection grade, with its reason."""

    queryset = InspectionGrade.objects.filter(superseded=False)
    serializer_class = serializers.GradeSerializer
    filterset_class = filters.ByValveFilter
    site_path = "valve__site"


class ChangeViewSet(SiteViewSet):
    """The change log. `before` and `after` are the JSON text that was hashed."""

    queryset = ChangeRecord.objects.filter(site__isnull=False)
    serializer_class = serializers.ChangeSerializer
    filterset_class = filters.ChangeFilter
