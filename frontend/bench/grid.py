"""The campaign grid: what is common to a sitting, and a row for each valve."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.forms.models import fields_for_model
from django.http import QueryDict

from analyses.planning.work_list import usual_test
from frontend.register.forms import name_blanks
from valves.bulk import Row
from valves.choices import EventKind, Method
from valves.errors import Problem
from valves.models import Event, Site
from valves.models.valves import tag_key
from valves.services.event_checks import EventDraft

MOST_ROWS = 200
_COMMON = ("date", "method", "tested_by", "work_order", "removed_on", "returned_on")
#: Each field of a row, under its heading.
COLUMNS = {
    "as_found_pressure": "As found",
    "as_left_pressure": "As left",
    "pressure_unit": "Unit",
    "result": "Stated result",
    "did_not_open": "Stuck",
    "plugged": "Plugged",
    "leaked": "Leaked",
    "concern": "Concern",
    "overhauled": "Overhauled",
    "date": "Other date",
    "serial": "Serial",
    "notes": "Notes",
}


class CommonForm(forms.Form):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields.update(fields_for_model(Event, _COMMON))
        self.fields["method"] = forms.ChoiceField(choices=Method.choices)


def _row_fields() -> dict[str, forms.Field]:
    fields: dict[str, Any] = {"tag": forms.CharField(max_length=200), **fields_for_model(Event, list(COLUMNS))}
    # A browser sends a number box that it cannot read as empty, which would pass for "not tested".
    for name in ("as_found_pressure", "as_left_pressure"):
        fields[name].widget = forms.TextInput(attrs={"inputmode": "decimal"})
    fields["notes"].widget = forms.TextInput()
    name_blanks(fields, "–")
    for field in fields.values():
        field.required = False
    return fields


class RowForm(forms.Form):
    valve: Row | None = None

    def __init__(self, data: QueryDict | None, number: int, tag: str = "") -> None:
        super().__init__(data, prefix=str(number), initial={"tag": tag}, use_required_attribute=False)
        for name, field in self.fields.items():
            field.widget.attrs["aria-label"] = f"{COLUMNS.get(name, 'Tag')}, row {number + 1}"

    @property
    def filled(self) -> bool:
        """A tag and its unit, alone, are no event."""
        return self.is_bound and bool(set(self.changed_data) - {"tag", "pressure_unit"})


RowForm.base_fields.update(_row_fields())


class Grid:
    def __init__(self, site: Site, common: CommonForm, rows: list[RowForm]) -> None:
        self.common, self.rows = common, rows
        keys = [tag_key(row["tag"].value() or "").replace("\0", "") for row in rows]
        valves = {valve["tag_key"]: dict(valve) for valve in site.valves.filter(tag_key__in=keys).values()}
        for row, key in zip(rows, keys, strict=True):
            row.valve = valves.get(key)
        self.filled = [row for row in rows if row.filled]
        for row in self.filled:
            if row.is_valid() and row.valve is None:
                tag = row.cleaned_data["tag"]
                row.add_error("tag", f"This site has no valve tagged {tag}." if tag else "Give this row its tag.")
        self.readable = [row for row in self.filled if row.is_valid()] if common.is_valid() else []

    @classmethod
    def posted(cls, site: Site, data: QueryDict, more: int = 0) -> "Grid":
        sent = next((number for number in range(MOST_ROWS) if f"{number}-tag" not in data), MOST_ROWS)
        rows = [RowForm(data, number) for number in range(min(sent + more, MOST_ROWS))]
        return cls(site, CommonForm(data), rows)

    def drafts(self) -> list[EventDraft]:
        """One for each of `readable`."""
        return list(self._drafts())

    def _drafts(self) -> Iterator[EventDraft]:
        for row in self.readable:
            assert row.valve
            own = {name: row.cleaned_data[name] for name in COLUMNS}
            values = self.common.cleaned_data | own | {"date": own["date"] or self.common.cleaned_data["date"]}
            if (test := usual_test(row.valve["kind"]))["kind"] != EventKind.TEST:
                values |= test
            yield EventDraft(row.valve["id"], values)

    def show(self, problems: Sequence[Problem]) -> None:
        for position, field, message in problems:
            self.readable[position].add_error(field if field in COLUMNS else None, message)
