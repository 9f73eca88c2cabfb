"""People using a real server on loopback."""

import datetime
import itertools
import json
import random
import re
import shutil
import socket
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
from playwright.sync_api import sync_playwright

EVERYDAY_PAGES = ("/", "/valves/", "/valves/?q=PSV-77", "/review/", "/valves/{valve}/")
PAGES = (*EVERYDAY_PAGES, "/valves/?state=overdue&sort=due", "/api/v1/valves/")
WHOLE_SITE_PAGES = ("/", "/turnarounds/", "/turnarounds/1/", "/serials/")
NOTE = "logged under load"
PASSWORD = "a long enough phrase"


def percentile_95(seconds):
    return statistics.quantiles(seconds, n=20)[-1]


def _days_ago(days):
    return datetime.datetime.now(datetime.UTC).date() - datetime.timedelta(days=days)


class Users:
    def __init__(self, url, size, session, token):
        self.url, self.size, self.session, self.token = url, size, session, token

    def fetch(self, path, body=None):
        if path.startswith("/api/"):
            headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        else:
            headers = {"Cookie": f"sessionid={self.session}"}
        start = time.perf_counter()
        with urlopen(Request(self.url + path, body and json.dumps(body).encode(), headers), timeout=60) as response:
            response.read()
            assert "/sign-in/" not in response.url
        return time.perf_counter() - start

    def page_times(self, paths, repeats=40):
        chance = random.Random(1)
        return {
            path: percentile_95(
                [self.fetch(path.format(valve=chance.randint(1, self.size))) for _ in range(repeats + 2)][2:]
            )
            for path in paths
        }

    def pages_a_second(self, people=12, rounds=6):
        """With everyone asking for the everyday pages in turn, and never pausing."""
        chance = random.Random(1)
        paths = [path.format(valve=chance.randint(1, self.size)) for path in EVERYDAY_PAGES * people * rounds]
        start = time.perf_counter()
        with ThreadPoolExecutor(people) as pool:
            list(pool.map(self.fetch, paths))
        return len(paths) / (time.perf_counter() - start)

    def first_views(self, paths, repeats=5):
        """The median time for each page straight after a save, when nothing that was worked out earlier still holds."""
        seconds = {path: [] for path in paths}
        for days in range(repeats):
            for valve, path in enumerate(paths, 1):
                self.fetch(
                    "/api/v1/events/", {"valve": valve, "date": str(_days_ago(days + 1)), "as_found_pressure": 1}
                )
                time.sleep(1)  # for its assessment
                seconds[path].append(self.fetch(path))
        return {path: statistics.median(times) for path, times in seconds.items()}

    def script_bytes(self, path):
        """What a browser with nothing cached is sent of a page's scripts."""
        with urlopen(Request(self.url + path, headers={"Cookie": f"sessionid={self.session}"})) as response:
            addresses = set(re.findall(r'"(/static/[^"]+\.js[^"]*)"', response.read().decode()))
        assert any("plotly" in address for address in addresses)
        requests = (Request(self.url + address, headers={"Accept-Encoding": "gzip"}) for address in addresses)
        return sum(len(urlopen(request).read()) for request in requests)

    def idle_connections(self, most=1500, step=10):
        """How many can lie open, to the nearest `step`, with the server still answering."""
        own, address = psutil.Process(), urlsplit(self.url)
        own.rlimit(psutil.RLIMIT_NOFILE, (own.rlimit(psutil.RLIMIT_NOFILE)[1],) * 2)
        with ExitStack() as idle:
            for count in range(0, most, step):
                try:
                    for _ in range(step):
                        idle.enter_context(socket.create_connection((address.hostname, address.port), timeout=5))
                    urlopen(f"{self.url}/health/", timeout=5).close()
                except OSError:
                    return count
        return most

    def logged_to_shown(self, repeats=10):
        """The median time from pressing Enter on the form until the valve's page shows its new recommendation."""
        seconds = []
        with sync_playwright() as playwright:
            context = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_context()
            context.add_cookies([{"name": "sessionid", "value": self.session, "url": self.url}])
            page = context.new_page()
            for valve in range(self.size - repeats, self.size + 1):
                page.goto(f"{self.url}/valves/{valve}/log/")
                page.get_by_label("Did not open").check()
                start = time.perf_counter()
                page.keyboard.press("Enter")
                page.wait_for_url(f"**/valves/{valve}/", wait_until="commit")
                page.wait_for_function(
                    "() => document.querySelector('#due') && !document.querySelector('#page [hx-trigger]')"
                )
                seconds.append(time.perf_counter() - start)
        return statistics.median(seconds[1:])

    def crowd(self, people=25, duration=120):
        """Each reads a page or, one time in five, logs a check; then pauses for up to two seconds."""
        end, numbers = time.monotonic() + duration, itertools.count()

        def person(seed):
            chance, times, errors, writes = random.Random(seed), [], 0, 0
            while time.monotonic() < end:
                try:
                    if chance.random() < 0.2:
                        days, valve = divmod(next(numbers), self.size)
                        day = str(_days_ago(days))
                        check = {"valve": valve + 1, "date": day, "kind": "external_check", "notes": NOTE}
                        times.append(self.fetch("/api/v1/events/", check))
                        writes += 1
                    else:
                        times.append(self.fetch(chance.choice(PAGES).format(valve=chance.randint(1, self.size))))
                except OSError:
                    errors += 1
                time.sleep(chance.uniform(0, 2))
            return times, errors, writes

        with ThreadPoolExecutor(people) as pool:
            times, errors, writes = zip(*pool.map(person, range(people)), strict=True)
        every = list(itertools.chain(*times))
        return {"requests": len(every), "p95": percentile_95(every), "errors": sum(errors), "writes": sum(writes)}
