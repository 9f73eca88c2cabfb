import datetime
import json
import uuid

from django.utils import timezone

from analyses.rounds.check_settings import change_settings
from analyses.rounds.checks import CheckDraft, record_check
from analyses.rounds.models import HeldStart
from frontend.rounds.receiving import owner_id
from tests.access.route import SECRET, Route, form, listing, readable, the, values
from tests.plant import add_valve
from valves import changelog
from valves.access import Actor
from valves.choices import Role


def build(world):
    items = [{"wording": f"{SECRET} is sealed open", "vital": True}]
    world.check_settings = change_settings(Actor.system(), world.site, enabled=True, items=items)
    draft = CheckDraft(world.site.today() - datetime.timedelta(days=3), world.check_settings.checklist, ["ok"])
    # On a valve of its own, so that the proposals that wait on the other are not overtaken.
    world.visual_check = record_check(Actor.system(), add_valve(world.site, f"{SECRET}-CHECKED"), draft)


def hold_the_date(world):
    changelog.save(Actor.system(), HeldStart(valve=world.valve, counts_from=datetime.date(2020, 1, 1)))


def check(world):
    return {"checklist": world.check_settings.checklist_id, "date": world.site.today().isoformat()}


def entry(world):
    return check(world) | {
        "answer_1": "ok",
        "entry_key": uuid.uuid4(),
        "entry_owner": owner_id(world.own_user) if world.own_user else "",
        "entry_form": "check",
        "entry_noted_at": timezone.now().isoformat(),
        "entry_seen": json.dumps({"facts": {}, "version": 1, "last_event": 0}),
    }


def new_check(world):
    return check(world) | {"valve": world.valve.pk, "answers": ["ok"]}


def shorter_interval(world):
    return {"site": world.site.pk, "interval_months": 12}


VALVE, REASON = the("valve"), values(reason="The nameplate gives that date")
ROUTES = [
    *listing("checks-due"),
    *listing("checks-done"),
    *form("check-settings", Role.ENGINEER, values(interval_months=12)),
    Route("round-take", Role.TECHNICIAN),
    Route("round-download", Role.TECHNICIAN),
    Route("valve-checks", args=VALVE),
    *form("valve-check", Role.TECHNICIAN, values(answer_1="ok"), args=VALVE),
    Route("valve-check-accept", Role.APPROVER, "POST", VALVE, REASON, prepare=hold_the_date),
    Route("field-entry", Role.TECHNICIAN, "POST", VALVE, entry),
    Route("field", None),
    Route("field-session", None),
    Route("field-manifest", None),
    Route("field-worker", None),
    Route("field-module", None, args=lambda world: ["any", "main"]),
    *readable("visualcheck", the("visual_check")),
    Route("api:visualcheck-list", Role.TECHNICIAN, "POST", data=new_check),
    *readable("checksettings", the("check_settings")),
    Route("api:checksettings-list", Role.ENGINEER, "POST", data=shorter_interval),
    *readable("checkdate", VALVE),
    Route("api:checkdate-accept", Role.APPROVER, "POST", VALVE, REASON, prepare=hold_the_date),
]
