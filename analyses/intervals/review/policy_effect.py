"""Which valves' intervals a proposed policy would move."""

from collections import Counter
from typing import TypedDict

import orjson
from django.utils import timezone

from analyses.intervals.assessments.storing import restate
from analyses.intervals.holds.changes import Account, Effects
from analyses.intervals.holds.settling import Before, statuses_of, work_out
from analyses.intervals.snapshots import read_snapshots
from analyses.intervals.standing import approvals_in_force, deferrals_granted, open_holds, standing_of
from analyses.methods.fleet import assess
from analyses.models import PolicyVersion
from valves import chains
from valves.bulk import batches
from valves.choices import ServiceStatus
from valves.jobs.registry import Progress
from valves.models import Equipment, Event, Valve
from valves.signals import DESCRIPTIVE_FIELDS

MOST_LISTED = 2000


class MovedValve(TypedDict):
    valve_id: int
    tag: str
    change_months: int
    old_months: int | None
    new_months: int | None
    limited_by: str | None
    old_due: str | None
    new_due: str | None


def hold_unseen_effects(version: PolicyVersion, replaced: PolicyVersion) -> None:
    """Call this as a policy is adopted. Its approver did not see its effect on valves that have changed since."""
    site, effect = version.site, version.effect or {}
    seen = effect["last_entry"] if "last_entry" in effect else chains.last_entry_by(site.pk, version.proposed_at)
    types = [model._meta.label_lower for model in (Valve, Equipment, Event)]
    entries = chains.stretch([site.pk], seen + 1).filter(object_type__in=types).order_by("pk")
    last_editors = {}
    for pk, actor, after in entries.values_list("valve_id", "actor", "after").iterator():
        if not DESCRIPTIVE_FIELDS.issuperset(orjson.loads(after)):
            last_editors[pk] = actor
    what = f"Changed after the effect of {version} was worked out, so its approver did not see this date"
    change = chains.end_of(site.pk).length + 1
    for ids in batches(sorted(last_editors)):
        statuses = statuses_of(ids)
        befores = {pk: Before(snapshot, statuses[pk]) for pk, snapshot in read_snapshots(ids).items()}
        settlement = work_out(site, befores, Effects(edited=set(ids)), earlier_policy=replaced.policy)
        accounts = {pk: Account(last_editors[pk], version.justification, what) for pk in ids}
        restate(site, settlement.store(accounts, change))


def work_out_effect(version: PolicyVersion, progress: Progress) -> None:
    """Assess the site under the proposal and under the version it is based on, and keep the differences."""
    old_policy, new_policy = (version.based_on or version).policy, version.policy
    last_entry = chains.end_of(version.site_id).length
    tags = dict(version.site.valves.exclude(status=ServiceStatus.RETIRED).values_list("pk", "tag"))
    counts: Counter[str] = Counter(valves=len(tags), shorter=0, longer=0, due_earlier=0, due_later=0, moved=0)
    moved: list[MovedValve] = []
    done = 0
    for ids in batches(tags):
        snapshots, approvals = read_snapshots(ids), approvals_in_force(ids)
        deferrals, holds = deferrals_granted(ids), open_holds(ids)
        before, after = assess(list(snapshots.values()), old_policy), assess(list(snapshots.values()), new_policy)
        for pk, old, new in zip(snapshots, before, after, strict=True):
            decided = approvals.get(pk), deferrals.get(pk)
            old_due = standing_of(old, old_policy, *decided, holds=holds[pk])["due"]
            new_due = standing_of(new, new_policy, *decided, holds=holds[pk])["due"]
            change = (new["recommended_months"] or 0) - (old["recommended_months"] or 0)
            if change:
                counts["longer" if change > 0 else "shorter"] += 1
            if old_due and new_due and old_due != new_due:
                counts["due_later" if new_due > old_due else "due_earlier"] += 1
            if change or old_due != new_due:
                counts["moved"] += 1
                moved.append(
                    {
                        "valve_id": pk,
                        "tag": tags[pk],
                        "change_months": change,
                        "old_months": old["recommended_months"],
                        "new_months": new["recommended_months"],
                        "limited_by": new["limited_by"],
                        "old_due": old_due.isoformat() if old_due else None,
                        "new_due": new_due.isoformat() if new_due else None,
                    }
                )
        progress(done := done + len(ids), len(tags))
    moved.sort(key=lambda row: (-abs(row["change_months"]), row["tag"]))
    effect = {**counts, "listed": moved[:MOST_LISTED], "at": timezone.now().isoformat(), "last_entry": last_entry}
    PolicyVersion.objects.filter(pk=version.pk).update(effect=effect)
