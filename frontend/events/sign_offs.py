"""The tests that wait for a second person, and signing them off."""

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Exists, Max, OuterRef, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html

from analyses.methods.text import count
from frontend import lists, tags
from frontend.access import POST, PageRequest, object_page, page
from frontend.events.listing import HistoryTable
from frontend.forms import refusals_as_messages
from valves import changelog
from valves.choices import Role
from valves.errors import Conflict
from valves.exporting.record import history_sheet
from valves.filters import EventFilter, IdField
from valves.models import Event
from valves.services.sign_off import sign_off, signable_by, waiting_tests


class _SignColumn(lists.PickColumn):
    def render(self, value: object, record: Event) -> str:
        if not vars(record)["signable"]:
            return format_html('<span class="hint" title="{}">Yours</span>', "A second person must sign it off.")
        return super().render(f"{record.pk}:{record.version}", record)


class WaitingTable(HistoryTable):
    pick = _SignColumn()
    tested_by = tables.Column()
    recorded_by = tables.Column()

    class Meta:
        sequence = ("pick", "...")
        exclude = ("method",)

    def render_outcome(self, record: Event) -> str:
        return tags.badge(record.outcome) or "–"


def _filtering(request: PageRequest) -> lists.Filtering:
    return lists.Filtering(
        EventFilter, request.GET, waiting_tests(request.site), ("q", "outcome", "date_from", "date_to")
    )


def _signable(request: PageRequest, tests: QuerySet[Event]) -> QuerySet[Event]:
    return tests.filter(pk__in=signable_by(request.actor, request.site).values("pk"))


def _state_of(tests: QuerySet[Event]) -> tuple[int, str]:
    """How many they are, and a text that changes if one is added, corrected or signed."""
    totals = tests.aggregate(number=Count("pk"), last=Max("pk"), edits=Sum("version"))
    return totals["number"], ":".join(map(str, totals.values()))


@page()
def waiting(request: PageRequest) -> HttpResponse:
    filtering = _filtering(request)
    if "export" in request.GET and filtering.filters.is_valid():
        return lists.exported(request, "awaiting-sign-off", history_sheet(filtering.rows))
    signable = Exists(signable_by(request.actor, request.site).filter(pk=OuterRef("pk")))
    table = WaitingTable(
        filtering.rows.annotate(signable=signable).prefetch_related("valve"),
        exclude=() if request.actor.may(Role.TECHNICIAN, request.site) else ("pick",),
        empty_text="Nothing is waiting.",
    )
    number, state = _state_of(_signable(request, filtering.rows))
    context = {"filtering": filtering, "table": lists.paged(request, table), "number": number, "state": state}
    return render(request, "events/sign_offs.html", context)


@page(Role.TECHNICIAN, POST)
def sign_many(request: PageRequest) -> HttpResponse:
    """Those ticked, or all that the filter matches and the user may sign."""
    with refusals_as_messages(request), changelog.writing(request.site):
        if "all" in request.POST:
            tests = _signable(request, _filtering(request).rows)
            if _state_of(tests)[1] != request.POST["all"]:
                raise Conflict("The list has changed since you opened it, so nothing was signed. Look at it again.")
            seen: dict[int, int | None] = dict(tests.values_list("pk", "version"))
        else:
            seen = dict(map(_read_pick, request.POST.getlist("pick")))
        if not seen:
            raise ValidationError("Tick the tests to sign off first.")
        messages.success(request, f"Signed off {count(sign_off(request.actor, request.site, seen), 'record')}.")
    return redirect(f"{reverse('sign-offs')}?{request.GET.urlencode()}")


def _read_pick(text: str) -> tuple[int, int]:
    pk, _, version = text.partition(":")
    try:
        return IdField().clean(pk), IdField().clean(version)
    except ValidationError:
        raise ValidationError("The ticked tests could not be read. Tick them again.") from None


@object_page(Event.objects.all(), "valve__site", Role.TECHNICIAN, POST)
def sign_one(request: PageRequest, event: Event) -> HttpResponse:
    with refusals_as_messages(request):
        sign_off(request.actor, request.site, {event.pk: IdField().clean(request.POST.get("version"))})
        messages.success(request, f"The {event.get_kind_display().lower()} is signed off.")
    return redirect(event)
