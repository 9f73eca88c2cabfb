"""Who changed what, when and why."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator

from analyses.methods.text import count, words
from frontend import lists
from frontend.access import PageRequest, object_page, page, shown_site
from frontend.register.valve import VALVES
from valves.filters import ChangeFilter
from valves.models import ChangeRecord, OwnField, Valve
from valves.spreadsheets.tables import XLSX_CELL_CHARACTERS, Sheet

_RECORDS = {
    "policyversion": "Policy",
    "apitoken": "API token",
    "equipment": "Protected item",
    "membership": "Role",
    "ownfield": "Site field",
    "visualcheck": "Visual check",
    "checksettings": "Visual check settings",
    "heldstart": "Held check date",
    "actionsettings": "Action settings",
    "fieldentry": "Entry from a device",
}
_UNSHOWN = (
    "site_id",
    "valve_id",
    "proposed_at",
    "decided_at",
    "proposed_by",
    "decided_by",
    "document",
    "ended_at",
    "first_evidence",
)
_SHOWN_AT_ONCE = 4
#: A longer text is cut in an export, so that it fits a spreadsheet's cell.
_LONGEST_UNCUT = 16_000


class _ExportColumn(NamedTuple):
    heading: str
    field: str
    convert: Callable[[Any], object] = lambda value: value


def _cut_to_fit(text: str) -> str:
    if len(text) > _LONGEST_UNCUT:
        return Truncator(text).chars(XLSX_CELL_CHARACTERS // 2)
    return text


_EXPORT_COLUMNS = (
    _ExportColumn("id", "id"),
    _ExportColumn("at", "at", timezone.localtime),
    _ExportColumn("actor", "actor"),
    _ExportColumn("tag", "valve__tag"),
    _ExportColumn("object_type", "object_type"),
    _ExportColumn("object_id", "object_id"),
    _ExportColumn("action", "action"),
    _ExportColumn("reason", "reason"),
    _ExportColumn("hash", "hash"),
    _ExportColumn("before", "before", _cut_to_fit),
    _ExportColumn("after", "after", _cut_to_fit),
)


def _export_rows(entries: QuerySet[ChangeRecord]) -> Iterator[list[object]]:
    fields = [column.field for column in _EXPORT_COLUMNS]
    for entry in entries.values(*fields).iterator():
        yield [column.convert(entry[column.field]) for column in _EXPORT_COLUMNS]


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value in (None, "", []):
        return "blank"
    if isinstance(value, list):
        return ", ".join(map(_value, value))
    if isinstance(value, dict) and value:
        return ", ".join(map(_value, value.values()))
    return Truncator(value).chars(300)


def _change(name: str, old: dict[str, Any], value: Any) -> str:
    return f"{_value(old[name])} → {_value(value)}" if name in old else _value(value)


class ChangeTable(lists.Table):
    id = tables.Column("No.", attrs=lists.NUMERIC)
    at = lists.MomentColumn("When", orderable=False)
    actor = tables.Column("Who", orderable=False)
    valve = lists.TagColumn(orderable=False)
    object_type = tables.Column("Record", orderable=False)
    action = tables.Column(orderable=False)
    after = tables.Column("What", orderable=False, attrs={"td": {"class": "text-break"}})
    reason = tables.Column(orderable=False, attrs={"td": {"class": "text-break"}})

    def render_object_type(self, value: str) -> str:
        name = value.rpartition(".")[2]
        return _RECORDS.get(name, name.capitalize())

    def render_action(self, value: str) -> str:
        return words(value)

    def render_after(self, record: ChangeRecord) -> str:
        new = record.new
        if "seals" in new:
            return f"{count(len(new['seals']), 'assessment')} sealed"
        lines = list(self._lines(record))
        listed = format_html_join("", '<div><span class="hint">{}</span> {}</div>', lines)
        if len(lines) <= _SHOWN_AT_ONCE:
            return listed
        return format_html("<details><summary>{} fields</summary>{}</details>", len(lines), listed)

    def _lines(self, record: ChangeRecord) -> Iterator[tuple[str, str]]:
        old, new = record.old, record.new
        if record.object_type == OwnField._meta.label_lower and "name" not in new:
            # The entry alone would not say which field it changed.
            for field in self._own_fields:
                if field.pk == record.object_id:
                    yield "name", field.name
        for name, value in new.items():
            if name == "own_fields":
                yield from self._own_lines(record, old.get(name, {}), value)
            elif name not in _UNSHOWN:
                yield words(name.removesuffix("_id")), _change(name, old, value)

    def _own_lines(self, record: ChangeRecord, old: dict[str, str], new: dict[str, str]) -> Iterator[tuple[str, str]]:
        """The log holds all of a row's own values. Only those that differ are shown, by today's names."""
        owner = record.object_type.rpartition(".")[2]
        for field in self._own_fields:
            was, now = old.get(field.key), new.get(field.key)
            if field.owner == owner and was != now:
                yield field.name, f"{_value(was)} → {_value(now)}" if record.before else _value(now)

    @cached_property
    def _own_fields(self) -> list[OwnField]:
        return list(OwnField.objects.filter(site=shown_site.get()))


@page()
def change_log(request: PageRequest) -> HttpResponse:
    """Changes to users and tokens belong to no site, so only an administrator of the installation sees them."""
    here = Q(site=request.site)
    if request.actor.runs_installation:
        here |= Q(site=None)
    shown = ("q", "actor", "object_type", "date_from", "date_to")
    filtering = lists.Filtering(ChangeFilter, request.GET, ChangeRecord.objects.filter(here), shown)
    if "export" in request.GET:
        headings = [column.heading for column in _EXPORT_COLUMNS]
        return lists.exported(request, "changes", Sheet("Change log", headings, _export_rows(filtering.rows)))
    table = lists.paged(request, ChangeTable(filtering.rows.prefetch_related("valve")))
    return render(request, "records/changes.html", {"filtering": filtering, "table": table})


@object_page(VALVES, "site")
def valve_changes(request: PageRequest, valve: Valve) -> HttpResponse:
    table = lists.paged(request, ChangeTable(valve.changes.all(), exclude=["valve"]))
    return render(request, "records/valve_changes.html", {"valve": valve, "table": table})
