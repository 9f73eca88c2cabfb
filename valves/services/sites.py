"""Creating sites and changing their settings."""

from typing import Any

from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.models import Site

FIRST_SITE_NAME = "Main site"


def create_site(actor: Actor, name: str, **settings: Any) -> Site:
    actor.require_installation()
    return changelog.save(actor, Site(name=name.strip(), **settings))


def change_site(actor: Actor, site: Site, **settings: Any) -> Site:
    actor.require(Role.ADMINISTRATOR, site)
    with changelog.writing():
        site = Site.objects.get(pk=site.pk)
        for name, value in settings.items():
            setattr(site, name, value)
        return changelog.save(actor, site)
