"""Adding and changing turnarounds, and pinning valves to them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from analyses.methods.text import count
from analyses.planning import turnarounds
from analyses.planning.models import Turnaround
from frontend.access import FORM, POST, PageRequest, object_page, page
from frontend.forms import posted, refusals_as_messages, refusals_on
from frontend.planning.turnarounds import TURNAROUNDS
from valves.choices import Role
from valves.filters import IdField
from valves.models import Site


class TurnaroundForm(forms.Form):
    name = forms.CharField(max_length=100)
    unit: Any = forms.ModelChoiceField(None, required=False, empty_label="The whole site", to_field_name="name")
    starts_on = forms.DateField(label="First day", help_text="It takes valves that are due on or after this day.")
    ends_on = forms.DateField(label="Last day", required=False, help_text="Blank for a stop of one day.")
    valve_limit = forms.IntegerField(label="Most valves", required=False, min_value=0, help_text="Blank for no limit.")

    def __init__(self, site: Site, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["unit"].queryset = site.units.all()  # type: ignore[attr-defined]


class ChangeForm(TurnaroundForm):
    cancelled = forms.BooleanField(required=False, help_text="Its valves are planned again without it.")
    version = forms.IntegerField(widget=forms.HiddenInput)


@page(Role.ENGINEER, FORM)
def add(request: PageRequest) -> HttpResponse:
    form = TurnaroundForm(request.site, posted(request), initial=request.GET.dict())
    if form.is_valid():
        with refusals_on(form):
            return redirect(turnarounds.add_turnaround(request.actor, request.site, form.cleaned_data))
    return render(
        request, "form_page.html", {"title": "Add a turnaround", "form": form, "back": reverse("turnarounds")}
    )


@object_page(TURNAROUNDS, "site", Role.ENGINEER, FORM)
def edit(request: PageRequest, turnaround: Turnaround) -> HttpResponse:
    initial = {name: getattr(turnaround, name) for name in ChangeForm.base_fields}
    form = ChangeForm(request.site, posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            values = dict(form.cleaned_data)
            version = values.pop("version")
            return redirect(turnarounds.change_turnaround(request.actor, turnaround, values, version))
    context = {"title": f"Edit {turnaround}", "form": form, "back": turnaround.get_absolute_url()}
    return render(request, "form_page.html", context)


@page(Role.ENGINEER, POST)
def pin(request: PageRequest) -> HttpResponse:
    """Pin the ticked valves to the turnaround in `to` or, with `release`, hand them back to the planner."""
    with refusals_as_messages(request):
        ids = [IdField().clean(text) for text in request.POST.getlist("pick")]
        if not ids:
            raise forms.ValidationError("Tick at least one valve.")
        if "release" in request.POST:
            messages.success(
                request, f"Released {count(turnarounds.release_pins(request.actor, request.site, ids), 'pin')}."
            )
        else:
            unchosen = dict.fromkeys(("required", "invalid_choice"), "Choose a turnaround.")
            choice = forms.ModelChoiceField(request.site.turnarounds.all(), error_messages=unchosen)
            turnaround: Any = choice.clean(request.POST.get("to"))
            reason = forms.CharField(required=False).clean(request.POST.get("reason"))
            turnarounds.pin_valves(request.actor, turnaround, ids, reason)
            messages.success(request, f"Pinned {count(len(ids), 'valve')} to {turnaround}.")
    back = request.POST.get("back", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else "turnarounds")
