"""The jobs of the risk pages."""

from typing import Any

from analyses.risk import proposing
from analyses.risk.budgeting import Change
from analyses.risk.keeping import store_figures
from valves.jobs.models import Job
from valves.jobs.registry import Progress, handles


@handles("risk_figures")
def risk_figures(job: Job, progress: Progress) -> None:
    store_figures(job.site, job.arguments["stored_id"], progress)


@handles(proposing.JOB_KIND)
def propose_budget(job: Job, progress: Progress) -> dict[str, Any]:
    changes = [Change(*each) for each in job.arguments["changes"]]
    outcome = proposing.propose_changes(job.actor, job.site, changes, job.arguments["justification"], progress)
    return {**outcome, "url": f"/what-if/budget/proposed/{job.pk}/"}
