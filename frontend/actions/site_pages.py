"""How a site's actions start, and loading the list that it kept before."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analyses.actions.defaults import settings_of
from analyses.actions.loading import load_actions
from analyses.actions.services import save_settings
from frontend.access import FORM, PageRequest, page
from frontend.actions.forms import ListForm, SettingsForm
from frontend.forms import posted, refusals_on
from valves.choices import Role
from valves.importing.sheets import source_of


@page(Role.ENGINEER, FORM)
def settings(request: PageRequest) -> HttpResponse:
    form = SettingsForm(posted(request), instance=settings_of(request.site))
    if form.is_valid():
        with refusals_on(form):
            save_settings(request.actor, request.site, form.cleaned_data)
            messages.success(request, "Saved. Actions that are already open keep their owners and dates.")
            return redirect("actions")
    context = {"form": form, "title": "Action settings", "lead": "Who owns a new action, and when it is due."}
    return render(request, "form_page.html", context | {"back": reverse("actions")})


@page(Role.ENGINEER, FORM)
def load(request: PageRequest) -> HttpResponse:
    form = ListForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_on(form):
            options = dict(form.cleaned_data)
            file = options.pop("file")
            loaded = load_actions(request.actor, request.site, source_of(file.name, file), **options)
            counts = f"{loaded.added:,} new, {loaded.changed:,} changed and {loaded.unchanged:,} unchanged."
            messages.success(request, f"Checked, not loaded: {counts}" if options["dry_run"] else f"Loaded: {counts}")
            for notice in loaded.notices:
                messages.info(request, notice)
            return redirect("actions-import" if options["dry_run"] else "actions")
    lead = "The file loads whole or not at all. Loading it again updates the same actions."
    context = {"form": form, "title": "Import a list of actions", "lead": lead, "button": "Import"}
    return render(request, "form_page.html", context | {"back": reverse("actions")})
