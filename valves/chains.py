"""The shape of the change log: a chain for each site, one for the installation, and a branch for each large load.

An entry of a chain is hashed from the one that it follows, and a site's chain starts from the installation's. A branch
is written while the site's chain goes on. Its entries are each hashed alone, and count from the entry that joins them
to the chain with one hash of them all.
"""

import datetime
import hashlib
from collections.abc import Collection, Iterable, Sequence
from typing import Any

import orjson
from django.db.models import Q, QuerySet

from valves.models import ChainHead, ChangeRecord

HASHED_FIELDS = (
    "id", "at", "actor", "site_id", "valve_id", "object_type", "object_id", "action", "reason", "before", "after",
)  # fmt: skip
#: The `object_type` of an entry that joins a branch. Its `object_id` is the branch, whose hash it keeps.
JOIN = "valves.branch"


def link_hash(previous: str, fields: Sequence[Any], branch: int | None = None) -> str:
    """SHA-256 of the previous hash followed by `HASHED_FIELDS`, and any branch, as a compact JSON list."""
    return hashlib.sha256(previous.encode() + orjson.dumps((*fields, branch) if branch else fields)).hexdigest()


def branch_hash(hashes: Iterable[str]) -> str:
    """SHA-256 of the hashes of a branch's entries at one site, in order."""
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def next_entry(site_ids: Iterable[int]) -> int:
    """A number that parts these sites' entries so far from those to come. The caller holds their locks."""
    return max((end_of(pk).length for pk in site_ids), default=0) + 1


def end_of(site_id: int | None) -> ChainHead:
    """Where a site's chain ends or, while it has none, where it would start."""
    heads = ChainHead.objects.filter(Q(site=site_id) | Q(site=None)).order_by("-pk")
    return heads.first() or ChainHead()


def lock(site_id: int | None, *, wait: bool = True) -> ChainHead:
    """Take the write lock of a site, or of the installation, until the open transaction ends."""
    heads = ChainHead.objects.select_for_update(nowait=not wait)
    # Its id follows from the site's, so two first writers cannot each make one.
    pk = (site_id or 0) + 1
    if head := heads.filter(pk=pk).first():
        return head
    start = end_of(None)
    return heads.get_or_create(pk=pk, defaults={"site_id": site_id, "length": start.length, "hash": start.hash})[0]


def stretch(site_ids: Collection[int], first: int, last: int | None = None) -> QuerySet[ChangeRecord]:
    """What these sites' chains gained from entry `first` to `last` or their end, with the branches joined there."""
    entries = ChangeRecord.objects.filter(site__in=site_ids)
    on_the_chain = Q(branch=None, pk__gte=first)
    if last is not None:
        entries = entries.filter(pk__lte=last)
    # Unless it is led to these few entries first, SQLite goes through the whole stretch.
    joins = ChangeRecord.objects.filter(object_type=JOIN).order_by().values_list("pk", "site", "object_id")
    joined = [branch for pk, site, branch in joins if site in site_ids and first <= pk <= (last or pk) and branch]
    if not joined:
        return entries.filter(on_the_chain)
    return entries.filter(on_the_chain | Q(branch__in=joined), pk__gte=min(first, *joined))


def last_entry_of(site_id: int) -> int:
    """A site's own latest entry, or 0. Every entry that it has still to commit or join comes after this one."""
    return ChangeRecord.objects.filter(site=site_id).order_by("-pk").values_list("pk", flat=True).first() or 0


def last_entry_by(site_id: int, moment: datetime.datetime) -> int:
    """The entry at which a site's chain ended at that moment, or 0."""
    entries = ChangeRecord.objects.filter(site=site_id, branch=None, at__lte=moment)
    return entries.order_by("-pk").values_list("pk", flat=True).first() or 0
