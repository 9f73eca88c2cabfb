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
_OF_THE_BENCH = ("test_medium", "gauge", "gauge_calibration_due", "repair_firm")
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
_ALL_COLUMNS = COLUMNS | {
    "as_found_vacuum": "Vacuum as found",
    "as_left_vacuum": "Vacuum as left",
    "seat_leak_bubbles_per_minute": "Bubbles a minute",
    "reseat_pressure": "Reseat",
    "failure_cause": "Cause",
    "parts_replaced": "Parts replaced",
}


def columns_asked(query: QueryDict) -> dict[str, str]:
    return _ALL_COLUMNS if "workshop" in query else COLUMNS


class CommonForm(forms.Form):
    def __init__(self, columns: dict[str, str], *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields.update(fields_for_model(Event, _COMMON + (_OF_THE_BENCH if "failure_cause" in columns else ())))
        self.fields["method"] = forms.ChoiceField(choices=Method.choices)


def _row_fields() -> dict[str, forms.Field]:
    fields: dict[str, Any] = {"tag": forms.CharField(max_length=200), **fields_for_model(Event, list(_ALL_COLUMNS))}
    # A browser sends a number box that it cannot read as empty, which would pass for "not tested".
    for field in fields.values():
        if isinstance(field, forms.FloatField):
            field.widget = forms.TextInput(attrs={"inputmode": "decimal"})
    fields["notes"].widget = forms.TextInput()
    name_blanks(fields, "–")
    for field in fields.values():
        field.required = False
    return fields


class RowForm(forms.Form):
    valve: Row | None = None

    def __init__(self, columns: dict[str, str], data: QueryDict | None, number: int, tag: str = "") -> None:
        super().__init__(data, prefix=str(number), initial={"tag": tag}, use_required_attribute=False)
        self.fields = {name: self.fields[name] for name in ("tag", *columns)}
        for name, field in self.fields.items():
            field.widget.attrs["aria-label"] = f"{columns.get(name, 'Tag')}, row {number + 1}"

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
    def posted(cls, site: Site, columns: dict[str, str], data: QueryDict, more: int = 0) -> "Grid":
        sent = next((number for number in range(MOST_ROWS) if f"{number}-tag" not in data), MOST_ROWS)
        rows = [RowForm(columns, data, number) for number in range(min(sent + more, MOST_ROWS))]
        return cls(site, CommonForm(columns, data), rows)

    def drafts(self) -> list[EventDraft]:
        """One for each of `readable`."""
        return list(self._drafts())

    def _drafts(self) -> Iterator[EventDraft]:
        for row in self.readable:
            assert row.valve
            own = {name: value for name, value in row.cleaned_data.items() if name != "tag"}
            values = self.common.cleaned_data | own | {"date": own["date"] or self.common.cleaned_data["date"]}
            if (test := usual_test(row.valve["kind"]))["kind"] != EventKind.TEST:
                values |= test
            yield EventDraft(row.valve["id"], values)

    def show(self, problems: Sequence[Problem]) -> None:
        for position, field, message in problems:
            row = self.readable[position]
            row.add_error(field if field in row.fields else None, message)
