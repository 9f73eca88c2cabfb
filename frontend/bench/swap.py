"""Swap a spare in, in one step."""

from typing import Any

from django import forms
from django.contrib import messages
from django.forms.models import fields_for_model
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.planning.serials import Whereabouts, serials_of
from frontend import tags
from frontend.access import FORM, PageRequest, object_page
from frontend.forms import posted, refusals_on
from frontend.register.forms import name_blanks
from valves.bulk import Row
from valves.choices import EventKind, Role
from valves.kinds import KINDS
from valves.models import Event, Valve
from valves.services.swaps import OF_THE_TEST, swap_spare

_FITTING = ("serial", "date", "work_order", "as_left_pressure", "as_left_vacuum", "pressure_unit", "notes")
_TEST = (
    "as_found_pressure", "as_found_vacuum", "result", "seat_leak_bubbles_per_minute", "failure_cause", "did_not_open",
    "plugged", "leaked",
)  # fmt: skip
_OF_A_STROKE = ("serial", "date", "work_order", "notes", "result", "failure_cause", "leaked")
_MOST_SPARES_OFFERED = 200


def _applies(name: str, valve: Valve) -> bool:
    if KINDS[valve.kind].proof_test != EventKind.TEST:
        return name in _OF_A_STROKE
    return valve.vacuum_setting is not None or not name.endswith("_vacuum")


class SwapForm(forms.Form):
    overhauled = forms.BooleanField(label="The spare was overhauled after it was last in service", required=False)

    def __init__(self, valve: Valve, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields = dict(fields_for_model(Event, [name for name in (*_FITTING, *_TEST) if _applies(name, valve)]))
        for name, field in name_blanks(fields, "–").items():
            self.fields[OF_THE_TEST + name if name in _TEST else name] = field
        serial = self.fields["serial"]
        serial.label, serial.required = "Serial of the spare", True
        serial.widget.attrs |= {"list": "spares", "autocomplete": "off", "autofocus": True}
        if "pressure_unit" in fields:
            name_blanks({"unit": fields["pressure_unit"]}, "The valve's unit")["unit"].label = "Unit"
            fields["as_left_pressure"].label = "The spare's as-left pressure"

    def fitting_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in _FITTING if name in self.fields and name != "notes"]

    def test_controls(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(OF_THE_TEST)]

    def fitting(self) -> Row:
        values = {name: value for name, value in self.cleaned_data.items() if name in _FITTING}
        return values | {"overhauled": self.cleaned_data["overhauled"]}

    def test(self) -> Row | None:
        """None if nothing of it is filled in."""
        names = [control.name for control in self.test_controls()]
        if set(names).isdisjoint(self.changed_data):
            return None
        values = {name.removeprefix(OF_THE_TEST): self.cleaned_data[name] for name in names}
        return values | {"pressure_unit": self.cleaned_data.get("pressure_unit")}


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, FORM)
def swap(request: PageRequest, valve: Valve) -> HttpResponse:
    form = SwapForm(valve, posted(request), initial={"date": request.site.today()})
    if form.is_valid():
        with refusals_on(form):
            done = swap_spare(request.actor, valve, form.fitting() | {"tested_by": request.actor.name}, form.test())
            told = f"Serial {done.fitting.serial} is fitted at {valve}, from {tags.day(done.fitting.date)}."
            if done.test:
                told += f" The valve that came off: {done.test.get_outcome_display().lower()}."
            if done.fitting.awaits_sign_off:
                told += " The interval starts again once a second person signs the swap off."
            messages.success(request, told)
            for warning in done.warnings:
                messages.warning(request, warning)
            return redirect(valve)
    spares = [serial for serial in serials_of(request.site) if serial.whereabouts == Whereabouts.SPARE]
    # Those that have served here come first, then those with nothing against them.
    spares.sort(key=lambda spare: (all(place.valve_id != valve.pk for place in spare.served_at), bool(spare.note)))
    context = {
        "title": f"Swap a spare in at {valve}",
        "valve": valve,
        "form": form,
        "spares": spares[:_MOST_SPARES_OFFERED],
        "button": "Swap",
        "back": valve.get_absolute_url(),
    }
    return render(request, "bench/swap.html", context)
