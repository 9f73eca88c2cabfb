"""How long people wait while a large file is previewed and loaded through the API."""

import datetime
import itertools
import time
from concurrent.futures import ThreadPoolExecutor

from tests.benchmarks.users import PASSWORD
from tests.services.company import session as direct_session

#: Valves that are there before the load. It adds a test to each, and the technician works on them meanwhile.
IN_USE = 200


def files_of_valves_in_use(folder):
    register, history = folder / "in-use.csv", folder / "in-use-history.csv"
    tags = [f"OLD-{number}" for number in range(IN_USE)]
    register.write_text("tag,set_pressure,pressure_unit\n" + "".join(f"{tag},10,barg\n" for tag in tags))
    history.write_text("tag,date,as_found_pressure\n" + "".join(f"{tag},2020-01-15,10\n" for tag in tags))
    return register, history


class Plant:
    def __init__(self, url, tokens):
        self.url, self.token, self.unused_tokens = url, tokens[0], iter(tokens[1:])
        self.saves = itertools.count()

    def call(self, method, path, token=None, **options):
        headers = {"Authorization": f"Bearer {token or self.token}"}
        with direct_session() as client:
            response = client.request(method, f"{self.url}/api/v1/{path}", headers=headers, timeout=300, **options)
        assert response.ok, response.text
        return response.json()

    def save(self):
        days, valve = divmod(next(self.saves), IN_USE)
        day = datetime.date(2021, 1, 1) + datetime.timedelta(days=days)
        self.call("POST", "events/", json={"valve": valve + 1, "date": str(day), "as_found_pressure": 10.1})

    def sign_in(self):
        with direct_session() as client:
            client.get(f"{self.url}/sign-in/", timeout=300)
            form = {"username": "engineer", "password": PASSWORD, "csrfmiddlewaretoken": client.cookies["csrftoken"]}
            assert client.post(f"{self.url}/sign-in/", form, allow_redirects=False, timeout=300).status_code == 302

    def use_a_new_token(self):
        self.call("GET", "sites/", next(self.unused_tokens))

    def state_of(self, pk):
        return self.call("GET", f"imports/{pk}/")["state"]


def longest_waits(url, tokens, files):
    plant = Plant(url, tokens)
    # The first round takes each web process through its first request of each kind, which is slow with no load too.
    for reported in (False, True):
        until = time.monotonic() + 6
        waits = list(_while("idle", plant, lambda until=until: time.monotonic() < until))
        yield from waits[1:] if reported else ()
    uploads = [("files", (file.name, file.read_bytes())) for file in files]
    pk = plant.call("POST", "imports/", files=uploads)["id"]
    yield from _while("previewed", plant, lambda: plant.state_of(pk) == "checking")
    plant.call("POST", f"imports/{pk}/accept/", json={})
    yield from _while("loaded", plant, lambda: plant.state_of(pk) == "loading")
    assert plant.state_of(pk) == "loaded"


def _while(step, plant, is_under_way):
    """Three people repeat one thing each until the step has ended."""
    ended = False

    def longest(action, pause):
        seconds = [0]
        while not ended:
            start = time.perf_counter()
            action()
            seconds.append(time.perf_counter() - start)
            time.sleep(pause)
        return max(seconds)

    actions = {
        "save": (plant.save, 0.3),
        "sign-in": (plant.sign_in, 2),
        "token's first use": (plant.use_a_new_token, 0.5),
    }
    start = time.perf_counter()
    with ThreadPoolExecutor(len(actions)) as pool:
        waits = {name: pool.submit(longest, *each) for name, each in actions.items()}
        try:
            while is_under_way():
                time.sleep(1)
        finally:
            ended = True
        yield f"being {step}, s", time.perf_counter() - start
    for name, wait in waits.items():
        yield f"longest {name} while {step}, s", wait.result()
