"""A policy's figures laid out by section, with its tables as tables, to read or to edit."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from django import forms

from analyses.methods.fleet import Policy
from analyses.methods.fleet.policy_document import ORIGINS, Figure, figures
from analyses.methods.text import words

_SHORT_ORIGINS = ORIGINS | {"581": "API RP 581"}


@dataclass
class Block:
    """A lone figure is a block of one cell with no headers."""

    label: str
    origin: str
    headers: list[str] = field(default_factory=list)
    rows: list[tuple[str, list[dict[str, Any]]]] = field(default_factory=list)


def laid_out(policy: Policy, form: forms.Form | None = None) -> dict[str, list[Block]]:
    sections: dict[str, list[Block]] = {}
    for (section, label), members in groupby(figures(policy), lambda figure: (figure.section, figure.label)):
        cells = list(members)
        lone_or_own = cells[0].origin if len(cells) == 1 else cells[0].rules["origin"]
        block = Block(label, _SHORT_ORIGINS[lone_or_own])
        axes = cells[0].rules.get("axes", ("", ""))
        for row, in_row in groupby(cells, lambda figure: figure.keys[:-1]):
            listed = list(in_row)
            heading = "Grade " if axes[1] == "Grade" else ""
            block.headers = [heading + words(figure.keys[-1]) for figure in listed if figure.keys]
            name = ("Rating " if axes[0] == "Rating" else "") + words("".join(row))
            block.rows.append(
                (name, [{"figure": figure, "field": form[figure.path] if form else None} for figure in listed])
            )
        sections.setdefault(section, []).append(block)
    return sections


def _field(figure: Figure) -> forms.Field:
    options: dict[str, Any] = {"label": figure.full_label, "initial": figure.value}
    made: forms.Field
    if "choices" in figure.rules:
        made = forms.ChoiceField(choices=[(choice, choice) for choice in figure.rules["choices"]], **options)
    elif isinstance(figure.default, bool):
        made = forms.BooleanField(required=False, **options)
    else:
        made = (forms.IntegerField if figure.whole else forms.FloatField)(
            required=not figure.rules.get("optional"), **options
        )
        if isinstance(figure.value, float):
            made.initial = repr(figure.value).removesuffix(".0")
    made.widget.attrs["aria-label"] = figure.full_label
    return made


class PolicyForm(forms.Form):
    based_on = forms.IntegerField(widget=forms.HiddenInput)
    justification = forms.CharField(widget=forms.Textarea, max_length=10000, help_text="Why, and on what evidence.")

    def __init__(self, policy: Policy, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.paths = {figure.path: _field(figure) for figure in figures(policy)}
        self.fields.update(self.paths)

    def figures(self) -> dict[str, Any]:
        return {path: self.cleaned_data[path] for path in self.paths}
