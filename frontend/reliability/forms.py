from typing import Any

from django import forms

from analyses.methods import risk_matrix
from analyses.studies.models import FailureMode, Measure
from valves.models import Site, Valve
from valves.models.valves import tag_key


def valve_tagged(site: Site, tag: str) -> Valve:
    valve = None if "\x00" in tag else site.valves.filter(tag_key=tag_key(tag)).first()
    if valve is None:
        raise forms.ValidationError(f"{site} has no valve tagged “{tag[:200]}”.")
    return valve


def _score_field(labels: dict[int, str]) -> forms.TypedChoiceField:
    scale = [(value, f"{value}: {risk_matrix.scale_label(labels, value)}") for value in risk_matrix.SCALE]
    return forms.TypedChoiceField(choices=[("", "Choose"), *scale], coerce=int)


class VersionedForm(forms.ModelForm[Any]):
    seen = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, instance: FailureMode | Measure) -> None:
        super().__init__(data, instance=instance, initial={"seen": instance.version})
        if instance.pk is None:
            for name in ("retired", "withdrawn"):
                self.fields.pop(name, None)

    def values_and_version(self) -> tuple[dict[str, Any], int | None]:
        values = dict(self.cleaned_data)
        return values, values.pop("seen")


class ModeForm(VersionedForm):
    severity = _score_field(risk_matrix.SEVERITY_LABELS)
    probability = _score_field(risk_matrix.PROBABILITY_LABELS)
    valve = forms.CharField(
        label="For one valve: its tag",
        required=False,
        help_text="Or describe a group below. With all of these blank, it applies to every valve.",
    )

    class Meta:
        model = FailureMode
        fields = [
            "name", "severity", "probability", "finding", "notes", "valve", "unit", "valve_type", "service", "fluid",
            "manufacturer", "retired",
        ]  # fmt: skip

    def __init__(self, data: Any, instance: FailureMode) -> None:
        super().__init__(data, instance)
        self.initial["valve"] = instance.valve.tag if instance.valve else ""
        self.fields["unit"] = forms.ModelChoiceField(instance.site.units.all(), required=False)

    def clean_valve(self) -> Valve | None:
        tag = self.cleaned_data["valve"]
        return valve_tagged(self.instance.site, tag) if tag else None


class MeasureForm(VersionedForm):
    class Meta:
        model = Measure
        fields = ["description", "owner", "due", "done_on", "withdrawn"]
        labels = {"description": "Measure"}


class PublishedForm(forms.Form):
    owner = forms.CharField(max_length=200, label="Owner of their measures")
    due = forms.DateField(label="Their measures are due by")
