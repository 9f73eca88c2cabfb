"""A site's own field goes on being fed by its header, even where Valvebook has since gained a column of that name."""

from collections.abc import Iterator, Mapping, Sequence

from valves.access import Actor
from valves.choices import FieldOwner
from valves.external_ids import ID_FIELDS
from valves.importing.columns import NEWER, OWN, OWN_PREFIX, REGISTER, split_item_column
from valves.importing.recognising.kinds import kinds_of
from valves.importing.recognising.readings import Reading
from valves.importing.recognising.tag_column import is_an_asset_number, tag_position
from valves.importing.values.own_columns import field_name
from valves.models import OwnField, Site
from valves.services.own_fields import comparable

#: Every name that the own fields in use answer to, by what they belong to.
OwnNames = Mapping[str, frozenset[str]]


def own_field_names(actor: Actor, site: Site | None) -> OwnNames:
    fields = OwnField.objects.filter(site=site) if site else actor.visible(OwnField.objects.all())
    names: dict[str, set[str]] = {owner: set() for owner in FieldOwner.values}
    for field in fields.filter(retired=False):
        names[field.owner].update(map(comparable, [field.name, *field.former_names]))
    return {owner: frozenset(its_names) for owner, its_names in names.items()}


def keep_to_own_fields(readings: Sequence[Reading], sheet_kind: str, own_names: OwnNames) -> Iterator[str]:
    """Chooses for each such header that it is the site's own, and yields what to tell the user."""
    titles = {comparable(reading.heading.title) for reading in readings}
    tags = tag_position(readings)
    for reading in readings:
        heading = reading.heading
        name = comparable(field_name(heading))
        if reading.chosen is not None or comparable(OWN_PREFIX + name) in titles:
            continue
        for kind in kinds_of(sheet_kind):
            owner = FieldOwner.VALVE if kind == REGISTER else FieldOwner.EVENT
            if name in own_names.get(owner, ()) and (column := _newer_column(reading, kind, tags)):
                reading.chosen = OWN
                yield (
                    f"Column “{heading.title}” feeds your own field of that name, as before. "
                    f"To have it read as {column}, retire that field, or match it ({heading.flag('map', column)})."
                )
                break


def _newer_column(reading: Reading, kind: str, tags: int | None) -> str:
    match = reading.named(kind)
    if match and match.column == "tag" and kind == REGISTER and is_an_asset_number(reading):
        return "" if reading.heading.position == tags else "external_id"
    if match and match.column in ID_FIELDS and kind != REGISTER:
        return ""  # it may be all that finds the valve. Beside a tag it is kept anyway
    column = match.column if match else next(iter(reading.claim().columns), "")
    return column if split_item_column(column)[0] in NEWER else ""
