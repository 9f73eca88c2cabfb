"""Creating sites and changing their settings."""

from typing import Any

from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import check_version
from valves.models import ChangeRecord, Site
from valves.signals import site_created

FIRST_SITE_NAME = "Main site"


def create_site(actor: Actor, name: str, **settings: Any) -> Site:
    actor.require_installation()
    with changelog.writing():
        site = changelog.save(actor, Site(name=name.strip(), **settings))
        site_created.send(Site, site=site)
    return site


def version_of(site: Site) -> int:
    """How many times its settings have been written."""
    return ChangeRecord.objects.filter(object_type=Site._meta.label_lower, object_id=site.pk).count()


def change_site(actor: Actor, site: Site, version: int | None = None, **settings: Any) -> Site:
    actor.require(Role.ADMINISTRATOR, site)
    with changelog.writing():
        check_version("these settings", version_of(site), version)
        site = Site.objects.get(pk=site.pk)
        for name, value in settings.items():
            setattr(site, name, value)
        return changelog.save(actor, site)
