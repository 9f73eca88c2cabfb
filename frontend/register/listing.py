"""The register as a list, and finding one valve in it."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from analyses.intervals.filters import RegisterFilter
from analyses.models import DueState
from analyses.models.standing import due_state
from analyses.planning.serials import events_naming
from frontend import lists, tags
from frontend.access import PageRequest, page
from frontend.own_fields.columns import own_columns
from frontend.register.selection import selected_valves
from valves.choices import FieldOwner
from valves.exporting.record import register_sheet
from valves.external_ids import has_id
from valves.models import Event, OwnField, Site, Valve
from valves.models.valves import tag_key
from valves.own_filters import holding
from valves.own_values import fields_in_use, typed_value
from valves.querying import at_site
from valves.serials import is_serial
from valves.services.list_columns import chosen_columns
from valves.spreadsheets.tables import Sheet

_EXPORTED = {
    "tag": "tag",
    "unit": "unit__name",
    "description": "description",
    "valve_type": "valve_type",
    "set_pressure": "set_pressure",
    "pressure_unit": "pressure_unit",
    "consequence": "consequence",
    "grade": "standing__grade",
    "last_test_date": "standing__last_test_date",
    "last_outcome": "standing__last_outcome",
    "recommended_months": "standing__recommended_months",
    "limited_by": "standing__limited_by",
    "recommended_due": "standing__recommended_due",
    "likelihood_per_year": "standing__likelihood_per_year",
    "risk_region": "standing__risk_region",
    "review_state": "standing__review_state",
    "stale": "standing__stale",
    "interval_months": "standing__interval_months",
    "due_basis": "standing__due_basis",
    "due": "standing__due",
    "deferred_to": "standing__deferred_to",
}
#: What the table reads of each valve.
_LISTED_FIELDS = (
    "tag", "unit", "description", "set_pressure", "pressure_unit", "vacuum_setting", "vacuum_setting_unit",
    "consequence", "own_fields",
)  # fmt: skip
_NOT_ON_A_TABLET = {"cell": {"class": "numeric d-none d-xl-table-cell"}}
_NUMBER_NOT_ON_A_PHONE = {"cell": {"class": "numeric not-on-a-phone"}}


class RegisterTable(lists.Table):
    pick = lists.PickColumn()
    tag = lists.TagColumn(order_by="tag_key")
    unit = tables.Column(
        accessor="unit__name", verbose_name="Unit", attrs={"cell": {"class": "text-nowrap not-on-a-phone"}}
    )
    description = tables.Column(orderable=False, attrs={"cell": {"class": "wide-only clipped"}})
    set_pressure = tables.Column(verbose_name="Set at", orderable=False, empty_values=(), attrs=_NOT_ON_A_TABLET)
    consequence = tables.Column(verbose_name="Rating", attrs=_NUMBER_NOT_ON_A_PHONE)
    grade = tables.Column(accessor="standing__grade", attrs=_NOT_ON_A_TABLET)
    recommended = tables.Column("Recommended (months)", "standing__recommended_months", attrs=_NUMBER_NOT_ON_A_PHONE)
    limited_by = tables.Column(
        accessor="standing__limited_by", attrs={"cell": {"class": "d-none d-xl-table-cell text-nowrap"}}
    )
    in_force = tables.Column("In force (months)", "standing__interval_months", attrs=_NUMBER_NOT_ON_A_PHONE)
    due = lists.DayColumn("Due", "standing__due")
    state = tables.Column("State", "standing", orderable=False)

    def __init__(self, valves: QuerySet[Valve], today: datetime.date, **options: Any) -> None:
        self.today = today
        super().__init__(valves, **options)

    def render_set_pressure(self, record: Valve) -> str:
        if record.vacuum_setting is not None:
            return record.setting_text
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
    columns = chosen_columns(request.actor, request.site, FieldOwner.VALVE)
    rows = filtering.rows.only(*_LISTED_FIELDS).prefetch_related("unit", "standing")
    table = RegisterTable(rows, today, empty_text=empty, extra_columns=own_columns(columns, request.site))
    lists.paged(request, table)
    if "export" in request.GET and filtering.filters.is_valid():
        valves = table.data.data.prefetch_related(None).defer(None)
        if request.GET.get("columns") == "record":
            return lists.exported(request, "register", register_sheet(valves))
        return lists.exported(request, "register", standings_sheet(valves, today, columns))
    return render(request, "register/register.html", {"filtering": filtering, "table": table, "columns": columns})


def standings_sheet(valves: QuerySet[Valve], today: datetime.date, columns: Sequence[OwnField] = ()) -> Sheet:
    def lines() -> Iterator[list[object]]:
        for status, own, *row in valves.values_list("status", "own_fields", *_EXPORTED.values()).iterator():
            *_, due, deferred_to = row
            own_values = [typed_value(field, own.get(field.key)) for field in columns]
            yield [*row, due_state(status, due, deferred_to, today).value, *own_values]

    return Sheet("Due dates", [*_EXPORTED, "state", *(field.name for field in columns)], lines())


@page()
def search(request: PageRequest) -> HttpResponse:
    """Straight to the valve if the text is one tag or serial, or to a spare's history; otherwise to a list."""
    text, site = request.GET.get("q", "").replace("\0", "").strip(), request.site
    # Asked apart, and with no site, the serial is answered from its index alone.
    with_serial = Valve.objects.filter(serial__iexact=text).values("pk")
    ids = site.valves.order_by().values_list("pk", flat=True)
    exact = {*ids.filter(tag_key=tag_key(text)), *ids.filter(pk__in=with_serial)[:2]}
    exact = exact or set(ids.filter(has_id("external_id", text))[:2])
    if text and len(exact) == 1:
        return redirect("valve", exact.pop())
    if is_serial(text) and not exact and events_naming(site, text).exists():
        return redirect(f"{reverse('serial')}?{urlencode({'serial': text})}")
    listing = "events" if text and _only_in_events(site, text) else "register"
    return redirect(f"{reverse(listing)}?{urlencode({'q': text})}")


def _only_in_events(site: Site, text: str) -> bool:
    """No valve matches, but one of the site's own fields of an event does: a certificate number, say."""
    fields = fields_in_use(site, FieldOwner.EVENT)
    if not fields or RegisterFilter({"q": text}, site.valves.all(), sites=[site]).qs.exists():
        return False
    return Event.objects.filter(at_site(site), holding(text, fields), voided=False).exists()
