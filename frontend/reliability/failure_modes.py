"""Which ways of failing matter most, and what is being done about them?"""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analyses.studies import failure_modes as modes
from analyses.studies.models import FailureMode, Measure
from frontend.access import FORM, PageRequest, object_page, page
from frontend.forms import posted, refusals_as_messages, refusals_on
from frontend.reliability.forms import MeasureForm, ModeForm, PublishedForm, VersionedForm, valve_tagged
from frontend.reliability.heat_map import TONES, Mark, heat_map
from frontend.reliability.sheets import exported_rows
from valves.choices import Role

MODES = modes.with_details(FailureMode.objects.all())
_MODE_COLUMNS = ("name", "applies_to", "severity", "probability", "score", "level")
_MEASURE_COLUMNS = ("description", "owner", "due", "state")


class ModeRow(NamedTuple):
    mode: FailureMode
    observed: modes.Observed | None
    tone: str


@page()
def matrix(request: PageRequest) -> HttpResponse:
    """Every failure mode or, with `?valve=` and a tag, those that apply to that valve."""
    valve, listed = None, []
    with refusals_as_messages(request):
        valve = valve_tagged(request.site, tag) if (tag := request.GET.get("valve", "").strip()) else None
        listed = modes.modes_of(request.site, valve)
    rows = _rows(listed)
    if "export" in request.GET:
        return exported_rows(
            request, "Failure modes", (*_MODE_COLUMNS, "found", "tests", *_MEASURE_COLUMNS), _flat(rows)
        )
    marks, open_measures = [], []
    for number, mode in enumerate(listed, 1):
        marks.append(Mark(mode.severity, mode.probability, str(number), mode.get_absolute_url()))
        open_measures += [measure for measure in mode.measures.all() if measure.state in ("open", "overdue")]
    context = {
        "rows": rows,
        "for_valve": valve,
        "heat_map": heat_map(marks),
        "measures": sorted(open_measures, key=lambda measure: measure.due),
        "retired": request.site.failure_modes.filter(retired=True),
    }
    return render(request, "reliability/failure_modes.html", context)


@object_page(MODES, "site")
def detail(request: PageRequest, mode: FailureMode) -> HttpResponse:
    context = _rows([mode])[0]._asdict() | {"valves": modes.valves_of(mode).count(), "measures": mode.measures.all()}
    return render(request, "reliability/failure_mode.html", context)


@page(Role.ENGINEER, FORM)
def add(request: PageRequest) -> HttpResponse:
    form = ModeForm(posted(request), FailureMode(site=request.site))
    form.initial["valve"] = request.GET.get("valve", "")
    return _edit(request, form, modes.save_mode, "Add a failure mode", reverse("failure-modes"))


@object_page(MODES, "site", Role.ENGINEER, FORM)
def edit(request: PageRequest, mode: FailureMode) -> HttpResponse:
    return _edit(request, ModeForm(posted(request), mode), modes.save_mode, f"Edit {mode}", mode.get_absolute_url())


@object_page(MODES, "site", Role.ENGINEER, FORM)
def add_measure(request: PageRequest, mode: FailureMode) -> HttpResponse:
    form = MeasureForm(posted(request), Measure(site=mode.site, mode=mode))
    return _edit(request, form, modes.save_measure, f"Add a measure for {mode}", mode.get_absolute_url())


@object_page(Measure.objects.all(), "site", Role.ENGINEER, FORM)
def edit_measure(request: PageRequest, measure: Measure) -> HttpResponse:
    form = MeasureForm(posted(request), measure)
    return _edit(request, form, modes.save_measure, f"Edit a measure for {measure.mode}", measure.get_absolute_url())


@page(Role.ENGINEER, FORM)
def add_published(request: PageRequest) -> HttpResponse:
    form = PublishedForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            added = modes.add_published_modes(request.actor, request.site, **form.cleaned_data)
            messages.success(request, f"Added: {', '.join(map(str, added))}." if added else "The site has them all.")
            return redirect("failure-modes")
    lead = "Blockage, leaks, premature opening and corrosion, with the scores of Cană and Diniță as a start."
    context = {"form": form, "title": "Start from the published modes", "lead": lead, "back": reverse("failure-modes")}
    return render(request, "form_page.html", context | {"button": "Add them"})


def _edit(request: PageRequest, form: VersionedForm, save: Callable[..., Any], title: str, back: str) -> HttpResponse:
    if form.is_valid():
        with refusals_on(form):
            return redirect(save(request.actor, form.instance, *form.values_and_version()))
    return render(request, "form_page.html", {"form": form, "title": title, "back": back})


def _rows(listed: list[FailureMode]) -> list[ModeRow]:
    seen = modes.observed(listed)
    return [ModeRow(mode, seen.get(mode.pk), TONES[mode.level]) for mode in listed]


def _flat(rows: list[ModeRow]) -> list[dict[str, object]]:
    """One row for each measure, and one for a mode that has none."""
    flat = []
    for row in rows:
        of_mode = {name: getattr(row.mode, name) for name in _MODE_COLUMNS}
        if row.observed:
            of_mode |= asdict(row.observed)
        measures = row.mode.measures.all()
        for measure in measures:
            flat.append(of_mode | {name: getattr(measure, name) for name in _MEASURE_COLUMNS})
        if not measures:
            flat.append(of_mode)
    return flat
