"""Every page in Chromium: no console error, no other host, no serious axe violation, no overflow on a phone."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import MISFITS, PHONE, serious_violations, sign_in
from tests.live import Installation

#: The same world that the access tests use, which has a row for every route, as a second site of the demo.
WORLD = """
import json
from django.urls import reverse
from tests.access.test_every_route import ROUTES, build_world
world = build_world(prefix="visiting-")
pages = [route for route in ROUTES if route.method == "GET" and route.role and not route.name.startswith("api")]
urls = {reverse(route.name, args=route.arguments(world)): route.query(world) for route in reversed(pages)}
print(json.dumps([f"{url}?site={world.site.pk}&{query}" for url, query in urls.items()]))
"""
EMPTY_SITE = """
from valves.access import Actor
from valves.services.sites import create_site
print(create_site(Actor.system(), "Empty works").pk)
"""
DRAWN = "() => [...document.querySelectorAll('.chart')].every(chart => chart.querySelector('svg'))"


def faults_of(page, url):
    page.set_viewport_size(PHONE)
    page.goto(url)
    # A page that waits for a job reloads itself when the job ends.
    expect(page.locator(".job[hx-get]")).to_have_count(0, timeout=120_000)
    page.wait_for_load_state()
    page.wait_for_function(DRAWN)
    faults = [f"on a phone, {fault}" for fault in page.evaluate(MISFITS)]
    page.set_viewport_size({"width": 800, "height": 1100})
    faults += [f"on a tablet, {fault}" for fault in page.evaluate(MISFITS)]
    page.set_viewport_size({"width": 1400, "height": 900})
    faults += serious_violations(page)
    return [f"{url}: {fault}" for fault in faults]


def in_demo(demo, code):
    return Installation(demo.installation.folder / "demo").python(code)


def links_in(page, selector):
    return page.locator(selector).evaluate_all("links => links.map(link => link.href)")


def test_every_route_that_is_a_page(page, demo):
    paths = json.loads(in_demo(demo, WORLD))
    page.goto(f"{demo.url}/sign-in/")
    faults = faults_of(page, page.url)
    sign_in(page, demo, "administrator")
    answers = {path: page.request.get(demo.url + path) for path in paths}
    assert [path for path, answer in answers.items() if not answer.ok] == []
    whole = [path for path, answer in answers.items() if answer.body().lower().startswith(b"<!doctype html>")]
    assert len(whole) > 60
    assert faults + [fault for path in whole for fault in faults_of(page, demo.url + path)] == []


@pytest.mark.parametrize("plant", ["demo", "empty"])
def test_the_whole_menu(page, demo, plant):
    site = 1 if plant == "demo" else in_demo(demo, EMPTY_SITE)
    sign_in(page, demo, "administrator")
    page.goto(f"{demo.url}/?site={site}")
    urls = links_in(page, ".menu-link")
    if plant == "demo":
        for tag in ("10-PSV-101", "20-XV-902"):
            page.goto(f"{demo.url}/search/?q={tag}")
            urls += links_in(page, ".tabs a")[:4]
    assert len(urls) > 20
    assert [fault for url in urls for fault in faults_of(page, url)] == []


def test_the_register_shows_each_due_date_on_a_phone(page, demo):
    page.set_viewport_size(PHONE)
    sign_in(page, demo, "engineer")
    page.goto(f"{demo.url}/valves/?site=1")
    expect(page.get_by_role("columnheader").filter(has_text=re.compile(r"\w"))).to_have_text(["Tag", "Due", "State"])
    assert page.locator(".table-responsive").evaluate("list => list.scrollWidth <= list.clientWidth")


def test_the_error_pages(page, demo):
    sign_in(page, demo, "viewer")
    assert faults_of(page, f"{demo.url}/people/") + faults_of(page, f"{demo.url}/nowhere/") == []
    assert [said for said in page.complaints if "status of 40" not in said] == []
    page.complaints.clear()
