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


def user_for(claims: Mapping[str, Any]) -> User:
    """A new user has no role. The provider says who someone is; only an administrator says what they may do."""
    identity = {"issuer": claims["iss"], "subject": claims["sub"]}
    with changelog.writing():
        if account := CompanyAccount.objects.filter(**identity).first():
            return account.user
        claim = settings.VALVEBOOK_OIDC_USERNAME_CLAIM
        if not (username := claims.get(claim)):
            raise ValidationError(f"The provider did not send the claim “{claim}”, which gives the username.")
        actor = Actor("company sign-in")
        user = User.objects.filter(username__iexact=username).first()
        if user is None:
            user = people.create_user(actor, username, claims.get("email") or "")
        elif not _awaits(user, claims):
            raise ValidationError(f"The username {username} already belongs to an account that signs in another way.")
        CompanyAccount.objects.create(user=user, **identity)
        people.log_user_change(actor, user, "company account linked", identity)
    return user


def _awaits(user: User, claims: Mapping[str, Any]) -> bool:
    """Whether this is an account that was added ahead under an address that the provider vouches for."""
    vouched = claims.get("email_verified") is True and str(claims.get("email")).lower() == user.username.lower()
    return vouched and not (user.has_usable_password() or user.is_superuser or user.company_accounts.exists())
