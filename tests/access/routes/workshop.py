from tests.access.route import SECRET, Route, form, listing, readable, the, values
from tests.access.routes.core import certificate
from tests.plant import add_test, add_valve
from valves.access import Actor
from valves.choices import Role
from valves.services.attachments import add_document

TECHNICIAN, ENGINEER = Role.TECHNICIAN, Role.ENGINEER


def build(world):
    author = Actor(f"{SECRET} author")
    world.benched = add_valve(world.site, f"{SECRET}-BENCHED", serial=f"{SECRET}-B")
    world.unsigned = add_test(world.benched, 2, actor=author, awaits_sign_off=True)
    world.document = add_document(author, world.benched, certificate())


def upload(world):
    return {"file": certificate("sizing"), "kind": "sizing"}


valve, unsigned, document = the("benched"), the("unsigned"), the("document")
ROUTES = [
    *form("valve-lift", TECHNICIAN, values(lift_cause="Fire"), args=valve),
    *form("valve-swap", TECHNICIAN, values(serial="SPARE-1", as_left_pressure=10), args=valve),
    *listing("sign-offs"),
    Route("sign-offs-sign", TECHNICIAN, "POST", data=lambda world: {"pick": f"{world.unsigned.pk}:1"}),
    Route("event-sign-off", TECHNICIAN, "POST", unsigned, values(version=1)),
    Route("document-add", TECHNICIAN, "POST", valve, upload),
    Route("document", args=document),
    *form("document-withdraw", ENGINEER, values(reason="Superseded"), args=document),
    *readable("document", document),
    Route(
        "api:document-list",
        TECHNICIAN,
        "POST",
        data=lambda world: upload(world) | {"valve": world.benched.pk},
        multipart=True,
    ),
    Route("api:document-file", args=document),
    Route("api:document-withdraw", ENGINEER, "POST", document, values(reason="Superseded")),
    Route("api:event-sign-off", TECHNICIAN, "POST", unsigned),
    Route("api:valve-swap", TECHNICIAN, "POST", valve, values(serial="SPARE-1")),
]
