"""Log a test: a few fields, by keyboard alone, with the outcome shown as the pressure is typed."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from analyses.methods.text import count
from frontend import tags
from frontend.access import FORM, POST, PageRequest, object_page, page
from frontend.events.forms import LogForm
from frontend.forms import posted, refusals_on
from valves import changelog
from valves.choices import EventKind, FieldOwner, Method, Role
from valves.judging import judge_of
from valves.kinds import KINDS
from valves.models import Event, Site, Valve
from valves.models.valves import tag_key
from valves.own_values import fields_in_use
from valves.services import attachments
from valves.services.event_checks import EventDraft, check_events
from valves.services.events import log_event

#: What "save and next" carries over to the next valve.
_CARRIED = ("date", "kind", "method", "tested_by", "work_order")
#: It carries these too, where they were filled in.
_OF_THE_BENCH = ("test_medium", "gauge", "gauge_calibration_due", "repair_firm")


@page(Role.TECHNICIAN, FORM)
def log_any(request: PageRequest) -> HttpResponse:
    carried = {name: request.GET[name] for name in (*_CARRIED, *_OF_THE_BENCH) if request.GET.get(name)}
    return _log(
        request, carried, focus="tag", for_a_vent=request.site.valves.filter(vacuum_setting__isnull=False).exists()
    )


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, FORM)
def log_for_valve(request: PageRequest, valve: Valve) -> HttpResponse:
    test = KINDS[valve.kind].commonest_test
    focus = "as_found_pressure" if test == EventKind.TEST else "result"
    return _log(request, {"tag": valve.tag, "kind": test}, focus=focus, for_a_vent=valve.vacuum_setting is not None)


def _valve_tagged(site: Site, tag: str) -> Valve | None:
    return site.valves.filter(tag_key=tag_key(tag)).first()


def _log(request: PageRequest, initial: dict[str, Any], focus: str, for_a_vent: bool) -> HttpResponse:
    site = request.site
    defaults = {"date": site.today(), "method": Method.BENCH, "tested_by": request.actor.name}
    own_fields = fields_in_use(site, FieldOwner.EVENT)
    form = LogForm(
        posted(request), request.FILES or None, initial=defaults | initial, own_fields=own_fields, for_a_vent=for_a_vent
    )
    if form.is_valid():
        with refusals_on(form):
            event = _save(request, form)
            found = f": {event.get_outcome_display().lower()}" if event.outcome else ""
            saved = f"{event.get_kind_display()} of {event.valve} on {tags.day(event.date)} saved{found}."
            if event.awaits_sign_off:
                saved += " It waits for a second person to sign it off."
            elif event.kind == EventKind.LIFT:
                saved += f" That day now has {count(event.lift_count or 1, 'lift')} on record."
            messages.success(request, saved)
            for _, warning in judge_of(site).warnings(vars(event)):
                messages.warning(request, warning)
            if "next" in request.POST:
                carried = {name: form.cleaned_data[name] for name in _CARRIED}
                carried |= {name: value for name in _OF_THE_BENCH if (value := form.cleaned_data[name])}
                return redirect(f"{reverse('log-test')}?{urlencode(carried)}")
            return redirect(event.valve)
    first = next((name for name in form.errors if name in form.fields), focus)
    form.fields[first].widget.attrs["autofocus"] = True
    return render(request, "events/log.html", {"form": form})


def _save(request: PageRequest, form: LogForm) -> Event:
    tag, upload = form.cleaned_data["tag"], form.cleaned_data["file"]
    valve = _valve_tagged(request.site, tag)
    if valve is None:
        raise ValidationError({"tag": f"This site has no valve tagged {tag}."})
    with changelog.writing(request.site):
        event = log_event(request.actor, valve, form.values())
        if upload:
            attachments.attach(request.actor, event, upload)
    return event


@page(Role.TECHNICIAN, POST)
def outcome(request: PageRequest) -> HttpResponse:
    """What would be stored for the form as it stands. Nothing is saved."""
    form = LogForm(request.POST, own_fields=fields_in_use(request.site, FieldOwner.EVENT))
    form.is_valid()
    tag = form.cleaned_data.get("tag", "")
    valve = _valve_tagged(request.site, tag)
    context: dict[str, Any] = {"valve": valve, "tag": tag}
    if valve is None and tag:
        context["similar"] = request.site.valves.filter(tag_key__contains=tag_key(tag))[:12]
    elif valve:
        (checked,) = check_events(request.site, [EventDraft(valve.pk, form.values())])
        context["problems"] = [problem.message for problem in checked.problems][:1]
        if not checked.problems:
            context["event"] = Event(**checked.new)
            context["warnings"] = [message for _, message in judge_of(request.site).warnings(checked.new)]
    return render(request, "events/outcome.html", context)
