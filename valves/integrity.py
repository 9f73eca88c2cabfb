"""Checks the change log's chain, the record against the log, and stored files against their hashes.

Each check yields one sentence for each thing that it finds altered.
"""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import Any

import orjson
from django.apps import apps

from valves import changelog, files
from valves.bulk import Row, fields_of
from valves.models import ChainHead, ChangeRecord, Tracked, Valve
from valves.models.valves import tag_key


def check_chain() -> Iterator[str]:
    number, previous = 0, ""
    for *fields, stored in ChangeRecord.objects.order_by("pk").values_list(*changelog.HASHED_FIELDS, "hash").iterator():
        if fields[0] != number + 1:
            yield f"Change log: entries {number + 1} to {fields[0] - 1} are missing."
        elif changelog.link_hash(previous, fields) != stored:
            yield f"Change log: entry {fields[0]} was altered."
        number, previous = fields[0], stored
    head = ChainHead.objects.first() or ChainHead()
    if (head.length, head.hash) != (number, previous):
        yield f"Change log: it should end at entry {head.length} ({head.hash[:12]}), not {number} ({previous[:12]})."


def check_record() -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Tracked):
            yield from _check_rows(model)
    for pk, tag, key in Valve.objects.order_by("pk").values_list("pk", "tag", "tag_key").iterator():
        if tag_key(tag) != key:
            yield f"Valve {pk} ({tag}): the key it is looked up by was altered."


def check_files() -> Iterator[str]:
    for model in apps.get_models():
        if "sha256" in fields_of(model):
            for row in model._base_manager.exclude(sha256="").iterator():
                if not files.is_intact(vars(row)["sha256"]):
                    kind = str(model._meta.verbose_name).capitalize()
                    yield f"{kind} {row.pk} ({row}): its file is missing or was altered."


def _as_logged(value: Any) -> Row:
    return orjson.loads(changelog.to_json(value))


def _check_rows(model: type[Tracked]) -> Iterator[str]:
    """Replay the log for each row, and compare the outcome with what is stored."""
    defaults = _as_logged(changelog.tracked_defaults(model))
    rows = model._base_manager.order_by("pk").values("id", *defaults).iterator()
    entries = ChangeRecord.objects.filter(object_type=model._meta.label_lower, object_id__isnull=False)
    logged = entries.order_by("object_id", "pk").values_list("object_id", "after").iterator()
    both = merge(((row.pop("id"), row) for row in rows), logged, key=itemgetter(0))
    for pk, group in groupby(both, itemgetter(0)):
        parts = [part for _, part in group]
        stored = _as_logged(parts.pop(0)) if isinstance(parts[0], dict) else None
        expected = dict(defaults)
        for text in parts:
            expected.update(_readable(text))
        if stored == expected and parts:
            continue
        name = _name(model, pk, expected if parts else stored or {})
        if stored is None:
            yield f"{name} was erased."
        elif not parts:
            yield f"{name} was added with no entry in the change log."
        else:
            altered = (
                f"{key} is {value!r}, logged as {expected[key]!r}"
                for key, value in stored.items()
                if value != expected[key]
            )
            if said := "; ".join(altered):
                yield f"{name} was altered: {said[:400]}."


def _readable(text: str) -> Row:
    """An entry that is not JSON at all is left to the chain check to name."""
    try:
        return dict(orjson.loads(text or "{}"))
    except (ValueError, TypeError):
        return {}


def _name(model: type[Tracked], pk: int, row: Row) -> str:
    tag = row.get("tag") or Valve.objects.filter(pk=row.get("valve_id") or 0).values_list("tag", flat=True).first()
    return f"{str(model._meta.verbose_name).capitalize()} {pk}" + (f" ({tag})" if tag else "")
