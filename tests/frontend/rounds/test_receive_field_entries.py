import datetime
import json
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from analyses.rounds.check_settings import change_settings
from analyses.rounds.models import Checklist, FieldEntry, VisualCheck
from frontend.rounds import taking
from tests.analyses.rounds.steps import check, turn_on
from tests.conftest import member
from tests.plant import add_test, add_valve, edit_valve
from valves.access import Actor
from valves.choices import FieldOwner, Role
from valves.models import Attachment, Event, Site
from valves.services.own_fields import add_field, change_field

JPEG = b"\xff\xd8\xff\xe0 a photograph"


class Device:
    """Takes a round, and sends entries as the app does."""

    def __init__(self, client, query=""):
        self.client = client
        self.round = client.get(f"/rounds/download/?{query}").json()

    def entry(self, form=None, **typed):
        (valve,) = self.round["valves"]
        return {
            "entry_key": uuid.uuid4(),
            "entry_owner": self.round["owner"],
            "entry_form": form or valve["testForm"],
            "entry_noted_at": timezone.now().isoformat(),
            "entry_seen": json.dumps(valve["seen"]),
            "date": timezone.now().date(),
            "kind": "test",
            "method": "in_situ",
            "pressure_unit": valve["pressureUnit"],
        } | typed

    def send(self, entry, *photographs):
        files = [SimpleUploadedFile("photo.jpg", content) for content in photographs]
        return self.client.post(self.round["valves"][0]["sendTo"], entry | {"photographs": files})


@pytest.fixture
def valve(site):
    return add_valve(site)


@pytest.fixture
def device(valve, technician, pages):
    return Device(pages(technician))


def test_an_entry_sent_again_is_stored_once_even_if_it_would_now_be_refused(site, device):
    field = add_field(Actor.system(), site, FieldOwner.EVENT, "Permit", "text")
    entry = device.entry(as_found_pressure=13.5, **{f"own_fields.{field.key}": "P-7"})
    first = device.send(entry, JPEG).json()
    change_field(Actor.system(), field, retired=True)
    assert device.send(entry, JPEG).json() == first
    assert (first["verdict"], first["dangerous"], first["warnings"]) == ("Failed to open.", True, [])
    assert (Event.objects.count(), Attachment.objects.count(), FieldEntry.objects.count()) == (1, 1, 1)
    assert Event.objects.get().own_fields == {field.key: "P-7"}


def test_a_key_is_never_taken_for_an_entry_that_says_something_else(device):
    entry = device.entry(as_found_pressure=10)
    device.send(entry)
    for refused in (device.send(entry | {"as_found_pressure": 14}), device.send(entry, JPEG)):
        assert "has arrived before" in refused.json()["errors"]["__all__"][0]


@pytest.mark.parametrize(
    ("typed", "photograph", "field"),
    [
        ({"date": "2199-01-01"}, JPEG, "date"),
        ({"as_found_pressure": "ten"}, JPEG, "as_found_pressure"),
        ({}, b"GIF89a", "photographs"),
        ({"entry_seen": '{"facts": 1}'}, JPEG, "entry_seen"),
        ({"entry_form": "check", "checklist": "9"}, JPEG, "checklist"),
    ],
)
def test_a_refused_entry_stores_nothing_and_can_be_mended_under_its_key(device, typed, photograph, field):
    entry = device.entry(as_found_pressure=10)
    refused = device.send(entry | typed, photograph)
    assert (refused.status_code, list(refused.json()["errors"]), Event.objects.count()) == (400, [field], 0)
    assert device.send(entry, JPEG).json()["verdict"] == "Pass."


def test_another_user_cannot_send_it(site, device, pages):
    entry = device.entry(as_found_pressure=10)
    device.client = pages(member("colleague", site, Role.TECHNICIAN))
    assert (device.send(entry).status_code, Event.objects.count()) == (403, 0)


def test_the_server_judges_by_the_valve_as_it_is_now_and_says_what_changed(valve, device):
    edit_valve(valve, set_pressure=700, pressure_unit="kPag", serial="S-2")
    other = add_test(valve, 1, 700)
    receipt = device.send(device.entry(as_found_pressure=10)).json()
    assert receipt["verdict"] == "Failed to open."
    assert receipt["warnings"][:2] == [
        "The valve changed after you took the round: Set pressure was 10 barg and is now 700 kPag; "
        "Serial was blank and is now S-2.",
        f"Logged after you took the round: test of {other.date}.",
    ]


def test_a_check_goes_by_the_checklist_on_the_device_and_ones_own_entries_are_no_news(site, valve, technician, pages):
    turn_on(site)
    device, shown = Device(pages(technician)), Checklist.objects.get()
    change_settings(Actor.system(), site, enabled=False, items=[{"wording": "New", "vital": False}], reason="Paused")
    answers = {f"answer_{number}": "ok" for number in range(1, 7)} | {"answer_2": "bad"}
    receipt = device.send(device.entry("check", checklist=shown.pk, **answers)).json()
    assert "needs action today" in receipt["warnings"][0]
    assert VisualCheck.objects.get().findings == ["No gag is fitted"]
    assert device.send(device.entry(as_found_pressure=10)).json()["warnings"] == []


def test_a_test_from_the_field_waits_for_its_sign_off(device):
    Site.objects.update(second_sign_off=True)
    assert "sign it off" in device.send(device.entry(as_found_pressure=10)).json()["verdict"]
    assert (Event.objects.get().awaits_sign_off, Event.objects.get().recorded_by) == (True, "technician")


def test_a_tank_vent_is_tested_on_its_vacuum_too(site, technician, pages):
    settings = {"set_pressure": 20, "pressure_unit": "mbarg", "vacuum_setting": 5, "vacuum_setting_unit": "mbarg"}
    add_valve(site, valve_type="weight_loaded", **settings)
    device = Device(pages(technician))
    assert 'name="as_found_vacuum"' in device.round["forms"][device.round["valves"][0]["testForm"]]
    assert device.send(device.entry(as_found_pressure=20, as_found_vacuum=9)).json()["dangerous"]


def test_a_shutdown_valve_has_stroke_tests(site, technician, pages):
    add_valve(site, kind="shutdown")
    device = Device(pages(technician))
    assert device.send(device.entry(kind="partial_stroke", result="fail")).json()["verdict"] == "Failed to stroke."


def test_a_round_is_any_filter_of_the_register(site, technician, pages, monkeypatch):
    turn_on(site)
    add_valve(site, "A-1"), add_valve(site, "B-1"), check(add_valve(site, "A-2"))
    client = pages(technician)
    taken = Device(client, "q=A-&check=due").round
    assert [(valve["tag"], "Check overdue" in valve["alerts"]) for valve in taken["valves"]] == [("A-1", True)]
    assert Device(client, taken["query"]).round["valves"] == taken["valves"]
    assert "not valid" in Device(client, "consequence=9").round["problem"]
    monkeypatch.setattr(taking, "MOST_VALVES", 2)
    assert "Narrow the filter" in Device(client).round["problem"]


def test_what_was_typed_in_a_field_that_was_retired_meanwhile_is_kept(site, device):
    field = add_field(Actor.system(), site, FieldOwner.EVENT, "Permit", "text")
    change_field(Actor.system(), field, retired=True)
    device.send(device.entry(as_found_pressure=10, **{f"own_fields.{field.key}": "P-7"}))
    assert Event.objects.get().own_fields == {field.key: "P-7"}


def test_a_gag_that_is_found_again_is_kept_though_the_check_between_arrives_last(site, valve, device):
    checklist = turn_on(site).checklist
    answers = {f"answer_{number}": "ok" for number in range(1, 7)} | {"answer_2": "bad"}
    for hours_ago in (3, 1):
        noted_at = (timezone.now() - datetime.timedelta(hours=hours_ago)).isoformat()
        device.send(device.entry("check", checklist=checklist.pk, entry_noted_at=noted_at, **answers))
    check(valve, hours_ago=2, restored=True)
    assert (VisualCheck.objects.count(), Event.objects.get().restored) == (3, False)
