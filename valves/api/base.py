"""Parsing, paging and filtering for every endpoint. Named in the settings, so it must not import DRF's views."""

import io
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, pagination, parsers, status
from rest_framework.request import Request


class TooLarge(exceptions.APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class BoundedJSONParser(parsers.JSONParser):
    """DRF reads the stream itself, which passes by Django's limit on a request's size."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise TooLarge(f"A JSON request may hold at most {limit:,} bytes.")
        try:
            return super().parse(io.BytesIO(body), media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None


class Pagination(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000


class StrictFilterBackend(DjangoFilterBackend):
    """A mistyped filter is an error. Ignoring it would return valves that were not asked for."""

    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        filterset = self.get_filterset_class(view, queryset)
        known = {"page", "page_size", *(filterset.base_filters if filterset else ())}
        if view.action == "list" and (unknown := sorted(set(request.query_params) - known)):
            message = f"There is no such filter. Use: {', '.join(sorted(known))}."
            raise exceptions.ValidationError(dict.fromkeys(unknown, message))
        return super().filter_queryset(request, queryset, view)
