"""Storing what a valid form says, with its photographs, whole or not at all."""

from dataclasses import replace

from django import forms
from django.core.exceptions import ValidationError

from analyses.rounds.checks import record_check, verdict_of
from analyses.rounds.entries import Envelope, Stored
from analyses.rounds.models import Checklist
from frontend.rounds.forms import CheckForm, FieldTestForm
from valves import changelog
from valves.access import Actor
from valves.judging import judge_of
from valves.models import Event, Valve
from valves.services.attachments import attach
from valves.services.events import log_event


def checklist_named(valve: Valve, typed: str) -> Checklist:
    """The one that the form showed, which may since have been replaced."""
    for checklist in valve.site.checklists.all():
        if str(checklist.pk) == typed:
            return checklist
    raise ValidationError({"checklist": "This site has no such checklist."})


def save_check(actor: Actor, valve: Valve, form: CheckForm, envelope: Envelope | None = None) -> Stored:
    """A check from a device has an `envelope`, whose key has already told it from a resend."""
    draft = form.draft()
    if envelope:
        draft = replace(draft, noted_at=envelope.noted_at, is_new=True)
    with changelog.writing(valve.site_id):
        check = record_check(actor, valve, draft)
        _attach_photographs(actor, check.event, form)
    if check.passed:
        return Stored(check.event, verdict_of(check), [])
    return Stored(check.event, "Something was found wrong.", [verdict_of(check)])


def save_test(actor: Actor, valve: Valve, form: FieldTestForm) -> Stored:
    with changelog.writing(valve.site_id):
        event = log_event(actor, valve, form.values())
        _attach_photographs(actor, event, form)
    verdict = f"{event.get_outcome_display()}."
    if event.awaits_sign_off:
        verdict += " It waits for a second person to sign it off."
    return Stored(event, verdict, [warning for _, warning in judge_of(valve.site).warnings(vars(event))])


def _attach_photographs(actor: Actor, event: Event, form: forms.Form) -> None:
    for photograph in form.cleaned_data["photographs"]:
        try:
            attach(actor, event, photograph)
        except ValidationError as error:
            raise ValidationError({"photographs": error.messages}) from None
