import hashlib
import json
import stat
from zipfile import ZipFile

import pytest

from tests.backups.contents import contents, rewritten
from tests.backups.make import filled
from tests.live import Installation, scratch_database

_ADD_A_VALVE = "from tests.plant import *\nfrom valves.models import Site\nadd_test(add_valve(Site.objects.get()), 1)"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    installation = filled(Installation.migrated(tmp_path_factory.mktemp("source")))
    installation.backup = tmp_path_factory.mktemp("backups") / "site.zip"
    installation.run("backup", installation.backup)
    installation.contents = contents(installation)
    return installation


def test_one_file_moves_a_site_to_postgresql_and_back_with_nothing_changed(source, postgres, tmp_path):
    with scratch_database(postgres.url) as url:
        server = Installation(tmp_path / "server", url)
        valves = source.count("valves_valve")
        assert f"valves: {valves}" in server.run("restore", source.backup).stdout
        assert contents(server) == source.contents
        server.run("backup", tmp_path / "back.zip")
        server.python(_ADD_A_VALVE)
        server.run("verify")
        server.run("restore", source.backup, "--overwrite")
        assert server.count("valves_valve") == valves
    laptop = Installation(tmp_path / "laptop")
    laptop.run("restore", tmp_path / "back.zip")
    assert contents(laptop) == source.contents
    laptop.python(_ADD_A_VALVE)
    laptop.run("verify")


def test_a_backup_taken_in_use_is_of_one_moment(company, tmp_path):
    with company.logging_tests():
        before = company.count("valves_event")
        company.installation.run("backup", tmp_path / "live.zip")
        after = company.count("valves_event")
    copy = Installation.migrated(tmp_path / "copy")
    copy.run("restore", tmp_path / "live.zip")
    assert before < copy.count("valves_event") <= after
    copy.run("verify")


def test_data_is_overwritten_only_when_told_and_never_under_a_running_worker(source, tmp_path):
    other = Installation.migrated(tmp_path)
    other.python("from tests.plant import *\nfrom valves.services.sites import *\ncreate_site(Actor.system(), 'Mine')")
    refusal = other.run("restore", source.backup, check=False)
    assert (refusal.returncode, "--overwrite" in refusal.stderr) == (1, True)
    with other.serving():
        assert "Stop Valvebook first" in other.run("restore", source.backup, "--overwrite", check=False).stderr
    assert other.sql("SELECT name FROM valves_site") == [("Mine",)]
    assert not (tmp_path / "files").exists()
    other.run("restore", source.backup, "--overwrite")
    assert contents(other) == source.contents


def lose_a_row(members, manifest):
    members["tables/valves.event.jsonl"] = members["tables/valves.event.jsonl"].partition(b"\n")[2]


def lose_a_file(members, manifest):
    del members[next(name for name in members if name.startswith("files/"))]


def repeat_a_row_under_a_good_hash(members, manifest):
    name = "tables/valves.valve.jsonl"
    members[name] += members[name].splitlines(keepends=True)[0]
    manifest["members"][name] = hashlib.sha256(members[name]).hexdigest()


def test_a_damaged_or_newer_backup_is_refused_and_changes_nothing(source, tmp_path):
    whole = source.backup.read_bytes()
    middle = len(whole) // 2
    (tmp_path / "short.zip").write_bytes(whole[:middle])
    (tmp_path / "rotten.zip").write_bytes(whole[:middle] + bytes(200) + whole[middle + 200 :])
    changes = {
        lose_a_row: "valves.event.jsonl is not as it was written",
        lose_a_file: "is damaged",
        repeat_a_row_under_a_good_hash: "refused a row of valves.valve",
        lambda members, manifest: manifest.update(format_version=2): "a newer release",
        lambda members, manifest: manifest["migrations"].append(["valves", "9999_later"]): "a newer release",
    }
    said = {tmp_path / "short.zip": "cut short", tmp_path / "rotten.zip": "is damaged", tmp_path / "none": "no file"}
    for number, (change, cause) in enumerate(changes.items()):
        said[rewritten(source.backup, tmp_path / f"{number}.zip", change)] = cause
    for backup, cause in said.items():
        refusal = source.run("restore", backup, "--overwrite", check=False)
        assert (refusal.returncode, refusal.stdout) == (1, "")
        assert cause in refusal.stderr
    assert contents(source) == source.contents


def test_a_backup_from_before_some_migrations_is_migrated_forward(source, postgres, tmp_path):
    old = Installation.migrated(tmp_path / "old")
    old.run("restore", source.backup)
    old.python(
        "from pathlib import Path\nfrom django.core.management import call_command\n"
        "from config.backup.writing import write_backup\n"
        "call_command('migrate', 'sso', 'zero')\ncall_command('migrate', 'axes', '0006')\n"
        f"write_backup(Path({str(tmp_path / 'old.zip')!r}), print)"
    )
    with ZipFile(tmp_path / "old.zip") as archive:
        assert "sso.companyaccount" not in json.loads(archive.read("manifest.json"))["tables"]
    with scratch_database(postgres.url) as url:
        new = Installation(tmp_path / "new", url)
        assert "up to this release" in new.run("restore", tmp_path / "old.zip").stderr
        assert contents(new) == source.contents
    assert list(new.folder.glob("restore-*")) == []


def test_a_backup_is_private_and_replaces_only_an_earlier_backup(source, tmp_path):
    assert stat.S_IMODE(source.backup.stat().st_mode) == 0o600
    source.run("backup", source.backup)
    register = tmp_path / "register.csv"
    register.write_text("tag\n")
    assert "is not a backup" in source.run("backup", register, check=False).stderr
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(register, "tag\n")]
