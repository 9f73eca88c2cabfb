"""Every event at the site."""

import django_tables2 as tables
from django.http import HttpResponse
from django.shortcuts import render

from frontend import lists, tags
from frontend.access import PageRequest, page
from valves.exporting.record import history_sheet
from valves.filters import EventFilter
from valves.models import Event
from valves.querying import at_site


class HistoryTable(lists.Table):
    date = lists.DayColumn(linkify=True)
    valve = lists.TagColumn(order_by="valve__tag_key")
    kind = tables.Column()
    method = tables.Column()
    outcome = lists.BadgeColumn()
    as_found_pressure = tables.Column("As found", orderable=False, attrs=lists.NUMERIC)
    pop_ratio = tables.Column("Ratio", orderable=False, attrs=lists.NUMERIC)
    serial = tables.Column()
    work_order = tables.Column()

    def render_as_found_pressure(self, record: Event) -> str:
        return tags.site_pressure(record.as_found_pressure, record.pressure_unit)

    def render_pop_ratio(self, value: float) -> str:
        return f"{value:.3f}"


@page()
def history(request: PageRequest) -> HttpResponse:
    events = Event.objects.filter(at_site(request.site), voided=request.GET.get("voided") == "true")
    filtering = lists.Filtering(EventFilter, request.GET, events, ("q", "kind", "outcome", "date_from", "date_to"))
    if "export" in request.GET:
        return lists.exported(request, "history", history_sheet(filtering.rows))
    table = HistoryTable(
        filtering.rows.prefetch_related("valve"), empty_text="No event matches. Log a test, or import a history."
    )
    return render(request, "events/history.html", {"filtering": filtering, "table": lists.paged(request, table)})
