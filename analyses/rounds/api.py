"""Visual checks, their dates and their settings."""

import datetime
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.rounds import filters
from analyses.rounds.check_settings import change_settings
from analyses.rounds.checks import CheckDraft, record_check
from analyses.rounds.due import Calendar, calendar_of, with_start
from analyses.rounds.holding import accept_later_date
from analyses.rounds.models import Answer, Checklist, CheckSettings, VisualCheck
from valves.api.viewsets import SiteViewSet, Strict, VisibleRow, site_field, valve_field
from valves.choices import Role, ServiceStatus
from valves.models import Valve


class ChecklistItemSerializer(Strict):
    wording = serializers.CharField()
    vital = serializers.BooleanField(default=False, help_text="If it is not OK, the valve is not protecting anything.")


class AnsweredSerializer(ChecklistItemSerializer):
    answer = serializers.ChoiceField(Answer.choices)


class VisualCheckSerializer(serializers.ModelSerializer[VisualCheck]):
    tag = serializers.CharField(source="valve.tag")
    date = serializers.DateField(source="event.date")
    voided = serializers.BooleanField(source="event.voided")
    answers = AnsweredSerializer(source="answered", many=True)
    not_protecting = serializers.BooleanField()

    class Meta:
        model = VisualCheck
        fields = (
            "id", "valve", "tag", "event", "date", "checklist", "answers", "passed", "not_protecting", "restored",
            "checked_by", "notes", "noted_at", "voided",
        )  # fmt: skip


class NewVisualCheckSerializer(Strict):
    valve = valve_field()
    date = serializers.DateField()
    checklist = VisibleRow(Checklist.objects.all(), help_text="As `check-settings/` gave it.")
    answers = serializers.ListField(child=serializers.ChoiceField(Answer.choices), help_text="In the items' order.")
    restored = serializers.BooleanField(default=False)
    checked_by = serializers.CharField(default="", allow_blank=True)
    notes = serializers.CharField(default="", allow_blank=True)


class VisualCheckViewSet(SiteViewSet):
    """Each answer comes with the wording it was given under. To take a check back, void its event."""

    queryset = VisualCheck.objects.select_related("valve__site", "event", "checklist").order_by("pk")
    serializer_class = VisualCheckSerializer
    filterset_class = filters.VisualCheckFilter
    site_path = "valve__site"
    roles = {"create": Role.TECHNICIAN}

    @extend_schema(request=NewVisualCheckSerializer)
    def create(self, request: Request) -> Response:
        values = self.valid(NewVisualCheckSerializer)
        check = record_check(self.actor, values.pop("valve"), CheckDraft(**values))
        return Response(self.get_serializer(check).data, status.HTTP_201_CREATED)


class CheckSettingsSerializer(serializers.ModelSerializer[CheckSettings]):
    items = ChecklistItemSerializer(source="checklist.items", many=True)

    class Meta:
        model = CheckSettings
        fields = ("id", "site", "enabled", "interval_months", "checklist", "items", "version")


class CheckSettingsChangeSerializer(Strict):
    site = site_field(required=False)
    enabled = serializers.BooleanField(required=False)
    interval_months = serializers.IntegerField(required=False)
    items = ChecklistItemSerializer(many=True, required=False)
    reason = serializers.CharField(required=False, max_length=2000)
    version = serializers.IntegerField(required=False)


class CheckSettingsViewSet(SiteViewSet):
    """One row for each site that has ever turned visual checks on."""

    queryset = CheckSettings.objects.select_related("site", "checklist")
    serializer_class = CheckSettingsSerializer
    filterset_class = filters.CheckSettingsFilter
    roles = {"create": Role.ENGINEER}

    @extend_schema(request=CheckSettingsChangeSerializer, responses={200: CheckSettingsSerializer})
    def create(self, request: Request) -> Response:
        """Change what is given. Turning checks off, or lengthening the interval, needs an approver and a reason."""
        values = self.valid(CheckSettingsChangeSerializer)
        site = self.site_given(values.pop("site", None))
        return Response(self.get_serializer(change_settings(self.actor, site, **values)).data)


class CheckDateSerializer(serializers.Serializer[Any]):
    valve = serializers.IntegerField(source="pk")
    site = serializers.IntegerField(source="site_id")
    tag = serializers.CharField()
    counts_from = serializers.DateField(source="check_start", allow_null=True)
    due = serializers.SerializerMethodField()
    state = serializers.SerializerMethodField()

    @cached_property
    def _calendars(self) -> dict[int, Calendar]:
        found = {site.pk: calendar_of(site) for site in self.context["view"].actor.sites()}
        return {pk: calendar for pk, calendar in found.items() if calendar}

    @extend_schema_field(serializers.DateField(allow_null=True))
    def get_due(self, valve: Any) -> datetime.date | None:
        return self._calendars[valve.site_id].due(valve.check_start)

    @extend_schema_field(serializers.ChoiceField(filters.STATE_CHOICES))
    def get_state(self, valve: Any) -> str:
        return self._calendars[valve.site_id].state(valve.status, valve.check_start).value


class AcceptCheckDateSerializer(Strict):
    reason = serializers.CharField(max_length=2000)


class CheckDateViewSet(SiteViewSet):
    """Each valve in service at a site that has checks turned on. One with nothing to count from is overdue."""

    queryset = Valve.objects.filter(status=ServiceStatus.IN_SERVICE).order_by("pk")
    serializer_class = CheckDateSerializer
    filterset_class = filters.CheckDateFilter
    roles = {"accept": Role.APPROVER}

    def get_queryset(self) -> QuerySet[Any]:
        turned_on = CheckSettings.objects.filter(site=OuterRef("site"), enabled=True)
        return with_start(super().get_queryset().filter(Exists(turned_on)))

    @extend_schema(request=AcceptCheckDateSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        """Accept the later date that an edit of the valve or its history would give."""
        accept_later_date(self.actor, self.get_object(), self.valid(AcceptCheckDateSerializer)["reason"])
        return Response(self.get_serializer(self.get_object()).data)
