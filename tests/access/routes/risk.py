from analyses.risk.proposing import JOB_KIND
from tests.access.route import SECRET, Route, listing, the
from tests.access.routes.core import ENGINEER, at_site
from valves.jobs.models import Job


def build(world):
    outcome = {"proposed": 0, "refused": [{"reason": "Changed", "valves": 1, "tags": [SECRET]}]}
    world.budget_job = Job.objects.create(kind=JOB_KIND, site=world.site, status=Job.Status.DONE, result=outcome)


ROUTES = [
    *listing("risk-ranking"),
    Route("risk-ranking-by", args=lambda world: ["leaking"], names_a_row=False),
    *listing("test-less"),
    *listing("budget"),
    Route("budget-propose", ENGINEER, "POST", data=at_site(justification="To move tests to the risk")),
    Route("budget-proposed", args=the("budget_job")),
    Route("api:risk", data=at_site()),
    Route("api:risk-ranking", data=at_site()),
    Route("api:test-less", data=at_site()),
    Route("api:budget", data=at_site(tests_per_year=20)),
    Route("api:budget-intervals", data=at_site(money_per_year=20000)),
    Route("api:budget-propose", ENGINEER, "POST", data=at_site(justification="To move tests to the risk")),
]
