"""Times reconciling and polling: `python -m tests.benchmarks.maintenance [VALVES]`.

The synthetic plant's list has a call for each valve, as the demo's has.
"""

import os
import sys
import tempfile

from config.startup import open_database
from tests.benchmarks.planning import timed
from tests.live import scratch_database


def measure(size):
    from django.test import Client
    from django.utils import timezone

    from analyses.maintenance.comparing import compare
    from analyses.maintenance.lists import listing_of, read_for
    from analyses.maintenance.reading.answers import Answers
    from config.demo.maintenance import add_maintenance_list
    from config.demo.seeding import load_plant
    from valves import files
    from valves.access import Actor
    from valves.choices import Role
    from valves.importing.sheets import Source
    from valves.services.people import create_user
    from valves.services.sites import create_site

    site, before = create_site(Actor.system(), "Benchmark"), timezone.now()
    load_plant(site, size)
    add_maintenance_list(site, {Role.ENGINEER: Actor.system()})
    listed = site.maintenance_lists.get()
    source = Source(listed.name, files.path_of(listed.sha256).read_bytes())
    timed(f"Read {listed.row_count:,} rows of XLSX", lambda: read_for(site, source, Answers()))
    comparison, _ = timed("Compare every valve", lambda: compare(site, [listing_of(listed)]))
    print(comparison.summary())

    client = Client(SERVER_NAME="localhost")
    user = create_user(Actor.system(), "reader", runs_installation=True)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    requests = {
        "The page": ("/maintenance/", {}),
        "A poll that finds nothing": ("/api/v1/valves/", {"changed_since": timezone.now()}),
        "A page of a poll for every valve": ("/api/v1/valves/", {"changed_since": before}),
        "A page of a poll for every event": ("/api/v1/events/", {"changed_since": before}),
        "A valve by its number": ("/api/v1/valves/", {"external_id": "00010004007"}),
        "A search": ("/api/v1/valves/", {"q": "10004007"}),
    }
    for label, request in requests.items():
        response, _ = timed(label, lambda request=request: client.get(*request))
        assert response.status_code == 200


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, scratch_database() as url:
        os.environ.update(VALVEBOOK_DATA_DIR=folder, DATABASE_URL=url, REDIS_URL="")
        open_database()
        measure(int(sys.argv[1]) if sys.argv[1:] else 10_000)
