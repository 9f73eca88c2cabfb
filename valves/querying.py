"""Ways to ask the database that stay quick at a hundred thousand valves."""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet

from valves.models import Site, Valve


def among(field: str, ids: Collection[int]) -> Q:
    """`field` is one of these distinct ids. An unbroken run is asked for as a range, which is far quicker to build."""
    if len(ids) > 2 and max(ids) - min(ids) + 1 == len(ids):
        return Q(**{f"{field}__range": (min(ids), max(ids))})
    return Q(**{f"{field}__in": ids})


def driver_rows(values: QuerySet[Any, Any]) -> list[tuple[Any, ...]]:
    """The rows of a `values_list` as the driver gives them, skipping the ORM's conversions. JSON stays text."""
    with connection.cursor() as cursor:
        cursor.execute(*values.query.sql_with_params())
        return cursor.fetchall()


def at_site(site: Site) -> Exists:
    """The row's valve is at this site. Given a join instead, SQLite goes through every valve to find a few rows."""
    return Exists(Valve.objects.filter(pk=OuterRef("valve"), site=site))
