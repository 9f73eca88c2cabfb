"""A page that asks only for a reason."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from frontend.access import PageRequest
from frontend.forms import ReasonForm, posted, refusals_on


def with_reason(request: PageRequest, title: str, lead: str, back: str, act: Callable[[str], str]) -> HttpResponse:
    """`act` is given the reason, and returns what to tell the user."""
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            messages.success(request, act(form.cleaned_data["reason"]))
            return redirect(back)
    return render(
        request, "form_page.html", {"title": title, "lead": lead, "form": form, "back": back, "button": "Confirm"}
    )
