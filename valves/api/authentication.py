import datetime
from typing import Any

from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from valves.models import ApiToken
from valves.services.tokens import digest_of

_LAST_USE_PRECISION = datetime.timedelta(hours=1)


class TokenAuthentication(authentication.BaseAuthentication):
    """`Authorization: Bearer TOKEN`"""

    def authenticate(self, request: Request) -> tuple[Any, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        now = timezone.now()
        usable = ApiToken.objects.filter(revoked_at=None, expires_at__gt=now, user__is_active=True)
        token = usable.select_related("user").filter(digest=digest_of(secret.strip())).first()
        if token is None:
            raise exceptions.AuthenticationFailed("This token is unknown, expired or revoked.")
        if token.last_used_at is None or now - token.last_used_at > _LAST_USE_PRECISION:
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class SignedIn(permissions.BasePermission):
    """Denies by default. A read-only token may POST only to a view that says `changes_nothing = True`."""

    message = "This token is read-only."

    def has_permission(self, request: Request, view: Any) -> bool:
        reading = request.method in permissions.SAFE_METHODS or getattr(view, "changes_nothing", False)
        return request.user.is_authenticated and (reading or not getattr(request.auth, "read_only", False))
