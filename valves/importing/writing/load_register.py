"""Loads the register rows of an import, in batches, through the record's own service."""

from collections import defaultdict
from functools import partial

from valves.bulk import batches
from valves.choices import FieldOwner
from valves.external_ids import ID_FIELDS, shared_external_ids
from valves.importing.columns import REGISTER
from valves.importing.recognising.kinds import kinds_of
from valves.importing.writing.differences import differences_text, overwritten
from valves.importing.writing.found_tags import find_tags
from valves.importing.writing.load_own_fields import attach_own_fields
from valves.importing.writing.register_rows import Stored, column_of, valve_draft
from valves.importing.writing.repeated_tags import rows_to_load
from valves.importing.writing.rows import Line, Lines, SheetRow
from valves.importing.writing.run import Run
from valves.importing.writing.schedule import TestDays, disagreement
from valves.models import Equipment, Site
from valves.models.valves import PRESSURE_UNITS, tag_key
from valves.own_values import fields_by_key
from valves.services.cleaning import problems_of
from valves.services.valve_checks import CheckedValve, check_valves
from valves.services.valves import save_valves
from valves.vents import sides_text

_UNITS = tuple(PRESSURE_UNITS.values())
_MOST_SHARED_IDS_NAMED = 5


def load_register(run: Run) -> None:
    find_tags(run)
    rows: list[SheetRow] = []
    for sheet in run.report.sheets:
        if REGISTER in kinds_of(sheet.kind):
            rows += Lines(sheet, REGISTER, run.default_unit).rows()
    test_days = TestDays(run.report.sheets)
    for site, its_rows in run.rows_by_site(REGISTER, rows).items():
        attach_own_fields(run, site, FieldOwner.VALVE, its_rows)
        for turn in _in_turns(run, site, its_rows):
            for keys in batches(turn):
                _load_batch(run, site, {key: turn[key].read() for key in keys}, test_days)
        if any("external_id" in sheet.values for sheet in run.report.sheets):
            shared = shared_external_ids(site, run.valves_loaded.get(site, set()))
            run.report.notices += map(str, shared[:_MOST_SHARED_IDS_NAMED])


def _in_turns(run: Run, site: Site, rows: list[SheetRow]) -> list[dict[str, SheetRow]]:
    """Each turn has at most one row for a tag. A valve's row in a second sheet is loaded on top of its first."""
    by_tag: dict[str, list[SheetRow]] = defaultdict(list)
    for row in rows:
        by_tag[tag_key(row.value("tag"))].append(row)
    turns: dict[int, dict[str, SheetRow]] = defaultdict(dict)
    for key, its_rows in by_tag.items():
        for turn, row in enumerate(rows_to_load(run, site, key, its_rows)):
            turns[turn][key] = row
    return list(turns.values())


def _load_batch(run: Run, site: Site, lines: dict[str, Line], test_days: TestDays) -> None:
    stored = _stored(site, list(lines))
    batch = []
    for key, line in lines.items():
        draft = valve_draft(line, stored.get(key, Stored()))
        draft.values |= line.provenance(run.import_id)
        if draft.values.get("next_due") and "next_due_after" not in draft.values:
            draft.values["next_due_after"] = test_days.before_next_due(line)
        batch.append((line, draft))
    saved = run.save_valid(
        REGISTER,
        batch,
        lambda drafts: problems_of(check_valves(site, drafts)),
        lambda drafts: save_valves(run.actor, site, drafts, run.reason),
        column_of,
    )
    run.refused_valves |= {(site.pk, key) for key, line in lines.items() if line.problems}
    _report(run, site, saved)


def _report(run: Run, site: Site, saved: list[tuple[Line, CheckedValve]]) -> None:
    unit_names = dict(site.units.values_list("pk", "name"))
    own_field_names = {key: field.name for key, field in fields_by_key(site, FieldOwner.VALVE).items()}
    today = site.today()
    for line, valve in saved:
        run.valves_loaded[site].add(valve.new["id"])
        # Only an export of ours says what its next due dates follow, and those were looked over when first loaded.
        if line.values.get("next_due") and "next_due_after" not in line.lines.values:
            last_test, months = line.values["next_due_after"], valve.new["current_interval_months"]
            if why := disagreement(last_test, months, valve.new["next_due"], today):
                run.report.disagreements.append(line.remark("next_due", why))
        if valve.changed:
            run.note_change(line, overwritten(valve))
        if valve.old is None:
            run.count(REGISTER, "added", line, partial(_new_valve_text, valve))
        elif valve.changed:
            run.count(REGISTER, "changed", line, partial(differences_text, valve, unit_names, own_field_names))
        else:
            run.count(REGISTER, "unchanged", line, "The valve is already like this.")


def _new_valve_text(valve: CheckedValve) -> str:
    row = valve.new
    if setting := sides_text(
        (row["set_pressure"], row["pressure_unit"]), (row["vacuum_setting"], row["vacuum_setting_unit"])
    ):
        return f"Valve set at {setting}"
    return "Valve with no set pressure"


def _stored(site: Site, keys: list[str]) -> dict[str, Stored]:
    rows = site.valves.filter(tag_key__in=keys).order_by()
    stored = {}
    for key, pk, tag, *others in rows.values_list("tag_key", "pk", "tag", *_UNITS, *ID_FIELDS):
        units, ids = zip(_UNITS, others, strict=False), zip(ID_FIELDS, others[len(_UNITS) :], strict=True)
        stored[key] = Stored(pk, tag, dict(units), [], dict(ids))
    by_pk = {valve.pk: valve for valve in stored.values()}
    items = Equipment.objects.filter(valve_id__in=list(by_pk), removed=False)
    for valve_id, pk, unit in items.values_list("valve_id", "pk", "mawp_unit"):
        by_pk[valve_id].items.append((pk, unit))
    return stored
