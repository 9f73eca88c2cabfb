"""A phone with a profile of its own, on a network that really goes away."""

import hashlib
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import MISFITS, PASSWORD, PHONE, serious_violations, watch
from tests.browser.network import Network
from tests.live import wait_for

PHOTOGRAPH = Path(__file__).parents[2] / "frontend/static/rounds/icon-512.png"
PLANT = f"""
from analyses.rounds.check_settings import change_settings
from tests.plant import add_valve
from valves.access import Actor
from valves.choices import Role
from valves.services import people
from valves.services.sites import create_site
system = Actor.system()
site = create_site(system, "North works")
for name in ("technician", "colleague"):
    user = people.create_user(system, name)
    people.set_role(system, site, user, Role.TECHNICIAN)
    people.set_password(system, user, {PASSWORD!r})
change_settings(system, site, enabled=True)
add_valve(site, "TV-9")
add_valve(site, "PSV-1", description="<b>Drum</b>")
print(add_valve(site, "PSV-2").pk)
"""
RESET = """
from tests.plant import edit_valve
from valves.models import Valve
edit_valve(Valve.objects.get(tag="PSV-2"), set_pressure=7)
"""
#: Chromium on Linux has no reader of QR codes, so one stands in that sees this address in any picture.
LABEL_READER = """self.BarcodeDetector = class {
    static async getSupportedFormats() { return ["qr_code"]; }
    async detect() { return [{rawValue: "https://another.name/valves/%s/log/"}]; }
}"""


class Phone:
    def __init__(self, browser, options, profile, network):
        camera = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
        options = options | {"args": [*options["args"], *camera], "viewport": PHONE, "has_touch": True}
        self._launch = lambda **more: browser.browser_type.launch_persistent_context(profile, **options, **more)
        self.network, self.url = network, network.url

    @contextmanager
    def switched_on(self):
        """A new Chromium process, with whatever the last one left on the disk."""
        with self._launch(offline=not self.network.is_up) as context:
            page = context.pages[0]
            complaints = watch(page)
            yield page
            assert [said for said in complaints if "Failed to load resource" not in said] == []

    def lose_signal(self, page):
        self.network.go_down()
        page.context.set_offline(True)

    def find_signal(self, page, **options):
        self.network.come_up(**options)
        page.context.set_offline(False)


@pytest.fixture
def phone(browser, launch_options, fresh, tmp_path):
    with Network(fresh) as network:
        phone = Phone(browser, launch_options, tmp_path / "profile", network)
        phone.labelled = fresh.installation.python(PLANT)
        yield phone


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def sign_in_as(page, username):
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")


def take_a_round(page, phone):
    page.goto(f"{phone.url}/valves/?q=PSV")
    sign_in_as(page, "technician")
    press(page, "With these")
    press(page, "Take on a round", "link")
    press(page, "Take 2 valves onto this device", "link")
    expect(page.get_by_text("ready to work with no network")).to_be_visible()


def record_a_test(page, pressure, date=None):
    press(page, "Record a test", "link")
    page.get_by_label("As-found pressure").fill(pressure)
    if date:
        page.get_by_label("Date", exact=True).fill(date)
    press(page, "Save")


def expect_entries(page, summary):
    expect(page.locator("#unsent")).to_have_text(f"Entries: {summary}")
    assert page.evaluate(MISFITS) == []


def test_a_round_survives_a_restart_and_a_cut_connection_and_each_entry_is_stored_once(phone, fresh):
    stored = fresh.installation
    with phone.switched_on() as page:
        take_a_round(page, phone)
        assert serious_violations(page) == []
        phone.lose_signal(page)
        page.reload()
        expect(page.locator(".list-group-item")).to_contain_text(["<b>Drum</b>", "PSV-2"])
        page.get_by_label("Find a valve").fill("psv 1")
        page.keyboard.press("Enter")
        press(page, "Record a check", "link")
        expect(page.get_by_role("group", name="No gag is fitted")).to_be_visible()
        for answer in page.get_by_label("OK", exact=True).all():
            answer.check()
        page.get_by_role("group", name="No gag is fitted").get_by_label("Not OK").check()
        expect(page.get_by_text("This valve is not protecting anything")).to_be_visible()
        page.get_by_label("Photographs").set_input_files(PHOTOGRAPH)
        expect(page.get_by_alt_text(PHOTOGRAPH.name)).to_be_visible()
        page.reload()  # as when a phone drops the page to open its camera
        expect(page.get_by_alt_text(PHOTOGRAPH.name)).to_be_visible()
        assert serious_violations(page) == []
        press(page, "Save")
        expect_entries(page, "1 waiting")

    stored.python(RESET)
    with phone.switched_on() as page:
        page.goto(f"{phone.url}/valves/{phone.labelled}/log/")  # as the camera app opens a printed label
        expect(page.get_by_role("heading", level=1)).to_have_text("PSV-2")
        record_a_test(page, "10.1")
        expect_entries(page, "2 waiting")
        assert stored.count("valves_event") == 0

        phone.find_signal(page, until_the_answer_to=b"/field-entries/")
        wait_for(lambda: not phone.network.is_up, "the cut")
        assert stored.count("rounds_visualcheck") == 1
        page.locator("#unsent").click()
        expect(page.get_by_text("The server has not answered yet")).to_be_visible()
        expect_entries(page, "2 waiting")

        page.route("**/field-entries/", lambda route: route.abort(), times=1)
        phone.network.come_up()
        press(page, "Send now")
        expect(page.get_by_text("The connection was cut while it was being sent")).to_be_visible()
        expect_entries(page, "1 waiting, 1 to read")
        press(page, "Send now")
        expect_entries(page, "2 to read")
        expect(page.get_by_text("Set pressure was 10 barg and is now 7 barg")).to_be_visible()
        expect(page.get_by_text("Failed to open.")).to_be_visible()
        assert serious_violations(page) == []

    assert stored.sql("SELECT kind FROM valves_event ORDER BY id") == [("external_check",), ("test",)]
    assert stored.sql("SELECT sha256 FROM valves_attachment") == [
        (hashlib.sha256(PHOTOGRAPH.read_bytes()).hexdigest(),)
    ]
    assert [stored.count(rows) for rows in ("rounds_visualcheck", "rounds_fieldentry", "actions_action")] == [1, 2, 2]


def test_unsent_work_outlasts_a_refusal_an_ended_session_and_another_user(phone, fresh):
    stored, warnings = fresh.installation, []
    with phone.switched_on() as page:
        page.on("dialog", lambda dialog: (warnings.append(dialog.message), dialog.accept()))
        page.add_init_script(LABEL_READER % phone.labelled)
        take_a_round(page, phone)
        press(page, "Scan")
        record_a_test(page, "10", date="2199-01-01")
        expect_entries(page, "1 refused")
        expect(page.get_by_text("is in the future")).to_be_visible()

        page.context.clear_cookies()
        press(page, "Mend", "link")
        page.get_by_label("Date", exact=True).fill("2025-01-01")
        press(page, "Save")
        expect(page.get_by_text("Your session has ended")).to_be_visible()
        expect_entries(page, "1 waiting")

        press(page, "Sign in to send", "link")
        sign_in_as(page, "colleague")
        expect(page.locator("#user")).to_have_text("colleague")
        expect_entries(page, "none waiting")
        expect(page.locator(".list-group-item")).to_have_count(0)
        phone.lose_signal(page)
        expect(page.get_by_text("No connection")).to_be_visible()
        press(page, "Sign out")
        expect(page.get_by_role("heading", level=1)).to_have_text("Nobody is signed in")
        assert "cannot sign in again" in warnings.pop()
        phone.find_signal(page)
        wait_for(lambda: page.request.get(f"{phone.url}/field/session/").json()["user"] is None, "the sign-out")
        assert (stored.count("valves_event"), warnings) == (0, [])

        press(page, "Sign in", "link")
        sign_in_as(page, "technician")
        press(page, "Bring up to date", "link")
        expect(page.get_by_text("ready to work with no network")).to_be_visible()
        expect(page.get_by_text("1 of 2 valves done")).to_be_visible()
        expect_entries(page, "none waiting")
        assert stored.count("valves_event") == 1

        press(page, "PSV-1", "link")
        record_a_test(page, "10", date="2199-01-01")
        expect_entries(page, "1 refused")
        press(page, "All of Valvebook", "link")
        expect(page.get_by_text("Entries on this device: 1 refused")).to_be_visible()
        press(page, "technician")
        press(page, "Sign out")
        expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")
        assert "You have 1 entry on this device" in warnings.pop()
        page.goto(f"{phone.url}/field/#entries")
        expect(page.get_by_role("heading", level=1)).to_have_text("Nobody is signed in")

        press(page, "Sign in", "link")
        sign_in_as(page, "technician")
        page.locator("#unsent").click()
        press(page, "Discard")
        expect_entries(page, "none waiting")
        assert "lost for good" in warnings.pop()
