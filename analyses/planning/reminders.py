"""A user's own calendar feed and weekly digest."""

import secrets

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from analyses.planning.models import Reminders
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.models import Site
from valves.services.tokens import digest_of


def reminders_of(actor: Actor, site: Site) -> Reminders:
    if actor.user is None:
        raise PermissionDenied("Reminders belong to a user.")
    return Reminders.objects.filter(user=actor.user, site=site).first() or Reminders(user=actor.user, site=site)


def issue_feed(actor: Actor, site: Site) -> str:
    """The secret of a new feed. Any earlier one stops working."""
    secret = secrets.token_urlsafe(32)
    _change(actor, site, "feed issued", feed_hash=digest_of(secret), feed_issued_at=timezone.now())
    return secret


def revoke_feed(actor: Actor, site: Site) -> None:
    _change(actor, site, "feed revoked", feed_hash="", feed_issued_at=None)


def set_digest_address(actor: Actor, site: Site, address: str) -> None:
    """An empty address stops the digest."""
    _change(actor, site, "changed", digest_address=address)


def site_of_feed(secret: str) -> Site | None:
    found = Reminders.objects.filter(feed_hash=digest_of(secret)).select_related("user", "site").first()
    return found.site if found and still_allowed(found) else None


def still_allowed(reminders: Reminders) -> bool:
    return Actor.of(reminders.user).may(Role.VIEWER, reminders.site_id)


def _change(actor: Actor, site: Site, action: str, **values: object) -> None:
    actor.require(Role.VIEWER, site)
    with changelog.writing(site):
        reminders = reminders_of(actor, site)
        for name, value in values.items():
            setattr(reminders, name, value)
        changelog.save(actor, reminders, action=action)
