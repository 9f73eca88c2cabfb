"""Every event at the site."""

import django_tables2 as tables
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.html import format_html

from frontend import lists, tags
from frontend.access import PageRequest, page
from frontend.own_fields.columns import own_columns
from valves.choices import FieldOwner
from valves.exporting.record import history_sheet
from valves.filters import EventFilter
from valves.findings import result_not_recorded
from valves.models import Event
from valves.querying import at_site
from valves.services.list_columns import chosen_columns
from valves.vents import ratios_text


class HistoryTable(lists.Table):
    date = lists.DayColumn(linkify=True)
    valve = lists.TagColumn(order_by="valve__tag_key")
    kind = tables.Column()
    method = tables.Column()
    outcome = tables.Column(empty_values=())
    as_found_pressure = tables.Column("As found", orderable=False, empty_values=(), attrs=lists.NUMERIC)
    pop_ratio = tables.Column("Ratio", orderable=False, empty_values=(), attrs=lists.NUMERIC)
    serial = tables.Column()
    work_order = tables.Column()

    def render_method(self, value: str, record: Event) -> str:
        return "–" if result_not_recorded(record) else value

    def render_outcome(self, record: Event) -> str:
        if record.from_register:
            return format_html('{} <span class="hint">from the register</span>', tags.outcome_badge(record))
        return tags.outcome_badge(record) or "–"

    def render_as_found_pressure(self, record: Event) -> str:
        return tags.as_found(record)

    def render_pop_ratio(self, record: Event) -> str:
        return ratios_text(record.pop_ratio, record.vacuum_ratio) or "–"


@page()
def history(request: PageRequest) -> HttpResponse:
    events = Event.objects.filter(at_site(request.site), voided=request.GET.get("voided") == "true")
    filtering = lists.Filtering(EventFilter, request.GET, events, ("q", "kind", "outcome", "date_from", "date_to"))
    columns = chosen_columns(request.actor, request.site, FieldOwner.EVENT)
    table = HistoryTable(
        filtering.rows.prefetch_related("valve"),
        empty_text="No event matches. Log a test, or import a history.",
        extra_columns=own_columns(columns, request.site),
    )
    lists.paged(request, table)
    if "export" in request.GET and filtering.filters.is_valid():
        return lists.exported(request, "history", history_sheet(table.data.data.prefetch_related(None)))
    return render(request, "events/history.html", {"filtering": filtering, "table": table, "columns": columns})
