"""A user's calendar feed and weekly digest."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from analyses.planning import reminders as service
from analyses.planning.feed import calendar_of
from frontend.access import FORM, PageRequest, page
from frontend.forms import posted


class DigestForm(forms.Form):
    address = forms.EmailField(label="E-mail address", max_length=254)


def base_url(request: HttpRequest) -> str:
    """Where this installation is reached, for addresses that leave the browser."""
    return settings.VALVEBOOK_BASE_URL or request.build_absolute_uri("/").rstrip("/")


@page(methods=FORM)
def reminders(request: PageRequest) -> HttpResponse:
    actor, site, action = request.actor, request.site, request.POST.get("action")
    held = service.reminders_of(actor, site)
    form = DigestForm(posted(request), initial={"address": held.digest_address or held.user.email})
    if action == "issue":
        context = {
            "title": "Your calendar address",
            "lead": "Subscribe to it in your calendar. Anyone who has it can read the feed, and it is shown only once.",
            "secret": base_url(request) + reverse("calendar-feed", args=[service.issue_feed(actor, site)]),
            "back": reverse("reminders"),
        }
        return render(request, "accounts/secret.html", context)
    if action == "revoke":
        service.revoke_feed(actor, site)
        messages.success(request, "The calendar address no longer works.")
    elif action == "stop":
        service.set_digest_address(actor, site, "")
        messages.success(request, "The digest is stopped.")
    elif form.is_valid():
        service.set_digest_address(actor, site, form.cleaned_data["address"])
        messages.success(request, "The address is saved.")
    else:
        mail = settings.VALVEBOOK_MAIL_CONFIGURED
        return render(request, "planning/reminders.html", {"held": held, "form": form, "mail": mail})
    return redirect("reminders")


@never_cache
@require_safe
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """A calendar cannot sign in, so the secret in the address stands for its user."""
    site = service.site_of_feed(secret)
    if site is None:
        raise Http404
    return HttpResponse(calendar_of(site, base_url(request)), "text/calendar; charset=utf-8")
