"""The register as a list, and finding one valve in it."""

import datetime
from typing import Any

import django_tables2 as tables
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from analyses.models import DueState
from analyses.models.standing import due_state
from frontend import lists, tags
from frontend.access import PageRequest, page
from frontend.register.selection import selected_valves
from valves.exporting.record import register_sheet
from valves.exporting.tables import Sheet
from valves.models import Event, Valve
from valves.models.valves import tag_key
from valves.querying import at_site

_EXPORTED = {
    "tag": "tag",
    "unit": "unit__name",
    "description": "description",
    "valve_type": "valve_type",
    "set_pressure": "set_pressure",
    "pressure_unit": "pressure_unit",
    "consequence": "consequence",
    **{
        name: f"standing__{name}"
        for name in (
            "grade", "last_test_date", "last_outcome", "recommended_months", "limited_by", "recommended_due",
            "likelihood_per_year", "risk_region", "review_state", "stale", "interval_months", "due_basis", "due",
            "deferred_to",
        )
    },
}  # fmt: skip
_NOT_ON_A_TABLET = {"cell": {"class": "numeric d-none d-xl-table-cell"}}


class RegisterTable(lists.Table):
    pick = lists.PickColumn()
    tag = lists.TagColumn(order_by="tag_key")
    unit = tables.Column(accessor="unit__name", verbose_name="Unit", attrs={"td": {"class": "text-nowrap"}})
    description = tables.Column(orderable=False, attrs={"cell": {"class": "wide-only clipped"}})
    set_pressure = tables.Column(verbose_name="Set at", orderable=False, attrs=_NOT_ON_A_TABLET)
    consequence = tables.Column(verbose_name="Rating", attrs=lists.NUMERIC)
    grade = tables.Column(accessor="standing__grade", attrs=_NOT_ON_A_TABLET)
    recommended = tables.Column("Recommended (months)", "standing__recommended_months", attrs=lists.NUMERIC)
    limited_by = tables.Column(
        accessor="standing__limited_by", attrs={"cell": {"class": "d-none d-xl-table-cell text-nowrap"}}
    )
    in_force = tables.Column("In force (months)", "standing__interval_months", attrs=lists.NUMERIC)
    due = lists.DayColumn("Due", "standing__due")
    state = tables.Column("State", "standing", orderable=False)

    def __init__(self, valves: QuerySet[Valve], today: datetime.date, **options: Any) -> None:
        self.today = today
        super().__init__(valves, **options)

    def render_set_pressure(self, record: Valve) -> str:
        return tags.site_pressure(record.set_pressure, record.pressure_unit)

    def render_consequence(self, record: Valve) -> int | None:
        return record.consequence

    def render_state(self, record: Valve) -> str:
        standing = record.standing
        state = standing.state_on(self.today)
        return tags.badges(
            state != DueState.NO_DATE and state,
            standing.needs_repair and "needs_repair",
            standing.review_state == "incomplete" and "incomplete",
            standing.stale and "stale",
        )

    def order_due(self, valves: QuerySet[Valve], descending: bool) -> tuple[QuerySet[Valve], bool]:
        due = F("standing__due")
        return valves.order_by(due.desc(nulls_last=True) if descending else due.asc(nulls_last=True)), True


@page()
def register(request: PageRequest) -> HttpResponse:
    filtering, today = selected_valves(request), request.site.today()
    empty = (
        "No valve matches." if filtering.query else "There are no valves yet. Import a spreadsheet, or add one by hand."
    )
    table = lists.paged(
        request, RegisterTable(filtering.rows.prefetch_related("unit", "standing"), today, empty_text=empty)
    )
    if "export" in request.GET:
        valves = table.data.data.prefetch_related(None)
        sheet = register_sheet(valves) if request.GET.get("columns") == "record" else standings_sheet(valves, today)
        return lists.exported(request, "register", sheet)
    return render(request, "register/register.html", {"filtering": filtering, "table": table})


def standings_sheet(valves: QuerySet[Valve], today: datetime.date) -> Sheet:
    rows = valves.values_list("status", *_EXPORTED.values()).iterator()
    lines = ([*row, due_state(status, row[-2], row[-1], today).value] for status, *row in rows)
    return Sheet("Due dates", [*_EXPORTED, "state"], lines)


@page()
def search(request: PageRequest) -> HttpResponse:
    """Straight to the valve if the text is one tag or serial, or to a spare's history; otherwise to the register."""
    text = request.GET.get("q", "").replace("\0", "").strip()
    exact = list(request.site.valves.filter(Q(tag_key=tag_key(text)) | Q(serial__iexact=text))[:2])
    if text and len(exact) == 1:
        return redirect(exact[0])
    if text and not exact and Event.objects.filter(at_site(request.site), serial__iexact=text, voided=False).exists():
        return redirect(f"{reverse('serial')}?{urlencode({'serial': text})}")
    return redirect(f"{reverse('register')}?{urlencode({'q': text})}")
