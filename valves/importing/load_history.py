"""Loads the history rows of an import, in batches, through the record's own service."""

import difflib
from collections import Counter
from functools import partial

from valves.bulk import Row, batches
from valves.choices import EventKind, Outcome
from valves.importing.cells.text import key
from valves.importing.columns import HISTORY
from valves.importing.history_rows import event_values, is_unfilled
from valves.importing.rows import Line, Lines
from valves.importing.run import Place, Run
from valves.importing.withdrawn import Withdrawn
from valves.judging import judge_of
from valves.models import Site
from valves.models.valves import tag_key
from valves.pressure import pressure_text
from valves.services.event_checks import EventDraft, check_events
from valves.services.events import log_events

#: Looking for a near tag compares with every tag, so it is done only for small registers and the first few.
_MOST_COMPARISONS = 200_000


def load_history(run: Run) -> None:
    outcomes: Counter[str] = Counter()
    for site, places in run.places_by_site(HISTORY, _reason_to_leave_alone).items():
        valves = {found: (pk, unit) for found, pk, unit in site.valves.values_list("tag_key", "pk", "pressure_unit")}
        known: list[tuple[tuple[int, str], Place]] = []
        unknown: list[Place] = []
        for place in places:
            tag = tag_key(place[0].sheet.values["tag"][place[1]])
            if (site.pk, tag) in run.refused_valves:
                run.refuse(HISTORY, place[0].line(place[1]), ("tag", "This valve's row in the register was refused."))
            elif tag in valves:
                known.append((valves[tag], place))
            else:
                unknown.append(place)
        _refuse_unknown(run, site, unknown)
        withdrawn = Withdrawn(site)
        # With each valve's rows together, a batch reads few valves and few stored events.
        known.sort(key=lambda entry: entry[0][0])
        for batch in batches(known):
            lines = [(of_sheet.line(index), *valve) for valve, (of_sheet, index) in batch]
            drafts = [(line, _draft(run, line, pk, unit)) for line, pk, unit in lines]
            outcomes.update(event["outcome"] for event in _load_batch(run, site, withdrawn, drafts))
    # A column that was missed or misread shows here, as many tests failed or not tested.
    if tally := [f"{outcomes[name]:,} {label.lower()}" for name, label in Outcome.choices if outcomes[name]]:
        run.report.notices.append(f"Outcomes of the new tests: {'; '.join(tally)}.")


def _reason_to_leave_alone(lines: Lines, index: int) -> str:
    unfilled = not lines.sheet.values["date"][index] and is_unfilled(lines.line(index))
    return "Nothing is filled in." if unfilled else ""


def _refuse_unknown(run: Run, site: Site, places: list[Place]) -> None:
    tags = {key(tag): tag for tag in site.valves.values_list("tag", flat=True)} if places else {}
    near: dict[str, str] = {}
    for lines, index in places:
        wanted = key(lines.sheet.values["tag"][index])
        if wanted not in near:
            affordable = (len(near) + 1) * len(tags) <= _MOST_COMPARISONS
            close = [wanted] if wanted in tags or not affordable else difflib.get_close_matches(wanted, tags, 1, 0.85)
            near[wanted] = tags.get(close[0], "") if close else ""
        advice = f"The nearest is {near[wanted]}." if near[wanted] else "Load the register first."
        run.refuse(HISTORY, lines.line(index), ("tag", f"Unknown tag: {site} has no such valve. {advice}"))


def _draft(run: Run, line: Line, valve_id: int, valve_unit: str) -> EventDraft:
    return EventDraft(valve_id, event_values(line, valve_unit) | line.provenance(run.import_id))


def _load_batch(run: Run, site: Site, withdrawn: Withdrawn, batch: list[tuple[Line, EventDraft]]) -> list[Row]:
    """Returns the events that were added."""
    wanted = []
    for line, draft in batch:
        if not line.problems and (reason := withdrawn.reason_against(draft)):
            line.warnings.append(("date", reason))
            run.count(HISTORY, "unchanged", line, reason)
        else:
            wanted.append((line, draft))
    saved = run.save_valid(
        HISTORY,
        wanted,
        lambda drafts: [problem for event in check_events(site, drafts) for problem in event.problems],
        lambda drafts: log_events(run.actor, site, drafts, run.reason),
        lambda field, _: "event" if field == "kind" else field,
    )
    judge = judge_of(site)
    for line, event in saved:
        if event.old is None:
            line.warnings += judge.warnings(event.new)
            run.count(HISTORY, "added", line, partial(_summary, event.new))
        else:
            run.count(HISTORY, "unchanged", line, "The event is already on record.")
    return [event.new for _, event in saved if event.old is None]


def _summary(event: Row) -> str:
    """With the month in words, so that a wrong date order shows."""
    found = pressure_text(event["as_found_pressure"], event["pressure_unit"])
    outcome = f": {Outcome(event['outcome']).label.lower()}" if event["outcome"] else ""
    return (
        f"{EventKind(event['kind']).label} on {event['date']:%d %b %Y}{f', as found {found}' if found else ''}{outcome}"
    )
