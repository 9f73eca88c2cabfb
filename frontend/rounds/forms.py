"""The forms of a check and of a test in the field. A device is given the same ones that a page shows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.models import fields_for_model

from analyses.rounds.checks import CheckDraft
from analyses.rounds.models import Answer, Checklist
from frontend.events.forms import EventForm
from valves.bulk import Row
from valves.choices import EventKind, Method, ValveKind
from valves.kinds import KINDS
from valves.models import Event, Valve
from valves.own_values import PREFIX

#: What a device calls the form of a check. The form of a test goes by its name in `LAYOUTS`.
CHECK = "check"


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class PhotographsField(forms.FileField):
    def __init__(self) -> None:
        super().__init__(required=False, widget=_ManyFilesInput({"accept": "image/jpeg,image/png"}))

    def clean(self, data: Any, initial: Any = None) -> list["UploadedFile[Any]"]:
        return [forms.FileField.clean(self, file) for file in data or ()]


class CheckForm(forms.Form):
    checklist = forms.IntegerField(widget=forms.HiddenInput)
    restored = forms.BooleanField(
        label="It was isolated, gagged or blocked, and has now been put right", required=False
    )
    date = forms.DateField()
    checked_by = forms.CharField(max_length=200, required=False)
    notes = forms.CharField(max_length=2000, required=False, widget=forms.Textarea)
    photographs = PhotographsField()

    def __init__(self, checklist: Checklist, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.shown_checklist = checklist
        self.initial["checklist"] = checklist.pk
        for number, item in enumerate(checklist.items, start=1):
            widget = forms.RadioSelect({"data-vital": item["vital"]})
            self.fields[f"answer_{number}"] = forms.ChoiceField(
                label=item["wording"], choices=Answer.choices, widget=widget
            )

    def answer_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith("answer_")]

    def draft(self) -> CheckDraft:
        typed = self.cleaned_data
        return CheckDraft(
            date=typed["date"],
            checklist=self.shown_checklist,
            answers=[typed[control.name] for control in self.answer_controls()],
            restored=typed["restored"],
            checked_by=typed["checked_by"],
            notes=typed["notes"],
        )


class Layout(NamedTuple):
    """The fields that one sort of valve's test has in the field. Those in `further` start folded away."""

    valve_kind: ValveKind
    first: Sequence[str]
    further: Sequence[str]


_AFTER_THE_POP = ("method", "result", "did_not_open", "plugged", "leaked", "concern", "date", "notes")
_PARTICULARS = ("overhauled", "failure_cause", "serial", "tested_by", "work_order")
_WORKSHOP = ("reseat_pressure", "seat_leak_bubbles_per_minute", "test_medium", "gauge", "gauge_calibration_due")
_VENT = ("as_found_pressure", "as_found_vacuum", "pressure_unit", "as_left_pressure", "as_left_vacuum")
LAYOUTS = {
    "relief": Layout(
        ValveKind.RELIEF,
        ("as_found_pressure", "pressure_unit", "as_left_pressure", *_AFTER_THE_POP),
        (*_PARTICULARS, *_WORKSHOP),
    ),
    "vent": Layout(ValveKind.RELIEF, (*_VENT, *_AFTER_THE_POP), (*_PARTICULARS, *_WORKSHOP)),
    "shutdown": Layout(ValveKind.SHUTDOWN, ("kind", "result", "leaked", "concern", "date", "notes"), _PARTICULARS),
}
#: A device keeps a test only once one of these says something, since the server would refuse it.
_FINDINGS = ("as_found_pressure", "as_found_vacuum", "result", "did_not_open", "plugged", "leaked", "notes")


def layout_of(valve: Valve) -> str:
    if valve.kind == ValveKind.SHUTDOWN:
        return "shutdown"
    return "relief" if valve.vacuum_setting is None else "vent"


class FieldTestForm(EventForm):
    def __init__(self, layout: Layout, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.layout = layout
        self.event_fields = ("kind", *layout.first, *layout.further)
        offered = fields_for_model(Event, self.event_fields) | self.fields
        self.fields = {name: offered[name] for name in offered if name in self.event_fields or name.startswith(PREFIX)}
        self.fields["photographs"] = PhotographsField()
        device = KINDS[layout.valve_kind]
        self.fields["kind"] = forms.ChoiceField(
            label="Test", choices=[(kind.value, kind.label) for kind in device.tests]
        )
        self.initial.update({"kind": device.commonest_test.value, "method": Method.IN_SITU.value})
        if device.commonest_test != EventKind.TEST:
            result: Any = self.fields["result"]
            result.required, result.label = True, "Result"
            result.choices = [("", "Choose"), *(choice for choice in result.choices if choice[0])]
        for name in self.fields.keys() & _FINDINGS:
            self.fields[name].widget.attrs["data-finding"] = True

    def values(self) -> Row:
        return {name: self.cleaned_data[name] for name in self.event_fields} | {"own_fields": self.own_values()}

    def first_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in self.layout.first]

    def further_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in self.layout.further]
