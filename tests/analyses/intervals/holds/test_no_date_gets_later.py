"""Whatever an engineer does, no date gets later, and no need for repair clears, without new evidence or an approver.

The rule is stated here from the outside: it compares what lists show before and after each step.
"""

import contextlib
import datetime
import random
from collections import Counter
from typing import NamedTuple

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from analyses.intervals.assessments.watching import Watch
from analyses.intervals.review.holds import accept_hold, reject_hold
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.intervals.verification import verify
from analyses.models import Hold, Standing
from tests.analyses.intervals.holds import steps
from tests.plant import add_test, add_valve, edit_valve, months_ago
from valves.importing.models import Import
from valves.jobs.running import run_waiting_jobs
from valves.models import Event
from valves.services.events import correct_event, rejudge_tests
from valves.services.sign_off import sign_off
from valves.services.sites import change_site
from valves.services.valves import edit_many

SEEDS, STEPS = range(4), 45
EDITS = {
    "current_interval_months": [None, 6, 12, 48, 120],
    "max_interval_months": [None, 12, 36],
    "consequence": [None, 1, 3, 5],
    "severity": ["", "mild", "severe"],
    "clean_service": [True, False],
    "set_pressure": [None, 10, 14.5],
    "installed": [None, months_ago(130), months_ago(70), months_ago(3)],
    "next_due": [None, months_ago(9), months_ago(-30)],
    "kind": ["relief", "shutdown"],
    "target_pfd": [None, 0.01, 0.1],
    "status": ["in_service", "out_of_service"],
}


PART_EDITS = {
    "current_interval_months": [6, 48, 120],
    "installed": [months_ago(70), months_ago(3)],
    "statutory_rule": ["", "", "us_gas_pipeline", "ammonia_refrigeration", "nbic_boiler"],
    "vacuum_setting": [None, 0.5],
    "as_left_tolerance": [None, 0.01, 0.5],
    "parallel_group": ["", "V-1", "V-1"],
    "orifice": ["", "D", "T"],
    "spare": [None, True],
    "status": ["in_service", "in_service", "retired"],
    "capacity_kg_per_hour": [None, 20000],
    "fluid": ["Steam", "Hydrogen"],
}


class Shown(NamedTuple):
    due: datetime.date
    #: The due date, or the end of a deferral.
    runs_to: datetime.date
    needs_repair: bool


class Plant:
    """Each step returns the valves, if any, for which it was new evidence or an approver's act."""

    edits = EDITS

    def __init__(self, site, engineer, approver, seed):
        self.site, self.engineer, self.approver, self.random = site, engineer, approver, random.Random(seed)
        self.valves = [
            steps.overdue_valve(site, "A"),
            add_valve(site, "B", equipment=steps.RISKY, current_interval_months=48),
            add_valve(site, "C", stroke_coverage=0.7, current_interval_months=60, **steps.SHUTDOWN),
        ]
        self.done = Counter()

    def shown(self):
        """What lists show once the jobs have run. They are rolled back, so that the next step finds them waiting."""
        with transaction.atomic():
            run_waiting_jobs()
            rows = list(Standing.objects.values_list("pk", "due", "deferred_to", "needs_repair"))
            transaction.set_rollback(True)
        never = datetime.date.max
        return {pk: Shown(due or never, deferred or due or never, repair) for pk, due, deferred, repair in rows}

    def choices(self):
        return (
            [self.edit] * 5
            + [self.record_evidence, self.void, self.correct] * 2
            + [self.bulk_edit, self.load_register, self.load_history, self.reverse, self.rejudge]
            + [self.record_no_evidence, self.approve, self.defer, self.decide, self.run_jobs]
        )

    def step(self):
        taken = self.random.choice(self.choices())
        with contextlib.suppress(ValidationError):
            entitled = taken(self.random.choice(self.valves))
            self.done[taken.__name__] += 1
            return taken.__name__, entitled or []
        return taken.__name__, []

    def _values(self):
        return {name: self.random.choice(self.edits[name]) for name in self.random.sample(sorted(self.edits), 2)}

    def _pick(self, rows):
        if not (rows := list(rows.order_by("pk"))):
            raise ValidationError("There is none.")
        return self.random.choice(rows)

    def _months(self):
        return self.random.choice([0, 1, 2, 5, 14, 30, 60])

    def edit(self, valve):
        edit_valve(valve, self.engineer, pressure_unit="barg", **self._values())

    def bulk_edit(self, valve):
        edit_many(self.engineer, self.site, self.site.valves.all(), {"pressure_unit": "barg"} | self._values(), {})

    def load_register(self, valve):
        months, rating = self.random.choice([6, 24, 96]), self.random.choice([1, 4])
        steps.load(
            self.engineer, self.site, f"tag,current_interval_months,consequence\n{valve.tag},{months},{rating}\n"
        )

    def load_history(self, valve):
        row = f"{valve.tag},{months_ago(self._months())},in_situ,{self.random.choice([10, 20])}"
        loaded = steps.load(self.engineer, self.site, f"tag,date,method,as_found_pressure\n{row}\n")
        return [valve.pk] if loaded else []

    def reverse(self, valve):
        steps.reverse(self.engineer, self._pick(Import.objects.filter(state="loaded")))

    def record_evidence(self, valve):
        valve.refresh_from_db()
        months, failed = self._months(), self.random.random() < 0.5
        if self.random.random() < 0.2:
            steps.log(valve, "overhaul", months, self.engineer)
        elif valve.kind == "shutdown":
            kind = self.random.choice(["partial_stroke", "full_stroke"])
            steps.log(valve, kind, months, self.engineer, result="fail" if failed else "pass")
        else:
            method = self.random.choice(["bench", "in_situ"])
            add_test(valve, months, 20 if failed else 10, actor=self.engineer, method=method, pressure_unit="barg")
        return [valve.pk]

    def record_no_evidence(self, valve):
        valve.refresh_from_db()
        values = self.random.choice(
            [{"kind": "process_change"}, {"kind": "external_check"}, {"kind": "test", "leaked": True}]
            + [{"kind": "test", "as_found_pressure": 30, "target_pressure": 30}] * bool(valve.set_pressure)
        )
        steps.log(valve, months=self._months(), actor=self.engineer, **values)

    def void(self, valve):
        steps.void(self._pick(Event.objects.filter(voided=False)), self.engineer)

    def correct(self, valve):
        values = self.random.choice(
            [{"as_found_pressure": 10}, {"result": "pass"}, {"overhauled": True}, {"date": months_ago(self._months())}]
        )
        correct_event(self.engineer, self._pick(Event.objects.filter(voided=False)), values, "Misread")

    def rejudge(self, valve):
        rejudge_tests(self.engineer, valve, "Re-rated")

    def approve(self, valve):
        steps.approve(valve, self.random.choice([12, 36]))
        return [valve.pk]

    def defer(self, valve):
        if self.shown()[valve.pk].due == datetime.date.max:
            raise ValidationError("There is no date.")
        steps.defer(valve)
        return [valve.pk]

    def decide(self, valve):
        hold = self._pick(Hold.objects.filter(ended_at=None))
        if self.random.random() < 0.5:
            return [accept_hold(self.approver, hold).valve_id]
        reject_hold(self.approver, hold, "No basis")
        return []

    def run_jobs(self, valve):
        run_waiting_jobs()


class PlantUsingParts(Plant):
    """It has statutory rules, second sign-off, lifts, visual checks, valves in parallel and a risk target."""

    edits = PART_EDITS

    def __init__(self, site, engineer, approver, seed):
        changes = {"risk_target_per_year": 2000, "fluid_costs": [{"fluid": "Hydrogen", "cost_per_kg": 3}]}
        proposal = propose_figures(engineer, site, changes, "From the insurer")
        run_waiting_jobs()
        adopt_policy(approver, proposal)
        super().__init__(site, engineer, approver, seed)
        for valve in self.valves[:2]:
            edit_valve(valve, parallel_group="V-1", size="2H3", consequence=2)
            steps.log(valve, "process_change", 3)
        change_site(steps.SYSTEM, site, second_sign_off=True)

    def choices(self):
        return (
            [self.edit] * 5
            + [self.record_unsigned, self.sign, self.find, self.restore, self.lift, self.void] * 2
            + [self.correct, self.bulk_edit, self.approve, self.defer, self.decide, self.run_jobs]
        )

    def record_unsigned(self, valve):
        months, failed = self._months(), self.random.random() < 0.3
        if valve.kind == "shutdown":
            steps.log(valve, "full_stroke", months, self.engineer, result="fail" if failed else "pass")
        else:
            left, leaked = self.random.choice([10, 12]), self.random.random() < 0.3
            add_test(valve, months, 20 if failed else 10, actor=self.engineer, as_left_pressure=left, leaked=leaked)

    def sign(self, valve):
        test = self._pick(Event.objects.filter(awaits_sign_off=True, voided=False))
        sign_off(self.approver, self.site, {test.pk: None})
        return [test.valve_id]

    def find(self, valve):
        steps.log(valve, "external_check", self._months(), self.engineer, not_protecting=True)

    def restore(self, valve):
        steps.log(valve, "external_check", self._months(), self.engineer, restored=True)
        return [valve.pk]

    def lift(self, valve):
        steps.log(valve, "lift", self._months(), self.engineer, lift_count=self.random.choice([1, 6]))


def first_breach(plant):
    before = plant.shown()
    for number in range(STEPS):
        name, entitled = plant.step()
        after = plant.shown()
        for pk in before.keys() - entitled:
            was, now = before[pk], after[pk]
            if now.due > was.due or now.runs_to > was.runs_to or (was.needs_repair and not now.needs_repair):
                return f"Step {number}, {name}: {was} became {now}"
        before = after
    return None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind_of_plant", [Plant, PlantUsingParts])
def test_no_sequence_of_changes_relaxes_a_valve(site, engineer, approver, kind_of_plant, seed):
    plant = kind_of_plant(site, engineer, approver, seed)
    assert first_breach(plant) is None
    assert plant.done.total() > STEPS / 2
    assert Hold.objects.exists()
    assert verify() == []


@pytest.mark.parametrize("seed", SEEDS[:2])
@pytest.mark.parametrize("kind_of_plant", [Plant, PlantUsingParts])
def test_the_same_sequences_relax_one_when_the_hold_is_taken_out(
    site, engineer, approver, kind_of_plant, seed, monkeypatch
):
    monkeypatch.setattr(Watch, "settle", lambda watch: None)
    assert first_breach(kind_of_plant(site, engineer, approver, seed))
