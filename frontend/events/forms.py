from typing import Any

from django import forms
from django.forms.models import fields_for_model

from frontend.attached_files import file_field
from frontend.own_fields.forms import OwnFieldsForm
from frontend.register.forms import name_blanks
from valves.models import Event
from valves.services.attachments import EVIDENCE_TYPES
from valves.workshop import CHECK_FIELDS, LIFT_FIELDS, WORKSHOP_FIELDS

_EVERYDAY = (
    "as_found_pressure", "pressure_unit", "as_left_pressure", "date", "kind", "method", "result", "overhauled",
    "did_not_open", "plugged", "leaked", "concern", "serial", "tested_by", "work_order", "removed_on", "returned_on",
    "notes",
)  # fmt: skip
_VACUUM = ("as_found_vacuum", "as_left_vacuum")
_ON_THE_PLANT = (*LIFT_FIELDS, *CHECK_FIELDS)
FIELDS = (*_EVERYDAY, "after_overhaul", *_VACUUM, *WORKSHOP_FIELDS, *_ON_THE_PLANT)
_BLANKS = {
    "pressure_unit": "The valve's unit",
    "result": "Judge by the pressure",
    "overhauled": "Yes, if on the bench",
    "failure_cause": "Not known",
    "reseated": "Not known",
}
_SAME_DAY = [("unknown", "Whichever was logged first"), ("true", "The overhaul"), ("false", "This test")]


def evidence_field(**options: Any) -> forms.FileField:
    return file_field("Certificate or photograph", EVIDENCE_TYPES, **options)


class EventForm(OwnFieldsForm):
    def __init__(self, *arguments: Any, for_a_vent: bool = False, **options: Any) -> None:
        """For a vent, the vacuum stands beside the pressure. Otherwise it is folded away with the workshop record."""
        super().__init__(*arguments, **options)
        self.for_a_vent = for_a_vent
        fields: dict[str, Any] = dict(fields_for_model(Event, FIELDS))
        for name, blank in _BLANKS.items():
            name_blanks({name: fields[name]}, blank)
        fields["method"].choices = [choice for choice in fields["method"].choices if choice[0]]
        fields["pressure_unit"].label = "Unit"
        fields["as_found_pressure"].help_text = "The first pop."
        fields["concern"].help_text = "Wear or fouling that could lead to failure."
        fields["seat_leak_limit"].label = "Its own leak limit"
        fields["reseated"].label = "Reseated after the lift"
        fields["after_overhaul"].label = "If an overhaul is logged for the same day, which came first?"
        fields["after_overhaul"].help_text = "A valve that fails after its overhaul still needs repair."
        fields["after_overhaul"].widget.choices = _SAME_DAY
        for name in ("as_found_pressure", "as_left_pressure", "reseat_pressure", *_VACUUM):
            fields[name].widget.attrs["inputmode"] = "decimal"
        self.fields = fields | self.fields

    def values(self) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in FIELDS if name in self.cleaned_data}
        return values | {"own_fields": self.own_values()}

    def workshop_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in (*WORKSHOP_FIELDS, *(() if self.for_a_vent else _VACUUM))]

    def workshop_open(self) -> bool:
        """Nothing is saved unseen, such as a gauge carried over from the last test."""
        return any(control.errors or control.value() not in (None, "") for control in self.workshop_controls())

    def plant_controls(self) -> list[forms.BoundField]:
        """Those for a lift in service, or an external check."""
        return [self[name] for name in _ON_THE_PLANT]


class LogForm(EventForm):
    tag = forms.CharField(max_length=200, widget=forms.TextInput(attrs={"list": "tags", "autocomplete": "off"}))
    file = evidence_field(required=False)


class CorrectionForm(EventForm):
    rejudge = forms.BooleanField(
        label="Judge it by today's target and band",
        required=False,
        help_text="Only if the set pressure or CDTP on record at the time was wrong.",
    )
    reason = forms.CharField(max_length=2000, help_text="Kept in the change log, with the old values.")
    version = forms.IntegerField(widget=forms.HiddenInput)

    def everyday_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in (*(_VACUUM if self.for_a_vent else ()), *_EVERYDAY)]


class EvidenceForm(forms.Form):
    file = evidence_field()
