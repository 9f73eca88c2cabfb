from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, status
from rest_framework.decorators import action as route
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.actions import services
from analyses.actions.defaults import settings_of
from analyses.actions.filters import ActionFilter
from analyses.actions.loading import load_actions
from analyses.actions.models import Action, ActionSettings, cause_choices
from analyses.actions.selectors import with_subjects
from analyses.actions.sisters import sisters_of
from valves.api.viewsets import SiteViewSet, Strict, VisibleRow, site_field, valve_field
from valves.choices import Role
from valves.importing.cells.dates import ORDERS
from valves.importing.sheets import source_of
from valves.models import Event, Site, Valve

_VERSION = "Send the one you read, to get 409 if it has moved on."


class ActionSerializer(Strict, serializers.ModelSerializer[Action]):
    valve = valve_field()
    event = VisibleRow(Event.objects.all(), "valve__site", required=False, allow_null=True)
    tag = serializers.CharField(source="valve.tag", read_only=True, allow_null=True)
    state = serializers.CharField(read_only=True, help_text="open, overdue, done or withdrawn.")
    version = serializers.IntegerField(required=False, help_text=_VERSION)

    class Meta:
        model = Action
        fields = "__all__"
        read_only_fields = ["site", "mode", "trigger", "opened_on", "closed_by"]


class ClosingSerializer(Strict):
    close_out = serializers.CharField(max_length=10000)
    cause = serializers.ChoiceField(cause_choices(), required=False, help_text="Left out, it is the event's.")
    done_on = serializers.DateField(required=False, help_text="Left out, it is today.")
    version = serializers.IntegerField(required=False, help_text=_VERSION)


class SisterSerializer(serializers.ModelSerializer[Valve]):
    class Meta:
        model = Valve
        fields = ["id", "tag", "serial", "manufacturer", "model", "fluid"]


class ActionListSerializer(Strict):
    site = site_field(required=False)
    file = serializers.FileField()
    date_order = serializers.ChoiceField(list(ORDERS), default="")
    dry_run = serializers.BooleanField(default=False)


class LoadedActionsSerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    notices = serializers.ListField(child=serializers.CharField())


class ActionViewSet(SiteViewSet):
    """What is to be done about a valve or a failure mode, by whom and by when. A failure opens one by itself."""

    queryset = with_subjects(Action.objects.all())
    serializer_class = ActionSerializer
    filterset_class = ActionFilter
    roles = dict.fromkeys(("create", "partial_update", "close", "load"), Role.ENGINEER)

    @extend_schema(responses={201: ActionSerializer})
    def create(self, request: Request) -> Response:
        values = self.valid(ActionSerializer)
        values.pop("version", None)
        action = Action(valve=values.pop("valve"), event=values.pop("event", None))
        return Response(
            ActionSerializer(services.save_action(self.actor, action, values)).data, status.HTTP_201_CREATED
        )

    def partial_update(self, request: Request, pk: str) -> Response:
        action, values = self.get_object(), self.valid(ActionSerializer, partial=True)
        for name in ("valve", "event"):
            if name in values and values[name] == getattr(action, name):
                del values[name]
        version = values.pop("version", None)
        return Response(ActionSerializer(services.save_action(self.actor, action, values, version)).data)

    @extend_schema(request=ClosingSerializer)
    @route(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Closing an action moves no due date."""
        action = self.get_object()
        return Response(
            ActionSerializer(services.close_action(self.actor, action, **self.valid(ClosingSerializer))).data
        )

    @extend_schema(responses=SisterSerializer(many=True), filters=False)
    @route(detail=True)
    def sisters(self, request: Request, pk: str) -> Response:
        """The valves of the same make, model and service."""
        valve = self.get_object().valve
        shown = self.paginate_queryset(sisters_of(valve) if valve else Valve.objects.none())
        return self.get_paginated_response(SisterSerializer(shown, many=True).data)

    @extend_schema(request=ActionListSerializer, responses=LoadedActionsSerializer)
    @route(detail=False, methods=["post"], parser_classes=[parsers.MultiPartParser])
    def load(self, request: Request) -> Response:
        """Load a list of actions from a file, whole or not at all."""
        values = self.valid(ActionListSerializer)
        site, file = self.site_given(values.pop("site", None)), values.pop("file")
        return Response(
            LoadedActionsSerializer(load_actions(self.actor, site, source_of(file.name, file), **values)).data
        )


class ActionSettingsSerializer(Strict, serializers.ModelSerializer[ActionSettings]):
    class Meta:
        model = ActionSettings
        exclude = ["id"]
        read_only_fields = ["site"]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation(settings_of(instance))


class ActionSettingsViewSet(SiteViewSet):
    """Who owns a site's new actions, and when they are due. The id is the site's."""

    queryset = Site.objects.all()
    serializer_class = ActionSettingsSerializer
    site_path = ""
    roles = {"partial_update": Role.ENGINEER}

    def partial_update(self, request: Request, pk: str) -> Response:
        site = self.get_object()
        services.save_settings(self.actor, site, self.valid(ActionSettingsSerializer, partial=True))
        return Response(ActionSettingsSerializer(site).data)
