"""Which of a site's own fields a user shows as columns."""

from collections.abc import Collection

from valves import changelog
from valves.access import Actor
from valves.choices import FieldOwner, Role
from valves.models import ListColumn, OwnField, Site
from valves.own_values import fields_in_use


def chosen_columns(actor: Actor, site: Site, owner: FieldOwner) -> list[OwnField]:
    return list(site.own_fields.filter(owner=owner, retired=False, columns__user=actor.user))


def choose_columns(actor: Actor, site: Site, owner: FieldOwner, keys: Collection[str]) -> None:
    actor.require(Role.VIEWER, site)
    with changelog.writing(site):
        fields = fields_in_use(site, owner)
        ListColumn.objects.filter(user=actor.user, field__in=fields).delete()
        ListColumn.objects.bulk_create(
            ListColumn(user=actor.user, field=field) for field in fields if field.key in keys
        )
