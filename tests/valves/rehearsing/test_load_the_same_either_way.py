"""A rehearsed load leaves what it would have left under the lock, after whatever others wrote during it."""

import random
from contextlib import suppress
from functools import partial

import pytest
from django.db import transaction

from analyses.actions.models import Action
from analyses.actions.services import save_settings
from analyses.intervals.assessments.storing import bring_up_to_date
from analyses.models import Hold, Standing
from analyses.rounds.check_settings import change_settings
from analyses.rounds.models import HeldStart
from tests.plant import add_test, add_valve, edit_valve, months_ago
from tests.valves.importing.helpers import OPERATOR, attempt, record
from valves.errors import Invalid
from valves.importing import loading
from valves.models import OwnField
from valves.services.events import void_events
from valves.services.sites import change_site

STORED = 6
REGISTER = {
    "set_pressure": [9, 10, 11],
    "current_interval_months": [12, 24, 48],
    "installed": [months_ago(100), months_ago(60)],
    "parallel_group": ["Drum", "Column"],
    "orifice": ["D", "J"],
    "serial": ["S-100", "S-200", "S-300"],
    "statutory_rule": ["us_gas_pipeline"],
}


def some_values(chance, share):
    return {name: chance.choice(values) for name, values in REGISTER.items() if chance.random() < share}


def files(chance):
    register = f"tag,pressure_unit,Paint,{','.join(REGISTER)}\n"
    for tag in [*(f"PSV-{number}" for number in chance.sample(range(STORED), 2)), "NEW-1"][: chance.randint(2, 3)]:
        values = {"set_pressure": 10} | some_values(chance, 0.3)
        register += f"{tag},barg,Red,{','.join(str(values.get(name, '')) for name in REGISTER)}\n"
    history = "external_id,date,as_found_pressure,overhauled\n"
    for number in chance.sample(range(STORED), 3):
        found = chance.choice(["10,yes", "10,no", "15,yes", "15,no"])
        history += f"100{number},{months_ago(chance.randint(1, 12))},{found}\n"
    return register, history


def other_work(chance, site, valves):
    valve = chance.choice(valves)
    return chance.choice([
        partial(add_test, valve, chance.randint(0, 12), chance.choice([10, 15]), overhauled=chance.random() < 0.5),
        partial(edit_valve, valve, **some_values(chance, 0.3)),
        partial(edit_valve, valve, parallel_group="", serial=""),
        partial(void_events, OPERATOR, site, [valve.events.get().pk], "Wrong valve"),
        partial(bring_up_to_date, site),
        chance.choice([
            partial(change_settings, OPERATOR, site, enabled=True),
            partial(save_settings, OPERATOR, site, {"owner": "Workshop"}),
            partial(change_site, OPERATOR, site, second_sign_off=True),
        ]),
    ])  # fmt: skip


def outcome(site, loaded):
    bring_up_to_date(site)
    holds = Hold.objects.values_list("valve__tag", "kind", "due", "needs_repair", "status", "ending", "failure__date")
    return {
        "report": (loaded.accepted, loaded.report.count_table()),
        "record": record(),
        "holds": sorted(holds, key=repr),
        "standings": set(Standing.objects.values_list("valve__tag", "due", "held", "needs_repair", "grade")),
        "actions": sorted(Action.objects.values_list("valve__tag", "event__date", "trigger", "owner", "withdrawn")),
        "checks": set(HeldStart.objects.values_list("valve__tag", "counts_from")),
        "own fields": list(OwnField.objects.values_list("name", "kind")),
    }


@pytest.mark.parametrize("seed", range(8))
def test_with_and_without_others_writing(meanwhile, site, monkeypatch, seed):
    chance = random.Random(seed)
    valves = [add_valve(site, f"PSV-{n}", external_id=f"100{n}", **some_values(chance, 0.4)) for n in range(STORED)]
    if chance.random() < 0.5:
        change_settings(OPERATOR, site, enabled=True)
    bring_up_to_date(site)
    for valve in valves:
        add_test(valve, chance.randint(20, 30), chance.choice([10, 10, 15]), overhauled=chance.random() < 0.5)
    load = partial(attempt, *files(chance), skip_invalid=True)
    others = [other_work(chance, site, valves) for _ in range(seed % 4)]

    def others_write():
        for work in others:
            with suppress(Invalid):
                work()

    with transaction.atomic(), monkeypatch.context() as patch:
        patch.setattr(loading, "FEW_ROWS", 1000)
        others_write()
        under_the_lock = outcome(site, load())
        transaction.set_rollback(True)
    assert under_the_lock["report"][0]
    meanwhile(others_write)
    assert outcome(site, load()) == under_the_lock
    assert meanwhile.rehearsals
