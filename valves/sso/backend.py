"""mozilla-django-oidc, with discovery and with the checks of issuer, audience and subject that it leaves out."""

from typing import Any

import requests
from django.conf import settings
from django.contrib.auth.models import User
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from mozilla_django_oidc.auth import OIDCAuthenticationBackend

from valves.sso.services import user_for


def provider() -> dict[str, Any]:
    """The provider's discovery document."""
    if (document := cache.get("oidc-provider")) is None:
        issuer = settings.VALVEBOOK_OIDC_ISSUER.rstrip("/")
        response = requests.get(f"{issuer}/.well-known/openid-configuration", timeout=settings.OIDC_TIMEOUT)
        response.raise_for_status()
        document = response.json()
        if document["issuer"].rstrip("/") != issuer:
            raise ValidationError(f"The provider calls itself {document['issuer']}, unlike VALVEBOOK_OIDC_ISSUER.")
        cache.set("oidc-provider", document, 3600)
    return document


class CompanyBackend(OIDCAuthenticationBackend):
    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> User | None:
        if not credentials.get("nonce"):  # the password form asks every backend
            return None
        found = provider()
        self.OIDC_OP_TOKEN_ENDPOINT = found["token_endpoint"]
        self.OIDC_OP_USER_ENDPOINT = found["userinfo_endpoint"]
        self.OIDC_OP_JWKS_ENDPOINT = found["jwks_uri"]
        return super().authenticate(request, **credentials)

    def get_settings(self, name: str, *default: Any) -> Any:
        if name == "OIDC_TOKEN_USE_BASIC_AUTH":
            return "client_secret_post" not in provider().get("token_endpoint_auth_methods_supported", ())
        return super().get_settings(name, *default)

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        audience = payload["aud"] if isinstance(payload["aud"], list) else [payload["aud"]]
        if payload["iss"] != provider()["issuer"] or self.OIDC_RP_CLIENT_ID not in audience:
            raise ValidationError("The provider's answer was meant for another application.")
        details = self.get_userinfo(access_token, id_token, payload)
        if details["sub"] != payload["sub"]:
            raise ValidationError("The provider's answers named two different people.")
        return user_for(details | payload)

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()
