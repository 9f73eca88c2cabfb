"""A policy's figures laid out by section, with its tables as tables, to read or to edit."""

from itertools import groupby
from typing import Any, NamedTuple

from django import forms

from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy_document import ORIGINS, Figure, figures
from analyses.methods.text import words

_SHORT_ORIGINS = ORIGINS | {"581": "API RP 581", "527": "API 527"}
_COLUMN_HEADINGS = {"Grade": "Grade {}", "psig": "{} psig"}


class Cell(NamedTuple):
    figure: Figure
    #: None where the policy is only read.
    field: forms.BoundField | None


class Row(NamedTuple):
    name: str
    cells: list[Cell]


class Block(NamedTuple):
    """One table of the policy. A lone figure is a block of one cell with no headers."""

    label: str
    origin: str
    headers: list[str]
    rows: list[Row]


def laid_out(policy: Policy, form: forms.Form | None = None) -> dict[str, list[Block]]:
    sections: dict[str, list[Block]] = {}
    for (section, _), members in groupby(figures(policy), lambda figure: (figure.section, figure.label)):
        sections.setdefault(section, []).append(_block(list(members), form))
    return sections


def _block(members: list[Figure], form: forms.Form | None) -> Block:
    first = members[0]
    # A table keeps its source when the site changes a cell: the cell itself is marked.
    origin = first.origin if len(members) == 1 else first.rules["origin"]
    axes = first.rules.get("axes", ("", ""))
    row_prefix = "Rating " if axes[0] == "Rating" else ""
    column_heading = _COLUMN_HEADINGS.get(axes[1], "{}")

    rows = []
    for row_keys, in_row in groupby(members, lambda figure: figure.keys[:-1]):
        cells = [Cell(figure, form[figure.path] if form else None) for figure in in_row]
        assumed = " (assumed)" if "".join(row_keys) in first.rules.get("assumed_rows", ()) else ""
        rows.append(Row(row_prefix + words("".join(row_keys)) + assumed, cells))
    headers = []
    if first.keys:
        headers = [column_heading.format(words(cell.figure.keys[-1])) for cell in rows[-1].cells]
    return Block(first.label, _SHORT_ORIGINS[origin], headers, rows)


def _field(figure: Figure) -> forms.Field:
    field: forms.Field
    required = not figure.rules.get("optional")
    if "choices" in figure.rules:
        field = forms.ChoiceField(choices=[(choice, choice) for choice in figure.rules["choices"]])
    elif isinstance(figure.default, bool):
        field = forms.BooleanField(required=False)
    elif figure.whole:
        field = forms.IntegerField(required=required)
    else:
        field = forms.FloatField(required=required)
    field.label = figure.full_label
    field.initial = figure.value
    if isinstance(figure.value, float):
        # Every digit, so that a figure which is left alone comes back unchanged.
        field.initial = repr(figure.value).removesuffix(".0")
    field.widget.attrs["aria-label"] = figure.full_label
    return field


class ProposalForm(forms.Form):
    based_on = forms.IntegerField(widget=forms.HiddenInput)
    justification = forms.CharField(widget=forms.Textarea, max_length=10000, help_text="Why, and on what evidence.")


class PolicyForm(ProposalForm):
    def __init__(self, policy: Policy, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.paths = {figure.path: _field(figure) for figure in figures(policy)}
        self.fields.update(self.paths)

    def figures(self) -> dict[str, Any]:
        return {path: self.cleaned_data[path] for path in self.paths}
