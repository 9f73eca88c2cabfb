"""A method's form, made from its described inputs."""

from collections.abc import Mapping
from typing import Any

from django import forms

from analyses.methods.workbench.inputs import REQUIRED, Choice, Flag, Input, InvalidInputs, Number, Numbers
from analyses.methods.workbench.life_rows import LifeRows
from analyses.methods.workbench.method import AnyMethod, Values
from analyses.studies.life_files import life_table_text, read_life_table

#: Inputs that only a script needs: the page always draws curves.
_NOT_SHOWN = frozenset({"curves"})
_ORIGINS = {"paper": "the paper", "581": "API 581", "ours": "Valvebook"}
_TABLE_HELP = (
    "Paste from a spreadsheet, with a header. For lower, upper, count: equal ages are a failure time, a blank upper is "
    "a survivor, and anything else is a failure between the two. Or use age, failed for failure times and survivors, "
    "or age, inspected, failed for one test of each item."
)


class NumbersField(forms.CharField):
    def clean(self, value: Any) -> list[float] | None:
        try:
            return [float(part) for part in super().clean(value).replace(";", " ").replace(", ", " ").split()] or None
        except ValueError:
            raise forms.ValidationError("Give numbers with spaces between them, such as 2 5 7.5.") from None


class MethodForm(forms.Form):
    """A field left blank takes the input's default."""

    def __init__(self, method: AnyMethod, data: Any, files: Any = None) -> None:
        super().__init__(data, files)
        self.method = method
        self.notes: list[str] = []
        for each in method.inputs:
            if each.name not in _NOT_SHOWN:
                self.fields[each.name] = _field(each)
            if isinstance(each, LifeRows):
                self.fields["file"] = forms.FileField(label="Or a file: CSV, XLSX, XLS or ODS", required=False)

    def given(self) -> Values:
        """The typed inputs, other than life data."""
        given = {}
        for name, value in self.cleaned_data.items():
            if name not in ("observations", "file") and value is not None and value != "":
                given[name] = value
        return given

    def checked_inputs(self) -> object | None:
        """What to run the method on, or None with the problems put on the form."""
        if not self.is_valid():
            return None
        given = self.given()
        if "observations" in self.fields:
            try:
                given["observations"], self.notes = read_life_table(self.cleaned_data["observations"].encode())
            except InvalidInputs as error:
                self.add_error("observations", str(error))
                return None
            given["curves"] = True
        try:
            return self.method.clean(given)
        except InvalidInputs as error:
            for problem in error.problems:
                self.add_error(problem.field, f"This {problem.message}.")
            return None


def as_text(method: AnyMethod, given: Mapping[str, Any]) -> dict[str, str]:
    """Inputs as the form's fields hold them, with the defaults of those not given."""
    texts = {}
    for each in method.inputs:
        value = given.get(each.name, each.default)
        # A box that is not ticked sends nothing.
        if each.name not in _NOT_SHOWN and value is not REQUIRED and value is not False and value is not None:
            texts[each.name] = _text(each.name, value)
    return texts


def _text(name: str, value: Any) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if name == "observations":
        return life_table_text(value)
    if isinstance(value, list | tuple):
        return " ".join(f"{each:.10g}" for each in value)
    return f"{value:.10g}"


def _field(each: Input) -> forms.Field:
    common: dict[str, Any] = {"label": f"{each.label} ({each.unit})" if each.unit else each.label, "required": False}
    if isinstance(each, LifeRows):
        box = forms.Textarea({"rows": 12, "class": "font-monospace", "spellcheck": "false"})
        return forms.CharField(widget=box, help_text=_TABLE_HELP, **common)
    if isinstance(each, Flag):
        return forms.BooleanField(**common)
    if isinstance(each, Choice):
        return forms.ChoiceField(choices=list(each.choices.items()), **common)
    if isinstance(each, Numbers):
        return NumbersField(help_text="With spaces between them. Leave blank for a spread over the data.", **common)
    if each.origin:
        common["help_text"] = f"Default {each.default:.4g}, from {_ORIGINS[each.origin]}."
    return forms.IntegerField(**common) if isinstance(each, Number) and each.whole else forms.FloatField(**common)
