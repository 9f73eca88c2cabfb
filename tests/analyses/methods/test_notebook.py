import re
import subprocess
import sys

import numpy as np
import pytest

from analyses import notebook
from analyses.intervals.policy_versions import current_version
from analyses.intervals.snapshots import read_snapshots
from analyses.models import Standing
from config.demo.seeding import open_demo
from tests.live import ROOT
from tests.snapshots import popped, valve
from valves.models import Site


def test_the_manuals_example_prints_what_it_says_and_never_loads_django():
    code, printed = re.findall(r"```\w*\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.S)[:2]
    script = f"{code}\nimport sys\nassert 'django' not in sys.modules"
    done = subprocess.run([sys.executable, "-X", "utf8", "-c", script], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert (done.stdout, done.stderr) == (printed, "")


def test_a_rating_may_come_from_numpy_or_a_column_of_floats():
    assert notebook.assess([valve(consequence=np.int64(3))]) == notebook.assess([valve(consequence=3.0)])


def test_stored_inputs_give_the_stored_result(db):
    open_demo(size=80)
    stored = {standing.pk: standing.assessment.figures for standing in Standing.objects.select_related("assessment")}
    snapshots = read_snapshots(stored)
    policy = current_version(Site.objects.get()).document
    assert notebook.assess(list(snapshots.values()), policy) == [stored[pk] for pk in snapshots]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (valve(max_interval=12), "no key 'max_interval'"),
        (valve(consequence=0), "consequence must be one of"),
        (valve(popped(1, did_not_open="no")), "True or False"),
        (valve({"date": "2020-01-01", "as_found_barg": 14}), "target_barg is missing"),
        (valve({"date": "01/02/2020"}), "date must be a date"),
        (valve({"date": "20200201"}), "Valve 1, event: date must be a date"),
        (valve({"kind": "overhaul"}), "Valve 1, event: date is missing"),
        (valve(popped(1), kind="shutdown"), "event: kind must be one of partial_stroke"),
        (valve(set_pressure_barg=float("nan")), "set_pressure_barg must be a number"),
        (valve(max_interval_months=True), "max_interval_months must be a whole number from 1 to 600, not True"),
        (valve(equipment=[{"demand_cases": [{"case": "fire", "ratio": 2}]}]), "demand case: there is no key 'ratio'"),
        (valve(equipment=["V-1"]), "Valve 1, equipment: give a dict, not 'V-1'"),
        ("PSV-1", "Valve 1: give a dict"),
    ],
)
def test_a_mistyped_input_is_an_error_not_an_unknown(typed, words):
    with pytest.raises(ValueError, match=words):
        notebook.assess([typed])
