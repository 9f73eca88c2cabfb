"""Times a whole site's work: `python -m tests.benchmarks.fleet 10000 100000`.

Set DATABASE_URL for PostgreSQL, and REDIS_URL for Redis.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time

from tests.benchmarks.users import NOTE, PAGES, WHOLE_SITE_PAGES, Users
from tests.live import COMMAND, Installation, scratch_database, wait_for

#: Two more fleet runs of a larger plant take minutes, and show the same.
MOST_FOR_FLEET_RUNS = 20_000


def started(installation, command, **options):
    place = {"env": installation.environment, "cwd": installation.folder}
    return subprocess.Popen(command, stderr=subprocess.DEVNULL, **place, **options)


def measured(installation, command):
    """What a process printed, how long it took, and its peak memory in MB."""
    start = time.perf_counter()
    process = started(installation, command, stdout=subprocess.PIPE)
    printed = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, (command, printed[-2000:])
    return printed, time.perf_counter() - start, usage.ru_maxrss / 1024


def stage(installation, call):
    setup = "from config.startup import open_database; open_database(); from pathlib import Path"
    printed, _, megabytes = measured(
        installation, [sys.executable, "-c", f"{setup}; from tests.benchmarks import stages; stages.{call}"]
    )
    return json.loads(printed) | {"megabytes": megabytes}


def say(label, figure):
    print(f"  {label:44} {figure}", flush=True)


def benchmark(installation, size, crowd_seconds):
    folder = installation.folder
    print(f"{size:,} valves, {stage(installation, f'write_files({size}, Path({str(folder)!r}))')['events']:,} events")
    _, seconds, megabytes = measured(installation, [*COMMAND, "load", folder / "register.csv", folder / "history.csv"])
    say("import", f"{seconds:.1f} s, {megabytes:.0f} MB")
    calculated = stage(installation, "calculate()")
    say("calculation, over arrays", f"{calculated['arrays']:.3f} s")
    say("calculation, from and to Python objects", f"{calculated['objects']:.2f} s")
    stored, floor = stage(installation, "assess_and_store()"), stage(installation, "just_read_and_write()")
    say("full assessment, stored", f"{stored['seconds']:.1f} s, {stored['megabytes']:.0f} MB")
    say(
        "just reading and writing those rows",
        f"{floor['seconds']:.1f} s (ratio {stored['seconds'] / floor['seconds']:.1f})",
    )

    _, seconds, _ = measured(installation, [*COMMAND, "assess", "--format", "csv"])
    say("the assess command, with nothing changed", f"{seconds:.1f} s")

    pages = list(dict.fromkeys(PAGES + WHOLE_SITE_PAGES))
    access = stage(installation, f"prepare_for_users({pages!r})")
    with installation.serving() as server:
        users = Users(server.url, size, access["session"], access["token"])
        time.sleep(8)  # the workers are still starting
        for path, seconds in users.page_times(pages).items():
            say(path, f"{seconds * 1000:.0f} ms at the 95th percentile, {access['queries'][path]} queries")
        for path, seconds in users.first_views(WHOLE_SITE_PAGES).items():
            say(f"{path} straight after a save", f"{seconds * 1000:.0f} ms")
        say("a dozen people at once", f"{users.pages_a_second():.0f} pages a second")
        say("a logged test to its recommendation", f"{users.logged_to_shown():.2f} s")
        if crowd_seconds:
            crowd = users.crowd(duration=crowd_seconds)
            wait_for(lambda: not stage(installation, f"count_logged({NOTE!r})")["stale"], "the last assessments", 300)
            kept = stage(installation, f"count_logged({NOTE!r})")["events"]
            say(f"25 users for {crowd_seconds} s", f"{crowd['requests']} requests, {crowd['errors']} errors")
            say("", f"{kept} of {crowd['writes']} writes kept, {crowd['p95']:.2f} s at the 95th percentile")
        if size <= MOST_FOR_FLEET_RUNS:
            compare_workers(installation)


def compare_workers(installation):
    one = stage(installation, "fleet_run()")["seconds"]
    command = [*COMMAND, "worker", "--queue", "bulk", "--attached"]
    with started(installation, command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
        time.sleep(8)
        two = stage(installation, "fleet_run()")["seconds"]
    say("a fleet run with one worker, and with two", f"{one:.1f} s, {two:.1f} s ({one / two:.2f} times as fast)")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="+")
    parser.add_argument("--crowd-seconds", type=int, default=40)
    arguments = parser.parse_args()
    for size in arguments.sizes:
        with tempfile.TemporaryDirectory() as folder, scratch_database() as url:
            installation = Installation(folder, url, REDIS_URL=os.environ.get("REDIS_URL", ""))
            benchmark(installation, size, arguments.crowd_seconds)


if __name__ == "__main__":
    main()
