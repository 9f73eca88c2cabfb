"""Which valves' intervals a proposed policy would move."""

from collections import Counter
from typing import Any

from django.utils import timezone

from analyses.assessments.snapshots import read_snapshots
from analyses.assessments.standing import approvals_in_force
from analyses.jobs.registry import Progress
from analyses.methods.fleet import assess
from analyses.methods.fleet.due import in_force
from analyses.models import PolicyVersion
from valves.bulk import batches
from valves.choices import ServiceStatus

MOST_LISTED = 2000


def work_out_effect(version: PolicyVersion, progress: Progress) -> None:
    """Assess the site under the proposal and under the version it is based on, and keep the differences."""
    policies = ((version.based_on or version).policy, version.policy)
    tags = dict(version.site.valves.exclude(status=ServiceStatus.RETIRED).values_list("pk", "tag"))
    counts: Counter[str] = Counter(valves=len(tags), shorter=0, longer=0, due_earlier=0, due_later=0, moved=0)
    moved: list[dict[str, Any]] = []
    done = 0
    for ids in batches(tags):
        snapshots, approvals = read_snapshots(ids), approvals_in_force(ids)
        before, after = (assess(list(snapshots.values()), policy) for policy in policies)
        for pk, old, new in zip(snapshots, before, after, strict=True):
            approved = approvals[pk].approved if pk in approvals else None
            old_due, new_due = in_force(old, approved, policies[0]).due, in_force(new, approved, policies[1]).due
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
                        "old_due": old_due and old_due.isoformat(),
                        "new_due": new_due and new_due.isoformat(),
                    }
                )
        progress(done := done + len(ids), len(tags))
    moved.sort(key=lambda row: (-abs(row["change_months"]), row["tag"]))
    effect = {**counts, "listed": moved[:MOST_LISTED], "at": timezone.now().isoformat()}
    PolicyVersion.objects.filter(pk=version.pk).update(effect=effect)
