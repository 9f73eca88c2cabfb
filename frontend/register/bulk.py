"""Giving many valves the same values."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.forms.models import fields_for_model
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analyses.methods.text import count
from frontend.access import FORM, PageRequest, page
from frontend.forms import posted, refusals_on
from frontend.lists import Filtering
from frontend.register.demand_field import DemandCasesField
from frontend.register.forms import (
    SECTIONS,
    VALVE_FIELDS,
    SectionedForm,
    name_blanks,
    statutory_rule_field,
    valve_fields,
)
from frontend.register.selection import selected_valves
from valves.bulk import BATCH_SIZE
from valves.choices import FieldOwner, Role
from valves.errors import Conflict
from valves.filters import IdField
from valves.models import Equipment, Site, Valve
from valves.models.register_fields import Section
from valves.own_values import fields_in_use
from valves.services import valves as service

#: Bulk edit offers nothing that identifies one valve, no due date and no pressure.
_ONE_AT_A_TIME = (
    "tag",
    "kind",
    "serial",
    "description",
    "next_due",
    "external_id",
    "vacuum_setting",
    "vacuum_setting_unit",
    *SECTIONS[Section.PRESSURE],
)
_FIELDS = [name for name in VALVE_FIELDS if name not in _ONE_AT_A_TIME]
_ITEM_FIELDS = ("damage_class", "demand_cases", "loss")
_UNCHANGED = "Leave as it is"
#: No rule can have this as its key.
_NO_RULE = "(none)"


class BulkForm(SectionedForm):
    blank_choice = _UNCHANGED

    ids = forms.CharField(widget=forms.HiddenInput, required=False)
    expected = forms.IntegerField(widget=forms.HiddenInput)
    demand_cases = DemandCasesField(required=False, help_text="These replace the cases of every item they protect.")

    def __init__(self, site: Site, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields = valve_fields(_FIELDS, _UNCHANGED) | dict(fields_for_model(Equipment, ["damage_class", "loss"]))
        for field in fields.values():
            field.required, field.initial = False, None
        self.fields.update(name_blanks(fields, _UNCHANGED))
        rule = self.fields["statutory_rule"] = statutory_rule_field(site, _UNCHANGED)
        rule.choices = [*rule.choices, (_NO_RULE, "None")]  # type: ignore[misc]

    def given(self, names: Any) -> dict[str, Any]:
        return {name: value for name in names if (value := self.cleaned_data[name]) not in (None, "", [])}


@page(Role.ENGINEER, FORM)
def edit_many(request: PageRequest) -> HttpResponse:
    """The valves that were ticked, or else all that the filter matches.

    Ids travel in the body of each request. A few hundred in an address would be too long for a proxy.
    """
    filtering = selected_valves(request, shown=())
    query = filtering.query.copy()
    query.pop("id", None)
    back = f"{reverse('register')}?{query.urlencode()}"
    try:
        ids = _chosen_ids(request, filtering)
    except forms.ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(back)
    valves = request.site.valves.filter(pk__in=ids) if ids else filtering.rows
    number = valves.count()
    form = BulkForm(
        request.site,
        None if "picked" in request.POST else posted(request),
        initial={"expected": number, "ids": ",".join(map(str, ids))},
        own_fields=fields_in_use(request.site, FieldOwner.VALVE),
    )
    if form.is_valid():
        with refusals_on(form):
            changed = _save(request, form, valves, number)
            messages.success(request, f"Changed {changed:,} of {count(number, 'valve')}.")
            return redirect(back)
    context = {
        "form": form,
        "number": number,
        "filtering": filtering,
        "sample": valves[:6],
        "action": f"{request.path}?{query.urlencode()}",
        "back": back,
    }
    return render(request, "register/bulk.html", context)


def _chosen_ids(request: PageRequest, filtering: Filtering) -> list[int]:
    """Empty if the valves are chosen by the filter alone."""
    if request.POST.get("ids"):
        return _read_ids(request.POST["ids"].split(","))
    for sent in (request.POST, request.GET):
        if "picked" in sent:
            return _read_ids(sent.getlist("pick"))
    if "id" in filtering.query:
        return list(filtering.rows.values_list("pk", flat=True))
    return []


def _read_ids(texts: list[str]) -> list[int]:
    if not texts:
        raise forms.ValidationError("Tick the valves to edit first.")
    if len(texts) > BATCH_SIZE:
        raise forms.ValidationError(f"Tick at most {BATCH_SIZE:,} valves, or choose them by a filter.")
    try:
        return list(map(IdField().clean, texts))
    except forms.ValidationError:
        raise forms.ValidationError("The ticked valves could not be read. Tick them again.") from None


def _save(request: PageRequest, form: BulkForm, valves: QuerySet[Valve], number: int) -> int:
    values, item_values = form.given(_FIELDS), form.given(_ITEM_FIELDS)
    if values.get("statutory_rule") == _NO_RULE:
        values["statutory_rule"] = ""
    if own_values := {key: text for key, text in form.own_values().items() if text}:
        values["own_fields"] = own_values
    if not values and not item_values:
        raise forms.ValidationError("Fill in at least one field.")
    if form.cleaned_data["expected"] != number:
        raise Conflict(f"The filter now matches {count(number, 'valve')}. Open this page again, and check them.")
    return service.edit_many(request.actor, request.site, valves, values, item_values, form.cleaned_data["reason"])
