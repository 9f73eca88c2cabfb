"""Turning visual checks on, and editing their interval and checklist."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.forms.models import fields_for_model
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.rounds.check_settings import DEFAULT_ITEMS, LONGEST_WORDING, MOST_ITEMS, change_settings, settings_of
from analyses.rounds.models import CheckSettings, Item
from frontend.access import FORM, PageRequest, page
from frontend.forms import posted, refusals_on
from valves.choices import Role

_BLANK_ROWS = 3


class SettingsForm(forms.Form):
    reason = forms.CharField(
        max_length=2000,
        required=False,
        help_text="Needed to turn checks off or to lengthen the interval, which only an approver may do.",
    )
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, items: Sequence[Item], *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields |= fields_for_model(CheckSettings, ["enabled", "interval_months"])
        self.fields["interval_months"].help_text = "Counted from the last check, test or installation."
        self.numbers = range(1, min(len(items) + _BLANK_ROWS, MOST_ITEMS) + 1)
        for number in self.numbers:
            self.fields[f"wording_{number}"] = forms.CharField(
                label=f"Item {number}", max_length=LONGEST_WORDING, required=False
            )
            self.fields[f"vital_{number}"] = forms.BooleanField(label="If not, it is not protecting", required=False)
        for number, item in enumerate(items, start=1):
            self.initial.update({f"wording_{number}": item["wording"], f"vital_{number}": item["vital"]})

    def item_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"wording_{number}"], self[f"vital_{number}"]) for number in self.numbers]

    def typed_items(self) -> list[Item]:
        typed, items = self.cleaned_data, []
        for wording, vital in self.item_rows():
            if typed[wording.name]:
                items.append(Item(wording=typed[wording.name], vital=typed[vital.name]))
        return items


@page(Role.ENGINEER, FORM)
def edit(request: PageRequest) -> HttpResponse:
    stored = settings_of(request.site)
    shown = stored or CheckSettings(enabled=True, version=0)
    initial = {"enabled": shown.enabled, "interval_months": shown.interval_months, "version": shown.version}
    form = SettingsForm(stored.checklist.items if stored else DEFAULT_ITEMS, posted(request), initial=initial)
    if form.is_valid():
        typed = {name: form.cleaned_data[name] for name in ("enabled", "interval_months", "reason", "version")}
        with refusals_on(form):
            saved = change_settings(request.actor, request.site, items=form.typed_items(), **typed)
            messages.success(request, f"Saved. Visual checks are {'on' if saved.enabled else 'off'}.")
            return redirect("checks-due")
    return render(request, "rounds/settings.html", {"form": form})
