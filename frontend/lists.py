"""What list pages share: a filter that lives in the URL, paging, and export of what is shown."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.utils.html import format_html
from django.utils.http import content_disposition_header
from django_filters import FilterSet

from frontend import tags
from frontend.access import shown_site
from frontend.table_rows import rows_html
from valves.models import OwnField
from valves.own_filters import OwnFieldFilterSet, filter_names, is_filter, own_filter
from valves.own_values import PREFIX, fields_in_use
from valves.spreadsheets.tables import CONTENT_TYPES, Sheet, table_bytes

PAGE_SIZE, LONG_PAGE_SIZE = 50, 500


class OwnControls(NamedTuple):
    """The controls that filter by one of the site's own fields."""

    field: OwnField
    controls: list[forms.BoundField]
    #: The query string with no filter on this field.
    without: str


class Chip(NamedTuple):
    """A filter that is in use and has no control."""

    name: str
    values: list[str]
    label: str
    text: str
    #: The query string with this filter taken off.
    without: str


class Filtering:
    """A filter set applied to `rows`. The fields in `shown` get controls; any other in use shows as a removable chip.

    `options` gives a text filter a list to choose from.
    A value that is not valid matches nothing and is named, rather than being ignored.
    One of the site's own fields gets controls once the URL names it, even with no value.
    """

    def __init__(
        self,
        filterset: type[FilterSet],
        query: QueryDict,
        rows: Any,
        shown: Sequence[str],
        options: dict[str, Any] | None = None,
    ) -> None:
        self.options = options or {}
        self.query = QueryDict(mutable=True)
        for name, values in query.lists():
            if is_filter(filterset, name) and name != "site" and any(values):
                self.query.setlist(name, [value for value in values if value])
        # Set only for a list whose rows can have a site's own fields.
        self.site = shown_site.get() if issubclass(filterset, OwnFieldFilterSet) else None
        if self.site:
            self.filters = filterset(self.query, rows, sites=[self.site], only={*self.query, *shown})
        else:
            self.filters = filterset(self.query, rows)
        self._named = set(query)
        self.rows = self.filters.qs if self.filters.is_valid() else rows.none()
        self.form = self.filters.form
        self.shown = [name for name in shown if self._fits_a_control(name)]

    def _fits_a_control(self, name: str) -> bool:
        """A control holds one value. A filter that has several shows as a chip."""
        return len(self.query.getlist(name)) <= 1

    def controls(self) -> list[forms.BoundField]:
        fields = {name: self.form.fields[name] for name in self.shown}
        if "q" in fields and self.own_fields:
            fields["q"].label = "Tag, serial or any site field"
        return self._bound(fields)

    @cached_property
    def own_fields(self) -> list[OwnField]:
        return fields_in_use(self.site, self.filters.owner) if self.site else []

    @cached_property
    def own_controls(self) -> list[OwnControls]:
        found = []
        for field in self.own_fields:
            names = filter_names(field)
            if self._named.intersection(names) and all(map(self._fits_a_control, names)):
                controls = self._bound({name: own_filter(name, [field]).field for name in names})
                found.append(OwnControls(field, controls, self._without(names)))
        return found

    @cached_property
    def own_shown(self) -> set[str]:
        names: set[str] = set()
        for own in self.own_controls:
            names.update(filter_names(own.field))
        return names

    @cached_property
    def own_links(self) -> list[tuple[OwnField, str]]:
        """For each field that is not being filtered by, the query string that gives it controls."""
        links = []
        for field in self.own_fields:
            if not self._named.intersection(filter_names(field)):
                query = self.query.copy()
                query[f"{PREFIX}{field.key}.blank"] = ""
                links.append((field, query.urlencode()))
        return links

    def _without(self, names: Collection[str]) -> str:
        others = self.query.copy()
        for name in names:
            others.pop(name, None)
        return others.urlencode()

    def _bound(self, fields: dict[str, forms.Field]) -> list[forms.BoundField]:
        form = forms.Form(initial=self.query.dict(), auto_id="filter_%s")
        for name, field in fields.items():
            if isinstance(field, forms.MultipleChoiceField) or name in self.options:
                choices = self.options.get(name, getattr(field, "choices", ()))
                field = forms.ChoiceField(label=field.label, choices=[("", "Any"), *choices], required=False)
            form.fields[name] = field
        return list(form)

    def chips(self) -> list[Chip]:
        return [chip for chip in self.in_use() if chip.name not in self.shown]

    def in_use(self) -> list[Chip]:
        """Every filter that has a value, whether or not it has a control."""
        return [self._chip(name, values) for name, values in self.query.lists()]

    def _chip(self, name: str, values: list[str]) -> Chip:
        choices = getattr(self.form.fields[name], "choices", ())
        labels = {str(value): str(label) for value, label in choices}
        text = ", ".join(labels.get(value, value) for value in values)
        return Chip(name, values, self.form[name].label, text, self._without([name]))


class Table(tables.Table):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, default="–", **options)

    def rows_html(self) -> str:
        return rows_html(self)


class DayColumn(tables.Column):
    attrs = {"td": {"class": "text-nowrap"}}

    def render(self, value: Any) -> str:
        return tags.day(value)


class MomentColumn(DayColumn):
    def render(self, value: Any) -> str:
        return tags.moment(value)


class BadgeColumn(tables.Column):
    """Shows the stored code, not its label, as a badge."""

    def render(self, record: Any, bound_column: Any) -> str:
        holder, name = bound_column.accessor.penultimate(record)
        return tags.badge(getattr(holder, name))


class PickColumn(tables.CheckBoxColumn):
    """A box on each row, named `pick`, and one in the header that ticks them all."""

    def __init__(self, accessor: str = "pk") -> None:
        header = {"data-select-all": "pick", "aria-label": "Select all on this page", "class": "form-check-input"}
        super().__init__(accessor=accessor, attrs={"th__input": header}, empty_values=())

    def render(self, value: Any, record: Any) -> str:
        box = '<input class="form-check-input" type="checkbox" name="pick" value="{}" aria-label="Select {}">'
        return format_html(box, value, record)


class TagColumn(tables.Column):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"linkify": True, "verbose_name": "Tag", "attrs": {"td": {"class": "tag"}}} | options)


NUMERIC = {"cell": {"class": "numeric"}}
NOT_ON_A_PHONE = {"cell": {"class": "not-on-a-phone"}}


def paged(request: HttpRequest, table: tables.Table) -> tables.Table:
    tables.RequestConfig(request, paginate=False).configure(table)
    if table.order_by:
        # Rows that tie must keep one order, or paging would repeat some and skip others.
        rows = table.data.data
        if isinstance(rows, QuerySet):
            table.data.data = rows.order_by(*rows.query.order_by, "pk")
    page = request.GET.get(table.prefixed_page_field, "")
    table.paginate(per_page=LONG_PAGE_SIZE if "long" in request.GET else PAGE_SIZE)
    table.page = table.paginator.get_page(page)
    return table


def exported(request: HttpRequest, stem: str, sheet: Sheet) -> HttpResponse:
    """The answer to `?export=csv` or `?export=xlsx`."""
    file_format = request.GET["export"]
    if file_format not in CONTENT_TYPES:
        raise Http404
    headers = {"Content-Disposition": content_disposition_header(True, f"{stem}.{file_format}")}
    return HttpResponse(table_bytes(file_format, [sheet]), CONTENT_TYPES[file_format], headers=headers)
