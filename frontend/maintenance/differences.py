"""Where the lists in use differ from the dates in force."""

from typing import NamedTuple

import django_tables2 as tables
from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from analyses.maintenance.comparing import Comparison, Difference, Finding
from analyses.maintenance.lists import comparison_of, lists_in_use
from analyses.maintenance.sheets import differences_sheet
from frontend import lists, tags
from frontend.access import PageRequest, page
from frontend.forms import refusals_as_messages
from valves.external_ids import id_key


class Meaning(NamedTuple):
    hint: str
    tone: str


MEANINGS = {
    Finding.LATER_THERE: Meaning("than it is due here", "bad"),
    Finding.MISSING_THERE: Meaning("no test is scheduled", "bad"),
    Finding.NO_RESULT_HERE: Meaning("but completed there", "warn"),
    Finding.MISSING_HERE: Meaning("not in the register", "warn"),
    Finding.EARLIER_THERE: Meaning("than it is due here", "info"),
}


class FindingTile(NamedTuple):
    finding: Finding
    total: int
    meaning: Meaning


class DifferenceFilter(forms.Form):
    q = forms.CharField(label="Tag, ID or order", required=False)
    finding = forms.ChoiceField(choices=[("", "Any"), *Finding.choices], required=False)

    def matching(self, comparison: Comparison) -> list[Difference]:
        if not self.is_valid():
            return []
        finding, text = self.cleaned_data["finding"], id_key(self.cleaned_data["q"])
        found = comparison.of(finding) if finding else list(comparison.differences)
        return [difference for difference in found if text in _names_of(difference)] if text else found


def _names_of(difference: Difference) -> str:
    names = (difference.tag, difference.external_id, difference.plan_id, difference.order)
    return "\n".join(filter(None, names)).casefold()


def _valve_url(record: Difference) -> str:
    return reverse("valve", args=[record.valve])


class DifferenceTable(lists.Table):
    tag = lists.TagColumn(linkify=_valve_url)
    finding = tables.Column(orderable=False)
    ours = lists.DayColumn("Due here")
    theirs = lists.DayColumn("There")
    days_later = tables.Column("Days later", attrs=lists.NUMERIC)
    external_id = tables.Column("External ID")
    plan_id = tables.Column("Plan")
    order = tables.Column()
    note = tables.Column(orderable=False)

    def render_finding(self, value: str) -> str:
        return tags.badge(value, tone=MEANINGS[Finding(value)].tone)

    def render_days_later(self, value: int) -> str:
        return f"{value:,}"


@page()
def differences(request: PageRequest) -> HttpResponse:
    comparison = None
    with refusals_as_messages(request):
        comparison = comparison_of(request.site)
    if comparison is None:
        return render(request, "maintenance/differences.html")
    narrowing = DifferenceFilter(request.GET)
    found = narrowing.matching(comparison)
    if "export" in request.GET:
        return lists.exported(request, "differences", differences_sheet(found))
    counts = comparison.counts()
    table = DifferenceTable(found, empty_text="Nothing matches." if counts else "Nothing differs.")
    context = {
        "comparison": comparison,
        "in_use": lists_in_use(request.site),
        "tiles": [FindingTile(finding, counts[finding.value], meaning) for finding, meaning in MEANINGS.items()],
        "narrowing": narrowing,
        "table": lists.paged(request, table),
    }
    return render(request, "maintenance/differences.html", context)
