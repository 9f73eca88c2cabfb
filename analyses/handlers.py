"""The jobs of assessment and policy."""

from typing import Any

from analyses.assessments.storing import reassess
from analyses.jobs.registry import Progress, handles
from analyses.models import Job, PolicyVersion
from analyses.policies.effect import work_out_effect


@handles("assess")
def assess(job: Job, progress: Progress) -> dict[str, Any]:
    return {"new_assessments": reassess(job.site, job.arguments["valve_ids"])}


@handles("policy_effect")
def policy_effect(job: Job, progress: Progress) -> dict[str, Any]:
    version = PolicyVersion.objects.get(pk=job.arguments["policy_id"])
    work_out_effect(version, progress)
    return {"url": version.get_absolute_url()}
