"""One valve's visual checks: when the next is due, those on record, and recording another."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from analyses.rounds.check_settings import settings_in_force
from analyses.rounds.due import check_date_of
from analyses.rounds.holding import accept_later_date
from frontend.access import FORM, POST, PageRequest, object_page
from frontend.forms import posted, refusals_as_messages, refusals_on
from frontend.rounds.forms import CheckForm
from frontend.rounds.listing import result_badge
from frontend.rounds.saving import checklist_named, save_check
from valves.choices import Role
from valves.models import Valve

_MOST_SHOWN = 50


@object_page(Valve.objects.select_related("standing", "unit"), "site")
def checks(request: PageRequest, valve: Valve) -> HttpResponse:
    done = valve.visual_checks.select_related("event", "checklist").order_by("-event__date", "-noted_at", "-pk")
    shown = [(check, result_badge(check)) for check in done[:_MOST_SHOWN]]
    context = {"valve": valve, "checks": shown, "next": check_date_of(valve)}
    return render(request, "rounds/valve_checks.html", context)


@object_page(Valve.objects.all(), "site", Role.TECHNICIAN, FORM)
def add_check(request: PageRequest, valve: Valve) -> HttpResponse:
    if "checklist" in request.POST:
        try:
            checklist = checklist_named(valve, request.POST["checklist"])
        except ValidationError:
            raise Http404 from None
    elif settings := settings_in_force(valve.site):
        checklist = settings.checklist
    else:
        return redirect("checks-due")
    initial = {"date": valve.site.today(), "checked_by": request.actor.name}
    form = CheckForm(checklist, posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            stored = save_check(request.actor, valve, form)
            messages.success(request, f"The check of {valve} is saved. {stored.verdict}")
            for warning in stored.warnings:
                messages.warning(request, warning)
            return redirect("valve-checks", valve.pk)
    return render(request, "rounds/add_check.html", {"valve": valve, "form": form})


@object_page(Valve.objects.all(), "site", Role.APPROVER, POST)
def accept_date(request: PageRequest, valve: Valve) -> HttpResponse:
    with refusals_as_messages(request):
        accept_later_date(request.actor, valve, request.POST.get("reason", ""))
        messages.success(request, "The later date is accepted.")
    return redirect("valve-checks", valve.pk)
