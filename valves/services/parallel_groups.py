"""What each valve's parallel group makes of it. That is stored on the valve, so that its history is in its own log."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from valves import changelog
from valves.access import Actor
from valves.bulk import Row, rows_with, update_dicts
from valves.choices import ServiceStatus, ValveKind
from valves.models import Site, Valve
from valves.orifices import area_in2
from valves.pressure import to_barg
from valves.services.cleaning import Checked
from valves.signals import give_notice

FROM_THE_GROUP = ("area_share", "further_valve")
_READ = ("parallel_group", "orifice", "size", "spare", "status", "kind", "set_pressure", "pressure_unit")


def group_key(name: str) -> str:
    return name.strip().casefold()


def members_of(site: Site, group: str) -> list[Valve]:
    ids = [valve["id"] for members in _groups(site, {group_key(group)}) for valve in members]
    return list(Valve.objects.filter(pk__in=ids))


def update_groups(actor: Actor, site: Site, saved: Sequence[Checked], reason: str) -> set[int]:
    """Work out again each group that these saved valves are in, or have left. Returns the valves that this changed."""
    keys, wanted = set(), {}
    for valve in saved:
        old, new = valve.old or valve.new, valve.new
        grouped = old["parallel_group"] or new["parallel_group"]
        if grouped and (valve.old is None or any(old[name] != new[name] for name in _READ)):
            keys |= {group_key(old["parallel_group"]), group_key(new["parallel_group"])}
            wanted[new["id"]] = dict.fromkeys(FROM_THE_GROUP)
    if not keys:
        return set()
    for members in _groups(site, keys):
        wanted.update(_places_in(members))
    rows = rows_with(Valve.objects.order_by("pk"), "id", sorted(wanted))
    edits = [Checked(row, row | wanted[row["id"]]) for row in rows]
    edits = [edit for edit in edits if edit.old != edit.new]
    ids = {edit.new["id"] for edit in edits}
    give_notice(site, ids)
    update_dicts(Valve, FROM_THE_GROUP, [edit.new for edit in edits])
    changes = (changelog.change_of(Valve, (site.pk, edit.new["id"]), edit.old, edit.new) for edit in edits)
    changelog.append(actor, changes, reason or "Its parallel group changed.")
    return ids


def _groups(site: Site, keys: Collection[str]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in site.valves.exclude(parallel_group="").order_by("pk").values("id", *_READ):
        if (key := group_key(row["parallel_group"])) in keys:
            groups[key].append(dict(row))
    return list(groups.values())


def _places_in(members: list[Row]) -> Iterator[tuple[int, Row]]:
    """A valve whose area is not known adds nothing, which leaves the others a larger and so more cautious share."""
    areas, settings = {}, {}
    for valve in filter(_is_lined_up, members):
        if area := area_in2(valve["orifice"], valve["size"]):
            areas[valve["id"]] = area
        if valve["set_pressure"] is not None:
            settings[valve["id"]] = round(to_barg(valve["set_pressure"], valve["pressure_unit"]), 9)
    total, lowest = sum(areas.values()), min(settings.values(), default=0)
    for valve in members:
        pk = valve["id"]
        share = round(areas[pk] / total, 12) if pk in areas and len(areas) > 1 else None
        yield pk, {"area_share": share, "further_valve": settings.get(pk, lowest) > lowest or None}


def _is_lined_up(valve: Row) -> bool:
    return valve["kind"] == ValveKind.RELIEF and valve["status"] == ServiceStatus.IN_SERVICE and not valve["spare"]
