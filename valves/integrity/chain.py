"""Each entry of the change log against the one that it follows, and each chain against where it should end."""

from collections import defaultdict
from collections.abc import Iterator

from valves.chains import HASHED_FIELDS, JOIN, branch_hash, link_hash
from valves.integrity.entries import readable
from valves.models import ChainHead, ChangeRecord
from valves.reading import consistent_read


def check_chain() -> Iterator[str]:
    # Gathered in one reading, so that a write meanwhile is not taken for a loose end.
    with consistent_read():
        #: The hash of each entry that nothing follows so far.
        ends: dict[int, str] = {}
        findings = [*_check_links(ends), *_check_ends(ends), *_check_branches()]
    yield from findings


def check_anchor(anchor: str) -> Iterator[str]:
    """A hash that was noted earlier is still there, and every earlier entry of its site leads up to it."""
    chained = ChangeRecord.objects.filter(branch=None)
    anchored = chained.filter(hash=anchor.strip().lower()).first()
    if anchored is None:
        yield f"Change log: no entry has the hash {anchor}, so the log was rewritten or is another one."
        return
    expected = anchored.pk
    earlier = chained.filter(pk__lte=anchored.pk).order_by("-pk").values_list("pk", "follows", "site")
    for pk, follows, site_id in earlier.iterator():
        if pk == expected:
            expected = pk - 1 if follows is None else follows
        elif site_id == anchored.site_id:
            yield f"Change log: entry {pk} was put in after the hash {anchor} was noted."


def _check_links(ends: dict[int, str]) -> Iterator[str]:
    last_seen = 0
    entries = ChangeRecord.objects.order_by("pk").values_list("hash", "follows", "branch", *HASHED_FIELDS)
    for stored_hash, follows, branch, *hashed in entries.iterator():
        pk = hashed[0]
        follows = pk - 1 if follows is None else follows
        previous = ends.pop(follows, None) or _hash_of(follows)
        if previous is None:
            first_missing = min(last_seen + 1, follows) if follows == pk - 1 else follows
            yield f"Change log: entries {first_missing} to {follows} are missing."
            # Where the gap began is no loose end of its own.
            ends.pop(first_missing - 1, None)
        elif link_hash(previous, hashed, branch) != stored_hash:
            yield f"Change log: entry {pk} was altered."
        if not branch:
            ends[pk] = stored_hash
        last_seen = pk


def _check_ends(ends: dict[int, str]) -> Iterator[str]:
    for pk, its_hash in ChainHead.objects.order_by("pk").values_list("length", "hash"):
        found = ends.pop(pk, None) or _hash_of(pk)
        if found != its_hash:
            fault = "is missing" if found is None else f"has the hash {found[:12]}"
            yield f"Change log: it should end at entry {pk} ({its_hash[:12]}), which {fault}."
    for pk, its_hash in ends.items():
        yield f"Change log: it should not end at entry {pk} ({its_hash[:12]}). Later entries are missing, or it forks."


def _check_branches() -> Iterator[str]:
    hashes: dict[tuple[int | None, int | None], list[str]] = defaultdict(list)
    entries = ChangeRecord.objects.exclude(branch=None).order_by("pk")
    for branch, site_id, its_hash in entries.values_list("branch", "site", "hash").iterator():
        hashes[branch, site_id].append(its_hash)
    for join in ChangeRecord.objects.filter(object_type=JOIN).order_by("pk"):
        found, logged = hashes.pop((join.object_id, join.site_id), []), readable(join.after)
        if branch_hash(found) != logged.get("hash"):
            counts = f"It joined {logged.get('entries')}, and {len(found)} are there"
            yield f"Change log: entries that entry {join.pk} joined to it are missing or were altered. {counts}."
    for (branch, _), found in hashes.items():
        yield f"Change log: {len(found)} entries after entry {branch} were never joined to it."


def _hash_of(pk: int) -> str | None:
    """The first entry of all follows entry 0, which has no hash."""
    return ChangeRecord.objects.filter(pk=pk).values_list("hash", flat=True).first() if pk else ""
