"""The demo's corrective actions. Its history has opened some; this adds those closed before, and one that is late."""

import datetime

from analyses.actions.models import Action
from analyses.actions.services import save_action
from valves.access import Actor
from valves.choices import DANGEROUS_OUTCOMES
from valves.models import Event, Site

_DAY = datetime.timedelta(days=1)
_CLOSE_OUTS = (
    "Stripped and cleaned. Two sister valves were pulled early and passed.",
    "Guide replaced in a harder grade. The same change is planned for its sisters.",
    "Inlet line flushed, and a purge added.",
)


def add_actions(site: Site, engineer: Actor) -> None:
    dangerous = Event.objects.filter(valve__site=site, outcome__in=DANGEROUS_OUTCOMES, voided=False, action=None)
    earlier = dangerous.filter(date__lt=site.today() - 90 * _DAY).select_related("valve").order_by("-date", "pk")
    for number, test in enumerate(earlier[: 1 + len(_CLOSE_OUTS)]):
        values = {"description": "Find the cause, and check the sister valves.", "owner": "Inspection"}
        ending = {"close_out": _CLOSE_OUTS[number - 1], "done_on": test.date + 25 * _DAY} if number else {}
        action = Action(valve=test.valve, event=test, opened_on=test.date)
        save_action(engineer, action, {**values, "due": test.date + 30 * _DAY, **ending})
