"""The append-only, hash-chained change log, and the lock that every write takes."""

import datetime
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Protocol, TypeVar

import orjson
from django.db import transaction
from django.utils import timezone

from valves.access import Actor
from valves.bulk import Row, defaults_of, insert_rows
from valves.models import ChainHead, ChangeRecord, Site, Tracked

T = TypeVar("T", bound=Tracked)
HASHED_FIELDS = (
    "id", "at", "actor", "site_id", "valve_id", "object_type", "object_id", "action", "reason", "before", "after",
)  # fmt: skip
#: In place of a site, for what belongs to none: users, their tokens, and the list of sites.
INSTALLATION = None


class Change(NamedTuple):
    site_id: int | None
    valve_id: int | None
    object_type: str
    object_id: int | None
    action: str
    before: Row
    after: Row


class Watcher(Protocol):
    def settle(self) -> None:
        """Called as the change ends, inside its transaction."""


@dataclass
class OpenChange:
    """All that is written under one outermost `writing()`: an edit, a bulk edit or a whole import."""

    first_entry: int
    watchers: dict[object, Watcher] = field(default_factory=dict)


_open_change: ContextVar[OpenChange | None] = ContextVar("open_change", default=None)


def open_change() -> OpenChange | None:
    return _open_change.get()


def settle() -> None:
    """End the open change here, so that what follows in this transaction sees its effects and is another change."""
    change = _open_change.get()
    while change and change.watchers:
        watchers, change.watchers = change.watchers, {}
        for watcher in watchers.values():
            watcher.settle()
        change.first_entry = ChainHead.objects.get().length + 1


@contextmanager
def writing(*sites: Site | int | None) -> Iterator[ChainHead]:
    """A transaction that holds the write lock. Take it before reading what a decision to write rests on.

    Writes happen one at a time on either database, so checks cannot race and the chain cannot fork.
    """
    with transaction.atomic():
        head = ChainHead.objects.select_for_update().get_or_create(pk=1)[0]
        if _open_change.get():
            yield head
            return
        outermost = _open_change.set(OpenChange(head.length + 1))
        try:
            yield head
            if not transaction.get_rollback():
                settle()
        finally:
            _open_change.reset(outermost)


def to_json(value: Any) -> str:
    return orjson.dumps(value, option=orjson.OPT_SORT_KEYS, default=str).decode()


def link_hash(previous: str, fields: Sequence[Any]) -> str:
    """SHA-256 of the previous hash followed by `HASHED_FIELDS` as a compact JSON list."""
    return hashlib.sha256(previous.encode() + orjson.dumps(fields)).hexdigest()


@cache
def tracked_defaults(model: type[Tracked]) -> Row:
    return {name: default for name, default in defaults_of(model).items() if name not in model.untracked}


def change_of(
    model: type[Tracked], scope: tuple[int | None, int | None], old: Row | None, new: Row, action: str = ""
) -> Change | None:
    """The change from one row to the next, or None if they are the same. A new row lists what is not blank."""
    defaults = tracked_defaults(model)
    before: Row = {}
    if old is None:
        after = {name: new[name] for name, default in defaults.items() if new[name] != default}
        action = action or "created"
    else:
        before = {name: old[name] for name in defaults if old[name] != new[name]}
        after = {name: new[name] for name in before}
        action = action or "changed"
        if not after:
            return None
    site_id, valve_id = scope
    return Change(site_id, valve_id, model._meta.label_lower, new["id"], action, before, after)


def append(actor: Actor, changes: Iterable[Change | None], reason: str = "") -> None:
    with writing() as head:
        entries = _extend_chain(head, actor, filter(None, changes), reason)
        insert_rows(ChangeRecord, (*HASHED_FIELDS, "hash"), entries)
        head.save()


def _extend_chain(head: ChainHead, actor: Actor, changes: Iterable[Change], reason: str) -> Iterator[tuple[Any, ...]]:
    """Yields `HASHED_FIELDS` and the hash of each entry, and moves the head on to it."""
    at = timezone.now().astimezone(datetime.UTC)
    for change in changes:
        head.length += 1
        fields = (
            head.length,
            at,
            actor.name,
            change.site_id,
            change.valve_id,
            change.object_type,
            change.object_id,
            change.action,
            reason,
            to_json(change.before) if change.before else "",
            to_json(change.after) if change.after else "",
        )
        head.hash = link_hash(head.hash, fields)
        yield (*fields, head.hash)


def save(actor: Actor, row: T, *, action: str = "", reason: str = "") -> T:
    """Validate and save one tracked row, and log what changed. The caller has checked the actor's role."""
    stored = type(row)._base_manager
    with writing():
        row.full_clean()
        old = stored.filter(pk=row.pk).values().first() if row.pk else None
        row.save()
        new = stored.filter(pk=row.pk).values().get()
        append(actor, [change_of(type(row), row.log_scope(), old, new, action)], reason)
    return row
