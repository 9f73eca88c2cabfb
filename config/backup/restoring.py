"""Restoring a backup. The database changes in one transaction, so a restore that fails changes nothing."""

import io
import subprocess
import tempfile
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader

from config.backup import tables
from config.backup.manifest import Manifest, opened, table_member
from config.backup.writing import Announce, blocks_of
from config.processes import python_module
from config.startup import SIGN_IN_COUNTER
from valves import changelog, files
from valves.jobs import presence
from valves.models import Site


def restore_backup(path: Path, announce: Announce, *, overwrite: bool = False) -> Manifest:
    announce("Checking the backup")
    with opened(path) as (archive, manifest):
        _refuse_to_lose_data(overwrite)
        if not set(MigrationLoader(None).graph.leaf_nodes()) <= manifest.applied:
            announce("Bringing a copy of the backup up to this release")
            with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix="restore-") as scratch:
                restore_backup(_upgraded(path, Path(scratch)), announce, overwrite=overwrite)
            return manifest
        announce("Restoring")
        # With the checks on, SQLite would search the other tables once for each row that is deleted.
        with connection.constraint_checks_disabled(), changelog.writing():
            _refuse_to_lose_data(overwrite)
            load(archive, manifest)
    return manifest


def load(archive: ZipFile, manifest: Manifest) -> None:
    """Replace every row, in a database that has just the backup's migrations."""
    models = tables.models_after(manifest.applied)
    skipped = _skipped_tables(manifest, models)
    for name in manifest.files:
        with archive.open(name) as member:
            files.store(blocks_of(member))
    names = [model._meta.db_table for model in models.values()]
    with transaction.atomic(), connection.cursor() as cursor:
        # PostgreSQL empties no table with a check pending, as the end of the log has if taking the lock made it.
        if connection.vendor == "postgresql":
            connection.check_constraints()
        connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
        for label, model in models.items():
            if label not in skipped:
                _load_table(archive, label, model, manifest.tables[label]["columns"])
        if connection.vendor == "postgresql":
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, names))}")
        connection.check_constraints()
        # Last, because PostgreSQL does not roll a sequence back.
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _skipped_tables(manifest: Manifest, models: dict[str, tables.Model]) -> set[str]:
    """The sign-in counter's tables follow the installed library, so may differ from the backup's. No others may."""
    stored = {label: set(table["columns"]) for label, table in manifest.tables.items()}
    expected = {label: set(tables.columns_of(model)) for label, model in models.items()}
    skipped = set()
    for label in stored.keys() | expected.keys():
        if stored.get(label) == expected.get(label):
            continue
        if not label.startswith(f"{SIGN_IN_COUNTER}."):
            raise CommandError("the backup's tables do not match the migrations that it names. Nothing was changed.")
        skipped.add(label)
    return skipped


def _load_table(archive: ZipFile, label: str, model: tables.Model, columns: list[str]) -> None:
    with archive.open(table_member(label)) as member:
        try:
            tables.insert(model, columns, io.BufferedReader(member))  # type: ignore[type-var]
        except DatabaseError as error:
            raise CommandError(f"the database refused a row of {label}: {error}. Nothing was changed.") from None


def _refuse_to_lose_data(overwrite: bool) -> None:
    if not (Site.objects.exists() or User.objects.exists()):
        return
    if not overwrite:
        raise CommandError("this installation already holds data, so nothing was changed. --overwrite replaces it all.")
    if presence.alive():
        raise CommandError(
            "workers are running, and could write into the restored data. Stop Valvebook first;"
            f" one that was killed counts as running for {presence.SILENCE_SECONDS} s. Nothing was changed."
        )


def _upgraded(path: Path, scratch: Path) -> Path:
    upgraded = scratch / "upgraded.zip"
    command, environment = python_module(
        "config.backup.upgrading", str(path), str(upgraded), VALVEBOOK_DATA_DIR=str(scratch), DATABASE_URL=""
    )
    done = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2]
        raise CommandError(f"the backup could not be brought up to this release, so nothing was changed: {cause}")
    return upgraded
