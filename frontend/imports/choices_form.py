"""The form that confirms sheets, columns, units, spellings and unknown words, built from an import's last check."""

from dataclasses import replace
from typing import Any

from django import forms

from valves.exporting.template import allowed_values
from valves.importing.cells.dates import ORDERS
from valves.importing.cells.words import FINDING
from valves.importing.choices import SHEET_KINDS, SKIP, Choices, SheetChoices
from valves.importing.columns import COLUMNS, ITEM_COLUMNS, REGISTER, Column, item_column, split_item_column
from valves.importing.matching import column_in, kinds_of
from valves.importing.models import Import
from valves.importing.reading.encodings import ENCODINGS
from valves.importing.spelling import DECIMAL_MARKS
from valves.pressure import PressureUnit

Json = dict[str, Any]
_BLANK = "-"
_EXAMPLES = {"dmy": "31/12/24", "mdy": "12/31/24", "ymd": "24/12/31", ".": "1,234.5", ",": "1.234,5"}


class ChoicesForm(forms.Form):
    """`sheets` is the report's sheets, each with its fields, for the page to lay out."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, record: Import) -> None:
        super().__init__(data, initial={"version": record.version})
        self.stored = Choices.from_json(record.choices)
        report = record.report
        said = [*report["blockers"], *(notice for sheet in report["sheets"] for notice in sheet["notices"])]
        if self.stored.encoding or any("encoding" in message for message in said):
            options = {"": "Work it out"} | {name: f"{script} ({name})" for name, script in ENCODINGS.items()}
            self._add("encoding", "Encoding of the text", options, self.stored.encoding)
        self.sheets = [self._sheet(f"s{number}", sheet) for number, sheet in enumerate(report["sheets"])]

    def _add(self, name: str, label: str, options: dict[str, str] | None, initial: str) -> forms.BoundField:
        common: Json = {"label": label, "initial": initial, "required": False}
        field = forms.ChoiceField(choices=options.items(), **common) if options else forms.CharField(**common)
        field.widget.attrs["aria-label"] = label
        self.fields[name] = field
        return self[name]

    def _sheet(self, prefix: str, sheet: Json) -> Json:
        kind = self._add(f"{prefix}-kind", f"{sheet['label']} holds", SHEET_KINDS, sheet["kind"])
        headings = [] if sheet["kind"] == SKIP else sheet["headings"]
        names = [name for one in kinds_of(sheet["kind"]) for name in COLUMNS[one]]
        if REGISTER in kinds_of(sheet["kind"]):
            most = max((split_item_column(heading["column"])[1] for heading in headings), default=1)
            names += [item_column(name, number) for number in range(2, most + 2) for name in ITEM_COLUMNS]
        options = {"": "Not used"} | {name: name for name in sorted(names)}
        rows = [self._heading(f"{prefix}-{heading['position']}", sheet, heading, options) for heading in headings]
        return sheet | {"kind_field": kind, "headings": rows}

    def _heading(self, prefix: str, sheet: Json, heading: Json, options: dict[str, str]) -> Json:
        title, chosen = heading["title"], SheetChoices(**sheet["chosen"])
        fields: Json = {"column": self._add(f"{prefix}-column", f"Column for {title}", options, heading["column"])}
        meanings = []
        if column := column_in(sheet["kind"], heading["column"]):
            if heading["needs_unit"] or title in chosen.units:
                units = {"": "Unit: the valve's own, if it has one"} | {
                    u.value: f"Unit: {u.label}" for u in PressureUnit
                }
                fields["unit"] = self._add(f"{prefix}-unit", f"Unit of {title}", units, chosen.units.get(title, ""))
            if heading["spelling"] or (heading["question"] and column.holds != "text"):
                fields["spelling"] = self._spelling(prefix, heading, column, chosen.spellings.get(title, ""))
            known = chosen.values.get(title, {})
            for number, word in enumerate({**known, **heading["unknown_values"]}):
                field = self._add(f"{prefix}-word{number}", f"“{word}” means", _meanings(column), known.get(word, ""))
                meanings.append({"word": word, "rows": heading["unknown_values"].get(word), "field": field})
        return heading | {"fields": fields, "meanings": meanings}

    def _spelling(self, prefix: str, heading: Json, column: Column, chosen: str) -> forms.BoundField:
        names, what = (ORDERS, "Date order") if column.holds == "date" else (DECIMAL_MARKS, "Decimal mark")
        found = "" if chosen else names.get(heading["spelling"], "")
        options = {"": f"{found.capitalize()}, as the file shows" if found else f"Choose the {what.lower()}"}
        options |= {code: f"{name.capitalize()}: {_EXAMPLES[code]}" for code, name in names.items()}
        return self._add(f"{prefix}-spelling", f"{what} of {heading['title']}", options, chosen)

    def choices(self) -> Choices:
        sheets = {sheet["label"]: self._sheet_choices(sheet) for sheet in self.sheets}
        encoding = self.cleaned_data.get("encoding", "")
        return replace(self.stored, encoding=encoding, sheets=self.stored.sheets | sheets)

    def needs_another_look(self) -> bool:
        """Whether the page will now offer other things to confirm."""
        return any(name.endswith(("kind", "encoding")) for name in self.changed_data)

    def _sheet_choices(self, sheet: Json) -> SheetChoices:
        """Only what the user said is kept, so that a saved mapping leaves the rest to be worked out afresh."""
        chosen = SheetChoices(**sheet["chosen"])
        chosen.kind = self._given(sheet["kind_field"]) or chosen.kind
        for heading in sheet["headings"]:
            title, fields = heading["title"], heading["fields"]
            if (column := self._given(fields["column"])) != heading["column"]:
                chosen.columns[title] = column
            for name, kept in (("unit", chosen.units), ("spelling", chosen.spellings)):
                kept.pop(title, None)
                if name in fields and (value := self._given(fields[name])):
                    kept[title] = value
            chosen.values.pop(title, None)
            meant = {one["word"]: value for one in heading["meanings"] if (value := self._given(one["field"]))}
            if meant and column == heading["column"]:
                chosen.values[title] = meant
        return chosen

    def _given(self, field: forms.BoundField) -> str:
        return self.cleaned_data[field.name]


def _meanings(column: Column) -> dict[str, str] | None:
    """What an unknown word may stand for, or None where it must be typed."""
    values = FINDING.names if column.holds == "as_found" else allowed_values(column)
    return {"": "(refuse)", **{value: value for value in values}, _BLANK: "(leave blank)"} if values else None
