"""Log a lift in service."""

from typing import Any

from django import forms
from django.contrib import messages
from django.forms.models import fields_for_model
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.methods.text import count
from frontend import tags
from frontend.access import FORM, PageRequest, object_page
from frontend.forms import posted, refusals_on
from frontend.register.forms import name_blanks
from valves.choices import DemandCase, Role
from valves.models import Event, Valve
from valves.services.lifts import add_lifts

_FIELDS = ("date", "lift_cause", "reseated", "notes")
_CAUSES = ("Process upset", "Operating too near its set pressure", "Lifted below its set pressure", *DemandCase.labels)


class LiftForm(forms.Form):
    lift_count = forms.IntegerField(label="How many times", initial=1, min_value=1, max_value=1000)
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields.update(name_blanks(dict(fields_for_model(Event, _FIELDS)), "Not known"))
        self.fields["lift_cause"].widget.attrs |= {"list": "causes", "autofocus": True}
        self.fields["reseated"].label = "Did it reseat?"
        self.fields["reseated"].help_text = "One that did not is an open defect."
        self.order_fields(["date", "lift_cause", "reseated", "lift_count", "notes"])


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, FORM)
def log_lift(request: PageRequest, valve: Valve) -> HttpResponse:
    form = LiftForm(posted(request), initial={"date": request.site.today(), "revision": valve.revision})
    if form.is_valid():
        with refusals_on(form):
            values = {name: form.cleaned_data[name] for name in (*_FIELDS, "lift_count")}
            lift = add_lifts(request.actor, valve, values, form.cleaned_data["revision"])
            total = count(lift.lift_count or 1, "lift")
            messages.success(request, f"Saved: {valve} has {total} on record for {tags.day(lift.date)}.")
            return redirect(valve)
    context = {
        "title": f"Log a lift of {valve}",
        "lead": "A lift in service moves no clock and earns no credit.",
        "form": form,
        "causes": _CAUSES,
        "back": valve.get_absolute_url(),
    }
    return render(request, "events/lift.html", context)
