"""The shapes of the record in the API. Serializers read types; the services decide what is valid."""

from typing import Any

from django.db.models import Manager
from rest_framework import serializers

from valves.api.own_values import OwnValues
from valves.api.viewsets import Strict, VisibleRow, site_field, valve_field
from valves.choices import DemandCase, FieldOwner
from valves.judging import judge_of
from valves.models import Attachment, ChangeRecord, Equipment, Event, InspectionGrade, Site, Valve
from valves.workshop import blowdown

_VERSION_HELP = "Send back the version you read, and the change is refused with 409 if someone else got there first."


class SiteSerializer(serializers.ModelSerializer[Site]):
    class Meta:
        model = Site
        fields = "__all__"


class DemandCaseSerializer(Strict):
    case = serializers.ChoiceField(DemandCase.choices)
    overpressure_ratio = serializers.FloatField(required=False, help_text="The pressure reached, over MAWP.")
    events_per_year = serializers.FloatField(required=False, help_text="Overrides the policy's frequency.")


class ItemsInUse(serializers.ListSerializer[Any]):
    def to_representation(self, data: Any) -> list[Any]:
        items = data.all() if isinstance(data, Manager) else data
        return super().to_representation([item for item in items if not item.removed])


class ItemSerializer(Strict, serializers.ModelSerializer[Equipment]):
    id = serializers.IntegerField(required=False, allow_null=True)
    demand_cases = DemandCaseSerializer(many=True, required=False)

    class Meta:
        model = Equipment
        exclude = ["valve", "removed"]
        list_serializer_class = ItemsInUse


class EquipmentSerializer(ItemSerializer):
    id = serializers.IntegerField(read_only=True)
    valve = valve_field()

    class Meta:
        model = Equipment
        exclude = ["removed"]


class UnitName(serializers.CharField):
    def get_attribute(self, instance: Valve) -> str:
        return instance.unit.name if instance.unit else ""


class ValveSerializer(Strict, serializers.ModelSerializer[Valve]):
    site = site_field(required=False)
    unit = UnitName(required=False, allow_blank=True, max_length=100)
    equipment = ItemSerializer(many=True, required=False, help_text="If sent, the whole list.")
    own_fields = OwnValues(FieldOwner.VALVE)
    version = serializers.IntegerField(required=False, help_text=_VERSION_HELP)
    reason = serializers.CharField(write_only=True, required=False, allow_blank=True, max_length=2000)

    class Meta:
        model = Valve
        exclude = ["tag_key", "revision"]
        validators: list[Any] = []


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = "__all__"


class EventSerializer(Strict, serializers.ModelSerializer[Event]):
    valve = valve_field()
    tag = serializers.CharField(source="valve.tag", read_only=True)
    own_fields = OwnValues(FieldOwner.EVENT)
    blowdown = serializers.SerializerMethodField(help_text="How far below its pop it reseated, as a share of the pop.")

    class Meta:
        model = Event
        fields = "__all__"
        validators: list[Any] = []

    def get_blowdown(self, event: Event) -> float | None:
        return blowdown(vars(event))

    def get_uniqueness_extra_kwargs(self, *fields: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}


class LoggedEventSerializer(EventSerializer):
    warnings = serializers.SerializerMethodField()

    def get_warnings(self, event: Event) -> list[str]:
        return [message for _, message in judge_of(event.valve.site).warnings(vars(event))]


class CorrectionSerializer(EventSerializer):
    valve = serializers.PrimaryKeyRelatedField(read_only=True)  # type: ignore[assignment,var-annotated]
    version = serializers.IntegerField(required=False, help_text=_VERSION_HELP)
    reason = serializers.CharField(max_length=2000)
    rejudge = serializers.BooleanField(required=False, help_text="Judge it by today's valve and policy.")


class ReasonSerializer(Strict):
    reason = serializers.CharField(max_length=2000)


class UploadSerializer(serializers.Serializer[Any]):
    event = VisibleRow(Event.objects.all(), "valve__site")
    file = serializers.FileField()


class GradeSerializer(serializers.ModelSerializer[InspectionGrade]):
    class Meta:
        model = InspectionGrade
        exclude = ["superseded"]


class ChangeSerializer(serializers.ModelSerializer[ChangeRecord]):
    class Meta:
        model = ChangeRecord
        fields = "__all__"
