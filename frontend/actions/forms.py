from typing import Any

from django import forms

from analyses.actions.models import Action, ActionSettings, cause_choices
from frontend.forms import ReasonForm
from frontend.reliability.forms import valve_tagged
from valves.importing.cells.dates import ORDERS
from valves.models import Site, Valve


def _cause_field(**options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[("", "Not known yet"), *cause_choices()], required=False, **options)


class SeenForm(forms.Form):
    """Carries the version that the editor saw."""

    version = forms.IntegerField(required=False, widget=forms.HiddenInput)


class ActionForm(SeenForm):
    description = forms.CharField(label="What is to be done", max_length=500, widget=forms.Textarea)
    owner = forms.CharField(max_length=200, help_text="A person or a team.")
    due = forms.DateField(help_text="The action's own date. The valve's due date does not move.")
    cause = _cause_field()
    reference = forms.CharField(max_length=100, required=False, help_text="A work order, or a number in another list.")

    @classmethod
    def of(cls, data: Any, action: Action) -> "ActionForm":
        return cls(data, initial={name: getattr(action, name) for name in cls.base_fields})


class NewActionForm(ActionForm):
    valve = forms.CharField(label="Tag")
    field_order = ["valve"]

    def __init__(self, data: Any, site: Site, initial: dict[str, object]) -> None:
        super().__init__(data, initial=initial)
        self.site = site

    def clean_valve(self) -> Valve:
        return valve_tagged(self.site, self.cleaned_data["valve"])


class ClosingForm(SeenForm):
    cause = _cause_field()
    close_out = forms.CharField(
        label="Close-out",
        max_length=10000,
        widget=forms.Textarea,
        help_text="What was found and what was done, here and on any sister valves.",
    )
    done_on = forms.DateField()


class WithdrawalForm(SeenForm, ReasonForm):
    pass


class SettingsForm(forms.ModelForm[ActionSettings]):
    class Meta:
        model = ActionSettings
        fields = ["owner", "dangerous_days", "defect_days", "history_days"]


class ListForm(forms.Form):
    file = forms.FileField(
        help_text="CSV, XLSX, XLS or ODS, with columns for the tag and the action. "
        "Owner, due date, status, reference, date raised, test date, cause, close-out and date closed are read too."
    )
    date_order = forms.ChoiceField(choices=[("", "As the dates show"), *ORDERS.items()], required=False)
    dry_run = forms.BooleanField(label="Only check the file, and load nothing", required=False)
