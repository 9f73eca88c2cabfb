import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

from tests.live import ROOT, wait_for

SCRIPT = re.search(r"```python\n(.*?)```", (ROOT / "docs/maintenance-systems.md").read_text(encoding="utf-8"), re.S)[1]
ISSUE_A_TOKEN = """
from valves.access import Actor
from valves.services.people import create_user
from valves.services.tokens import issue_token

print(issue_token(Actor.of(create_user(Actor.system(), "sap", runs_installation=True)), "Polling", read_only=True)[1])
"""
#: Its entries bear a time before the poll, and it commits only after the poll has begun.
LOG_A_TEST_SLOWLY = """
import datetime
from django.conf import settings
from tests.live import wait_for
from tests.plant import add_test
from valves import changelog
from valves.models import Valve

valve = Valve.objects.get(tag="B")
with changelog.writing(valve.site):
    add_test(valve, datetime.date(2021, 6, 1), work_order="41")
    (settings.DATA_DIR / "written").touch()
    wait_for((settings.DATA_DIR / "commit").exists, "leave to commit")
"""
WAITING_FOR_A_LOCK = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


def test_the_script_in_the_docs_misses_nothing_that_commits_late(installation, tmp_path):
    register = tmp_path / "register.csv"
    rows = "".join(f"{tag},10{tag},10 barg,2020-01-01,24\n" for tag in "AB")
    register.write_text(f"tag,external_id,set_pressure,installed,current_interval_months\n{rows}")
    installation.run("load", register)
    token = installation.python(ISSUE_A_TOKEN)

    with installation.serving("--processes", "1") as server, ThreadPoolExecutor() as threads:

        def poll():
            environment = os.environ | {"VALVEBOOK_URL": server.url, "VALVEBOOK_TOKEN": token, "no_proxy": "*"}
            printed = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment)
            return list(map(json.loads, printed.splitlines()))

        installation.settle()
        assert [(row["external_id"], row["due"]) for row in poll()] == [("10A", "2022-01-01"), ("10B", "2022-01-01")]
        assert poll() == []

        writer = threads.submit(installation.python, LOG_A_TEST_SLOWLY)
        wait_for((installation.folder / "written").exists, "the write")
        during = threads.submit(poll)
        if installation.environment["DATABASE_URL"]:
            wait_for(lambda: during.done() or installation.count(WAITING_FOR_A_LOCK), "the poll")
        else:
            wait([during], timeout=1)
        (installation.folder / "commit").touch()
        writer.result()
        seen = during.result()
        installation.settle()
        seen += poll()

    assert {(row["tag"], row["work_order"]) for row in seen if row["kind"] == "event"} == {("B", "41")}
    assert {row["tag"]: row["due"] for row in seen if row["kind"] == "valve"} == {"B": "2023-06-01"}
