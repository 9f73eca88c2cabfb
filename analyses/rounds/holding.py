"""Only new evidence or an approver makes a check's date later. After any other edit, it counts from where it did."""

import datetime
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from django.core.exceptions import ValidationError

from analyses.rounds.due import counting_events
from analyses.rounds.models import CheckSettings, HeldStart
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, batches, insert_dicts, rows_with, update_dicts
from valves.choices import Role
from valves.errors import required_reason
from valves.models import Site, Valve

_REASON = "An edit would have made the visual check later. It waits for an approver, a check or a test."


class _Seen(NamedTuple):
    """What a valve's check may count from, at one moment."""

    installed: datetime.date | None
    #: The date of each counting event, by its id.
    events: dict[int, datetime.date]
    hold: Row | None

    @property
    def recorded(self) -> datetime.date | None:
        return max(self.events.values(), default=self.installed)

    @property
    def held(self) -> datetime.date | None:
        return self.hold["counts_from"] if self.hold else None


def _read(valve_ids: Sequence[int]) -> dict[int, _Seen]:
    holds = {row["valve_id"]: row for row in rows_with(HeldStart.objects.all(), "valve_id", valve_ids)}
    seen = {}
    for valve in rows_with(Valve.objects.order_by(), "id", valve_ids, "id", "installed"):
        seen[valve["id"]] = _Seen(valve["installed"], {}, holds.get(valve["id"]))
    for event in rows_with(counting_events().order_by(), "valve_id", valve_ids, "id", "valve_id", "date"):
        seen[event["valve_id"]].events[event["id"]] = event["date"]
    return seen


def _start_to_hold(before: _Seen, after: _Seen) -> datetime.date | None:
    old_start = min(filter(None, [before.recorded, before.held]), default=None)
    if old_start is None:
        return None
    evidence = [date for pk, date in after.events.items() if pk not in before.events]
    allowed = max([old_start, *evidence])
    # A date that was blanked is held too, or a later one could then be typed in its place.
    return allowed if after.recorded is None or after.recorded > allowed else None


class _Watch:
    """One site's part in the open change."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.wanted = CheckSettings.objects.filter(site=site).exists()
        self.before: dict[int, _Seen] = {}

    def note_before(self, valve_ids: Sequence[int]) -> None:
        if self.wanted:
            self.before |= _read([pk for pk in valve_ids if pk not in self.before])

    def settle(self) -> None:
        for ids in batches(self.before):
            pairs: list[tuple[Row | None, Row]] = []
            for pk, after in _read(ids).items():
                start = _start_to_hold(self.before[pk], after)
                if start != after.held:
                    pairs.append((after.hold, (after.hold or {"valve_id": pk}) | {"counts_from": start}))
            insert_dicts(HeldStart, [new for old, new in pairs if old is None])
            update_dicts(HeldStart, ["counts_from"], [new for old, new in pairs if old])
            self._log([(old, new) for old, new in pairs if new["counts_from"]], "held", _REASON)
            self._log([(old, new) for old, new in pairs if not new["counts_from"]], "ended", "")

    def _log(self, pairs: Sequence[tuple[Row | None, Row]], action: str, reason: str) -> None:
        site_id = self.site.pk
        changes = [changelog.change_of(HeldStart, (site_id, new["valve_id"]), old, new, action) for old, new in pairs]
        changelog.append(Actor.system(), changes, reason)


def on_valves_changing(site: Site, valve_ids: Sequence[int], **signal: Any) -> None:
    change = changelog.open_change()
    if change is None:
        return
    key = (HeldStart, site.pk)
    if key not in change.watchers:
        change.watchers[key] = _Watch(site)
    cast(_Watch, change.watchers[key]).note_before(valve_ids)


def accept_later_date(actor: Actor, valve: Valve, reason: str) -> None:
    """Let the valve's next check count from what the record now says."""
    actor.require(Role.APPROVER, valve.site_id)
    reason = required_reason(reason)
    with changelog.writing(valve.site_id):
        hold = HeldStart.objects.filter(valve=valve, counts_from__isnull=False).first()
        if hold is None:
            raise ValidationError(f"The check date of {valve} is not held.")
        hold.counts_from = None
        changelog.save(actor, hold, action="accepted", reason=reason)
