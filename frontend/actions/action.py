"""One action: what opened it, which valves may share the fault, and how it ends."""

import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from analyses.actions import services
from analyses.actions.defaults import Defaults
from analyses.actions.models import Action
from analyses.actions.selectors import with_subjects
from analyses.actions.sisters import Likeness, sisters_of
from frontend import lists
from frontend.access import FORM, POST, PageRequest, object_page, page
from frontend.actions.forms import ActionForm, ClosingForm, NewActionForm, SeenForm, WithdrawalForm
from frontend.forms import posted, refusals_as_messages, refusals_on
from frontend.records.changes import ChangeTable
from valves.choices import DANGEROUS_OUTCOMES, Role
from valves.models import ChangeRecord, Event
from valves.querying import at_site

ACTIONS = with_subjects(Action.objects.all())


class SisterTable(lists.Table):
    tag = lists.TagColumn(order_by="tag_key")
    unit = tables.Column(orderable=False)
    last_test = lists.DayColumn("Last test", accessor="standing__last_test_date")
    outcome = lists.BadgeColumn(accessor="standing__last_outcome")
    failures = tables.Column("Dangerous failures", attrs=lists.NUMERIC)
    due = lists.DayColumn("Due", accessor="standing__due")


@object_page(ACTIONS, "site")
def detail(request: PageRequest, action: Action) -> HttpResponse:
    log = ChangeRecord.objects.filter(object_type__in=Action.log_names(), object_id=action.pk)
    context = {
        "action": action,
        "log": ChangeTable(log, exclude=["valve", "object_type"], orderable=False),
    }
    if action.valve and Likeness.of(action.valve).design:
        dangerous = Q(events__outcome__in=DANGEROUS_OUTCOMES, events__voided=False)
        sisters = sisters_of(action.valve).select_related("unit", "standing")
        sisters = sisters.annotate(failures=Count("events", filter=dangerous)).order_by("-failures", "tag_key")
        context["sisters"] = lists.paged(request, SisterTable(sisters, empty_text="It has none at this site."))
    return render(request, "actions/action.html", context)


@page(Role.ENGINEER, FORM)
def add(request: PageRequest) -> HttpResponse:
    """`?valve=` gives the tag, and `?event=` the event that it is about."""
    site, event, defaults = request.site, _event_named(request), Defaults(request.site)
    tag = event.valve.tag if event else request.GET.get("valve", "")
    form = NewActionForm(posted(request), site, {"valve": tag, "owner": defaults.owner, "due": defaults.due("")})
    if form.is_valid():
        with refusals_on(form):
            values = dict(form.cleaned_data)
            action, version = Action(valve=values.pop("valve"), event=event), values.pop("version")
            return redirect(services.save_action(request.actor, action, values, version))
    lead = f"About the {event.get_kind_display().lower()} of {site.date_text(event.date)}." if event else ""
    context = {"form": form, "title": "Open an action", "lead": lead, "button": "Open it", "back": reverse("actions")}
    return render(request, "form_page.html", context)


def _event_named(request: PageRequest) -> Event | None:
    pk = request.GET.get("event", "")
    if not pk:
        return None
    is_an_id = pk.isdecimal() and len(pk) <= 18
    return get_object_or_404(Event.objects.filter(at_site(request.site)), pk=int(pk) if is_an_id else 0)


@object_page(ACTIONS, "site", Role.ENGINEER, FORM)
def edit(request: PageRequest, action: Action) -> HttpResponse:
    form = ActionForm.of(posted(request), action)
    if form.is_valid():
        with refusals_on(form):
            values = dict(form.cleaned_data)
            version = values.pop("version")
            return redirect(services.save_action(request.actor, action, values, version))
    return _form_page(request, action, form, "Edit the action", "Save")


@object_page(ACTIONS, "site", Role.ENGINEER, FORM)
def close(request: PageRequest, action: Action) -> HttpResponse:
    initial = {
        "cause": action.known_cause,
        "close_out": action.close_out,
        "done_on": request.site.today(),
        "version": action.version,
    }
    form = ClosingForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            services.close_action(request.actor, action, **form.cleaned_data)
            messages.success(request, "The action is closed. No due date has moved.")
            return redirect(action)
    return _form_page(request, action, form, "Close the action", "Close it")


@object_page(ACTIONS, "site", Role.ENGINEER, FORM)
def withdraw(request: PageRequest, action: Action) -> HttpResponse:
    form = WithdrawalForm(posted(request), initial={"version": action.version})
    if form.is_valid():
        with refusals_on(form):
            return redirect(services.withdraw_action(request.actor, action, **form.cleaned_data))
    return _form_page(request, action, form, "Withdraw the action", "Withdraw it")


@object_page(ACTIONS, "site", Role.ENGINEER, POST)
def reopen(request: PageRequest, action: Action) -> HttpResponse:
    form = SeenForm(request.POST)
    if form.is_valid():
        with refusals_as_messages(request):
            services.reopen_action(request.actor, action, **form.cleaned_data)
    return redirect(action)


def _form_page(request: PageRequest, action: Action, form: SeenForm, title: str, button: str) -> HttpResponse:
    context = {"form": form, "title": title, "lead": f"{action.subject}: {action}", "button": button}
    return render(request, "form_page.html", context | {"back": action.get_absolute_url()})
