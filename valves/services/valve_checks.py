"""What makes a valve and its protected equipment valid. Nothing here writes."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.db.models import Count, Min, Q

from valves.bulk import Row, batches, defaults_of, rows_with
from valves.choices import FieldOwner
from valves.errors import Problem, check_version
from valves.kinds import TEST_KINDS
from valves.models import Equipment, Event, OwnField, Site, Unit, Valve
from valves.models.valves import PRESSURE_UNITS, tag_key
from valves.orifices import Size, read_size
from valves.own_values import apply_own_values, fields_by_key
from valves.services.cleaning import PROVENANCE, Checked, Complaint, apply_values, check_pressure, clean_value
from valves.services.next_due import BASIS_OF_NEXT_DUE, fix_basis
from valves.services.parallel_groups import FROM_THE_GROUP
from valves.services.statutory_rules import check_rules

MOST_ITEMS = 50
#: As long as the longest interval. SAP writes 31.12.9999 for no date.
FURTHEST_DUE_YEARS = 50
_WORKED_OUT = (*BASIS_OF_NEXT_DUE, *FROM_THE_GROUP)


@dataclass(slots=True)
class ValveDraft:
    """A new valve, or changes to the valve `valve_id`. A field that `values` lacks is left alone.

    `values["unit"]` is the process unit's name. `equipment`, if given, is the whole list of protected items: each
    changes the stored item with its `id` (None for a new one) or, with no such key, the item in the same place.
    `values["own_fields"]` gives the site's own fields by key.
    `version` is the version that the editor saw.
    """

    values: Row
    valve_id: int | None = None
    equipment: list[Row] | None = None
    version: int | None = None


@dataclass(slots=True)
class CheckedValve(Checked):
    #: The name of a process unit that saving would create.
    new_unit: str = ""
    #: Protected items that would be added, changed or removed.
    items: list[Checked] = field(default_factory=list)

    @property
    def changed(self) -> bool:
        if self.old is None or self.items or self.new_unit:
            return True
        return any(value != self.new[name] for name, value in self.old.items() if name not in PROVENANCE)


def check_valves(site: Site, drafts: Sequence[ValveDraft]) -> list[CheckedValve]:
    """Each draft as it would be stored, with its problems. Raises Conflict if a draft's `version` is out of date."""
    ids = [draft.valve_id for draft in drafts if draft.valve_id is not None]
    stored = {row["id"]: row for row in rows_with(Valve.objects.order_by(), "id", ids) if row["site_id"] == site.pk}
    items = defaultdict(list)
    for item in rows_with(Equipment.objects.filter(removed=False), "valve_id", ids):
        items[item["valve_id"]].append(item)
    units = {name.casefold(): pk for pk, name in site.units.values_list("pk", "name")}
    own_fields = fields_by_key(site, FieldOwner.VALVE)
    today = site.today()

    checked = []
    for position, draft in enumerate(drafts):
        old = stored.get(draft.valve_id)
        valve = CheckedValve(old, dict(old) if old else defaults_of(Valve) | {"site_id": site.pk})
        if old:
            check_version(old["tag"], old["version"], draft.version)
        complaints = list(_check_valve(valve, draft, units, own_fields, today))
        if draft.equipment is not None:
            complaints += _check_equipment(
                valve, draft.equipment, items.get(draft.valve_id, []), draft.values.get("pressure_unit")
            )
        valve.problems = [Problem(position, *complaint) for complaint in complaints]
        checked.append(valve)
    fix_basis(checked, [draft.values for draft in drafts], today)
    check_rules(site, checked)
    _check_tags(site, checked)
    _check_against_history(checked)
    return checked


def _check_valve(
    valve: CheckedValve,
    draft: ValveDraft,
    units: dict[str, int],
    own_fields: Mapping[str, OwnField],
    today: datetime.date,
) -> Iterator[Complaint]:
    row, values = valve.new, dict(draft.values)
    if draft.valve_id is not None and valve.old is None:
        yield "tag", "This site has no such valve."
    if "unit" in values:
        try:
            name = clean_value(Unit, "name", values.pop("unit"))
            row["unit_id"] = units.get(name.casefold())
            valve.new_unit = "" if row["unit_id"] else name
        except ValidationError as error:
            yield "unit", " ".join(error.messages)
    if "own_fields" in values:
        yield from apply_own_values(row, values.pop("own_fields"), own_fields)
    for name in _WORKED_OUT:
        values.pop(name, None)
    complaints = apply_values(Valve, row, values)
    yield from complaints
    refused = {name for name, _ in complaints}
    row["tag_key"] = tag_key(row["tag"])
    if not row["tag"] and "tag" not in refused:
        yield "tag", "A valve needs a tag."
    if row["installed"] and row["installed"] > today:
        yield "installed", f"{row['installed']} is in the future."
    if row["next_due"] and row["next_due"].year > today.year + FURTHEST_DUE_YEARS:
        yield "next_due", f"{row['next_due']} is over {FURTHEST_DUE_YEARS} years away. Leave it blank if there is none."
    if row["size"] or valve.old:
        _follow_the_size(valve)
    if "pressure_unit" in refused:
        return
    for name, unit_name in PRESSURE_UNITS.items():
        yield from _check_unit(valve, values, name, unit_name, values.get("pressure_unit"))
        yield from check_pressure(row, name, unit_name, row["pressure_unit"], zero=name == "operating_pressure")


def _follow_the_size(valve: CheckedValve) -> None:
    """A size such as 1.5F2 gives the inlet and the orifice, unless they were entered as something else."""
    row, old = valve.new, valve.old or defaults_of(Valve)
    resized = row["size"] != old["size"]
    for name, was, now in zip(Size._fields, read_size(old["size"]), read_size(row["size"]), strict=True):
        came_from_the_size = row[name] == old[name] == was
        if (resized and came_from_the_size) or (not row[name] and (resized or old[name])):
            row[name] = now


def _check_unit(
    checked: Checked, values: Row, name: str, unit_name: str, unit_beside: str | None
) -> Iterator[Complaint]:
    """A bare pressure takes the unit sent beside it, not the one it had. A unit sent alone would relabel it."""
    old, row = checked.old, checked.new
    if name in values and unit_name not in values and unit_beside:
        row[unit_name] = ""
    elif old and name not in values and row[name] is not None and old[unit_name] != row[unit_name]:
        yield unit_name, "Give the pressure with its new unit: a unit is never just relabelled."


def _check_equipment(
    valve: CheckedValve, drafts: list[Row], stored: list[Row], unit_beside: str | None
) -> Iterator[Complaint]:
    if len(drafts) > MOST_ITEMS:
        yield "equipment", f"A valve may protect at most {MOST_ITEMS} items."
        return
    unclaimed = {item["id"]: item for item in stored}
    for place, draft in enumerate(drafts):
        values = dict(draft)
        pk = values.pop("id", stored[place]["id"] if place < len(stored) else None)
        old = unclaimed.pop(pk, None)
        if pk is not None and old is None:
            yield "equipment", f"This valve protects no item with id {pk}."
        new = dict(old or defaults_of(Equipment))
        complaints = apply_values(Equipment, new, values)
        complaints += _check_unit(Checked(old, new), values, "mawp", "mawp_unit", unit_beside)
        complaints += check_pressure(new, "mawp", "mawp_unit", valve.new["pressure_unit"])
        yield from ((f"equipment.{place}.{name}", message) for name, message in complaints)
        if new != old:
            valve.items.append(Checked(old, new))
    valve.items += [Checked(item, item | {"removed": True}) for item in unclaimed.values()]


def _check_tags(site: Site, checked: list[CheckedValve]) -> None:
    wanted = {
        valve.new["tag_key"] for valve in checked if not valve.old or valve.old["tag_key"] != valve.new["tag_key"]
    }
    taken: dict[str, int] = {}
    for batch in batches(wanted):
        taken.update(site.valves.filter(tag_key__in=batch).values_list("tag_key", "pk"))
    seen = set()
    for position, valve in enumerate(checked):
        key, tag = valve.new["tag_key"], valve.new["tag"]
        if key and key in seen:
            valve.problems.append(Problem(position, "tag", f"The tag {tag} is given more than once."))
        elif key in taken and taken[key] != valve.new.get("id"):
            valve.problems.append(Problem(position, "tag", f"This site already has a valve tagged {tag}."))
        seen.add(key)


def _check_against_history(checked: list[CheckedValve]) -> None:
    moved = {}
    for position, valve in enumerate(checked):
        old, new = valve.old, valve.new
        if old and (old["installed"] != new["installed"] or old["kind"] != new["kind"]):
            moved[old["id"]] = position
    tests = Count("pk", filter=Q(kind__in=TEST_KINDS))
    for batch in batches(moved):
        history = Event.objects.filter(valve_id__in=batch, voided=False).order_by().values_list("valve_id")
        for pk, first, tested in history.annotate(Min("date"), tests=tests):
            valve = checked[moved[pk]]
            if valve.new["installed"] and valve.new["installed"] > first:
                message = f"{valve.new['tag']} has an event on {first}, before this installation date."
                valve.problems.append(Problem(moved[pk], "installed", message))
            if tested and valve.old and valve.old["kind"] != valve.new["kind"]:
                message = f"{valve.new['tag']} has tests on record, so its kind cannot change."
                valve.problems.append(Problem(moved[pk], "kind", message))
