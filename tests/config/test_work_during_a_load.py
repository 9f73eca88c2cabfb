"""A real load is stopped at each stage, so whatever finishes meanwhile cannot have waited for it."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.config.paused_load import STAGES, UNLOCKED_STAGES
from tests.live import wait_for

PLANT = """
from tests.plant import add_valve
from valves.access import Actor
from valves.services.people import create_user
from valves.services.sites import create_site
create_user(Actor.system(), "administrator", runs_installation=True)
for name in ("North", "South"):
    add_valve(create_site(Actor.system(), name), name)
"""
#: A sign-in, a new token and its first use, and a test logged with it.
SAVE = """
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from valves.access import Actor
from valves.models import Valve
from valves.services.tokens import issue_token
patience = "SET lock_timeout = '20s'" if connection.vendor == "postgresql" else "PRAGMA busy_timeout = 20000"
connection.cursor().execute(patience)
user = User.objects.get()
Client().force_login(user, backend="django.contrib.auth.backends.ModelBackend")
headers = {{"Host": "127.0.0.1", "Authorization": "Bearer " + issue_token(Actor.of(user), "tests")[1]}}
test = {{"valve": Valve.objects.get(tag="{tag}").pk, "date": "{date}", "as_found_pressure": 10}}
print(Client(headers=headers).post("/api/v1/events/", test, content_type="application/json").status_code)
"""
LOADED = "valves_valve WHERE tag LIKE 'PSV-%'"


@pytest.fixture
def plant(installation, tmp_path):
    installation.python(PLANT)
    (tmp_path / "register.csv").write_text("tag,set_pressure,pressure_unit\nPSV-1,10,barg\nPSV-2,10,barg\n")
    (tmp_path / "history.csv").write_text("tag,date,as_found_pressure\nPSV-1,2020-01-01,10\nNorth,2020-01-01,10.2\n")
    installation.files = [tmp_path / "register.csv", tmp_path / "history.csv"]
    installation.on_postgresql = bool(installation.environment["DATABASE_URL"])
    return installation


@contextmanager
def paused_load(plant, mode="load"):
    command = [sys.executable, "-m", "tests.config.paused_load", mode, *plant.files]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=plant.environment, **pipes) as process:

        def stages():
            for line in process.stdout:
                yield line.strip()
                if line.strip() in STAGES:
                    print(file=process.stdin, flush=True)

        try:
            yield stages()
        finally:
            process.kill()


def save(plant, tag, date):
    return plant.python(SAVE.format(tag=tag, date=date)).splitlines()[-1]


def test_people_save_and_sign_in_during_a_load_and_see_none_of_it_until_its_end(plant):
    seen, saves = [], 0
    with paused_load(plant) as stages:
        for stage in stages:
            seen.append(stage)
            assert plant.count(LOADED) == (2 if stage == "accepted" else 0)
            if stage in UNLOCKED_STAGES or (plant.on_postgresql and stage == "rows in"):
                saves += 1
                assert save(plant, "North", f"2021-01-0{saves}") == "201"
            elif plant.on_postgresql and stage == "ending":
                saves += 1
                assert save(plant, "South", "2021-01-01") == "201"
    assert seen == [*STAGES, "accepted"]
    assert plant.count("valves_event") == saves + 2
    assert plant.run("verify").stdout.startswith("Nothing was altered")


def test_people_save_during_a_preview_which_uses_up_no_number(plant):
    with paused_load(plant, "preview") as stages:
        assert [next(stages), next(stages)] == ["reading", "checking"]
        assert save(plant, "North", "2021-01-01") == "201"
        assert next(stages) == "accepted"
    assert plant.sql("SELECT id FROM valves_event") == [(1,)]
    assert plant.count(LOADED) == 0


def test_a_load_killed_at_any_stage_leaves_nothing_and_then_loads_whole(plant):
    def counts():
        return [plant.count(table) for table in ("valves_valve", "valves_event", "valves_changerecord", "analyses_job")]

    before = counts()
    for stage in STAGES:
        with paused_load(plant) as stages:
            assert stage in stages
        assert counts() == before, stage
    with paused_load(plant) as stages:
        assert "accepted" in stages
    assert (plant.count(LOADED), plant.count("valves_event")) == (2, 2)
    assert plant.run("verify").stdout.startswith("Nothing was altered")


def test_a_load_gives_way_to_someone_who_logs_one_of_its_tests(plant):
    contested = "rows in" if plant.on_postgresql else "set aside"
    with paused_load(plant) as stages, ThreadPoolExecutor() as pool:
        assert contested in stages
        saving = pool.submit(save, plant, "North", "2020-01-01")
        waiting = "pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        wait_for(lambda: saving.done() or (plant.on_postgresql and plant.count(waiting)), "the save")
        assert "refused" in stages
        assert saving.result() == "201"
    assert plant.sql("SELECT as_found_pressure FROM valves_event") == [(10,)]
    assert plant.count(LOADED) == 0
