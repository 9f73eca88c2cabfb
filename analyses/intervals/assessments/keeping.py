"""Keeps what was worked out from a whole site, for as long as working it out again would give the same answer.

Whatever changes a site's record, decisions or dates adds to its change log in the same transaction. The one write that
does not is an assessment that finds nothing new, which only clears `stale`. Each use asks the database about both, so
no process can show what another has outdated.
"""

import datetime
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from analyses.models import Assessment, Standing
from valves import chains, changelog
from valves.bulk import seldom_collecting
from valves.models import ChangeRecord, Site

T = TypeVar("T")
FEW_CHANGES = 1000


class SiteState(NamedTuple):
    last_entry: tuple[int, str] | None
    stale_valves: int
    today: datetime.date


def state_of(site: Site) -> SiteState:
    last_entry = ChangeRecord.objects.filter(site=site).order_by("-pk").values_list("pk", "hash").first()
    return SiteState(last_entry, Standing.objects.filter(site=site, stale=True).count(), site.today())


def valves_changed_since(site: Site, earlier: SiteState) -> set[int] | None:
    """None where they are many, or where something changed that is not of one valve, as a policy is."""
    if earlier.last_entry is None:
        return None
    last, its_hash = earlier.last_entry
    if not ChangeRecord.objects.filter(pk=last, hash=its_hash).exists():  # a backup was restored
        return None
    entries = list(chains.stretch([site.pk], last + 1).values_list("pk", "valve", "object_type")[: FEW_CHANGES + 1])
    if len(entries) > FEW_CHANGES:
        return None
    changed: set[int] = set()
    for pk, valve_id, object_type in entries:
        if valve_id:
            changed.add(valve_id)
        elif object_type == Assessment._meta.label_lower:
            sealed = list(ChangeRecord.objects.get(pk=pk).new["seals"])
            changed.update(Assessment.objects.filter(pk__in=sealed).values_list("valve", flat=True))
        else:
            return None
        if len(changed) > FEW_CHANGES:
            return None
    return changed


class KeptUntilChanged(Generic[T]):
    """Wraps a function of a site, and keeps its latest answer for each. Requests share it, so never alter it.

    `catch_up`, if given, makes the new answer more quickly from the last one and the few valves changed since.
    """

    def __init__(self, work_out: Callable[[Site], T], catch_up: Callable[[Site, T, set[int]], T] | None = None) -> None:
        self._work_out, self._catch_up = work_out, catch_up
        self._kept: dict[int, tuple[SiteState, T]] = {}

    def __call__(self, site: Site) -> T:
        if changelog.open_change():  # the log and the dates agree only once a change has ended
            return self._work_out(site)
        # Read first, so that an answer is never older than the state that it is kept under.
        state = state_of(site)
        kept = self._kept.get(site.pk)
        if kept and kept[0] == state:
            return kept[1]
        answer = self._answer(site, state, kept)
        self._kept[site.pk] = state, answer
        return answer

    @seldom_collecting()
    def _answer(self, site: Site, state: SiteState, kept: tuple[SiteState, T] | None) -> T:
        if kept and self._catch_up and kept[0].today == state.today:
            changed = valves_changed_since(site, kept[0])
            if changed is not None:
                return self._catch_up(site, kept[1], changed)
        return self._work_out(site)
