"""Times this checkout beside an earlier commit: `python -m tests.benchmarks.against 924dd3e`.

It uses only commands, pages and the API, so the same steps run on both. Set DATABASE_URL for PostgreSQL.
"""

import argparse
import json
import subprocess
import tarfile
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks import during_a_load
from tests.benchmarks.fleet import measured, stage
from tests.benchmarks.users import PASSWORD, Users
from tests.live import COMMAND, ROOT, Installation, scratch_database

_ENGINEER = f"""
import json
from django.test import Client
from valves.access import Actor
from valves.choices import Role
from valves.models import Site
from valves.services import people, tokens
user = people.add_person(Actor.system(), Site.objects.get(), "engineer", Role.ENGINEER).user
people.set_password(Actor.system(), user, {PASSWORD!r})
client = Client()
client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
secrets = [tokens.issue_token(Actor.of(user), "benchmark")[1] for _ in range(COUNT)]
print(json.dumps([client.cookies["sessionid"].value, secrets]))
"""


@contextmanager
def installed(source):
    with tempfile.TemporaryDirectory() as folder, scratch_database() as url:
        installation = Installation(folder, url, PYTHONPATH=str(source))
        measured(installation, [*COMMAND, "migrate"])
        yield installation


def engineer_of(installation, tokens):
    """A session's key, and tokens that have never been used."""
    script = f"from config.startup import open_database\nopen_database()\nCOUNT = {tokens}\n{_ENGINEER}"
    return json.loads(measured(installation, [COMMAND[0], "-c", script])[0])


def everyday_work(source, files, size):
    with installed(source) as installation:
        yield "import, s", measured(installation, [*COMMAND, "load", *files])[1]
        assess = [*COMMAND, "assess", "--format", "csv"]
        yield "first assess, s", measured(installation, assess)[1]
        yield "assess with nothing changed, s", measured(installation, assess)[1]
        session, (token,) = engineer_of(installation, 1)
        with installation.serving() as server:
            installation.settle()
            time.sleep(8)  # the workers are still starting
            users = Users(server.url, size, session, token)
            yield "a dozen people, pages a second", users.pages_a_second()
            yield "25 users, s at the 95th percentile", users.crowd(duration=40)["p95"]
            yield "script for a page with a chart, MB", users.script_bytes("/") / 1e6
            yield "idle connections beside which it answers", users.idle_connections()


def work_during_a_load(source, folder):
    with installed(source) as installation:
        register, history = during_a_load.files_of_valves_in_use(folder)
        measured(installation, [*COMMAND, "load", register])
        _, tokens = engineer_of(installation, 500)
        with installation.serving() as server:
            installation.settle()
            time.sleep(8)
            files = [folder / "register.csv", folder / "history.csv", history]
            yield from during_a_load.longest_waits(server.url, tokens, files)


def plant_files(folder, size):
    folder.mkdir()
    stage(Installation(folder), f"write_files({size}, Path({str(folder)!r}))")
    return [folder / "register.csv", folder / "history.csv"]


def checked_out(commit, folder):
    archive = folder.with_suffix(".tar")
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    return folder


def compare(title, earlier, now):
    print(f"{title:58} {'earlier':>9} {'now':>9} {'ratio':>7}", flush=True)
    before = dict(earlier)
    for label, figure in now:
        print(f"  {label:56} {before[label]:9.2f} {figure:9.2f} {figure / before[label]:7.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--valves", type=int, default=10_000, help="for everyday work; 0 leaves it out")
    parser.add_argument("--loaded", type=int, default=20_000, help="valves loaded while people work; 0 leaves it out")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        scratch = Path(scratch)
        sources = checked_out(arguments.commit, scratch / "earlier"), ROOT
        if size := arguments.valves:
            files = plant_files(scratch / "everyday", size)
            compare(f"{size:,} valves", *(everyday_work(source, files, size) for source in sources))
        if size := arguments.loaded:
            plant_files(scratch / "loaded", size)
            title = f"While {size:,} valves with history are imported"
            compare(title, *(work_during_a_load(source, scratch / "loaded") for source in sources))


if __name__ == "__main__":
    main()
