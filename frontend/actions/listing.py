"""The lists of actions: a site's, and a valve's."""

import django_tables2 as tables
from django.db.models import Case, QuerySet, When
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.html import format_html

from analyses.actions.exporting import actions_sheet
from analyses.actions.filters import ActionFilter
from analyses.actions.models import OPEN, Action
from analyses.actions.selectors import count_open, with_subjects
from frontend import lists, tags
from frontend.access import PageRequest, object_page, page
from frontend.register.valve import VALVES
from valves.models import Valve


class ActionTable(lists.Table):
    description = tables.Column("Action", linkify=True, orderable=False, attrs={"td": {"class": "text-break"}})
    subject = tables.Column("For", order_by="valve__tag_key", attrs={"td": {"class": "tag"}})
    origin = tables.Column("Opened by", order_by="trigger")
    owner = tables.Column()
    due = lists.DayColumn()
    state = tables.Column(orderable=False)
    cause_label = tables.Column("Cause", orderable=False)

    def render_subject(self, record: Action) -> str:
        return format_html('<a href="{}">{}</a>', record.subject.get_absolute_url(), record.subject)

    def render_state(self, record: Action) -> str:
        return tags.badge(record.state, record.state_label)


def _open_first(actions: QuerySet[Action]) -> QuerySet[Action]:
    """Those still to do, the most urgent first, and then the others, the newest first."""
    return with_subjects(actions).order_by(Case(When(OPEN, then="due")).asc(nulls_last=True), "-pk")


@page()
def actions(request: PageRequest) -> HttpResponse:
    site = request.site
    owners = site.actions.order_by("owner").values_list("owner", "owner").distinct()
    shown = ("q", "state", "owner", "trigger", "cause")
    filtering = lists.Filtering(ActionFilter, request.GET, _open_first(site.actions.all()), shown, {"owner": owners})
    empty = "No action matches. A dangerous failure, a repeated failure or an open defect opens one as it is logged."
    table = lists.paged(request, ActionTable(filtering.rows, empty_text=empty))
    if "export" in request.GET and filtering.filters.is_valid():
        return lists.exported(request, "actions", actions_sheet(table.data.data))
    return render(request, "actions/list.html", {"filtering": filtering, "table": table, "count": count_open(site)})


@object_page(VALVES, "site")
def valve_actions(request: PageRequest, valve: Valve) -> HttpResponse:
    table = ActionTable(_open_first(valve.actions.all()), exclude=["subject"], empty_text="This valve has no action.")
    return render(request, "actions/valve.html", {"valve": valve, "table": lists.paged(request, table)})
