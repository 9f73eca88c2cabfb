"""Tracked rows against the change log."""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import orjson

from valves import changelog
from valves.bulk import Row
from valves.integrity.entries import differences, readable
from valves.models import ChangeRecord, Tracked, Valve


class _Logged(NamedTuple):
    """A row and what the log says of it."""

    pk: int
    #: None if the row is gone.
    stored: Row | None
    #: The site and the `after` of each of its entries, oldest first.
    entries: list[tuple[int | None, str]]


def check_rows(model: type[Tracked]) -> Iterator[str]:
    """Replay the log for each row, and compare the outcome with what is stored."""
    defaults = _as_logged(changelog.tracked_defaults(model))
    for pk, stored, entries in _rows_with_entries(model, defaults):
        if not entries:
            yield f"{_name(model, pk, stored or {})} was added with no entry in the change log."
            continue
        expected = dict(defaults)
        if "site_id" in expected:
            # A measure's first entry may be older than this field, but is filed under its site.
            expected["site_id"] = entries[0][0]
        for _, text in entries:
            expected.update(readable(text))
        if stored is None:
            yield f"{_name(model, pk, expected)} was erased."
        elif stored != expected and (altered := differences(stored, expected)):
            yield f"{_name(model, pk, expected)} was altered: {altered[:400]}."


def _rows_with_entries(model: type[Tracked], fields: Iterable[str]) -> Iterator[_Logged]:
    """The table and the log are read side by side in order of id, so neither is held in memory."""
    rows = model._base_manager.order_by("pk").values("id", *fields).iterator()
    rows_by_id = ((row.pop("id"), row) for row in rows)
    entries = ChangeRecord.objects.filter(object_type__in=model.log_names(), object_id__isnull=False)
    in_order = entries.order_by("object_id", "pk").values_list("object_id", "site_id", "after").iterator()
    entries_by_id = ((pk, (site_id, after)) for pk, site_id, after in in_order)
    by_id = itemgetter(0)
    for pk, group in groupby(merge(rows_by_id, entries_by_id, key=by_id), by_id):
        stored, logged = None, []
        for _, row_or_entry in group:
            if isinstance(row_or_entry, dict):
                stored = _as_logged(row_or_entry)
            else:
                logged.append(row_or_entry)
        yield _Logged(pk, stored, logged)


def _as_logged(row: Row) -> Row:
    """The values as they read back from the log, where a date is text."""
    return orjson.loads(changelog.to_json(row))


def _name(model: type[Tracked], pk: int, row: Row) -> str:
    tag = row.get("tag") or Valve.objects.filter(pk=row.get("valve_id") or 0).values_list("tag", flat=True).first()
    name = f"{str(model._meta.verbose_name).capitalize()} {pk}"
    return f"{name} ({tag})" if tag else name
