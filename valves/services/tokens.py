"""API tokens: shown once, stored as a hash, and always with an end date."""

import datetime
import hashlib
import secrets

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from valves import changelog
from valves.access import Actor
from valves.models import ApiToken
from valves.services.people import administers

LONGEST_DAYS = 366


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(actor: Actor, name: str, days: int = 90, read_only: bool = False) -> tuple[ApiToken, str]:
    """A token that acts as the actor, and its secret."""
    if actor.user is None:
        raise PermissionDenied("A token belongs to a user.")
    if not 1 <= days <= LONGEST_DAYS:
        raise ValidationError({"days": f"A token lasts from 1 to {LONGEST_DAYS} days."})
    secret = f"vb_{secrets.token_urlsafe(32)}"
    expires_at = timezone.now() + datetime.timedelta(days=days)
    token = ApiToken(user=actor.user, name=name, digest=digest_of(secret), read_only=read_only, expires_at=expires_at)
    return changelog.save(actor, token), secret


def revoke_token(actor: Actor, token: ApiToken) -> None:
    if token.user != actor.user and not administers(actor, token.user):
        raise PermissionDenied("This user also belongs elsewhere. Withdraw their role here instead.")
    token.revoked_at = token.revoked_at or timezone.now()
    changelog.save(actor, token, action="revoked")
