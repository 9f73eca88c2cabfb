"""Creating and changing valves and their protected equipment."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import QuerySet

from valves import changelog
from valves.access import Actor
from valves.bulk import Row, insert_dicts, rows_with, update_dicts
from valves.choices import Role
from valves.errors import Invalid, Problem
from valves.models import Equipment, Site, Tracked, Unit, Valve
from valves.services.cleaning import Checked, problems_of
from valves.services.events import judge_waiting_tests
from valves.services.parallel_groups import update_groups
from valves.services.valve_checks import CheckedValve, ValveDraft, check_valves
from valves.signals import HARMLESS_FIELDS, announce, give_notice


def save_valves(actor: Actor, site: Site, drafts: Sequence[ValveDraft], reason: str = "") -> list[CheckedValve]:
    """Save every draft or, raising Invalid, none. Each result's `new["id"]` is the valve's id."""
    actor.require(Role.ENGINEER, site)
    return _save(actor, site, drafts, reason)


def fit_serial(actor: Actor, valve: Valve, serial: str, reason: str) -> None:
    """Whoever fits a valve may say which it is, though they may change nothing else in the register."""
    actor.require(Role.TECHNICIAN, valve.site)
    _save(actor, valve.site, [ValveDraft({"serial": serial}, valve.pk)], reason)


def _save(actor: Actor, site: Site, drafts: Sequence[ValveDraft], reason: str) -> list[CheckedValve]:
    with changelog.writing(site):
        checked = check_valves(site, drafts)
        if problems := problems_of(checked):
            raise Invalid(problems)
        changed = [valve for valve in checked if valve.changed]
        give_notice(site, [valve.old["id"] for valve in changed if valve.old and _may_move_its_date(valve)])
        _create_units(actor, site, changed)
        for valve in changed:
            valve.new["version"] += valve.old is not None
        _write(Valve, changed)
        items = []
        for valve in changed:
            for item in valve.items:
                item.new["valve_id"] = valve.new["id"]
                items.append(item)
        _write(Equipment, items)
        changelog.append(actor, _changes(site, changed), reason)
        judge_waiting_tests(actor, site, [valve.new for valve in changed if _gained_a_target(valve)])
        in_their_groups = update_groups(actor, site, changed, reason)
        announce(site, {valve.new["id"] for valve in changed} | in_their_groups)
    return checked


def save_valve(actor: Actor, site: Site, draft: ValveDraft, reason: str = "") -> Valve:
    return Valve.objects.get(pk=save_valves(actor, site, [draft], reason)[0].new["id"])


def edit_many(
    actor: Actor, site: Site, valves: QuerySet[Valve], values: Row, item_values: Row, reason: str = ""
) -> int:
    """Give many valves the same values, and all they protect the same `item_values`. Returns how many changed."""
    with changelog.writing(site):
        tags = dict(valves.filter(site=site).order_by("pk").values_list("pk", "tag"))
        items = defaultdict(list)
        for item in rows_with(Equipment.objects.filter(removed=False), "valve_id", tags if item_values else []):
            items[item["valve_id"]].append(item_values)
        drafts = [ValveDraft(values, pk) for pk in tags]
        if item_values:
            # A valve that protects nothing yet gains one item.
            drafts = [ValveDraft(values, pk, items.get(pk, [item_values])) for pk in tags]
        try:
            return sum(valve.changed for valve in save_valves(actor, site, drafts, reason))
        except Invalid as error:
            names = list(tags.values())
            raise Invalid(
                [Problem(at, field, f"{names[at]}: {message}") for at, field, message in error.problems]
            ) from None


def save_item(actor: Actor, valve: Valve, item_id: int | None, values: Row, version: int | None = None) -> Equipment:
    """Add or change one protected item, leaving the valve's others alone. `{"removed": True}` removes it."""
    with changelog.writing(valve.site_id):
        others = valve.equipment.filter(removed=False).exclude(pk=item_id or 0)
        items: list[Row] = [values | {"id": item_id}, *({"id": item.pk} for item in others)]
        try:
            saved = save_valves(actor, valve.site, [ValveDraft({}, valve.pk, items, version)])[0]
        except Invalid as error:
            raise Invalid(
                [problem._replace(field=problem.field.removeprefix("equipment.0.")) for problem in error.problems]
            ) from None
    return Equipment.objects.get(pk=item_id or saved.items[0].new["id"])


def _create_units(actor: Actor, site: Site, valves: list[CheckedValve]) -> None:
    created: dict[str, Unit] = {}
    for valve in valves:
        if key := valve.new_unit.casefold():
            if key not in created:
                created[key] = changelog.save(actor, Unit(site=site, name=valve.new_unit))
            valve.new["unit_id"] = created[key].pk


def _write(model: type[Tracked], rows: Sequence[Checked]) -> None:
    edited = [row for row in rows if row.old]
    names = {name for row in edited for name in row.edited_fields()}
    update_dicts(model, sorted(names), [row.new for row in edited])
    insert_dicts(model, [row.new for row in rows if not row.old])


def _changes(site: Site, valves: list[CheckedValve]) -> Iterator[changelog.Change | None]:
    for valve in valves:
        scope = (site.pk, valve.new["id"])
        yield changelog.change_of(Valve, scope, valve.old, valve.new)
        for item in valve.items:
            yield changelog.change_of(Equipment, scope, item.old, item.new, "removed" if item.new["removed"] else "")


def _may_move_its_date(valve: CheckedValve) -> bool:
    return bool(valve.items) or not HARMLESS_FIELDS.issuperset(valve.edited_fields())


def _gained_a_target(valve: CheckedValve) -> bool:
    old = valve.old
    return old is not None and any(
        old[name] is None and valve.new[name] is not None for name in ("set_pressure", "cdtp", "vacuum_setting")
    )
