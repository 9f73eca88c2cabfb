"""An event whose valve is named by its number in SAP or Maximo."""

from typing import Any

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import exceptions, serializers

from valves.api.serializers import EventSerializer
from valves.api.viewsets import site_field, valve_field
from valves.choices import ServiceStatus
from valves.external_ids import ID_FIELDS, has_id
from valves.models import Valve

_IN_PLACE = "In place of `valve`. Leading zeros are ignored."
_NAMED = 5


@extend_schema_serializer(component_name="Event")
class NewEventSerializer(EventSerializer):
    valve = valve_field(required=False)
    external_id = serializers.CharField(required=False, write_only=True, max_length=100, help_text=_IN_PLACE)
    plan_id = serializers.CharField(required=False, write_only=True, max_length=100, help_text=_IN_PLACE)
    site = site_field(required=False, write_only=True, help_text="Where several of your sites use the same number.")

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        ids = {field: values.pop(field) for field in ID_FIELDS if field in values}
        site = values.pop("site", None)
        if not ids and "valve" not in values:
            raise exceptions.ValidationError({"valve": ["This field is required, or else external_id or plan_id."]})
        if ids or site:
            values["valve"] = self._only_valve(ids, site=site, pk=getattr(values.get("valve"), "pk", None))
        return super().validate(values)

    def _only_valve(self, ids: dict[str, str], **also: object) -> Valve:
        valves = self.context["actor"].visible(Valve.objects.select_related("site"))
        valves = valves.filter(*(has_id(field, text) for field, text in ids.items()))
        valves = valves.filter(**{name: value for name, value in also.items() if value})
        # A retired valve may have handed its number on to the one that replaced it.
        found: list[Valve] = list(valves.exclude(status=ServiceStatus.RETIRED)[:_NAMED] or valves[:_NAMED])
        if len(found) == 1:
            return found[0]
        if found:
            tags = ", ".join(valve.tag for valve in found)
            problem = f"Several valves have this number: {tags}. Give `valve`, `site` or the other number too."
        elif len(ids) + sum(map(bool, also.values())) > 1:
            problem = "No valve fits both this and the rest that names it."
        else:
            problem = "No valve has this number."
        raise exceptions.ValidationError({next(iter(ids), "site"): [problem]})
