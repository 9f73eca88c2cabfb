"""Loads the history rows of an import, and its registers' last tests, in batches, through the record's own service."""

import difflib
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from valves.bulk import BATCH_SIZE, Row
from valves.choices import EventKind, FieldOwner, Outcome
from valves.importing.cells.findings import tells_of_a_failure
from valves.importing.cells.text import key
from valves.importing.columns import HISTORY
from valves.importing.sheets import Sheet
from valves.importing.writing.history_rows import Tested, event_values, is_unfilled, last_test_lines, logged_lines
from valves.importing.writing.lift_rows import join_lifts
from valves.importing.writing.load_own_fields import attach_own_fields
from valves.importing.writing.rows import Line, Lines, SheetRow
from valves.importing.writing.run import Run
from valves.importing.writing.stage_rows import join_stages
from valves.importing.writing.withdrawn import Withdrawn
from valves.judging import judge_of
from valves.models import Site
from valves.models.valves import tag_key
from valves.services.cleaning import problems_of
from valves.services.event_checks import EventDraft, check_events
from valves.services.events import log_events
from valves.vents import sides_text

#: Looking for a near tag compares with every tag, so it is done only for small registers and the first few.
_MOST_COMPARISONS = 200_000
NOT_RECORDED = "Result not recorded"
_OUTCOME_LABELS = dict(Outcome.choices)


class _KnownRow(NamedTuple):
    valve: Tested
    row: SheetRow


def load_history(run: Run) -> None:
    """The logs go first, so that a register's last test meets the fuller record of its day."""
    outcomes: Counter[str] = Counter()
    for lines_of in (logged_lines, last_test_lines):
        for site, rows in run.rows_by_site(HISTORY, list(_rows_of(run, lines_of))).items():
            outcomes.update(_load_site(run, site, rows))
    # A column that was missed or misread shows here, as many tests failed or not tested.
    labels = [*Outcome.labels, NOT_RECORDED]
    if tally := [f"{outcomes[label]:,} {label.lower()}" for label in labels if outcomes[label]]:
        run.report.notices.append(f"Outcomes of the new tests: {'; '.join(tally)}.")
        if any(site.second_sign_off for site in run.valves_loaded):
            run.report.notices.append("Each waits for a second person. Until it is signed off, no date gets later.")


def _rows_of(run: Run, lines_of: Callable[[Sheet, str], list[Lines]]) -> Iterator[SheetRow]:
    for sheet in run.report.sheets:
        for lines in lines_of(sheet, run.default_unit):
            of_a_register = bool(lines.constants)
            for row in lines.rows():
                if of_a_register and row.address in run.rows_not_loaded:
                    continue  # it was named when its valve was refused
                if row.value("date") or _says_something(run, row.read()):
                    yield row


def _says_something(run: Run, line: Line) -> bool:
    """Of a row with no date. If it does, it goes on to be refused."""
    of_a_register = bool(line.lines.constants)
    if of_a_register and line.values.get("result") == "pass":
        line.values["result"] = None
        if is_unfilled(line):
            run.report.warnings.append(line.remark("result", "With no date of its test, this pass is not counted."))
    if not is_unfilled(line):
        return True
    if not of_a_register and not line.lines.sheet.table.block_positions:
        run.count(HISTORY, "unchanged", line, "Nothing is filled in.")
    return False


def _load_site(run: Run, site: Site, rows: list[SheetRow]) -> list[str]:
    """Returns the outcome of each event that was added."""
    known = _rows_of_known_valves(run, site, rows)
    attach_own_fields(run, site, FieldOwner.EVENT, (each.row for each in known))
    withdrawn, added = Withdrawn(site), []
    # With each valve's rows together, a batch reads few valves and few stored events.
    known.sort(key=lambda each: each.valve.pk)
    for batch in _whole_valves(known):
        drafts = []
        for valve, row in batch:
            line = row.read()
            drafts.append((line, _draft(run, line, valve)))
            run.valves_loaded[site].add(valve.pk)
        drafts, joined = join_stages(drafts)
        for line in joined:
            run.count(HISTORY, "unchanged", line, "The as-left part of that day's test.")
        drafts, joined = join_lifts(drafts)
        for line in joined:
            run.count(HISTORY, "unchanged", line, "Counted with that day's first lift.")
        added += _load_batch(run, site, withdrawn, drafts)
    return added


def _rows_of_known_valves(run: Run, site: Site, rows: list[SheetRow]) -> list[_KnownRow]:
    """The others are refused."""
    valves = {found: Tested(*values) for found, *values in site.valves.values_list("tag_key", *Tested._fields)}
    known, unknown = [], []
    for row in rows:
        tag = tag_key(row.value("tag"))
        if (site.pk, tag) in run.refused_valves:
            run.refuse(HISTORY, row.read(), ("tag", "This valve's row in the register was refused."))
        elif tag in valves:
            known.append(_KnownRow(valves[tag], row))
        else:
            unknown.append(row)
    if unknown:
        _refuse_unknown(run, site, unknown)
    return known


def _whole_valves(rows: list[_KnownRow]) -> Iterator[list[_KnownRow]]:
    """In batches that never part one valve's rows."""
    batch: list[_KnownRow] = []
    for row in rows:
        if len(batch) >= BATCH_SIZE and row.valve != batch[-1].valve:
            yield batch
            batch = []
        batch.append(row)
    if batch:
        yield batch


def _refuse_unknown(run: Run, site: Site, rows: list[SheetRow]) -> None:
    tags = {key(tag): tag for tag in site.valves.values_list("tag", flat=True)}
    nearest: dict[str, str] = {}
    for row in rows:
        wanted = key(row.value("tag"))
        if wanted not in nearest:
            affordable = (len(nearest) + 1) * len(tags) <= _MOST_COMPARISONS
            nearest[wanted] = _nearest_tag(wanted, tags, affordable)
        if nearest[wanted]:
            advice = f"The nearest is {nearest[wanted]}."
        elif not tags and "set_pressure" in row.lines.values:
            advice = "Load the register first, or read this sheet as register and history (--as both)."
        else:
            advice = "Load the register first."
        run.refuse(HISTORY, row.read(), ("tag", f"Unknown tag: {site} has no such valve. {advice}"))


def _nearest_tag(wanted: str, tags: dict[str, str], compare_all: bool) -> str:
    """``tags`` are keyed by their letters and digits alone."""
    if wanted in tags:
        return tags[wanted]
    if compare_all and (close := difflib.get_close_matches(wanted, tags, n=1, cutoff=0.85)):
        return tags[close[0]]
    return ""


def _draft(run: Run, line: Line, valve: Tested) -> EventDraft:
    return EventDraft(valve.pk, event_values(line, valve) | line.provenance(run.import_id))


def _load_batch(run: Run, site: Site, withdrawn: Withdrawn, batch: list[tuple[Line, EventDraft]]) -> list[str]:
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
        lambda drafts: problems_of(check_events(site, drafts)),
        lambda drafts: log_events(run.actor, site, drafts, run.reason),
        lambda field, _: "event" if field == "kind" else field,
    )
    _note_written(run, site, [(line, event.new) for line, event in saved if event.old is None or event.completes])
    for line, event in saved:
        if event.old is None:
            run.count(HISTORY, "added", line, partial(_summary, event.new))
        elif event.completes:
            run.count(HISTORY, "changed", line, f"Completes what is on record. {_summary(event.new)}")
        else:
            line.warnings.clear()
            run.count(HISTORY, "unchanged", line, "The event is already on record.")
    return [_outcome_text(event.new) for _, event in saved if event.old is None]


def _note_written(run: Run, site: Site, written: list[tuple[Line, Row]]) -> None:
    warnings_of_each = judge_of(site).warnings_of_each([event for _, event in written])
    for (line, event), warnings in zip(written, warnings_of_each, strict=True):
        line.warnings += warnings
        if event["notes"] and event["outcome"] == Outcome.PASS and tells_of_a_failure(event["notes"]):
            line.warnings.append(("notes", "It is loaded as a pass, but this may tell of a failure as found."))
        if event["failure_cause"] and event["outcome"] == Outcome.PASS:
            line.warnings.append(("failure_cause", "It is loaded as a pass, though it gives a cause of failure."))
        run.note_change(line, [event["outcome"], event["target_pressure"], event["pressure_unit"]])


def _outcome_text(event: Row) -> str:
    if event["from_register"] and not event["result"] and event["outcome"] in ("", Outcome.NOT_TESTED):
        return NOT_RECORDED
    return _OUTCOME_LABELS[event["outcome"]] if event["outcome"] else ""


def _summary(event: Row) -> str:
    """With the month in words, so that a wrong date order shows."""
    text = f"{EventKind(event['kind']).label} on {event['date']:%d %b %Y}"
    unit = event["pressure_unit"]
    if found := sides_text((event["as_found_pressure"], unit), (event["as_found_vacuum"], unit)):
        text += f", as found {found}"
    if outcome := _outcome_text(event):
        text += f": {outcome.lower()}"
    if event["awaits_sign_off"]:
        text += ", to be signed off"
    return text
