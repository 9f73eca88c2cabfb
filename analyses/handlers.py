"""The jobs of assessment and policy."""

from typing import Any

from analyses.intervals.assessments.storing import reassess
from analyses.intervals.review.policy_effect import work_out_effect
from analyses.models import PolicyVersion
from valves.jobs.models import Job
from valves.jobs.registry import Progress, handles


@handles("assess")
def assess(job: Job, progress: Progress) -> dict[str, Any]:
    return {"new_assessments": reassess(job.site, job.arguments["valve_ids"])}


@handles("policy_effect")
def policy_effect(job: Job, progress: Progress) -> dict[str, Any]:
    version = PolicyVersion.objects.get(pk=job.arguments["policy_id"])
    # A second run must not replace the effect that an approver may have seen.
    if version.effect is None:
        work_out_effect(version, progress)
    return {"url": version.get_absolute_url()}
