"""Adding and editing one valve."""

from typing import Any

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.access import FORM, PageRequest, object_page, page
from frontend.forms import posted, refusals_on
from frontend.register.forms import VALVE_FIELDS, ItemFormSet, ValveForm
from valves.choices import FieldOwner, Role
from valves.errors import Invalid
from valves.external_ids import shared_external_ids
from valves.models import Valve
from valves.own_values import fields_in_use
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valve


@page(Role.ENGINEER, FORM)
def add(request: PageRequest) -> HttpResponse:
    return _valve_form(request, None, {"pressure_unit": request.site.pressure_unit}, [])


@object_page(Valve.objects.all(), "site", Role.ENGINEER, FORM)
def edit(request: PageRequest, valve: Valve) -> HttpResponse:
    unit = valve.unit.name if valve.unit else ""
    initial = model_to_dict(valve) | {"unit": unit, "own_fields": valve.own_fields, "version": valve.version}
    return _valve_form(request, valve, initial, [model_to_dict(item) for item in valve.equipment.filter(removed=False)])


def _valve_form(request: PageRequest, valve: Valve | None, initial: dict[str, Any], stored: list[Any]) -> HttpResponse:
    form = ValveForm(
        request.site, posted(request), initial=initial, own_fields=fields_in_use(request.site, FieldOwner.VALVE)
    )
    items = ItemFormSet(posted(request), initial=stored, prefix="items")
    if form.is_valid() and items.is_valid():
        kept = [item for item in items if item.cleaned_data and not item.cleaned_data.pop("DELETE", False)]
        values = {name: form.cleaned_data[name] for name in VALVE_FIELDS} | {"own_fields": form.own_values()}
        draft = ValveDraft(
            values, valve.pk if valve else None, [item.cleaned_data for item in kept], form.cleaned_data["version"]
        )
        with refusals_on(form):
            try:
                saved = save_valve(request.actor, request.site, draft, form.cleaned_data["reason"])
            except Invalid as error:
                raise _less_item_problems(error, kept) from None
            messages.success(request, f"{saved.tag} is saved.")
            if saved.external_id and "external_id" in form.changed_data:
                for shared in shared_external_ids(request.site, [saved.pk]):
                    messages.warning(request, str(shared))
            return redirect("valve-edit", saved.pk) if "again" in request.POST else redirect(saved)
    return render(request, "register/edit.html", {"valve": valve, "form": form, "items": items})


def _less_item_problems(error: Invalid, items: list[Any]) -> Invalid:
    """Show each protected item's problems on its own form, and return the rest."""
    rest = []
    for problem in error.problems:
        match problem.field.split("."):
            case ["equipment", place, name]:
                items[int(place)].add_error(name, problem.message)
            case _:
                rest.append(problem)
    return Invalid(rest)
