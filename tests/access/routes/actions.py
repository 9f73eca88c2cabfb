from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.actions.models import Action
from analyses.actions.services import save_action, withdraw_action
from tests.access.route import SECRET, Route, form, listing, readable, the, values
from tests.plant import months_ago
from valves.choices import Role

ENGINEER = Role.ENGINEER
ACTION = {"description": "Flush the inlet", "owner": "Operations", "due": "2030-01-01"}
CLOSING = {"close_out": "Flushed", "cause": "fouling"}


def build(world):
    known = {"description": SECRET, "owner": SECRET, "due": months_ago(0)}
    world.action = save_action(world.actors[ENGINEER], Action(valve=world.valve), known)


def withdraw(world):
    withdraw_action(world.actors[ENGINEER], world.action, "Not needed")


def a_list(world):
    rows = f"Tag,Action\n{world.valve.tag},Paint it"
    return {"site": world.site.pk, "file": SimpleUploadedFile("actions.csv", rows.encode())}


action = the("action")
ROUTES = [
    *listing("actions"),
    *listing("failure-causes"),
    Route("action", args=action),
    Route("valve-actions", args=the("valve")),
    *form("action-add", ENGINEER, typed=lambda world: ACTION | {"site": world.site.pk, "valve": world.valve.tag}),
    *form("action-edit", ENGINEER, args=action, typed=values(**ACTION)),
    *form("action-close", ENGINEER, args=action, typed=values(**CLOSING)),
    *form("action-withdraw", ENGINEER, args=action, typed=values(reason="Not needed")),
    Route("action-reopen", ENGINEER, "POST", action, prepare=withdraw),
    *form("action-settings", ENGINEER, typed=values(owner="Inspection")),
    Route("actions-import", ENGINEER),
    Route("actions-import", ENGINEER, "POST", data=a_list, multipart=True),
    *readable("action", action),
    *readable("action-settings", the("site")),
    Route("api:action-settings-detail", ENGINEER, "PATCH", the("site"), values(owner="Inspection")),
    Route("api:action-sisters", args=action),
    Route("api:action-list", ENGINEER, "POST", data=lambda world: ACTION | {"valve": world.valve.pk}),
    Route("api:action-detail", ENGINEER, "PATCH", action, values(**ACTION)),
    Route("api:action-close", ENGINEER, "POST", action, values(**CLOSING)),
    Route("api:action-load", ENGINEER, "POST", data=a_list, multipart=True),
]
