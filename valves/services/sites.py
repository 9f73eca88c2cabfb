"""Creating sites and changing their settings."""

from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import check_version
from valves.models import ChangeRecord, Site
from valves.signals import site_created

FIRST_SITE_NAME = "Main site"


def create_site(actor: Actor, name: str, **settings: Any) -> Site:
    actor.require_installation()
    with changelog.writing(changelog.INSTALLATION):
        site = changelog.save(actor, Site(name=name.strip(), **settings))
        site_created.send(Site, site=site)
    return site


def version_of(site: Site) -> int:
    """How many times its settings have been written."""
    return ChangeRecord.objects.filter(object_type=Site._meta.label_lower, object_id=site.pk).count()


def change_site(actor: Actor, site: Site, version: int | None = None, **settings: Any) -> Site:
    actor.require(Role.ADMINISTRATOR, site)
    with changelog.writing(site, changelog.INSTALLATION):
        check_version("these settings", version_of(site), version)
        site = Site.objects.get(pk=site.pk)
        if settings.get("allow_self_approval") and not site.allow_self_approval:
            _require_one_approver(site)
        for name, value in settings.items():
            setattr(site, name, value)
        return changelog.save(actor, site)


def approvers_of(site: Site) -> QuerySet[User]:
    """Where there are several sites, an administrator of the installation counts only at those they have a role at."""
    approves = Q(pk__in=site.memberships.filter(role__gte=Role.APPROVER).values("user"))
    if not Site.objects.exclude(pk=site.pk).exists():
        approves |= Q(is_superuser=True)
    return User.objects.filter(approves, is_active=True)


def may_approve_own(actor: Actor, site: Site) -> bool:
    """Only while the site allows it and has nobody else to ask. The setting is read as it is stored now."""
    if not Site.objects.filter(pk=site.pk, allow_self_approval=True).exists():
        return False
    return all(approver == actor.user for approver in approvers_of(site))


def _require_one_approver(site: Site) -> None:
    names = sorted(approvers_of(site).values_list("username", flat=True))
    if len(names) > 1:
        problem = f"This is for a site with one approver. Here these can approve: {', '.join(names)}."
        raise ValidationError({"allow_self_approval": problem})
