"""Synthetic SAP numbers for the demo's valves, and a synthetic scheduling overview that differs in every way."""

import datetime
from collections.abc import Iterator, Mapping

from analyses.intervals.assessments.storing import bring_up_to_date
from analyses.maintenance.lists import add_list
from analyses.maintenance.matching import OurValve, our_valves
from analyses.maintenance.reading.answers import Answers
from analyses.methods.months import months_after
from valves.access import Actor
from valves.choices import Role
from valves.importing.sheets import Source
from valves.models import Site
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valves
from valves.spreadsheets.tables import Sheet, table_bytes

_HEADERS = (
    "Maintenance Plan", "Call number", "Equipment", "Maintenance item description", "Scheduled start date",
    "Call status", "Order", "Completion date",
)  # fmt: skip
#: One valve in this many differs in each way.
_EVERY = 45


def add_maintenance_list(site: Site, actors: Mapping[Role, Actor]) -> None:
    """Call this once the demo's dates are settled."""
    engineer = actors[Role.ENGINEER]
    ids = enumerate(site.valves.order_by("tag_key").values_list("pk", flat=True))
    drafts = [ValveDraft({"external_id": f"{10004000 + n}", "plan_id": f"{700100 + n}"}, pk) for n, pk in ids]
    save_valves(engineer, site, drafts, "Numbers from SAP")
    bring_up_to_date(site)
    today = site.today()
    calls = [call for number, valve in enumerate(our_valves(site)) for call in _calls_of(valve, number, today)]
    unknown = ["700099", 1, "10003999", "Relief valve, tank farm", months_after(today, 5), "Scheduled, Hold", "", None]
    data = table_bytes("xlsx", [Sheet("IP24", _HEADERS, [*calls, unknown])])
    add_list(engineer, site, Source("IP24 (synthetic).xlsx", data), Answers())


def _calls_of(valve: OurValve, number: int, today: datetime.date) -> Iterator[list[object]]:
    date, turn = valve.deadline(today), number % _EVERY
    if date is None or (turn == 1 and number % 2):
        return
    item = [valve.external_id.zfill(18), f"Test {valve.tag}"]
    if turn == 2 and number % 2:
        done = today - datetime.timedelta(days=9)
        yield [valve.plan_id, 1, *item, done, "Scheduled, Completed", f"{4100000 + number}", done]
    if turn == 3:
        date = months_after(date, 12)
    elif turn == 4:
        date = months_after(date, -2)
    yield [valve.plan_id, 2, *item, date, "Scheduled, Hold", "", None]
