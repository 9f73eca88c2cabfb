from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.maintenance.lists import add_list
from analyses.maintenance.reading.answers import Answers
from frontend.maintenance.upload import Draft
from tests.access.route import SECRET, Route, listing, readable, the, values
from valves.choices import Role
from valves.importing.sheets import Source

ENGINEER = Role.ENGINEER
AMBIGUOUS = b"Asset,PM,Next Due Date\n1,PM1,03/04/2031\n"


def build(world):
    plans = f"Asset,PM,Next Due Date\n{world.valve.tag},PM1,2099-01-01\n{SECRET}-asset,PM2,2030-01-01\n"
    world.listed = add_list(world.actors[ENGINEER], world.site, Source(f"{SECRET}.csv", plans.encode()), Answers())


def upload(world):
    return {"file": SimpleUploadedFile("pm.csv", b"Asset,PM,Next Due Date\n1,PM1,2031-01-01\n")}


def answer(world):
    draft = Draft(Source("pm.csv", AMBIGUOUS), partial=False, confirm=False, answers=Answers())
    return {"draft": draft.signed(world.site), "date_order": "dmy"}


ROUTES = [
    *listing("reconcile"),
    Route("maintenance-lists"),
    Route("maintenance-lists", ENGINEER, "POST", data=upload),
    Route("maintenance-list-answer", ENGINEER, "POST", data=answer),
    Route("maintenance-list-withdraw", ENGINEER, "POST", the("listed")),
    Route("schedule"),
    Route("schedule", data=values(export="csv", layout="plain")),
    *readable("maintenance-list", the("listed")),
    Route("api:maintenance-list-list", ENGINEER, "POST", data=upload, multipart=True),
    Route("api:maintenance-list-withdraw", ENGINEER, "POST", the("listed")),
    Route("api:reconciliation"),
    Route("api:schedule"),
]
