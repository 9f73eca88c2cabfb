"""Notes how each valve stood before a change, and settles its holds as that change ends, in the same transaction.

So every change is judged by itself, however fast the next one comes and whenever the jobs run.
"""

from collections.abc import Collection, Sequence
from typing import Any, cast

import orjson

from analyses.intervals.assessments.storing import CHUNK_SIZE, reassess, restate
from analyses.intervals.assessments.upgrading import by_an_earlier_method
from analyses.intervals.holds import serials
from analyses.intervals.holds.changes import LoggedChange
from analyses.intervals.holds.settling import Before, Settlement, statuses_of, work_out
from analyses.intervals.snapshots import read_snapshots
from analyses.intervals.standing import open_holds, refresh_standings
from analyses.models import Standing
from valves import changelog
from valves.bulk import batches
from valves.models import Site
from valves.querying import among


class Watch:
    """One site's part in the open change."""

    def __init__(self, site: Site, first_entry: int) -> None:
        self.site, self.log = site, LoggedChange(site, first_entry)
        #: Each valve's snapshot, kept as JSON to save memory, and its status.
        self._before: dict[int, tuple[bytes, str]] = {}
        #: A valve's first record, with all the history in the same change, sets its date freely.
        self._created: set[int] = set()
        self._changed: set[int] = set()
        #: Those of the changed valves whose standings were up to date until this change.
        self._were_current: set[int] = set()
        self._worked_out: tuple[str | None, list[Settlement]] = None, []

    def note_before(self, valve_ids: Collection[int]) -> None:
        unseen = [pk for pk in valve_ids if pk not in self._before and pk not in self._created]
        for ids in batches(unseen, CHUNK_SIZE):
            # What an upgrade does to a date is kept apart from what this change does.
            if behind := by_an_earlier_method(Standing.objects.filter(among("valve__pk", ids))):
                reassess(self.site, behind)
            statuses = statuses_of(ids)
            for pk, snapshot in read_snapshots(ids).items():
                self._before[pk] = orjson.dumps(snapshot), statuses[pk]

    def note_after(self, valve_ids: Collection[int]) -> None:
        """Call this before standings are made or marked stale, which is how new valves are told from the others."""
        for ids in batches(pk for pk in valve_ids if pk not in self._changed and pk not in self._created):
            stale = dict(Standing.objects.filter(among("valve__pk", ids)).values_list("pk", "stale"))
            self._changed.update(stale)
            self._were_current.update(pk for pk in stale if not stale[pk])
            self._created |= set(ids) - stale.keys()

    def harmlessly_changed(self) -> set[int]:
        """Valves whose standings still hold though they are now marked stale, as after a new description."""
        unaffected = self._were_current.difference(self._before)
        for settlement in self.settlements():
            unaffected.difference_update(settlement.effects.edited, settlement.effects.events.evidence)
        return unaffected

    def settlements(self) -> list[Settlement]:
        """What the change does so far. It is read from the log, so anything rolled back counts for nothing."""
        last_entry = self.log.last_entry()
        if last_entry != self._worked_out[0]:
            ids = sorted(self._changed) if last_entry else []
            self._worked_out = last_entry, [self._work_out(batch) for batch in batches(ids, CHUNK_SIZE)]
        return self._worked_out[1]

    def _work_out(self, ids: list[int]) -> Settlement:
        effects, held = self.log.effects_on(ids), open_holds(ids)
        # New evidence alone needs no comparing, unless there is a hold that it may end.
        compared = effects.edited | (held.keys() & effects.events.evidence.keys())
        noted = {pk: self._before[pk] for pk in compared if pk in self._before}
        # A valve of which nobody gave notice is taken to have been as it was last assessed.
        assessed = Standing.objects.filter(pk__in=compared - noted.keys(), assessment__isnull=False)
        for pk, inputs, status in assessed.values_list("pk", "assessment__inputs", "status"):
            noted[pk] = inputs.encode(), status
        befores = {pk: Before(orjson.loads(inputs), status) for pk, (inputs, status) in noted.items()}
        return work_out(self.site, befores, effects)

    def settle(self) -> None:
        import_id, changed, undone = self.log.import_id(), set(), set()
        for settlement in self.settlements():
            accounts = self.log.accounts_of(settlement.newly_held, settlement.effects)
            changed |= settlement.store(accounts, self.log.first_entry, import_id)
            undone |= settlement.undone
        changed |= serials.hold_failed_serials(self.log, self._created, import_id)
        # Many valves are left to their jobs. But where an edit was put back, the last assessment is of that edit.
        at_once = changed if len(changed) <= CHUNK_SIZE else undone
        restate(self.site, at_once)
        refresh_standings(sorted(changed - at_once))


def watch_of(site: Site) -> Watch | None:
    """None outside a change."""
    change = changelog.open_change()
    if change is None:
        return None
    if site.pk not in change.watchers:
        change.watchers[site.pk] = Watch(site, changelog.first_entry_at(site))
    return cast(Watch, change.watchers[site.pk])


def on_valves_changing(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    if watch := watch_of(site):
        watch.note_before(valve_ids)


def on_valves_changed(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    if watch := watch_of(site):
        watch.note_after(valve_ids)
