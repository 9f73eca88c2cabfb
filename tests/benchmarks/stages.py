"""The timed stages of the fleet benchmark. Each runs in a process of its own, and prints its figures as JSON."""

import csv
import datetime
import json
import time

from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from analyses.intervals.assessments.storing import CHUNK_SIZE, bring_up_to_date
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.intervals.snapshots import read_snapshots
from analyses.methods.fleet import Policy, assess
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.limits import Recommendation
from analyses.methods.fleet.relief.results import figures_at
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.months import months_after
from analyses.models import Assessment, PolicyVersion, Standing
from analyses.planning.turnarounds import add_turnaround
from config.demo.plant import synthetic_plant
from tests.benchmarks.users import PASSWORD
from valves.access import Actor
from valves.bulk import batches, fields_of, insert_rows, reserve_ids, update_dicts
from valves.choices import Role
from valves.demand_cases import format_cases
from valves.jobs.models import Job
from valves.models import Equipment, Event, InspectionGrade, Site, Valve
from valves.services import people
from valves.services.tokens import issue_token


def report(**figures):
    print(json.dumps(figures))


def seconds_for(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def write_files(size, folder):
    valves, events = [], []
    for valve in synthetic_plant(size, datetime.datetime.now(datetime.UTC).date()):
        item = valve.equipment[0]
        valves.append(
            valve.values
            | {"protects": item["name"], "mawp": item["mawp"], "demand_cases": format_cases(item["demand_cases"])}
        )
        events += [{"tag": valve.values["tag"], "event": event.pop("kind", "test"), **event} for event in valve.events]
    for name, rows in (("register", valves), ("history", events)):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(
                {key: ("no", "yes")[cell] if isinstance(cell, bool) else cell for key, cell in row.items()}
                for row in rows
            )
    report(events=len(events))


def calculate():
    snapshots = list(read_snapshots(Valve.objects.values_list("pk", flat=True)).values())
    fleet = Fleet(snapshots)

    def over_arrays():
        model = RiskModel(fleet, Policy())
        figures_at(model, Recommendation(model).months)

    report(arrays=sorted(seconds_for(over_arrays) for _ in range(3))[1], objects=seconds_for(lambda: assess(snapshots)))


def assess_and_store():
    report(seconds=seconds_for(lambda: bring_up_to_date(Site.objects.get())))


def just_read_and_write():
    """The floor under a stored assessment: the same rows read and written, chunk by chunk, with no calculation."""
    seconds = 0.0
    for ids in batches(Valve.objects.order_by("pk").values_list("pk", flat=True), CHUNK_SIZE):
        written = {
            model: list(model.objects.filter(valve_id__in=ids).values()) for model in (Assessment, InspectionGrade)
        }
        standings = list(Standing.objects.filter(pk__in=ids).values())
        with transaction.atomic():
            start = time.perf_counter()
            with connection.cursor() as cursor:
                for model, key in ((Valve, "id"), (Equipment, "valve_id"), (Event, "valve_id")):
                    cursor.execute(
                        f"SELECT * FROM {model._meta.db_table} WHERE {key} BETWEEN %s AND %s", [ids[0], ids[-1]]
                    )
                    cursor.fetchall()
            for model, rows in written.items():
                numbered = zip(reserve_ids(model, len(rows)), rows, strict=True)
                insert_rows(model, list(fields_of(model)), [[pk, *list(row.values())[1:]] for pk, row in numbered])
            update_dicts(Standing, list(standings[0])[1:], standings)
            if connection.vendor == "postgresql":
                connection.check_constraints()  # which a commit would do
            seconds += time.perf_counter() - start
            transaction.set_rollback(True)
    report(seconds=seconds)


def prepare_for_users(paths):
    """Make an engineer, clear the queue of work that the benchmark has done itself, and count each page's queries."""
    Job.objects.update(status=Job.Status.DONE)
    user = people.add_person(Actor.system(), Site.objects.get(), "engineer", Role.ENGINEER).user
    people.set_password(Actor.system(), user, PASSWORD)
    for number in range(4):
        starts_on = months_after(Site.objects.get().today(), 6 + 12 * number)
        add_turnaround(Actor.system(), Site.objects.get(), {"name": f"Stop {number}", "starts_on": starts_on})
    client = Client(headers={"Host": "127.0.0.1"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    queries = {}
    for path in paths:
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path.format(valve=1)).status_code == 200
        queries[path] = len(captured)
    report(
        queries=queries, session=client.cookies["sessionid"].value, token=issue_token(Actor.of(user), "benchmark")[1]
    )


def fleet_run():
    """Make every assessment new, and time the workers from the first job's being queued."""
    site = Site.objects.get()
    months = 13 + site.policies.count() % 2
    proposal = propose_figures(Actor.system(), site, {"grade_months.3.0": months}, "A trial.")
    unfinished = Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])

    def finish():
        while unfinished.exists():
            time.sleep(0.1)

    finish()
    adopt_policy(Actor("approver"), PolicyVersion.objects.get(pk=proposal.pk))
    report(seconds=seconds_for(finish))
    assert not Standing.objects.exclude(policy=proposal).exists()


def count_logged(note):
    report(events=Event.objects.filter(notes=note).count(), stale=Standing.objects.filter(stale=True).count())
