"""Forms for a policy's lists: its statutory rules, and its costs by unit and by fluid. A row is one entry."""

import dataclasses
from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from analyses.methods.fleet.policy_entries import Entry, FluidCost, StatutoryRule, UnitCosts

#: Blank rows for new entries.
SPARE_ROWS = 2
#: Django takes a form of no more than 1,000 fields.
_MOST_OFFERED = 60


class EntryForm(forms.Form):
    kind: ClassVar[type[Entry]]
    #: A row with none of these filled in makes no entry.
    says: ClassVar[tuple[str, ...]]

    def clean(self) -> None:
        self.entry: Entry | None = None
        given = self.cleaned_data
        if self.errors or given.get("remove") or all(given[name] in (None, "") for name in self.says):
            return
        self.entry = self.kind(**{field.name: given[field.name] for field in dataclasses.fields(self.kind)})
        for name, expected in self.entry.problems().items():
            self.add_error(name, f"This must be {expected}.")


class RuleForm(EntryForm):
    kind, says = StatutoryRule, ("name", "source", "months", "replace_months")

    name = forms.CharField(required=False)
    source = forms.CharField(required=False, help_text="The law, code or written scheme.")
    key = forms.CharField(required=False, help_text="What an import calls it. Blank follows the name.")
    months = forms.IntegerField(label="Test at least every (months)", required=False)
    replace_months = forms.IntegerField(label="Replace every (months)", required=False)
    each_calendar_year = forms.BooleanField(label="Test in each calendar year", required=False)
    remove = forms.BooleanField(label="Remove this rule", required=False)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.initial:
            # Valves name it by this.
            self.fields["key"].disabled, self.fields["key"].help_text = True, "What an import calls it."
        else:
            del self.fields["remove"]

    def clean_key(self) -> str:
        return self.cleaned_data["key"] or slugify(self.cleaned_data.get("name", "")).replace("-", "_")[:40]


class UnitCostsForm(EntryForm):
    kind, says = UnitCosts, ("margin_per_day", "flare_recovery")

    unit = forms.CharField(required=False)
    margin_per_day = forms.FloatField(label="Margin a day", required=False)
    flare_recovery = forms.NullBooleanField(label="Flare gas is recovered", required=False)


class FluidCostForm(EntryForm):
    kind, says = FluidCost, ("cost_per_kg",)

    fluid = forms.CharField(required=False)
    cost_per_kg = forms.FloatField(label="Cost a kg", required=False)


class EntryRows(forms.BaseFormSet):  # type: ignore[type-arg]
    def clean(self) -> None:
        seen = set()
        for entry in self.entries():
            if entry.identity in seen:
                raise forms.ValidationError(f"{entry.title} is listed twice.")
            seen.add(entry.identity)

    def entries(self) -> list[Entry]:
        # A spare row that is left alone is never cleaned.
        return [form.entry for form in self.forms if getattr(form, "entry", None) and not form.errors]


def rows_of(
    form: type[EntryForm], entries: Iterable[Entry], data: QueryDict | None, offered: Iterable[dict[str, str]] = ()
) -> EntryRows:
    """A row for each entry, then one for each name that is `offered`, then the spare ones."""
    formset = forms.formset_factory(form, EntryRows, extra=SPARE_ROWS)
    initial = [*map(dataclasses.asdict, entries), *list(offered)[:_MOST_OFFERED]]
    rows: EntryRows = formset(data, initial=initial, prefix=form.kind.listed_in)  # type: ignore[assignment]
    return rows
