"""One event: its evidence, and correcting or voiding it."""

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render

from analyses.methods.text import count
from frontend.access import FORM, POST, PageRequest, object_page
from frontend.attached_files import withdrawal
from frontend.events.forms import CorrectionForm, EvidenceForm
from frontend.forms import posted, refusals_as_messages, refusals_on
from frontend.reasons import with_reason
from frontend.records.changes import ChangeTable
from valves import workshop
from valves.choices import FieldOwner, Role
from valves.downloads import download
from valves.findings import result_not_recorded
from valves.judging import judge_of
from valves.models import Attachment, ChangeRecord, Event, Valve
from valves.own_values import fields_in_use, filled_in
from valves.serials import is_serial
from valves.services import attachments, events
from valves.services.sign_off import signable_by

EVENTS, ATTACHMENTS = Event.objects.all(), Attachment.objects.all()


@object_page(EVENTS, "valve__site")
def show(request: PageRequest, event: Event) -> HttpResponse:
    changes = ChangeRecord.objects.filter(object_type=Event._meta.label_lower, object_id=event.pk)
    context = {
        "event": event,
        "result_not_recorded": result_not_recorded(event),
        "has_serial": is_serial(event.serial),
        "own_facts": filled_in(fields_in_use(request.site, FieldOwner.EVENT), event.own_fields, request.site),
        "warnings": [message for _, message in judge_of(request.site).warnings(vars(event))],
        "only_vacuum": workshop.has_only_a_vacuum_side(event),
        "over_its_leak_limit": workshop.is_over_its_leak_limit(event),
        "vacuum_facts": workshop.vacuum_facts(event),
        "service_facts": workshop.service_facts(event),
        "workshop_facts": workshop.workshop_facts(event, request.site),
        "may_sign": event.awaits_sign_off and signable_by(request.actor, request.site).filter(pk=event.pk).exists(),
        "form": EvidenceForm(),
        "table": ChangeTable(changes, exclude=["valve", "object_type"], orderable=False),
    }
    return render(request, "events/event.html", context)


@object_page(EVENTS, "valve__site", Role.ENGINEER, FORM)
def correct(request: PageRequest, event: Event) -> HttpResponse:
    initial = model_to_dict(event) | {"own_fields": event.own_fields, "version": event.version}
    own_fields, is_a_vent = fields_in_use(request.site, FieldOwner.EVENT), event.valve.vacuum_setting is not None
    form = CorrectionForm(posted(request), initial=initial, own_fields=own_fields, for_a_vent=is_a_vent)
    if form.is_valid():
        with refusals_on(form):
            given = form.cleaned_data
            events.correct_event(
                request.actor, event, form.values(), given["reason"], rejudge=given["rejudge"], version=given["version"]
            )
            messages.success(request, "The correction is saved, and the valve is being reassessed.")
            return redirect(event)
    context = {"title": f"Correct an event of {event.valve}", "form": form, "back": event.get_absolute_url()}
    context["event"] = event
    return render(request, "events/correct.html", context)


@object_page(EVENTS, "valve__site", Role.ENGINEER, FORM)
def void(request: PageRequest, event: Event) -> HttpResponse:
    def act(reason: str) -> str:
        events.void_events(request.actor, request.site, [event.pk], reason)
        return "The event is voided, and the valve is being reassessed."

    lead = "It stays on record, but no longer counts. This cannot be undone, though it can be logged again."
    return with_reason(request, f"Void an event of {event.valve}", lead, event.get_absolute_url(), act)


@object_page(Valve.objects.all(), "site", Role.ENGINEER, FORM)
def rejudge(request: PageRequest, valve: Valve) -> HttpResponse:
    def act(reason: str) -> str:
        changed = events.rejudge_tests(request.actor, valve, reason)
        return f"The tests are judged again: {count(changed, 'outcome')} changed."

    lead = "Each test takes today's target and band. Do this if the record was wrong, not if the valve was reset."
    return with_reason(request, f"Judge all tests of {valve} again", lead, valve.get_absolute_url(), act)


@object_page(EVENTS, "valve__site", Role.TECHNICIAN, POST)
def attach(request: PageRequest, event: Event) -> HttpResponse:
    form = EvidenceForm(request.POST, request.FILES)
    if not form.is_valid():
        messages.error(request, "Choose a file that is not empty.")
    else:
        with refusals_as_messages(request):
            messages.success(
                request, f"{attachments.attach(request.actor, event, form.cleaned_data['file'])} is attached."
            )
    return redirect(event)


@object_page(ATTACHMENTS, "event__valve__site")
def attachment(request: PageRequest, found: Attachment) -> FileResponse:
    return download(found.sha256, found.name, found.content_type)


@object_page(ATTACHMENTS, "event__valve__site", Role.ENGINEER, FORM)
def withdraw(request: PageRequest, found: Attachment) -> HttpResponse:
    return withdrawal(request, found, found.event.get_absolute_url())
