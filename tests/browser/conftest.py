import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import watch
from tests.live import Installation, scratch_database

#: The headless shell comes first: it draws no window around the page, and takes half the processor time.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
#: `restore` refuses to run under live workers. These are idle, so its last step is safe by itself.
EMPTY_AGAIN = """
from django.conf import settings
from django.core.cache import caches
from django.db import connection
from config.backup.manifest import opened
from config.backup.restoring import load
from valves import changelog

with opened(settings.DATA_DIR / "empty.zip") as backup, connection.constraint_checks_disabled(), changelog.writing():
    load(*backup)
if connection.vendor == "sqlite":
    connection.cursor().execute("DELETE FROM sqlite_sequence")  # ids start at 1 again
caches["progress"].clear()
"""
expect.set_options(timeout=30_000)


def pytest_itemcollected(item):
    if "browser" in item.path.parts[-2:]:
        item.add_marker("browser")
        if "demo" in item.fixturenames:
            item.add_marker("embedded")


@pytest.fixture(scope="package")
def launch_options():
    path = os.environ.get("VALVEBOOK_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH, and VALVEBOOK_CHROMIUM does not name it")
    return {"executable_path": path, "args": ["--disable-gpu", "--disable-quic"]}


@pytest.fixture(scope="package")
def browser(launch_options):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**launch_options)


@pytest.fixture
def page(browser):
    """A tab that fails the test on any console error or any request to another host."""
    with browser.new_context(viewport={"width": 1400, "height": 900}, reduced_motion="reduce") as context:
        tab = context.new_page()
        tab.complaints = watch(tab)
        yield tab
        assert tab.complaints == []


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """`valvebook serve --demo`, shared by the tests that ask for it."""
    with Installation(tmp_path_factory.mktemp("demo")).serving("--demo") as server:
        server.password = server.printed(r"Password: (\S+)")
        yield server


@pytest.fixture(scope="package")
def _first_start(browser, tmp_path_factory):
    with scratch_database() as url:
        installation = Installation(tmp_path_factory.mktemp("fresh"), url)
        with installation.serving() as server:
            installation.run("backup", installation.folder / "empty.zip")
            yield server


@pytest.fixture
def fresh(_first_start):
    """`valvebook serve` on empty data, on the database that the suite is running on. One server does for all."""
    installation = _first_start.installation
    installation.settle()
    installation.python(EMPTY_AGAIN)
    return _first_start
