"""The visual checks that are due, and those that have been done."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html

from analyses.rounds.checks import quoted
from analyses.rounds.due import Calendar, calendar_of
from analyses.rounds.filters import VisualCheckFilter
from analyses.rounds.models import VisualCheck
from frontend import lists, tags
from frontend.access import PageRequest, page
from frontend.rounds.selection import CheckSelection
from valves.choices import Role, ServiceStatus
from valves.querying import at_site
from valves.spreadsheets.tables import Sheet

_DONE_HEADINGS = (
    "check", "tag", "date", "item", "answer", "not_protecting", "restored", "checked_by", "notes", "voided",
)  # fmt: skip


class DueTable(lists.Table):
    tag = lists.TagColumn(order_by="tag_key", linkify=("valve-checks", [tables.A("pk")]))
    unit = tables.Column("Unit", "unit__name", attrs=lists.NOT_ON_A_PHONE)
    description = tables.Column(orderable=False, attrs={"cell": {"class": "wide-only clipped"}})
    start = lists.DayColumn("Last check, test or installation", "check_start", attrs=lists.NOT_ON_A_PHONE)
    due = lists.DayColumn("Check due", "check_start", empty_values=())
    state = tables.Column("State", "check_start", orderable=False, empty_values=())
    add = tables.Column("Record", "pk", orderable=False, attrs=lists.NOT_ON_A_PHONE)

    def __init__(self, valves: QuerySet[Any], calendar: Calendar, **options: Any) -> None:
        self.calendar = calendar
        super().__init__(valves, **options)

    def render_due(self, record: Any) -> str:
        return tags.day(self.calendar.due(record.check_start)) if record.check_start else "Now"

    def render_state(self, record: Any) -> str:
        return tags.badge(self.calendar.state(record.status, record.check_start))

    def render_add(self, value: int) -> str:
        return format_html('<a href="{}">Record a check</a>', reverse("valve-check", args=[value]))

    def order_due(self, valves: QuerySet[Any], descending: bool) -> tuple[QuerySet[Any], bool]:
        start = F("check_start")
        return valves.order_by(start.desc(nulls_last=True) if descending else start.asc(nulls_first=True)), True


@page()
def checks_due(request: PageRequest) -> HttpResponse:
    calendar = calendar_of(request.site)
    if calendar is None:
        return render(request, "rounds/checks_off.html")
    selection = CheckSelection(request, ("q", "unit", "consequence"))
    valves = selection.filtering.rows.filter(status=ServiceStatus.IN_SERVICE)
    if selection.turnaround:
        valves = valves.filter(pk__in=selection.ids())
    hidden = [] if request.actor.may(Role.TECHNICIAN, request.site) else ["add"]
    rows = valves.only("tag", "unit", "description", "status").prefetch_related("unit")
    table = DueTable(rows, calendar, order_by="due", exclude=hidden, empty_text="No valve in service matches.")
    lists.paged(request, table)
    if "export" in request.GET and selection.filtering.filters.is_valid():
        return lists.exported(request, "checks-due", _due_sheet(table.data.data.prefetch_related(None), calendar))
    context = {"selection": selection, "filtering": selection.filtering, "table": table, "calendar": calendar}
    return render(request, "rounds/checks_due.html", context)


def _due_sheet(valves: QuerySet[Any], calendar: Calendar) -> Sheet:
    def lines() -> Iterator[list[object]]:
        for tag, unit, status, start in valves.values_list("tag", "unit__name", "status", "check_start").iterator():
            yield [tag, unit, start, calendar.due(start), calendar.state(status, start).value]

    return Sheet("Checks due", ["tag", "unit", "counts_from", "check_due", "state"], lines())


class DoneTable(lists.Table):
    date = lists.DayColumn("Date", "event__date", linkify=lambda record: record.event.get_absolute_url())
    tag = lists.TagColumn(
        accessor="valve__tag", order_by="valve__tag_key", linkify=("valve-checks", [tables.A("valve_id")])
    )
    passed = tables.Column("Result")
    findings = tables.Column("Items failed", orderable=False, attrs=lists.NOT_ON_A_PHONE)
    checked_by = tables.Column(attrs=lists.NOT_ON_A_PHONE)

    def render_passed(self, record: VisualCheck) -> str:
        return result_badge(record)

    def render_findings(self, value: list[str]) -> str:
        return quoted(value) or "–"


def result_badge(check: VisualCheck) -> str:
    if check.event.voided:
        return tags.badge("voided")
    if check.not_protecting and not check.restored:
        return tags.badge("not_protecting", "Not protecting", "bad")
    return tags.badge("pass", "All OK") if check.passed else tags.badge("finding", "Finding", "warn")


@page()
def checks_done(request: PageRequest) -> HttpResponse:
    checks = VisualCheck.objects.filter(at_site(request.site)).select_related("valve", "event", "checklist")
    checks = checks.order_by("-event__date", "-noted_at", "-pk")
    filtering = lists.Filtering(VisualCheckFilter, request.GET, checks, ("q", "passed", "date_from", "date_to"))
    table = lists.paged(request, DoneTable(filtering.rows, empty_text="No check matches."))
    if "export" in request.GET and filtering.filters.is_valid():
        return lists.exported(request, "checks", Sheet("Visual checks", _DONE_HEADINGS, _answers(table.data.data)))
    return render(request, "rounds/checks_done.html", {"filtering": filtering, "table": table})


def _answers(checks: QuerySet[VisualCheck]) -> Iterator[list[object]]:
    """A row for each answer, since checks made under different checklists share no columns."""
    for check in checks.iterator():
        about = [check.not_protecting, check.restored, check.checked_by, check.notes, check.event.voided]
        for line in check.answered:
            yield [check.pk, check.valve.tag, check.event.date, line.wording, line.answer.label, *about]
