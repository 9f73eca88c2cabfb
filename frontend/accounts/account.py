"""A user's own e-mail address, password and API tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from frontend.access import FORM, POST, PageRequest, page
from frontend.accounts.entry import PASSWORD_HINT
from frontend.forms import posted, refusals_on
from valves.models import ApiToken
from valves.services import people, tokens


class EmailForm(forms.Form):
    email = forms.EmailField(
        label="E-mail", required=False, help_text="Where the weekly digest goes, if you ask for it."
    )


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it.")
    days = forms.IntegerField(label="Lasts for (days)", initial=90, min_value=1, max_value=tokens.LONGEST_DAYS)
    read_only = forms.BooleanField(label="Read-only", required=False, initial=True)


@page(methods=FORM)
def account(request: PageRequest) -> HttpResponse:
    user: Any = request.user
    form = EmailForm(posted(request), initial={"email": user.email})
    if form.is_valid():
        people.set_email(request.actor, user, form.cleaned_data["email"])
        messages.success(request, "Your e-mail address is saved.")
        return redirect("account")
    roles = [(site, request.actor.role_at(site)) for site in request.actor.sites()]
    context = {"form": form, "roles": roles, "tokens": user.api_tokens.all(), "now": timezone.now()}
    return render(request, "accounts/account.html", context)


@page(methods=FORM)
def change_password(request: PageRequest) -> HttpResponse:
    user: Any = request.user
    form = PasswordChangeForm(user, posted(request))
    form.fields["new_password1"].help_text, form.fields["new_password2"].help_text = PASSWORD_HINT, ""
    if form.is_valid():
        people.set_password(request.actor, user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        messages.success(request, "Your password is changed.")
        return redirect("account")
    return render(
        request, "form_page.html", {"title": "Change your password", "form": form, "back": reverse("account")}
    )


@page(methods=FORM)
def add_token(request: PageRequest) -> HttpResponse:
    form = TokenForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            _, secret = tokens.issue_token(request.actor, **form.cleaned_data)
            lead = "Copy it now: it is not shown again. Send it in the header Authorization: Bearer TOKEN."
            context = {"title": "Your new token", "lead": lead, "secret": secret, "back": reverse("account")}
            return render(request, "accounts/secret.html", context)
    lead = "A token acts as you, with your roles."
    context = {"title": "New API token", "lead": lead, "button": "Create", "back": reverse("account")}
    return render(request, "form_page.html", {"form": form, **context})


@page(methods=POST)
def revoke(request: PageRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(ApiToken, pk=token_id, user=request.user)
    tokens.revoke_token(request.actor, token)
    messages.success(request, f"The token {token.name} no longer works.")
    return redirect("account")
