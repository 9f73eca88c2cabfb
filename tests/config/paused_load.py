"""A load of the files named, which stops at each of its stages until a line comes on stdin."""

import sys
from pathlib import Path

from config.startup import open_database

STAGES = ("reading", "checking", "set aside", "rows in", "joined", "ending")
#: Until then, the load holds no lock on either database.
UNLOCKED_STAGES = STAGES[:3]


def pause_before(owner, name, stage):
    original = getattr(owner, name)

    def paused(*arguments, **options):
        print(stage, flush=True)
        sys.stdin.readline()
        return original(*arguments, **options)

    setattr(owner, name, paused)


def main(mode, *paths):
    open_database()
    from django.db import connection

    from valves.access import Actor
    from valves.importing import loading
    from valves.importing.choices import Choices
    from valves.importing.sheets import Source
    from valves.importing.writing import write_rows
    from valves.models import Site
    from valves.rehearsing.rehearsal import Rehearsal

    loading.FEW_ROWS = 0
    pause_before(loading, "read", "reading")
    pause_before(write_rows, "count_due_dates", "checking")
    pause_before(Rehearsal, "published", "set aside")
    pause_before(Rehearsal, "_take_the_locks" if connection.vendor == "postgresql" else "_join", "rows in")
    pause_before(loading, "_mark_loaded", "joined")
    pause_before(loading, "log_step", "ending")
    sources = [Source(path, Path(path).read_bytes()) for path in paths]
    site = Site.objects.get(name="North")
    loaded = loading.load_files(Actor.command_line(), site, sources, Choices(), dry_run=mode == "preview")
    print("accepted" if loaded.accepted else "refused")


if __name__ == "__main__":
    main(*sys.argv[1:])
