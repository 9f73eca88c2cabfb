"""What a device asks when it has a network: who is signed in, and then to store each waiting entry."""

import hashlib
from typing import Any, TypeVar

import pydantic
from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from analyses.rounds.entries import Envelope, Seen, Stored, receive
from frontend.access import POST, PageRequest, object_page
from frontend.rounds.forms import CHECK, LAYOUTS, CheckForm, FieldTestForm
from frontend.rounds.saving import checklist_named, save_check, save_test
from valves.changelog import to_json
from valves.choices import DANGEROUS_OUTCOMES, FieldOwner, Role
from valves.errors import messages_by_field
from valves.models import Valve
from valves.own_values import fields_by_key

F = TypeVar("F", bound=forms.Form)
_SEEN = pydantic.TypeAdapter(Seen)


def owner_id(user: Any) -> str:
    """What a device files a user's work under. It outlasts a new name, and differs in another installation."""
    return f"{user.pk}-{int(user.date_joined.timestamp())}"


@require_safe
@never_cache
def session(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return JsonResponse({"user": None})
    user = {
        "id": owner_id(request.user),
        "name": request.user.get_username(),
        # It tells one signing-in from the next, and is of no use for anything else.
        "session": salted_hmac("field-session", request.session.session_key or "", algorithm="sha256").hexdigest(),
    }
    return JsonResponse({"user": user, "csrfToken": get_token(request)})


class EnvelopeForm(forms.Form):
    entry_key = forms.UUIDField()
    entry_owner = forms.CharField()
    entry_form = forms.ChoiceField(choices=[(name, name) for name in (CHECK, *LAYOUTS)])
    entry_noted_at = forms.DateTimeField()
    entry_seen = forms.CharField(max_length=10_000)

    def clean_entry_seen(self) -> Seen:
        try:
            return _SEEN.validate_json(self.cleaned_data["entry_seen"])
        except pydantic.ValidationError:
            raise ValidationError("This does not describe a valve.") from None


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, POST)
def receive_entry(request: PageRequest, valve: Valve) -> HttpResponse:
    try:
        sent = _valid(EnvelopeForm(request.POST)).cleaned_data
        if sent["entry_owner"] != owner_id(request.user):
            raise PermissionDenied("This entry is someone else's. Only they can send it.")
        envelope = Envelope(str(sent["entry_key"]), _digest(request), sent["entry_noted_at"], sent["entry_seen"])
        # The form is checked only if the entry is new: what was once stored is never refused when it is sent again.
        receipt = receive(
            request.actor, valve, envelope, lambda now: _store(request, now, sent["entry_form"], envelope)
        )
    except PermissionDenied as error:
        return JsonResponse({"errors": messages_by_field(ValidationError(str(error)))}, status=403)
    except ValidationError as error:
        return JsonResponse({"errors": messages_by_field(error)}, status=400)
    answer = {
        "key": receipt.key,
        "verdict": receipt.verdict,
        "dangerous": receipt.event.outcome in DANGEROUS_OUTCOMES,
        "warnings": receipt.warnings,
        "url": receipt.event.get_absolute_url(),
    }
    return JsonResponse(answer)


def _store(request: PageRequest, valve: Valve, form_name: str, envelope: Envelope) -> Stored:
    if form_name == CHECK:
        checklist = checklist_named(valve, request.POST.get("checklist", ""))
        check = _valid(CheckForm(checklist, request.POST, request.FILES))
        return save_check(request.actor, valve, check, envelope)
    # A field may have been retired since the device drew its form. What was typed in it is still kept.
    own_fields = list(fields_by_key(valve.site, FieldOwner.EVENT).values())
    test = _valid(FieldTestForm(LAYOUTS[form_name], request.POST, request.FILES, own_fields=own_fields))
    return save_test(request.actor, valve, test)


def _valid(form: F) -> F:
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form


def _digest(request: PageRequest) -> str:
    digest = hashlib.sha256(to_json(dict(request.POST.lists())).encode())
    for photograph in request.FILES.getlist("photographs"):
        for chunk in photograph.chunks():
            digest.update(chunk)
    return digest.hexdigest()
