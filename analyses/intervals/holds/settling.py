"""Works out what a change does to the holds of some valves, and stores that."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils import timezone

from analyses.intervals.holds import law, rules
from analyses.intervals.holds.changes import Account, Effects
from analyses.intervals.holds.evidence import Evidence, sort_events
from analyses.intervals.holds.writing import add_holds, change_holds
from analyses.intervals.policy_versions import current_version
from analyses.intervals.snapshots import read_snapshots
from analyses.intervals.standing import approvals_in_force, by_valve, deferrals_granted, open_holds
from analyses.methods.fleet import METHOD_VERSION, Policy, assess
from analyses.methods.fleet.records import EventInputs, Result, Snapshot
from analyses.models import Hold
from valves.access import Actor
from valves.bulk import Row
from valves.judging import Outlook
from valves.models import Event, Site, Valve
from valves.querying import among


class Before(NamedTuple):
    snapshot: Snapshot
    status: str


@dataclass
class Settlement:
    """What would be stored for a batch of valves. A valve that the change leaves as it was has no entry."""

    site: Site
    effects: Effects
    hold_changes: dict[int, rules.HoldChanges] = field(default_factory=dict)
    outlooks: dict[int, Outlook] = field(default_factory=dict)
    #: Holds that were ended by evidence that has since been voided or corrected.
    unsupported: list[Hold] = field(default_factory=list)

    @property
    def newly_held(self) -> list[int]:
        return [pk for pk, changes in self.hold_changes.items() if changes.started]

    @property
    def undone(self) -> set[int]:
        """Valves with a hold that ended for any reason but new evidence."""
        undone = set()
        for pk, changes in self.hold_changes.items():
            if any(ending != Hold.Ending.EVIDENCE for _, ending in changes.ended):
                undone.add(pk)
        return undone

    def store(self, accounts: Mapping[int, Account], change: int, import_id: int | None = None) -> set[int]:
        """Returns the valves whose holds changed. The caller brings their standings up to date."""
        now, new = timezone.now(), []
        endings: list[tuple[Hold, Row]] = [(hold, {"first_evidence": None}) for hold in self.unsupported]
        for pk, changes in self.hold_changes.items():
            for hold in changes.started:
                hold.site_id, hold.valve_id, hold.change, hold.source_import = self.site.pk, pk, change, import_id
                hold.proposed_by, hold.justification, hold.what = accounts[pk]
            for hold in (*changes.resumed, *changes.started):
                hold.proposed_at = now
                new.append(hold)
            for hold, ending in changes.ended:
                values: Row = {"ended_at": now, "ending": ending.value}
                if hold.status == Hold.Status.PROPOSED:
                    values["status"] = Hold.Status.SUPERSEDED.value
                if ending == Hold.Ending.EVIDENCE:
                    values["first_evidence"] = min(each.event_id for each in self.effects.events.evidence[pk])
                endings.append((hold, values))
        change_holds(Actor.system(), endings, "ended")
        add_holds(new)
        return {hold.valve_id for hold in new} | {hold.valve_id for hold, _ in endings}


def statuses_of(valve_ids: Collection[int]) -> dict[int, str]:
    return dict(Valve.objects.filter(among("pk", valve_ids)).order_by().values_list("pk", "status"))


def work_out(
    site: Site,
    befores: Mapping[int, Before],
    effects: Effects,
    *,
    earlier_policy: Policy | None = None,
    earlier_method: int = METHOD_VERSION,
) -> Settlement:
    """Compare each valve as it was with the record as it is now. The change may be of the policy or the method too."""
    holds, evidence = open_holds(befores), effects.events.evidence
    snapshots, statuses = read_snapshots(befores), statuses_of(befores)
    if earlier_policy is None and earlier_method == METHOD_VERSION:
        snapshots = {pk: now for pk, now in snapshots.items() if Before(now, statuses[pk]) != befores[pk]}
    settlement = Settlement(site, effects)
    if not snapshots:
        return settlement

    policy = current_version(site).policy
    new_events = {pk: _only(now, evidence[pk]) for pk, now in snapshots.items() if pk in evidence}
    edited = {pk: befores[pk].snapshot for pk in snapshots if pk in effects.edited}
    with_evidence = {pk: _with_events(edited[pk], new["events"]) for pk, new in new_events.items() if pk in edited}
    before, after = _assessed(edited, earlier_policy or policy, earlier_method), _assessed(snapshots, policy)
    # What the new evidence would have given without the edits, and what it shows by itself.
    earned, shown = _assessed(with_evidence, policy), _assessed(new_events, policy)
    before_restored = _if_restored(edited, before, earlier_policy or policy, earlier_method)
    after_restored, earned_restored = (
        _if_restored(snapshots, after, policy),
        _if_restored(with_evidence, earned, policy),
    )
    approvals, deferrals = approvals_in_force(snapshots), deferrals_granted(snapshots)
    settlement.unsupported = _unsupported(site, effects.history_edited & snapshots.keys(), snapshots, policy)
    unsupported, today = by_valve(settlement.unsupported), site.today()

    for pk in snapshots:
        decisions = approvals.get(pk), deferrals.get(pk)
        now = rules.Position(after[pk], statuses[pk], policy, *decisions, after_restored.get(pk))
        change = rules.ValveChange(today, now, shown.get(pk), history_edited=pk in effects.history_edited)
        (on_dates, on_terms), (lost_dates, lost_terms) = _by_sort(holds[pk]), _by_sort(unsupported[pk])
        changes = settlement.hold_changes[pk] = rules.review_holds(change, on_dates, lost_dates)
        if on_terms or lost_terms:
            met = law.duties_of(new_events[pk], shown[pk], policy) if pk in shown else None
            changes.add(law.review_holds(on_terms, lost_terms, law.duties_of(snapshots[pk], after[pk], policy), met))
        if pk in edited:
            was = rules.Position(
                before[pk], befores[pk].status, earlier_policy or policy, *decisions, before_restored.get(pk)
            )
            so_far = was
            if pk in earned:
                so_far = rules.Position(earned[pk], was.status, policy, *decisions, earned_restored.get(pk))
            changes.started = rules.holds_to_start(change, was, so_far, holds[pk], changes.in_force)
            if "statutory_rule" in edited[pk]:
                owed = law.duties_of(with_evidence.get(pk, edited[pk]), so_far.result, so_far.policy)
                left = law.duties_of(snapshots[pk], after[pk], policy)
                by_law = list(law.holds_to_start(owed, left, now.unheld["due"]))
                changes.started = by_law + [hold for hold in changes.started if not law.is_kept_by(hold, by_law)]
        settlement.outlooks[pk] = now.outlook(changes.in_force, today)
    return settlement


def _by_sort(holds: Collection[Hold]) -> tuple[list[Hold], list[Hold]]:
    """Those that `rules` reviews, and those that `law` does."""
    on_terms = [hold for hold in holds if hold.kind in Hold.STATUTORY]
    return [hold for hold in holds if hold not in on_terms], on_terms


def _assessed(snapshots: Mapping[int, Snapshot], policy: Policy, method: int = METHOD_VERSION) -> dict[int, Result]:
    return dict(zip(snapshots, assess(list(snapshots.values()), policy, method), strict=True))


def _if_restored(
    snapshots: Mapping[int, Snapshot], results: Mapping[int, Result], policy: Policy, method: int = METHOD_VERSION
) -> dict[int, Result]:
    """For those of the valves that are not protecting anything, the results without that finding."""
    restored: dict[int, Snapshot] = {}
    for pk, result in results.items():
        if "not_protecting_since" in result:
            events = [event for event in snapshots[pk]["events"] if not event.get("not_protecting")]
            restored[pk] = snapshots[pk] | {"events": events}
    return _assessed(restored, policy, method)


def _only(snapshot: Snapshot, evidence: Collection[Evidence]) -> Snapshot:
    """A valve that has these events and nothing else."""
    wanted = {(each.date.isoformat(), each.kind) for each in evidence}
    events = [event for event in snapshot["events"] if (event["date"], event["kind"]) in wanted]
    return {"kind": snapshot["kind"], "events": events}


def _with_events(snapshot: Snapshot, events: list[EventInputs]) -> Snapshot:
    """The snapshot with these events added, each in place of any lesser record of it."""
    by_day = {(event["date"], event["kind"]): event for event in (*snapshot["events"], *events)}
    return snapshot | {"events": list(by_day.values())}


def _unsupported(site: Site, valve_ids: set[int], snapshots: Mapping[int, Snapshot], policy: Policy) -> list[Hold]:
    """The holds on these valves that evidence ended, and that what is left of it would not have ended."""
    ended = list(Hold.objects.filter(among("valve__pk", valve_ids), first_evidence__isnull=False).order_by("pk"))
    if not ended:
        return []
    events = Event.objects.filter(valve__in={hold.valve_id for hold in ended}).values_list("pk", flat=True)
    evidence = sort_events(site, set(events)).evidence
    left = {}
    for hold in ended:
        since = [each for each in evidence[hold.valve_id] if each.event_id >= (hold.first_evidence or 0)]
        left[hold.pk] = _only(snapshots[hold.valve_id], since)
    shown = _assessed(left, policy)

    def is_supported(hold: Hold) -> bool:
        if hold.kind in Hold.STATUTORY:
            return law.is_started_again_by(hold, law.duties_of(left[hold.pk], shown[hold.pk], policy))
        return rules.is_released_by(hold, shown[hold.pk])

    return [hold for hold in ended if not is_supported(hold)]
