"""A running installation with a synthetic plant, and ways to use it, to look inside it and to catch it at work."""

import datetime
import itertools
import json
import sqlite3
import threading
import time
from contextlib import closing, contextmanager, suppress

import psutil
import requests

from tests.live import Server, free_port, wait_for

#: Two chunks of a fleet run.
VALVES = 1300
QUICK_SWEEP = {"VALVEBOOK_SWEEP_SECONDS": "0.3"}
PASSWORD = "a long enough phrase"
_SEED = f"""
import json
from valves.jobs.running import run_waiting_jobs
from valves.access import Actor
from valves.choices import Role
from valves.services import people, sites, tokens, valves
from valves.services.valve_checks import ValveDraft

site = sites.create_site(Actor.system(), "North works")
known = dict(set_pressure=10, pressure_unit="barg", consequence=2, installed=site.today().replace(year=2015, day=1))
fire = [dict(name="V-1", demand_cases=[dict(case="fire")])]
drafts = [ValveDraft(known | dict(tag=f"PSV-{{number}}"), equipment=fire) for number in range(1, {VALVES} + 1)]
valves.save_valves(Actor.system(), site, drafts)
run_waiting_jobs()
roles = dict(technician=Role.TECHNICIAN, engineer=Role.ENGINEER, approver=Role.APPROVER, deputy=Role.APPROVER)
users = [people.add_person(Actor.system(), site, name, role).user for name, role in roles.items()]
people.set_password(Actor.system(), users[0], "{PASSWORD}")
print(json.dumps({{user.username: tokens.issue_token(Actor.of(user), "tests")[1] for user in users}}))
"""


def session():
    direct = requests.Session()
    direct.trust_env = False
    return direct


class Company:
    def __init__(self, installation, url):
        self.installation, self.url = installation, url
        self.sql, self.count, self.settle = installation.sql, installation.count, installation.settle
        self.tokens = json.loads(installation.python(_SEED))
        self._numbers = itertools.count(1)

    def request(self, who, method, path, **options):
        headers = {"Authorization": f"Bearer {self.tokens[who]}"}
        with session() as client:
            return client.request(method, f"{self.url}/api/v1/{path}", headers=headers, timeout=60, **options)

    def get(self, path):
        response = self.request("engineer", "GET", path)
        assert response.ok, response.text
        return response.json()

    def post(self, who, path, **body):
        response = self.request(who, "POST", path, json=body)
        assert response.ok, response.text
        return response.json()

    def new_test(self, **values):
        """A bench test of a valve that has had none."""
        yesterday = datetime.datetime.now(datetime.UTC).date() - datetime.timedelta(days=1)
        return {"valve": next(self._numbers), "date": str(yesterday), "as_found_pressure": 10.1} | values

    def is_assessed(self, test):
        standing = self.get(f"valves/{test['valve']}/")["standing"]
        return not standing["stale"] and standing["last_test_date"] == test["date"]

    def new_policy(self):
        """Propose a policy that makes every assessment new, and return its id once it can be adopted."""
        changes = {"grade_months.3.0": 13 + self.count("analyses_policyversion") % 2}
        policy = self.post("engineer", "policies/", changes=changes, justification="A trial.")["id"]
        self.settle()
        return policy

    def running(self, kind):
        """The id of a job of this kind that a bulk worker has taken."""
        rows = self.sql(f"SELECT id FROM analyses_job WHERE kind = '{kind}' AND queue = 'bulk' AND status = 'running'")
        return rows[0][0] if rows else None

    def job(self, pk):
        return self.sql(f"SELECT status, attempts FROM analyses_job WHERE id = {pk}")[0]

    def is_writing(self):
        """Whether somebody holds the write lock."""
        with closing(self.installation.connect()) as database:
            try:
                for statement in self.take_write_lock:
                    database.execute(statement)
            except database.OperationalError:
                return True
        return False

    def catch(self, start, condition):
        """Call `start`, and let the bulk worker run in short steps until `condition` holds. It is left frozen."""
        worker, deadline = self.bulk_worker(), time.monotonic() + 60
        starting = threading.Thread(target=start)
        starting.start()
        while time.monotonic() < deadline:
            found = None
            worker.suspend()
            try:
                with suppress(sqlite3.OperationalError):  # frozen at a moment when it keeps even readers out
                    found = condition()
            finally:
                if not found:
                    worker.resume()
            if found:
                return worker, found
            time.sleep(0.005)
        raise AssertionError("the worker was never caught at it")

    @contextmanager
    def logging_tests(self):
        """A technician logs tests throughout. Afterwards each that was acknowledged is there, and none twice."""
        stop, acknowledged, before = threading.Event(), [], self.count("valves_event")

        def work():
            while not stop.wait(0.1):
                test, deadline = self.new_test(), time.monotonic() + 120
                while not (pk := self._try_to_log(test)) and time.monotonic() < deadline:
                    time.sleep(0.1)
                acknowledged.append((pk, test["valve"]))

        technician = threading.Thread(target=work, daemon=True)
        technician.start()
        try:
            wait_for(lambda: acknowledged, "a first test")
            yield
            so_far = len(acknowledged)
            wait_for(lambda: len(acknowledged) > so_far, "a test after the fault")
        finally:
            stop.set()
        technician.join()
        assert self.sql("SELECT id, valve_id FROM valves_event ORDER BY id")[before:] == acknowledged

    def _try_to_log(self, test):
        try:
            return self.request("technician", "POST", "events/", json=test).json().get("id")
        except requests.RequestException:
            return None


class OnOneMachine(Company):
    """`valvebook serve`, on the embedded database and broker."""

    take_write_lock = ("PRAGMA busy_timeout = 0", "BEGIN IMMEDIATE")

    def __init__(self, installation):
        self.port = free_port()
        super().__init__(installation, f"http://127.0.0.1:{self.port}")
        self.start()

    def start(self):
        self.server = Server(self.installation, "--port", str(self.port))

    def bulk_worker(self):
        def ready():
            for child in psutil.Process(self.server.process.pid).children():
                if child.status() != psutil.STATUS_ZOMBIE and any(
                    self.installation.folder.glob(f"*/bulk@{child.pid}@*")
                ):
                    return child
            return None

        return wait_for(ready, "the bulk worker")

    def kill_bulk_worker(self):
        worker = self.bulk_worker()
        worker.kill()
        worker.wait(60)


class OnServices(Company):
    """The services of docker-compose.yml, on PostgreSQL and Redis."""

    take_write_lock = ("SELECT 1 FROM valves_chainhead FOR UPDATE NOWAIT",)

    def __init__(self, compose):
        self.compose = compose
        assert compose.start("migrate").wait() == 0
        assert compose.installation.count("valves_site") == 0
        super().__init__(compose.installation, compose.url)
        compose.up()

    def bulk_worker(self):
        pid = self.compose.processes["worker-bulk"].pid
        wait_for(lambda: any(self.installation.folder.glob(f"*/bulk@{pid}@*")), "the bulk worker")
        return psutil.Process(pid)

    def kill_bulk_worker(self):
        """And start it again, as its restart policy would."""
        self.compose.processes["worker-bulk"].kill()
        self.compose.processes["worker-bulk"].wait()
        self.compose.start("worker-bulk")
