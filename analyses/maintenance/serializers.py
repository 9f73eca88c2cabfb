from typing import Any

from rest_framework import serializers

from analyses.maintenance.comparing import Finding
from analyses.maintenance.listing import State
from analyses.maintenance.models import MaintenanceList
from analyses.maintenance.reading.headers import Column
from analyses.maintenance.sheets import LAYOUTS
from valves.api.viewsets import Strict, VisibleRow, site_field
from valves.importing.cells.dates import ORDERS
from valves.importing.choices import LOAD, SKIP
from valves.spreadsheets.tables import CONTENT_TYPES

_SEVERAL_SITES = "Needed by a user with several sites."


class MaintenanceListSerializer(serializers.ModelSerializer[MaintenanceList]):
    class Meta:
        model = MaintenanceList
        exclude = ["rows_sha256"]


class Pair(serializers.CharField):
    """NAME=VALUE, as the command's options are written."""

    def __init__(self, values: list[str]) -> None:
        self.values = values
        super().__init__(max_length=500)

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        _, equals, value = text.rpartition("=")
        if not equals or value not in self.values:
            raise serializers.ValidationError(
                f"Expected a name, =, and one of: {', '.join(filter(None, self.values))}."
            )
        return text


class ListUploadSerializer(Strict):
    file = serializers.FileField()
    site = site_field(required=False, help_text=_SEVERAL_SITES)
    partial = serializers.BooleanField(  # type: ignore[assignment]
        default=False, help_text="It covers only part of the plant."
    )
    map = serializers.ListField(child=Pair([*Column.values, ""]), default=list, help_text="Each is HEADER=COLUMN.")
    status = serializers.ListField(child=Pair(State.values), default=list, help_text="Each is WORD=MEANING.")
    their_site = serializers.CharField(max_length=200, default="")
    date_order = serializers.ChoiceField(list(ORDERS), default="")
    encoding = serializers.CharField(max_length=30, default="")
    struck_rows = serializers.ChoiceField([LOAD, SKIP], default="")


class DifferenceQuery(Strict):
    site = site_field(required=False, help_text=_SEVERAL_SITES)
    list = VisibleRow(MaintenanceList.objects.all(), required=False, help_text="This list alone, not those in use.")
    finding = serializers.MultipleChoiceField(choices=Finding.choices, required=False)
    page = serializers.IntegerField(required=False, min_value=1)
    page_size = serializers.IntegerField(required=False, min_value=1)


class DifferenceSerializer(serializers.Serializer[Any]):
    tag = serializers.CharField(allow_null=True)
    external_id = serializers.CharField(allow_null=True)
    ours = serializers.DateField(allow_null=True, help_text="The due date in force, or the end of a deferral.")
    theirs = serializers.DateField(allow_null=True, help_text="When it is scheduled there, or was completed.")
    finding = serializers.ChoiceField(Finding.choices)
    plan_id = serializers.CharField(allow_null=True)
    order = serializers.CharField(allow_null=True)
    note = serializers.CharField()
    valve = serializers.IntegerField(allow_null=True)


class ScheduleQuery(Strict):
    site = site_field(required=False, help_text=_SEVERAL_SITES)
    layout = serializers.ChoiceField(list(LAYOUTS), default="plain")
    file_format = serializers.ChoiceField(list(CONTENT_TYPES), default="csv")
    only_differing = serializers.BooleanField(default=False, help_text="Only what differs from the lists in use.")
