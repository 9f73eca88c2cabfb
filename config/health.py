"""`GET /health/`, for whatever watches the server."""

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse

from valves.models import ChainHead


def health(request: HttpRequest) -> JsonResponse:
    """Ready once the database answers. The broker is not asked: tests can be logged without it."""
    try:
        ChainHead.objects.exists()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "the database does not answer"}, status=503)
    return JsonResponse({"status": "ok"})
