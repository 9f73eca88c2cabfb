"""Loads the register rows of an import, in batches, through the record's own service."""

from collections import defaultdict
from functools import partial
from typing import Any

from valves.bulk import batches
from valves.demand_cases import format_cases
from valves.importing.columns import REGISTER
from valves.importing.reading.grid import shown
from valves.importing.register_rows import Stored, column_of, is_heading, valve_draft
from valves.importing.rows import Line, Lines
from valves.importing.run import Place, Run
from valves.models import Equipment, Site
from valves.models.valves import tag_key
from valves.pressure import pressure_text
from valves.services.cleaning import PROVENANCE
from valves.services.valve_checks import CheckedValve, check_valves
from valves.services.valves import save_valves

_UNITS = ("pressure_unit", "cdtp_unit", "operating_pressure_unit")


def load_register(run: Run) -> None:
    for site, places in run.places_by_site(REGISTER, _reason_to_leave_alone).items():
        by_tag: dict[str, list[Place]] = defaultdict(list)
        for lines, index in places:
            by_tag[tag_key(lines.sheet.values["tag"][index])].append((lines, index))
        # A valve may have a row in each of several sheets. Its next row is loaded on top of the last.
        waiting = {key: agreed for key, same in by_tag.items() if (agreed := _agreed(run, site, key, same))}
        while waiting:
            for keys in batches(waiting):
                _load_batch(run, site, {key: waiting[key].pop(0) for key in keys})
            waiting = {key: rest for key, rest in waiting.items() if rest}


def _reason_to_leave_alone(lines: Lines, index: int) -> str:
    if not is_heading(lines.sheet, index):
        return ""
    number, text = lines.sheet.table.numbers[index], lines.sheet.values["tag"][index]
    lines.sheet.notices.append(f"Row {number}, “{text[:80]}”, was taken for a heading, not a valve.")
    return "A heading, not a valve."


def _agreed(run: Run, site: Site, key: str, places: list[Place]) -> list[Place]:
    """One row from each sheet. Where rows for one tag disagree none is loaded, as nothing says which is right."""
    if len(places) == 1:
        return places
    found = [lines.line(index) for lines, index in places]
    first: dict[str, Line] = {}
    for line in found:
        for name, value in line.values.items():
            other = first.setdefault(name, line)
            if name != "tag" and other.values[name] != value:
                run.refused_valves.add((site.pk, key))
                rows = " and ".join(_row_name(one, elsewhere=other.lines is not line.lines) for one in (other, line))
                for one in found:
                    run.refuse(REGISTER, one, ("tag", f"The tag is given more than once: {rows} differ in {name}."))
                return []
    kept: dict[Lines, Line] = {}
    for line in found:
        if line.problems:
            run.refuse(REGISTER, line)
        elif (original := kept.setdefault(line.lines, line)) is not line:
            run.count(REGISTER, "unchanged", line, f"A repeat of {_row_name(original, elsewhere=False)}.")
    return [(line.lines, line.index) for line in kept.values()]


def _row_name(line: Line, elsewhere: bool) -> str:
    sheet = line.lines.sheet
    return f"row {sheet.table.numbers[line.index]}" + (f" of {sheet.label}" if elsewhere else "")


def _load_batch(run: Run, site: Site, places: dict[str, Place]) -> None:
    stored = _stored(site, list(places))
    lines = {key: of_sheet.line(index) for key, (of_sheet, index) in places.items()}
    batch = [(line, valve_draft(line, stored.get(key, Stored()))) for key, line in lines.items()]
    for line, draft in batch:
        draft.values |= line.provenance(run.import_id)
    saved = run.save_valid(
        REGISTER,
        batch,
        lambda drafts: [problem for valve in check_valves(site, drafts) for problem in valve.problems],
        lambda drafts: save_valves(run.actor, site, drafts, run.reason),
        column_of,
    )
    run.refused_valves |= {(site.pk, key) for key, line in lines.items() if line.problems}
    units = dict(site.units.values_list("pk", "name"))
    for line, valve in saved:
        if valve.old is None:
            set_pressure = pressure_text(valve.new["set_pressure"], valve.new["pressure_unit"])
            run.count(
                REGISTER,
                "added",
                line,
                f"Valve set at {set_pressure}" if set_pressure else "Valve with no set pressure",
            )
        elif valve.changed:
            run.count(REGISTER, "changed", line, partial(_differences, valve, units))
        else:
            run.count(REGISTER, "unchanged", line, "The valve is already like this.")


def _stored(site: Site, keys: list[str]) -> dict[str, Stored]:
    rows = site.valves.filter(tag_key__in=keys).order_by().values_list("tag_key", "pk", "tag", *_UNITS)
    stored = {key: Stored(pk, tag, dict(zip(_UNITS, units, strict=True)), []) for key, pk, tag, *units in rows}
    by_pk = {valve.pk: valve for valve in stored.values()}
    items = Equipment.objects.filter(valve_id__in=list(by_pk), removed=False)
    for valve_id, pk, unit in items.values_list("valve_id", "pk", "mawp_unit"):
        by_pk[valve_id].items.append((pk, unit))
    return stored


def _differences(valve: CheckedValve, units: dict[int, str]) -> str:
    def text(name: str, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        value = units.get(value) if name == "unit_id" else format_cases(value) if name == "demand_cases" else value
        return "blank" if value in (None, "") else shown(value)[:80]

    changes = []
    for row in (valve, *valve.items):
        item = "" if row is valve else f"{row.new['name'] or 'protected item'} "
        if row.old is None or row.new.get("removed"):
            changes.append(item + ("removed" if row.old else "added"))
            continue
        changes += [
            f"{item}{name.removesuffix('_id')}: {text(name, was)} → {text(name, row.new[name])}"
            for name, was in row.old.items()
            if was != row.new[name] and name not in (*PROVENANCE, "version", "revision")
        ]
    return "; ".join(changes)
