from typing import Any

from django import forms

from analyses.reports.issuing import new_token
from analyses.reports.models import Report
from valves.models import Site, Unit


class IssueForm(forms.Form):
    token = forms.CharField(widget=forms.HiddenInput, initial=new_token, max_length=100, required=False)
    as_of = forms.DateField(
        label="For a past day", required=False, help_text="Shows what was on record then. Leave it blank for today."
    )

    def __init__(self, site: Site, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["as_of"].widget.attrs["max"] = site.today().isoformat()


class AuditForm(IssueForm):
    field_order = ["unit", "file_format", "as_of", "with_dossiers"]

    unit = forms.ModelChoiceField(Unit.objects.none(), label="Covering", required=False, empty_label="The whole site")
    file_format = forms.ChoiceField(label="Format", choices=Report.Format.choices)
    with_dossiers = forms.BooleanField(
        label="Add every valve's dossier", required=False, help_text="PDF only. Three or four pages a valve."
    )

    def __init__(self, site: Site, *arguments: Any, **options: Any) -> None:
        super().__init__(site, *arguments, **options)
        self.fields["unit"].queryset = site.units.all()  # type: ignore[attr-defined]
