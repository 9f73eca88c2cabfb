"""Making a change on a private copy, and then publishing it whole in one short transaction."""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from django.db import Error, IntegrityError, OperationalError, connection, transaction

from valves import chains, changelog
from valves.access import Actor
from valves.bulk import MANY_ROWS, refresh_statistics, reserve_ids
from valves.models import ChainHead, ChangeRecord, Valve
from valves.models.base import AppendOnly
from valves.private_copy.dialects import execute, inserting_checked_rows
from valves.private_copy.tables import PrivateCopy, private_copy
from valves.rehearsing.differences import Differences
from valves.rehearsing.overlap import Overlap, Overtaken

#: No more valves than this are left to be written again under the lock.
MOST_LEFT_OUT = 500
_POSTGRES_DEADLOCK = "40P01"
_ANYONE_WAITING_FOR_ME = (
    "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)) LIMIT 1"
)


class Published(NamedTuple):
    #: The sites' logs, from this entry on, hold the change.
    first_entry: int
    #: The valves that others wrote to meanwhile. Nothing of theirs was published, so the caller writes it again.
    left_out: set[int]
    log: Differences

    def entries_left_out(self, *fields: str) -> list[tuple[Any, ...]]:
        return self.log.new_rows_of(self.left_out, fields)


@contextmanager
def trying_out(site_ids: Collection[int]) -> Iterator[None]:
    """Whatever is written to these sites inside this is seen there alone, and then forgotten."""
    with private_copy(site_ids, to_publish=False), changelog.apart(*site_ids):
        yield
        transaction.set_rollback(True)


def _ends_of_all_chains() -> set[int]:
    return set(ChainHead.objects.values_list("length", flat=True))


class Rehearsal:
    """Use as `with Rehearsal(…) as rehearsal`: first write inside `on_a_copy()`, then finish inside `published()`."""

    def __init__(self, site_ids: Collection[int]) -> None:
        self._site_ids = sorted(site_ids)
        self._tables: list[Differences] = []
        #: By site, the valve and the hash of each entry of the branch.
        self._entries: dict[int, list[tuple[int | None, str]]] = defaultdict(list)
        self._last_entries: dict[int, int] = {}
        self._ends_at_the_start: set[int] = set()
        self._after_commit: list[tuple[Any, Callable[[], object], bool]] = []
        self._branch = 0

    def __enter__(self) -> "Rehearsal":
        return self

    def __exit__(self, *error: object) -> None:
        try:
            for table in self._tables:
                table.drop()
        except Error:
            connection.close()  # which drops them too

    @contextmanager
    def on_a_copy(self) -> Iterator[None]:
        """To give the change up, call `transaction.set_rollback(True)` inside this."""
        with private_copy(self._site_ids, to_publish=True) as copy:
            self._last_entries = {pk: chains.last_entry_of(pk) for pk in self._site_ids}
            self._ends_at_the_start = _ends_of_all_chains()
            self._branch = reserve_ids(ChangeRecord, 1)[0]
            waiting = len(connection.run_on_commit)
            with changelog.apart(*self._site_ids):
                changelog.change_under_way().branch = self._branch
                yield
                given_up = transaction.get_rollback()
            if not given_up:
                self._set_aside(copy)
                # Workers are woken once there is something for them to find.
                self._after_commit = connection.run_on_commit[waiting:]
                del connection.run_on_commit[waiting:]

    def _set_aside(self, copy: PrivateCopy) -> None:
        valves = Differences(copy, Valve) if Valve in copy.models() else None
        others = [Differences(copy, model, valves) for model in copy.models() if model not in (Valve, ChainHead)]
        # A row goes in after the valve that it points to.
        self._tables = [valves, *others] if valves else others
        entries = ChangeRecord.objects.filter(pk__gt=self._branch).order_by("pk")
        for site_id, valve_id, its_hash in entries.values_list("site", "valve", "hash").iterator():
            self._entries[site_id].append((valve_id, its_hash))
        written: set[int] = set()
        #: New valves, and those with a row that an entry of no valve vouches for, cannot be written again apart.
        self._bound: set[int] = set()
        for table in self._tables:
            with_new_rows = table.valves_with_new_rows()
            written |= with_new_rows | table.valves_with_changed_rows()
            if table.model is Valve or (issubclass(table.model, AppendOnly) and table.model is not ChangeRecord):
                self._bound |= with_new_rows
        self._overlap = Overlap(written, entries)

    @contextmanager
    def published(self, actor: Actor, reason: str) -> Iterator[Published]:
        """Holds the sites' locks, and commits as it ends. If it raises `Overtaken`, nothing was written."""
        # PostgreSQL lets others go on writing while rows go in, so there they go in before the locks are taken.
        early = connection.vendor == "postgresql"
        try:
            with transaction.atomic():
                if early:
                    self._insert_unseen()
                    self._take_the_locks()
                with changelog.writing_at(self._site_ids):
                    first_entry = chains.next_entry(self._site_ids)
                    left_out = self._valves_to_leave_out()
                    self._write(left_out, already_inserted=early)
                    self._join(actor, reason, left_out)
                    for _, hook, robust in self._after_commit:
                        transaction.on_commit(hook, robust=robust)
                    log = next(table for table in self._tables if table.model is ChangeRecord)
                    yield Published(first_entry, left_out, log)
        except IntegrityError as error:
            if _ends_of_all_chains() == self._ends_at_the_start:  # so nobody else is the cause
                raise
            raise Overtaken(f"Someone else added one of the same rows: {error}") from error
        except OperationalError as error:
            if getattr(error.__cause__, "sqlstate", None) != _POSTGRES_DEADLOCK:
                raise
            raise Overtaken("Someone else is adding some of the same rows.") from error

    def _write(self, left_out: Collection[int], *, already_inserted: bool) -> None:
        for table in self._tables:
            table.update(leaving_out=left_out)
        if already_inserted:
            for table in self._tables:
                table.take_back(left_out)
            return
        with inserting_checked_rows():
            for table in self._tables:
                table.insert(leaving_out=left_out)

    def _insert_unseen(self) -> None:
        for table in self._tables:
            table.insert()
        if grown := [table.model for table in self._tables if table.added >= MANY_ROWS]:
            refresh_statistics(*grown)
        # Foreign keys would otherwise be checked at the commit, under the locks.
        connection.check_constraints()

    def _take_the_locks(self) -> None:
        """Whoever holds one may be waiting to add the same row as we have. Then we give way, so that theirs is kept."""
        while True:
            with suppress(OperationalError), transaction.atomic():
                for site_id in self._site_ids:
                    chains.lock(site_id, wait=False)
                return
            if execute(_ANYONE_WAITING_FOR_ME):
                raise Overtaken("Someone else is adding one of the same rows.")
            time.sleep(0.02)

    def _valves_to_leave_out(self) -> set[int]:
        reached = self._overlap.since(self._last_entries)
        for table in self._tables:
            for valve_id in table.valves_overtaken():
                if valve_id is None:
                    raise Overtaken(f"Someone else changed the same {table.model._meta.verbose_name}.")
                reached.add(valve_id)
        reached = self._overlap.with_linked(reached)
        if len(reached) > MOST_LEFT_OUT or reached & self._bound:
            raise Overtaken("Others wrote to valves that cannot be written again apart.")
        return reached

    def _join(self, actor: Actor, reason: str, left_out: Collection[int]) -> None:
        joins = []
        for site_id, entries in self._entries.items():
            hashes = [its_hash for valve_id, its_hash in entries if valve_id not in left_out]
            seal = {"entries": len(hashes), "hash": chains.branch_hash(hashes)}
            joins.append(changelog.Change(site_id, None, chains.JOIN, self._branch, "joined", {}, seal))
        changelog.append(actor, joins, reason)
        # What the caller goes on to write is watched apart from the branch.
        changelog.change_under_way().first_entries.clear()
