"""A campaign's results in one sitting. All the filled rows are saved, or none."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analyses.methods.text import count
from analyses.planning.work_list import target_text
from frontend.access import FORM, POST, PageRequest, page
from frontend.bench.grid import CommonForm, Grid, RowForm, columns_asked
from frontend.planning.scope import Selection
from valves.bulk import Row
from valves.choices import DANGEROUS_OUTCOMES, Method, Outcome, Role
from valves.errors import Invalid
from valves.judging import judge_of
from valves.models import Event, Valve
from valves.services.event_checks import CheckedEvent, check_events, empty_tests
from valves.services.events import log_events

LISTED_ROWS, BLANK_ROWS = 50, 10


@dataclass
class Line:
    """A row of the grid, and what it would be stored as."""

    row: RowForm
    target: str
    #: None while the row is blank or wrong.
    event: Event | None = None
    #: The event is already on record.
    repeat: bool = False
    warnings: list[str] = field(default_factory=list)


class _Added(NamedTuple):
    tag: str
    event: Row


@page(Role.TECHNICIAN, FORM)
def campaign(request: PageRequest) -> HttpResponse:
    selection, site = Selection(request), request.site
    columns = columns_asked(request.GET)
    context: dict[str, Any] = {"selection": selection, "filtering": selection.filtering, "columns": columns}
    if request.method == "POST":
        grid = Grid.posted(site, columns, request.POST, BLANK_ROWS if "more" in request.POST else 0)
        if "more" not in request.POST and _save(request, grid):
            return redirect(request.get_full_path())
    else:
        has_chosen = selection.turnaround or selection.filtering.query
        ids = selection.ids() if has_chosen else []
        context["none_listed"] = has_chosen and not ids
        batch = context["batch"] = Paginator(ids, LISTED_ROWS).get_page(request.GET.get("page"))
        listed = list(Valve.objects.filter(pk__in=batch.object_list).values_list("tag", flat=True))
        common = CommonForm(
            columns, initial={"date": site.today(), "method": Method.BENCH, "tested_by": request.actor.name}
        )
        rows = [RowForm(columns, None, number, tag) for number, tag in enumerate(listed or [""] * BLANK_ROWS)]
        grid = Grid(site, common, rows)
    return render(request, "bench/campaign.html", context | {"grid": grid, "lines": _lines(request, grid)})


@page(Role.TECHNICIAN, POST)
def outcomes(request: PageRequest) -> HttpResponse:
    """What each row would be stored as. Nothing is saved."""
    grid = Grid.posted(request.site, columns_asked(request.GET), request.POST)
    return render(request, "bench/outcomes.html", {"grid": grid, "lines": _lines(request, grid)})


def _lines(request: PageRequest, grid: Grid) -> list[Line]:
    checked, judge = check_events(request.site, grid.drafts()), judge_of(request.site)
    problems = []
    for event in checked:
        problems += event.problems
    problems += empty_tests(checked)
    grid.show(problems)
    refused = {problem.position for problem in problems}
    lines = {row.prefix: Line(row, target_text(row.valve) if row.valve else "") for row in grid.rows}
    for position, (row, event) in enumerate(zip(grid.readable, checked, strict=True)):
        if position not in refused:
            line = lines[row.prefix]
            line.event, line.repeat = Event(**event.new), _is_repeat(event)
            line.warnings = [message for _, message in judge.warnings(event.new)]
    return list(lines.values())


def _is_repeat(event: CheckedEvent) -> bool:
    return event.old is not None and not event.completes


def _save(request: PageRequest, grid: Grid) -> bool:
    """Log every filled row, and say whether that was done."""
    if grid.filled and grid.readable == grid.filled:
        try:
            _report(request, grid, log_events(request.actor, request.site, grid.drafts()))
            return True
        except Invalid:
            pass  # drawing the grid again marks each problem on its row
    advice = "Correct what is marked; everything you typed is still here." if grid.filled else "No row is filled in."
    messages.error(request, f"Nothing was saved. {advice}")
    return False


def _report(request: PageRequest, grid: Grid, events: list[CheckedEvent]) -> None:
    added = []
    for row, checked in zip(grid.readable, events, strict=True):
        if not _is_repeat(checked):
            added.append(_Added(row["tag"].value(), checked.new))
    found = Counter(Outcome(event["outcome"]).label.lower() for _, event in added)
    parts = [f"{number} {outcome}" for outcome, number in found.most_common()]
    if repeats := len(events) - len(added):
        parts.append(f"{repeats} already on record")
    messages.success(request, f"Saved {count(len(added), 'result')}: {'; '.join(parts)}.")
    if any(event["awaits_sign_off"] for _, event in added):
        messages.info(request, "They wait for a second person to sign them off. Until then a pass moves no date.")
    if dangerous := [tag for tag, event in added if event["outcome"] in DANGEROUS_OUTCOMES]:
        messages.warning(request, f"Dangerous outcome, for an engineer to review: {', '.join(dangerous)}.")
    judge = judge_of(request.site)
    for tag, event in added:
        for _, warning in judge.warnings(event):
            messages.warning(request, f"{tag}: {warning}")
