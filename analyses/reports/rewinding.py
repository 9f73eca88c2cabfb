"""Rows as they were at an earlier entry of the change log."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

import orjson
from django.db.models import QuerySet

from valves import chains
from valves.bulk import fields_of
from valves.models import Site, Tracked

T = TypeVar("T", bound=Tracked)


@dataclass(frozen=True)
class Rewind:
    """Plays a site's log backwards, from its end to just after `entry`. What it returns must never be saved."""

    site: Site
    entry: int

    @classmethod
    def to(cls, site: Site, moment: datetime.datetime) -> "Rewind":
        return cls(site, chains.last_entry_by(site.pk, moment))

    def __call__(self, rows: QuerySet[T]) -> list[T]:
        """Those of the rows that existed then, with the values they had. Filter only by fields that never change."""
        later = chains.stretch([self.site.pk], self.entry + 1).filter(object_type__in=rows.model.log_names())
        undo: dict[int | None, list[str]] = defaultdict(list)
        for pk, before in later.order_by("-pk").values_list("object_id", "before").iterator():
            undo[pk].append(before)
        existing = []
        for row in rows.iterator():
            befores = undo.get(row.pk, [])
            # The entry that creates a row has nothing before it.
            created_later = "" in befores
            if not created_later:
                existing.append(_undone(row, befores))
        return existing


def _undone(row: T, befores: Iterable[str]) -> T:
    fields = fields_of(type(row))
    for before in befores:
        for name, value in orjson.loads(before).items():
            setattr(row, name, fields[name].to_python(value))
    return row
