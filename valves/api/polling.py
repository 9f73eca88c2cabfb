"""`changed_since`: a list of only the rows that have changed, for an integration that polls."""

import datetime
from typing import Any, ClassVar

from django.db.models import Q, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from valves import changelog
from valves.api.base import Pagination
from valves.api.viewsets import SiteViewSet
from valves.models import ChangeRecord, Membership, Site

_FROM_NEXT = "Set by the `next` link of a list that has `changed_since`."


class Moment(serializers.DateTimeField):
    def __init__(self, **options: Any) -> None:
        wrong = "Expected a time such as 2026-03-31T06:00:00Z. In an address, write + as %2B."
        super().__init__(default_timezone=datetime.UTC, error_messages={"invalid": wrong}, **options)

    def to_internal_value(self, value: Any) -> datetime.datetime:
        moment = super().to_internal_value(value)
        if not 1900 <= moment.year <= 2200:
            raise exceptions.ValidationError("This is not between the years 1900 and 2200.")
        return moment


class PollQuery(serializers.Serializer[Any]):
    changed_since = Moment(
        required=False,
        help_text="Only what has changed since this time, in order of id. Next time, give the answer's `as_of`.",
    )
    after = serializers.IntegerField(required=False, min_value=0, max_value=2**63 - 1, help_text=_FROM_NEXT)
    as_of = Moment(required=False, help_text=_FROM_NEXT)


class PolledViewSet(SiteViewSet):
    """Each page starts after the last id of the page before, so a row that changes meanwhile moves no other.

    Every page gives the time at which the first was asked for. A row that changes behind the reader is logged after
    that time, and so comes with the next poll.
    """

    other_parameters: ClassVar[frozenset[str]] = frozenset(PollQuery().fields)

    def changed_by(self, entries: QuerySet[ChangeRecord], site: Site, since: datetime.datetime) -> Q:
        """The rows of this site that these entries of its log have changed."""
        raise NotImplementedError

    @extend_schema(parameters=[PollQuery])
    def list(self, request: Request, *arguments: Any, **options: Any) -> Response:
        if not self.other_parameters & request.query_params.keys():
            return super().list(request, *arguments, **options)
        query = self._poll_query(request)
        rows = self.filter_queryset(self.get_queryset())
        # Read before waiting for the writes under way: any that starts later is logged later.
        as_of = Moment().to_representation(query.get("as_of") or timezone.now())
        rows = rows.filter(self._changed_since(query["changed_since"])).order_by("pk")
        size = Pagination().get_page_size(request) or Pagination.page_size
        found = list(rows.filter(pk__gt=query.get("after", 0))[: size + 1])
        next_page = None
        if len(found) > size:
            next_page = replace_query_param(request.build_absolute_uri(), "as_of", as_of)
            next_page = replace_query_param(next_page, "after", found[size - 1].pk)
        results = self.get_serializer(found[:size], many=True).data
        return Response(
            {"count": rows.count(), "next": next_page, "previous": None, "as_of": as_of, "results": results}
        )

    def _poll_query(self, request: Request) -> dict[str, Any]:
        query = PollQuery(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        if "changed_since" not in query.validated_data:
            raise exceptions.ValidationError({"changed_since": ["`after` and `as_of` need this."]})
        if request.query_params.get("page", "1") != "1":
            raise exceptions.ValidationError({"page": ["With `changed_since`, follow `next`: numbered pages shift."]})
        return dict(query.validated_data)

    def _changed_since(self, since: datetime.datetime) -> Q:
        sites = self.actor.sites()
        if (named := self.request.query_params.get("site", "")).isdecimal():
            sites = sites.filter(pk=named)
        changed = Q(pk__in=[])
        for site in sites:
            changed |= self._changed_at(site, since)
        return changed

    def _changed_at(self, site: Site, since: datetime.datetime) -> Q:
        """Every row is new if the site is, or if the reader may only just have been let in."""
        every_row = Q(**{self.site_path: site})
        with changelog.writing(site):  # which waits for the writes under way
            began = ChangeRecord.objects.filter(site=site, branch=None).order_by("pk").first()
        if began and since <= began.at:
            return every_row
        entries = changelog.committed_since([site], since).order_by()
        own = Membership.objects.filter(site=site, user=self.request.user.pk).values("pk")
        if entries.filter(object_type=Membership._meta.label_lower, object_id__in=own).exists():
            return every_row
        return self.changed_by(entries, site, since)
