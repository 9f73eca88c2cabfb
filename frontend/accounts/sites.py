"""A site's settings."""

import zoneinfo

from django import forms
from django.contrib import messages
from django.forms.models import fields_for_model, model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from frontend.access import FORM, PageRequest, page
from frontend.forms import posted, refusals_on
from valves.choices import PaperSize, Role
from valves.models import Site
from valves.services import sites


def time_zone_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        choices=lambda: [(name, name.replace("_", " ")) for name in sorted(zoneinfo.available_timezones())],
        initial="UTC",
        help_text="Decides when a due date has passed.",
    )


def _form(request: PageRequest, site: Site) -> forms.Form:
    form = forms.Form(posted(request), initial=model_to_dict(site))
    form.fields.update(fields_for_model(Site), time_zone=time_zone_field())
    form.fields["allow_self_approval"].help_text += " It has no effect while the site has a second approver."
    form.fields["paper_size"] = forms.TypedChoiceField(
        choices=PaperSize, required=False, empty_value=site.paper_size, help_text=form.fields["paper_size"].help_text
    )
    return form


@page(Role.ADMINISTRATOR, FORM)
def settings(request: PageRequest) -> HttpResponse:
    form = _form(request, request.site)
    form.fields["version"] = forms.IntegerField(widget=forms.HiddenInput, initial=sites.version_of(request.site))
    if form.is_valid():
        with refusals_on(form):
            sites.change_site(request.actor, request.site, **form.cleaned_data)
            messages.success(request, "The settings are saved.")
            return redirect("site-settings")
    return render(request, "form_page.html", {"title": "Site settings", "form": form})


@page(Role.ADMINISTRATOR, FORM)
def add(request: PageRequest) -> HttpResponse:
    request.actor.require_installation()
    form = _form(request, Site())
    if form.is_valid():
        with refusals_on(form):
            site = sites.create_site(request.actor, **form.cleaned_data)
            return redirect(f"{reverse('dashboard')}?site={site.pk}")
    lead = "Each site has its own register, policy and people."
    return render(
        request, "form_page.html", {"title": "Add a site", "lead": lead, "form": form, "back": reverse("dashboard")}
    )
