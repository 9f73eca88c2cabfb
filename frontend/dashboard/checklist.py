"""The steps from an empty site to a first approved interval and report."""

from typing import NamedTuple

from django.urls import reverse

from analyses.models import Approval
from valves.choices import Role
from valves.models import Event, Site
from valves.querying import at_site


class Step(NamedTuple):
    done: bool
    label: str
    advice: str
    url: str


def first_steps(site: Site, counts: dict[str, int]) -> list[Step]:
    """Empty once an interval has been approved and a report issued."""
    approvals = Approval.objects.filter(at_site(site))
    approved = approvals.filter(status=Approval.Status.APPROVED).exists()
    reported = site.reports.exists()
    if approved and reported:
        return []
    second_person = site.allow_self_approval or site.memberships.filter(role__gte=Role.ENGINEER).exists()
    return [
        Step(counts["valves"] > 0, "Load your register", "Upload your spreadsheet as it is.", reverse("imports")),
        Step(
            Event.objects.filter(valve__site=site).exists(),
            "Load or log test history",
            "Past tests earn longer intervals.",
            reverse("log-test") if counts["valves"] else reverse("imports"),
        ),
        Step(
            counts["valves"] > counts["incomplete"] + counts["stale"],
            "Complete a valve's record",
            "It needs a consequence rating, a set pressure, and an installation date or a test.",
            f"{reverse('register')}?review=incomplete",
        ),
        Step(
            second_person,
            "Add a colleague",
            "A proposer cannot approve. If you work alone, switch that off in the site settings.",
            reverse("people"),
        ),
        Step(
            approvals.exists(),
            "Propose an interval",
            "A recommendation is advice until it is approved.",
            reverse("review"),
        ),
        Step(
            approved,
            "Approve it",
            "The approved interval then sets the due date.",
            f"{reverse('review')}?review=proposed",
        ),
        Step(reported, "Issue an audit report", "As PDF or XLSX.", reverse("reports")),
    ]
