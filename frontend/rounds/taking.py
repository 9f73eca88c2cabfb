"""Choosing a round, and everything that a device needs to work it with no network."""

from collections.abc import Iterator, Sequence
from typing import Any, TypedDict

from django.db.models import OuterRef, Subquery
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from analyses.models import DueState
from analyses.rounds.check_settings import settings_in_force
from analyses.rounds.due import Calendar, calendar_of, with_start
from analyses.rounds.entries import Seen, facts_of
from frontend import tags
from frontend.access import PageRequest, page
from frontend.rounds.forms import CHECK, LAYOUTS, CheckForm, FieldTestForm, layout_of
from frontend.rounds.receiving import owner_id
from frontend.rounds.selection import CheckSelection
from valves.bulk import batches
from valves.choices import FieldOwner, Role
from valves.models import Event, Site, Valve
from valves.own_values import fields_in_use
from valves.reading import consistent_read

#: A phone holds a round in memory while it is open.
MOST_VALVES = 20_000
_SHOWN = ("q", "unit", "state", "consequence")


class RoundValve(TypedDict):
    id: int
    tag: str
    about: str
    #: Shown with `seen`'s facts, but not compared.
    dates: dict[str, str]
    alerts: list[str]
    seen: Seen
    pressureUnit: str
    testForm: str
    sendTo: str


@page(Role.TECHNICIAN)
def choose(request: PageRequest) -> HttpResponse:
    selection = CheckSelection(request, _SHOWN)
    ids, today = selection.ids(), request.site.today()
    context = {
        "selection": selection,
        "filtering": selection.filtering,
        "count": len(ids),
        "most": MOST_VALVES,
        "first_valves": Valve.objects.filter(pk__in=ids[:12]),
        "turnarounds": request.site.turnarounds.filter(cancelled=False, ends_on__gte=today)[:6],
    }
    return render(request, "rounds/take.html", context)


@page(Role.TECHNICIAN)
def download(request: PageRequest) -> HttpResponse:
    site = request.site
    with consistent_read():
        selection = CheckSelection(request, _SHOWN)
        ids = selection.ids()
        if not selection.filtering.filters.is_valid():
            return JsonResponse({"problem": "Its filter is not valid. Choose the valves again."}, status=400)
        if len(ids) > MOST_VALVES:
            problem = f"It has {len(ids):,} valves, and a round holds at most {MOST_VALVES:,}. Narrow the filter."
            return JsonResponse({"problem": problem}, status=400)
        taken = {
            "owner": owner_id(request.user),
            "query": f"site={site.pk}&{selection.query()}",
            "name": Truncator(selection.name()).chars(120),
            "site": site.name,
            "timeZone": site.time_zone,
            "takenAt": timezone.now(),
            "taken": tags.moment(timezone.now()),
            "forms": _forms(request),
            "valves": list(_valves(site, ids)),
        }
    return JsonResponse(taken)


def _forms(request: PageRequest) -> dict[str, str]:
    """The HTML of each blank form, by name."""
    site, name = request.site, request.actor.name
    own_fields = fields_in_use(site, FieldOwner.EVENT)
    drawn: dict[str, str] = {}
    for form_name, layout in LAYOUTS.items():
        test = FieldTestForm(layout, initial={"tested_by": name}, own_fields=own_fields)
        drawn[form_name] = render_to_string("rounds/test_fields.html", {"form": test})
    if settings := settings_in_force(site):
        check = CheckForm(settings.checklist, initial={"checked_by": name})
        drawn[CHECK] = render_to_string("rounds/check_fields.html", {"form": check})
    return drawn


def _valves(site: Site, ids: Sequence[int]) -> Iterator[RoundValve]:
    calendar = calendar_of(site)
    last_event = Event.objects.filter(valve=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    valves = with_start(site.valves.select_related("unit", "standing")).annotate(last_event=Subquery(last_event))
    for batch in batches(ids):
        for valve in valves.filter(pk__in=batch):
            yield _described(site, valve, calendar)


def _described(site: Site, valve: Any, calendar: Calendar | None) -> RoundValve:
    standing = valve.standing
    dates = {"Last test": site.date_text(standing.last_test_date), "Test due": site.date_text(standing.due)}
    alerts = []
    if standing.needs_repair:
        alerts.append("Needs repair")
    if standing.state_on(site.today()) == DueState.OVERDUE:
        alerts.append("Test overdue")
    if calendar:
        dates["Check due"] = site.date_text(calendar.due(valve.check_start))
        if calendar.state(valve.status, valve.check_start) == DueState.OVERDUE:
            alerts.append("Check overdue")
    return RoundValve(
        id=valve.pk,
        tag=valve.tag,
        about=" · ".join(filter(None, [valve.unit and valve.unit.name, Truncator(valve.description).chars(120)])),
        dates={label: text for label, text in dates.items() if text},
        alerts=alerts,
        seen=Seen(facts=facts_of(valve), version=valve.version, last_event=valve.last_event or 0),
        pressureUnit=valve.pressure_unit or valve.vacuum_setting_unit,
        testForm=layout_of(valve),
        sendTo=reverse("field-entry", args=[valve.pk]),
    )
