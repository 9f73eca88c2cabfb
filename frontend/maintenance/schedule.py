"""The dates and intervals in force, as a file for SAP or Maximo to load."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from analyses.maintenance.sheets import LAYOUTS, schedule_of
from analyses.models import Standing
from frontend import lists
from frontend.access import PageRequest, page
from frontend.forms import refusals_on


class ScheduleForm(forms.Form):
    layout = forms.ChoiceField(
        label="Columns",
        choices=[(name, f"{layout.label}: {', '.join(layout.columns)}") for name, layout in LAYOUTS.items()],
        initial="plain",
        widget=forms.RadioSelect,
    )
    only_differing = forms.BooleanField(label="Only the valves that differ from the lists in use", required=False)


@page()
def schedule(request: PageRequest) -> HttpResponse:
    site = request.site
    form = ScheduleForm(request.GET if "export" in request.GET else None)
    if form.is_valid():
        layout = form.cleaned_data["layout"]
        with refusals_on(form):
            written = schedule_of([site], layout, only_differing=form.cleaned_data["only_differing"])
            return lists.exported(request, f"schedule-{layout}", written.sheet)
    stale = Standing.objects.filter(site=site, stale=True).count()
    return render(
        request, "maintenance/schedule.html", {"form": form, "by_id": schedule_of([site], "sap"), "stale": stale}
    )
