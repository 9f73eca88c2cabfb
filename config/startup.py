"""What a command does before it touches the record."""

import gc
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import django
from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock

if TYPE_CHECKING:
    from valves.models import Site

#: django-axes counts wrong passwords. Its tables follow its own version and not ours, and hold nothing of the record.
SIGN_IN_COUNTER = "axes"


def start_django(log_stream: str = "stderr") -> None:
    os.environ.setdefault("VALVEBOOK_LOG_STREAM", log_stream)
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    django.setup()
    # What start-up made lives as long as the process, so the collector need not walk it again and again.
    gc.freeze()


def open_database() -> None:
    """Start Django, and create or migrate the database if it is behind this release."""
    if not apps.ready:
        start_django()
    with FileLock(settings.DATA_DIR / "migrate.lock"):
        executor = MigrationExecutor(connection)
        if unknown := unknown_migrations(executor.loader, executor.loader.applied_migrations):
            raise CommandError(f"a newer release has changed this database ({unknown[0]}). Upgrade Valvebook.")
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)


def unknown_migrations(loader: MigrationLoader, applied: Iterable[tuple[str, str]]) -> list[str]:
    """Those of `applied` that this release does not have."""
    known = {*loader.disk_migrations, *(key for each in loader.disk_migrations.values() for key in each.replaces)}
    return sorted(".".join(key) for key in applied if key not in known and key[0] != SIGN_IN_COUNTER)


def named_sites(name: str | None) -> list["Site"]:
    """The site that `--site` names, or every site when it names none."""
    from valves.models import Site

    sites = list(Site.objects.all())
    if name is None:
        return sites
    name = name.strip()
    found = [site for site in sites if site.name == name]
    found = found or [site for site in sites if site.name.casefold() == name.casefold()]
    if not found:
        raise CommandError(f"there is no site named {name!r}; the sites are: {', '.join(map(str, sites)) or 'none'}")
    return found


def named_site(name: str | None, purpose: str) -> "Site":
    """For a command that works on one site: the one that `--site` names, or the only one."""
    sites = named_sites(name)
    if not sites:
        raise CommandError(f"there is no site yet, and so nothing to {purpose}; load a register first")
    if len(sites) > 1:
        raise CommandError(f"choose a site with --site; the sites are: {', '.join(map(str, sites))}")
    return sites[0]
