"""Parsing, paging and filtering for every endpoint. Named in the settings, so it must not import DRF's views."""

import codecs
from collections.abc import Mapping
from typing import IO, Any

import orjson
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db.models import QuerySet
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, pagination, parsers
from rest_framework.request import Request

from valves.own_filters import OwnFieldFilterSet, is_filter


class BoundedJSONParser(parsers.JSONParser):
    """Some releases of DRF read the stream directly, which passes by Django's limit on a request's size."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise RequestDataTooBig
        try:
            # Unlike the standard parser, this refuses half a surrogate pair and a number beyond a float's range.
            data = orjson.loads(body.removeprefix(codecs.BOM_UTF8))
            orjson.dumps(data)  # writing has a lower limit on nesting than reading, and the data may be stored
        except orjson.JSONDecodeError as error:
            raise exceptions.ParseError(f"The JSON cannot be read: {error}") from None
        except orjson.JSONEncodeError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None
        return data


class Pagination(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000


class StrictFilterBackend(DjangoFilterBackend):
    """A mistyped filter is an error. Ignoring it would return valves that were not asked for."""

    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        filterset = self.get_filterset_class(view, queryset)
        known = {"page", "page_size", *getattr(view, "other_parameters", ())}
        if filterset:
            known.update(filterset.base_filters)
        unknown = sorted(name for name in set(request.query_params) - known if not is_filter(filterset, name))
        if view.action == "list" and unknown:
            message = f"There is no such filter. Use: {', '.join(sorted(known))}."
            raise exceptions.ValidationError(dict.fromkeys(unknown, message))
        return super().filter_queryset(request, queryset, view)

    def get_filterset_kwargs(self, request: Request, queryset: QuerySet[Any], view: Any) -> dict[str, Any]:
        options: dict[str, Any] = super().get_filterset_kwargs(request, queryset, view)
        if issubclass(self.get_filterset_class(view, queryset), OwnFieldFilterSet):
            options["sites"] = view.actor.sites()
            options["only"] = set(request.query_params)
        return options
