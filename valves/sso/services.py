"""Finding or creating the user that a company account stands for."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from valves import changelog
from valves.access import Actor
from valves.services import people
from valves.sso.models import CompanyAccount
from valves.usernames import user_named

#: The standard's claim, and the one that Entra ID sends in its place. Some providers send either as text.
_VERIFIED_CLAIMS = ("email_verified", "xms_edov")


def user_for(claims: Mapping[str, Any]) -> User:
    """A new user has no role. The provider says who someone is; only an administrator says what they may do."""
    identity = {"issuer": claims["iss"], "subject": claims["sub"]}
    with changelog.writing(changelog.INSTALLATION):
        if account := CompanyAccount.objects.filter(**identity).first():
            return account.user
        claim = settings.VALVEBOOK_OIDC_USERNAME_CLAIM
        if not (username := claims.get(claim)):
            raise ValidationError(f"The provider did not send the claim “{claim}”, which gives the username.")
        actor = Actor("company sign-in")
        user = user_named(username)
        if user is None:
            user = people.create_user(actor, username, claims.get("email") or "")
        else:
            _require_added_ahead(user, claims)
        CompanyAccount.objects.create(user=user, **identity)
        people.log_user_change(actor, user, "company account linked", identity)
    return user


def _require_added_ahead(user: User, claims: Mapping[str, Any]) -> None:
    """An existing account is taken only if nobody has used it, and the provider vouches for its name as an address."""
    taken = f"The username {user.username} already belongs to an account"
    if user.has_usable_password() or user.is_superuser or user.company_accounts.exists():
        raise ValidationError(f"{taken} that signs in another way.")
    verified = any(str(claims.get(claim)).lower() in ("true", "1") for claim in _VERIFIED_CLAIMS)
    if not verified or str(claims.get("email")).lower() != user.username.lower():
        raise ValidationError(
            f"{taken}, and the provider did not confirm that this address is yours."
            f" Ask an administrator to have it send {' or '.join(_VERIFIED_CLAIMS)}, or for a password link."
        )
