"""Giving many valves the same values."""

from typing import Any

from django import forms
from django.contrib import messages
from django.forms.models import fields_for_model
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from analyses.methods.text import count
from frontend.access import FORM, PageRequest, page
from frontend.forms import posted, refusals_on
from frontend.register.demand_field import DemandCasesField
from frontend.register.forms import SECTIONS, VALVE_FIELDS, SectionedForm, name_blanks, valve_fields
from frontend.register.selection import selected_valves
from valves.choices import Role
from valves.errors import Conflict
from valves.models import Equipment
from valves.services import valves as service

#: Nothing that identifies one valve, and no pressure.
_FIELDS = [name for name in VALVE_FIELDS if name not in ("tag", "kind", "serial", "description", *SECTIONS["Pressure"])]
_ITEM_FIELDS = ("damage_class", "demand_cases")
_UNCHANGED = "Leave as it is"


class BulkForm(SectionedForm):
    expected = forms.IntegerField(widget=forms.HiddenInput)
    demand_cases = DemandCasesField(required=False, help_text="These replace the cases of every item they protect.")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields = valve_fields(_FIELDS, _UNCHANGED) | dict(fields_for_model(Equipment, ["damage_class"]))
        for field in fields.values():
            field.required, field.initial = False, None
        self.fields.update(name_blanks(fields, _UNCHANGED))

    def given(self, names: Any) -> dict[str, Any]:
        return {name: value for name in names if (value := self.cleaned_data[name]) not in (None, "", [])}


@page(Role.ENGINEER, FORM)
def edit_many(request: PageRequest) -> HttpResponse:
    if "picked" in request.GET:
        if not (picked := request.GET.getlist("pick")):
            messages.error(request, "Tick the valves to edit first.")
            return redirect("register")
        return redirect(f"{request.path}?{urlencode({'id': ','.join(picked)})}")
    filtering = selected_valves(request, shown=())
    number = filtering.rows.count()
    form = BulkForm(posted(request), initial={"expected": number})
    back = f"{reverse('register')}?{filtering.query.urlencode()}"
    if form.is_valid():
        with refusals_on(form):
            values, item_values = form.given(_FIELDS), form.given(_ITEM_FIELDS)
            if not values and not item_values:
                raise forms.ValidationError("Fill in at least one field.")
            if form.cleaned_data["expected"] != number:
                raise Conflict(
                    f"The filter now matches {count(number, 'valve')}. Open this page again, and check them."
                )
            changed = service.edit_many(
                request.actor, request.site, filtering.rows, values, item_values, form.cleaned_data["reason"]
            )
            messages.success(request, f"Changed {changed:,} of {count(number, 'valve')}.")
            return redirect(back)
    context = {"form": form, "number": number, "filtering": filtering, "sample": filtering.rows[:6], "back": back}
    return render(request, "register/bulk.html", context)
