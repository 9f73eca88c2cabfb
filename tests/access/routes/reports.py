from analyses.reports.issuing import issue
from analyses.reports.orders import Order
from tests.access.route import Route, form, listing, readable, the
from valves.access import Actor
from valves.choices import Role


def build(world):
    world.report = issue(Actor.system(), Order(world.site, "xlsx"), lambda *progress: None)


ROUTES = [
    *listing("reports"),
    Route("reports", method="POST", data=lambda world: {"file_format": "pdf", "unit": world.valve.unit_id}),
    Route("report", args=the("report")),
    Route("report-file", args=the("report")),
    *form("valve-dossier", Role.VIEWER, args=the("valve")),
    *form("event-certificate", Role.VIEWER, args=the("event")),
    *readable("report", the("report")),
    Route("api:report-file", args=the("report")),
    Route("api:report-list", method="POST", data=lambda world: {"site": world.site.pk}),
    Route("api:report-list", method="POST", data=lambda world: {"valve": world.valve.pk}),
    Route("api:report-list", method="POST", data=lambda world: {"event": world.event.pk}),
]
