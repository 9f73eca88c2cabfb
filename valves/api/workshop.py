"""The actions that the endpoints for events and for valves gain: signing a test off, and swapping a spare in."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from valves.api.serializers import EventSerializer
from valves.api.viewsets import SiteViewSet, Strict
from valves.models import Event
from valves.services.sign_off import sign_off
from valves.services.swaps import swap_spare
from valves.workshop import WORKSHOP_FIELDS


class SignOffSerializer(Strict):
    version = serializers.IntegerField(required=False, help_text="The one you read. If it has changed since, 409.")
    note = serializers.CharField(required=False, allow_blank=True, max_length=2000)


class SignOffActions(SiteViewSet):
    @extend_schema(request=SignOffSerializer, responses=EventSerializer)
    @action(detail=True, methods=["post"], url_path="sign-off")
    def sign_off(self, request: Request, pk: str) -> Response:
        """Sign a test or an overhaul off, as the second person. `?awaits_sign_off=true` lists those that wait."""
        event, values = self.get_object(), self.valid(SignOffSerializer)
        sign_off(self.actor, event.valve.site, {event.pk: values.get("version")}, values.get("note", ""))
        return Response(EventSerializer(self.get_object()).data)


class RemovedValveTestSerializer(Strict, serializers.ModelSerializer[Event]):
    class Meta:
        model = Event
        fields = [
            "method", "as_found_pressure", "as_found_vacuum", "as_left_pressure", "as_left_vacuum", "pressure_unit",
            "result", "did_not_open", "plugged", "leaked", "concern", "overhauled", "tested_by", "notes",
            *WORKSHOP_FIELDS,
        ]  # fmt: skip


class SwapSerializer(Strict, serializers.ModelSerializer[Event]):
    test = RemovedValveTestSerializer(required=False, help_text="The as-found test of the valve that came off.")

    class Meta:
        model = Event
        fields = [
            "serial", "date", "as_left_pressure", "as_left_vacuum", "pressure_unit", "overhauled", "tested_by",
            "work_order", "notes", "test",
        ]  # fmt: skip
        extra_kwargs = {
            "serial": {"required": True, "allow_blank": False, "help_text": "Of the spare that went on."},
            "date": {"required": False, "help_text": "Today, if left out."},
            "overhauled": {"help_text": "The spare has been overhauled since it was last in service."},
        }


class SwappedSerializer(serializers.Serializer[Any]):
    fitting = EventSerializer()
    test = EventSerializer(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())


class SwapActions(SiteViewSet):
    @extend_schema(request=SwapSerializer, responses={201: SwappedSerializer})
    @action(detail=True, methods=["post"])
    def swap(self, request: Request, pk: str) -> Response:
        """Fit a spare: log its fitting and any test of the valve that came off, and change the register's serial."""
        valve, values = self.get_object(), self.valid(SwapSerializer)
        test = values.pop("test", None)
        swap = swap_spare(self.actor, valve, values, test)
        return Response(SwappedSerializer(swap).data, status.HTTP_201_CREATED)
