"""The append-only, hash-chained change log, and the locks that every write takes."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Protocol, TypeVar

import orjson
from django.core.exceptions import ObjectDoesNotExist
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from valves import chains
from valves.access import Actor
from valves.bulk import Row, defaults_of, insert_rows, reserve_ids
from valves.chains import HASHED_FIELDS, link_hash
from valves.models import ChainHead, ChangeRecord, Site, Tracked

T = TypeVar("T", bound=Tracked)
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

    #: By site: the entries of its log from this number on are this change's.
    first_entries: dict[int | None, int] = field(default_factory=dict)
    watchers: dict[object, Watcher] = field(default_factory=dict)
    #: The import that is making it, if any.
    import_id: int | None = None
    #: The branch of the log that it is written to, if it is being rehearsed.
    branch: int | None = None


_open_change: ContextVar[OpenChange | None] = ContextVar("open_change", default=None)


def open_change() -> OpenChange | None:
    return _open_change.get()


def change_under_way() -> OpenChange:
    """For code that runs only inside `writing()`."""
    change = _open_change.get()
    assert change
    return change


def settle() -> None:
    """End the open change here, so that what follows in this transaction sees its effects and is another change."""
    change = _open_change.get()
    while change and change.watchers:
        watchers, change.watchers = change.watchers, {}
        for watcher in watchers.values():
            watcher.settle()
        change.first_entries.clear()


@contextmanager
def writing(*sites: Site | int | None) -> Iterator[ChainHead]:
    """A transaction that holds these sites' write locks. Take it before reading what a decision to write rests on.

    A site's writes happen one at a time, so checks cannot race and its chain cannot fork. With no site named, it takes
    every lock. To avoid a deadlock, name all the sites at once, and take `INSTALLATION` after any site.
    """
    with transaction.atomic():
        enclosing = _open_change.get()
        change = enclosing or OpenChange()
        for site_id in _in_locking_order(sites):
            head = chains.lock(site_id)
            change.first_entries.setdefault(site_id, head.length + 1)
        if enclosing:
            yield head
            return
        outermost = _open_change.set(change)
        try:
            yield head
            if not transaction.get_rollback():
                settle()
        finally:
            _open_change.reset(outermost)


@contextmanager
def apart(*site_ids: int) -> Iterator[None]:
    """`writing()` on a private copy, which is no part of any change that is open around it."""
    enclosing = _open_change.set(None)
    try:
        with writing(*site_ids, INSTALLATION):
            yield
    finally:
        _open_change.reset(enclosing)


def writing_at(site_ids: Collection[int]) -> AbstractContextManager[ChainHead]:
    """For a change that may go to no stored site, because it makes its own."""
    return writing(*site_ids) if site_ids else writing(INSTALLATION)


def first_entry_at(site: Site) -> int:
    """The entries of this site's log from this number on are the open change's."""
    with writing(site):
        return change_under_way().first_entries[site.pk]


def _in_locking_order(sites: Collection[Site | int | None]) -> list[int | None]:
    if not sites:
        return [*Site.objects.order_by("pk").values_list("pk", flat=True), INSTALLATION]
    ids = {site.pk if isinstance(site, Site) else site for site in sites}
    return sorted(ids, key=lambda pk: (pk is INSTALLATION, pk))


def committed_since(sites: Iterable[Site | int], moment: datetime.datetime) -> QuerySet[ChangeRecord]:
    """The entries of these sites that anyone who asked this at `moment` may not have seen.

    It waits for the writes under way, so whatever it leaves out will bear a later time than this call.
    """
    entries = ChangeRecord.objects.none()
    for site in sites:
        site_id = site.pk if isinstance(site, Site) else site
        with writing(site_id):
            pass
        seen = chains.last_entry_by(site_id, moment - datetime.timedelta(microseconds=1))
        entries |= chains.stretch([site_id], seen + 1)
    return entries


def to_json(value: Any) -> str:
    return orjson.dumps(value, option=orjson.OPT_SORT_KEYS, default=str).decode()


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
    by_site: dict[int | None, list[Change]] = defaultdict(list)
    for change in filter(None, changes):
        by_site[change.site_id].append(change)
    for site_id in _in_locking_order(by_site) if by_site else ():
        with writing(site_id) as head:
            ids = reserve_ids(ChangeRecord, len(by_site[site_id]))
            entries = _extend_chain(head, actor, ids, by_site[site_id], reason)
            insert_rows(ChangeRecord, (*HASHED_FIELDS, "follows", "branch", "hash"), entries)
            head.save(update_fields=["length", "hash"])


def _extend_chain(
    head: ChainHead, actor: Actor, ids: Sequence[int], changes: Sequence[Change], reason: str
) -> Iterator[tuple[Any, ...]]:
    """Yields each entry's row, and moves the head on to it."""
    at = timezone.now().astimezone(datetime.UTC)
    branch = change_under_way().branch
    for pk, change in zip(ids, changes, strict=True):
        fields = (
            pk,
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
        follows, previous = (0, "") if branch else (head.length, head.hash)
        head.length, head.hash = pk, link_hash(previous, fields, branch)
        yield (*fields, None if follows == pk - 1 else follows, branch, head.hash)


def save(actor: Actor, row: T, *, action: str = "", reason: str = "") -> T:
    """Validate and save one tracked row, and log what changed. The caller has checked the actor's role."""
    stored = type(row)._base_manager
    with writing(_site_of(row)):
        row.full_clean()
        old = stored.filter(pk=row.pk).values().first() if row.pk else None
        row.save()
        new = stored.filter(pk=row.pk).values().get()
        append(actor, [change_of(type(row), row.log_scope(), old, new, action)], reason)
    return row


def _site_of(row: Tracked) -> int | None:
    try:
        return row.log_scope()[0]
    except ObjectDoesNotExist:
        row.full_clean()  # names the field that is missing
        raise
