from django.conf import settings
from django.db import models

from valves.choices import Role
from valves.models.base import Tracked
from valves.models.sites import Site


class Membership(Tracked):
    """A user's role at one site. No role means that access was withdrawn."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    site = models.ForeignKey(Site, models.PROTECT, related_name="memberships")
    role = models.PositiveSmallIntegerField(choices=Role, null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "site"], name="one_role_per_site")]


class ApiToken(Tracked):
    """Only the token's hash is kept; the token itself is shown once."""

    untracked = frozenset({"digest", "last_used_at"})

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="api_tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "API token"
