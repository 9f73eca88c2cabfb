import hashlib
import json
import re
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.backups.contents import rewritten
from tests.backups.make import AWKWARD_TEXT, CERTIFICATE

FIRST_RELEASE = Path(__file__).with_name("1.0.0.zip")
ALWAYS_FILLED = ("valves.valve", "valves.event", "analyses.assessment", "analyses.approval", "reports.report")
FILLED_LATER = ("valves.document", "actions.action", "rounds.visualcheck")
each_release = pytest.mark.parametrize(
    "backup", sorted(Path(__file__).parent.glob("*.zip")), ids=lambda path: path.stem
)


@each_release
def test_it_restores_whole_and_verifies(installation, backup):
    installation.run("restore", backup)
    assert installation.run("verify").stdout.startswith("Nothing was altered")
    with ZipFile(backup) as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
    for label in (*ALWAYS_FILLED, *(label for label in FILLED_LATER if label in tables)):
        assert installation.count(label.replace(".", "_")) == tables[label]["rows"] > 0
    assert (AWKWARD_TEXT,) in installation.sql("SELECT notes FROM valves_event")
    assert CERTIFICATE in [path.read_bytes() for path in installation.folder.glob("files/*/*")]
    if backup != FIRST_RELEASE:
        assert_holds_own_fields_and_register_dates_survive(installation)


def assert_holds_own_fields_and_register_dates_survive(installation):
    """The first release had none of these."""
    rows = {row["tag"]: row for row in json.loads(installation.run("assess", "--format", "json").stdout)}
    held, dated = rows["KEPT-1"], rows["KEPT-2"]
    assert (held["interval_months"], held["held"]) == (24, True)
    assert held["due"] < held["held_from"]
    assert dated["due"] == "2026-05-31"
    decisions = "SELECT h.status FROM analyses_hold h JOIN valves_valve v ON v.id = valve_id WHERE tag = 'KEPT-1'"
    assert installation.sql(f"{decisions} ORDER BY h.id") == [("approved",), ("proposed",)]
    assert "Signal red" in str(installation.sql("SELECT own_fields FROM valves_valve WHERE tag = 'KEPT-2'"))
    assert "Insurer" in str(installation.sql("SELECT own_fields FROM valves_event"))
    assert installation.run("verify").stdout.startswith("Nothing was altered")


@each_release
def test_it_holds_nothing_of_the_machine_that_made_it(backup):
    telling = re.compile(rb"command line|/(home|tmp|root|work|Users)/|[A-Z]:\\\\Users|127\.0\.0\.1|localhost|pbkdf2")
    with ZipFile(backup) as archive:
        assert [name for name in archive.namelist() if telling.search(archive.read(name))] == []


def test_sites_whose_names_differ_only_by_case_restore_whole(installation, tmp_path):
    def add_sites(members, manifest):
        member, table = "tables/valves.site.jsonl", manifest["tables"]["valves.site"]
        site = dict(zip(table["columns"], json.loads(members[member]), strict=True))
        for pk, name in ((2, "Örebro"), (3, "örebro")):
            members[member] += json.dumps(list((site | {"id": pk, "name": name}).values())).encode() + b"\n"
        manifest["members"][member] = hashlib.sha256(members[member]).hexdigest()

    installation.run("restore", rewritten(FIRST_RELEASE, tmp_path / "backup.zip", add_sites))
    assert installation.sql("SELECT name FROM valves_site WHERE id > 1 ORDER BY id") == [("Örebro",), ("örebro",)]


def test_another_version_of_the_sign_in_counter_does_not_bar_a_backup(installation, tmp_path):
    def add_a_table(members, manifest):
        manifest["migrations"].append(["axes", "0099_later"])
        manifest["tables"]["axes.later"] = {"columns": ["id"], "rows": 0}
        manifest["tables"]["axes.accesslog"]["columns"].append("later")
        members["tables/axes.later.jsonl"] = b""
        manifest["members"]["tables/axes.later.jsonl"] = hashlib.sha256(b"").hexdigest()

    installation.run("restore", rewritten(FIRST_RELEASE, tmp_path / "backup.zip", add_a_table))
    assert installation.count("valves_valve") > 40
