"""Adding, renaming and retiring a site's own fields."""

import re
from collections.abc import Collection, Sequence

from django.core.exceptions import ValidationError
from django.utils.text import slugify

from valves import changelog
from valves.access import Actor
from valves.choices import FieldKind, FieldOwner, Role
from valves.models import OwnField, Site
from valves.own_values import fields_by_key

#: With our own columns beside them, an export must stay within the importer's limit of 500.
MOST_FIELDS = 400
LONGEST_NAME = 120
MOST_CHOICES = 50
LONGEST_CHOICE = 100
#: A file may bring a field, so whoever may load such rows may add one.
_WRITERS = {FieldOwner.VALVE: Role.ENGINEER, FieldOwner.EVENT: Role.TECHNICIAN}


def answers_to(field: OwnField, name: str) -> bool:
    """Whether this is the field's name, or was."""
    return comparable(name) in map(comparable, [field.name, *field.former_names])


def add_field(
    actor: Actor, site: Site, owner: FieldOwner, name: str, kind: str, choices: Sequence[str] = (), reason: str = ""
) -> OwnField:
    actor.require(_WRITERS[owner], site)
    with changelog.writing(site):
        others = fields_by_key(site, owner)
        _check_room(others.values())
        field = OwnField(site=site, owner=owner.value, key=_free_key(name, others), kind=kind)
        field.name = _checked_name(name, others.values())
        field.choices = _checked_choices(kind, choices)
        return changelog.save(actor, field, reason=reason)


def change_field(actor: Actor, field: OwnField, *, name: str | None = None, retired: bool | None = None) -> OwnField:
    """Rename a field, retire it, or bring it back. Its values stay as they are."""
    actor.require(Role.ADMINISTRATOR, field.site_id)
    with changelog.writing(field.site_id):
        others = fields_by_key(field.site_id, FieldOwner(field.owner))
        field = others.pop(field.key)
        if name is not None and name != field.name:
            names = dict.fromkeys([*field.former_names, field.name])
            field.name = _checked_name(name, others.values())
            field.former_names = [former for former in names if former != field.name]
        if field.retired and retired is False:
            _check_room(others.values())
        if retired is not None:
            field.retired = retired
        return changelog.save(actor, field)


def widen_field(actor: Actor, field: OwnField, more_choices: Sequence[str] | None, reason: str = "") -> OwnField:
    """Let a field hold more: further choices or, with None, any text. Every stored value still fits."""
    actor.require(_WRITERS[FieldOwner(field.owner)], field.site_id)
    with changelog.writing(field.site_id):
        field = OwnField.objects.get(pk=field.pk)
        if more_choices is None:
            field.kind, field.choices = FieldKind.TEXT.value, []
        else:
            field.choices = _checked_choices(field.kind, [*field.choices, *more_choices])
        return changelog.save(actor, field, reason=reason)


def edit_field(
    actor: Actor,
    field: OwnField,
    *,
    name: str | None = None,
    retired: bool | None = None,
    more_choices: Sequence[str] = (),
    to_text: bool = False,
) -> OwnField:
    """Make all of an administrator's changes to a field, or none."""
    with changelog.writing(field.site_id):
        field = change_field(actor, field, name=name, retired=retired)
        if more_choices:
            field = widen_field(actor, field, more_choices)
        if to_text:
            field = widen_field(actor, field, None)
    return field


def _check_room(others: Collection[OwnField]) -> None:
    if sum(not other.retired for other in others) >= MOST_FIELDS:
        raise ValidationError(f"A site may have at most {MOST_FIELDS} fields of its own on each kind of record.")


def comparable(name: str) -> str:
    return " ".join(name.split()).casefold()


def _checked_name(name: str, others: Collection[OwnField]) -> str:
    name = " ".join(name.split())
    if not name or not name.isprintable():
        raise ValidationError({"name": "Give the field a name, in printable characters."})
    for other in others:
        if answers_to(other, name):
            raise ValidationError({"name": f"The field “{other}” has this name, or once had it."})
    return name


def _checked_choices(kind: str, choices: Sequence[str]) -> list[str]:
    distinct: dict[str, str] = {}
    for choice in filter(None, map(str.strip, choices)):
        distinct.setdefault(choice.casefold(), choice)
    if (kind == FieldKind.CHOICE) != bool(distinct):
        raise ValidationError({"choices": "A choice field needs its choices, and no other kind has any."})
    if len(distinct) > MOST_CHOICES:
        raise ValidationError({"choices": f"A field has at most {MOST_CHOICES} choices. Use text instead."})
    if any(len(choice) > LONGEST_CHOICE or not choice.isprintable() for choice in distinct.values()):
        raise ValidationError({"choices": f"A choice is one line of at most {LONGEST_CHOICE} characters."})
    return list(distinct.values())


def _free_key(name: str, taken: Collection[str]) -> str:
    """It starts with a letter and has no double underscore, so that it is safe in a URL and in a JSON lookup."""
    stem = re.sub(r"[-_]+", "_", slugify(name))[:50].strip("_")
    if not stem[:1].isalpha():
        stem = f"field_{stem}".rstrip("_")
    key, number = stem, 1
    while key in taken:
        number += 1
        key = f"{stem}_{number}"
    return key
