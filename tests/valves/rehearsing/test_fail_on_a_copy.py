"""However work on a private copy ends, the connection's next write goes to the real table."""

FAILURES = """
from contextlib import suppress
from django.db import Error, connection, transaction
from tests.plant import add_valve
from valves.access import Actor
from valves.models import Valve
from valves.private_copy.dialects import execute
from valves.private_copy.tables import private_copy
from valves.services.sites import create_site

site = create_site(Actor.system(), "North")
on_postgresql = connection.vendor == "postgresql"

def ends_well(copy):
    add_valve(site, "COPY")

def is_interrupted(copy):
    add_valve(site, "COPY")
    raise KeyboardInterrupt

def fails_in_a_savepoint(copy):
    with suppress(ZeroDivisionError), transaction.atomic():
        add_valve(site, "COPY")
        1 / 0
    add_valve(site, "COPY")

def goes_on_after_half_making_a_copy(copy):
    with suppress(Error):
        copy.dialect.copy_table(Valve, "no_such_column")

def loses_its_connection(copy):
    add_valve(site, "COPY")
    connection.connection.close()
    add_valve(site, "COPY-2")

def runs_out_of_room(copy):
    add_valve(site, "COPY")
    execute("SET LOCAL temp_file_limit = 0" if on_postgresql else "PRAGMA temp.max_page_count = 1")
    if on_postgresql:
        execute("SELECT count(*) FROM generate_series(1, 1000000)")
    for number in range(100):
        add_valve(site, f"COPY-{number}", description="x" * 200)

for work in (
    ends_well, is_interrupted, fails_in_a_savepoint, goes_on_after_half_making_a_copy, loses_its_connection,
    runs_out_of_room,
):
    try:
        with private_copy([site.pk], to_publish=True) as copy:
            work(copy)
    except (Error, KeyboardInterrupt):
        print(work.__name__)
    add_valve(site, work.__name__)
"""


def test_no_copy_outlives_its_work_and_none_of_its_rows_is_kept(installation):
    assert installation.python(FAILURES).split() == ["is_interrupted", "loses_its_connection", "runs_out_of_room"]
    assert installation.count("valves_valve WHERE tag LIKE 'COPY%'") == 0
    assert installation.count("valves_valve") == 6
    assert installation.run("verify").stdout.startswith("Nothing was altered")
