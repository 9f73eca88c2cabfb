"""The pages that need no sign-in."""

from typing import Any

from django import forms
from django.contrib.auth import login
from django.contrib.auth.forms import BaseUserCreationForm
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.forms.models import fields_for_model
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy

from frontend.accounts.sites import time_zone_field
from frontend.forms import posted, refusals_on
from valves import changelog
from valves.access import Actor
from valves.models import Site
from valves.services import people, sites

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"
PASSWORD_HINT = "At least 12 characters, and not a common one."


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(needs_setup=people.needs_setup(), **context)


class FirstStartForm(BaseUserCreationForm):  # type: ignore[type-arg]
    site_name = forms.CharField(max_length=100, help_text="Your plant. You can add more sites later.")
    time_zone = time_zone_field()
    pressure_unit = fields_for_model(Site, ["pressure_unit"])["pressure_unit"]
    allow_self_approval = forms.BooleanField(
        label="I work alone, and will approve my own proposals and changes",
        required=False,
        help_text="Reports say so. It ends when the site has a second approver.",
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["username"].help_text = self.fields["password2"].help_text = ""
        self.fields["password1"].help_text = PASSWORD_HINT


def first_start(request: HttpRequest, token: str) -> HttpResponse:
    if not people.setup_token_is_valid(token):
        raise Http404
    site = Site.objects.order_by("pk").first()
    initial = {}
    if site:  # `valvebook load` may have made one before anybody signed in
        initial = {"site_name": site.name, "time_zone": site.time_zone, "pressure_unit": site.pressure_unit}
    form = FirstStartForm(posted(request), initial=initial)
    if form.is_valid():
        values = form.cleaned_data
        settings = {
            "name": values["site_name"],
            "time_zone": values["time_zone"],
            "pressure_unit": values["pressure_unit"],
            "allow_self_approval": values["allow_self_approval"],
        }
        with refusals_on(form):
            with changelog.writing():
                user = people.create_first_administrator(values["username"], values["password1"])
                if site:
                    sites.change_site(Actor.of(user), site, **settings)
                else:
                    sites.create_site(Actor.of(user), **settings)
            login(request, user, PASSWORD_BACKEND)
            return redirect("dashboard")
    return render(request, "accounts/plain_form.html", {"form": form, "title": "Create the administrator"})


class ChoosePassword(PasswordResetConfirmView):
    template_name = "accounts/plain_form.html"
    title = "Choose your password"
    token_generator = people.PasswordLinkTokens()
    success_url = reverse_lazy("dashboard")
    post_reset_login = True
    post_reset_login_backend = PASSWORD_BACKEND

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["new_password1"].help_text, form.fields["new_password2"].help_text = PASSWORD_HINT, ""
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        with changelog.writing(changelog.INSTALLATION):
            people.log_user_change(Actor.of(form.user), form.user, "password set")
            return super().form_valid(form)
