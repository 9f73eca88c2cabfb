import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driving import watch
from tests.live import Installation

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
expect.set_options(timeout=30_000)


def pytest_itemcollected(item):
    if "browser" in item.path.parts[-2:]:
        item.add_marker("browser")
        if "demo" in item.fixturenames:
            item.add_marker("embedded")


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("VALVEBOOK_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH, and VALVEBOOK_CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """A tab that fails the test on any console error or any request to another host."""
    with browser.new_context(viewport={"width": 1400, "height": 900}) as context:
        tab = context.new_page()
        tab.complaints = watch(tab)
        yield tab
        assert tab.complaints == []


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`valvebook serve --demo`, shared by the tests that ask for it."""
    with Installation(tmp_path_factory.mktemp("demo")).serving("--demo") as server:
        server.password = server.printed(r"Password: (\S+)")
        yield server


@pytest.fixture
def fresh(browser, installation):
    """`valvebook serve` on empty data, on the database that the suite is running on."""
    with installation.serving() as server:
        yield server
