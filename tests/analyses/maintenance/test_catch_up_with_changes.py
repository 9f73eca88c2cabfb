"""After a save, only the valves that changed are looked at again. The answer must be the one that all would give."""

import random
from collections import Counter

import pytest

from analyses.maintenance import catching_up, lists
from analyses.maintenance.comparing import Finding, compare
from analyses.maintenance.reading.answers import Answers
from analyses.models import DueState
from analyses.rounds import due
from tests.analyses.intervals.holds import steps
from tests.analyses.maintenance.exports import DAY, DONE, DUE, EARLIER, LATER, TESTED, source, valve_due
from tests.analyses.rounds.steps import check, turn_on
from tests.plant import add_test, add_valve, edit_valve, months_ago
from valves.access import Actor
from valves.jobs.running import run_waiting_jobs

#: So few that valves and rows often share one.
NUMBERS = ["", *map(str, range(1, 13)), "003"]
PLANS = ["", "", *map(str, range(1, 13))]
TAGS = [f"PSV-{number}" for number in range(14)]
STATUSES = ["in_service", "in_service", "out_of_service", "retired"]


def give_lists(site, chance):
    def names():
        return f"{chance.choice(NUMBERS)},{chance.choice(PLANS)},{chance.choice(['', 'CDU', chance.choice(TAGS)])}"

    plans = ["Equipment,Maintenance Plan,Functional Loc.,Planned date,Cycle (months)"]
    plans += [f"{names()},{chance.choice([DUE, DUE, LATER, EARLIER])},{chance.choice([12, 24, 36])}" for _ in range(14)]
    orders = ["Equipment,Maintenance Plan,Functional Loc.,Order,Bas. start date,System status"]
    for order in range(40, 48):
        date, status = chance.choice([(DONE, "TECO"), (TESTED, "TECO"), (DUE, "REL")])
        orders.append(f"{names()},{order},{date},{status}")
    for lines in (plans, orders):
        lists.add_list(Actor.system(), site, source("\n".join(lines)), Answers())


def change_a_valve(site, chance, step):
    valves = list(site.valves.order_by("pk"))
    valve = chance.choice(valves)
    free_tag = chance.choice([tag for tag in [*TAGS, f"NEW-{step}"] if tag not in {each.tag for each in valves}])
    changes = [
        lambda: edit_valve(valve, external_id=chance.choice(NUMBERS)),
        lambda: edit_valve(valve, plan_id=chance.choice(PLANS)),
        lambda: edit_valve(valve, tag=free_tag),
        lambda: edit_valve(valve, status=chance.choice(STATUSES)),
        lambda: add_valve(site, free_tag, external_id=chance.choice(NUMBERS), plan_id=chance.choice(PLANS)),
        lambda: add_test(valve, DONE - step * DAY, work_order=chance.choice(["", "41", "44"])),
        lambda: [steps.void(event) for event in valve.events.filter(voided=False)[:1]],
    ]
    chance.choice(changes)()


@pytest.mark.parametrize("seed", [1, 2])
def test_a_comparison_that_is_caught_up_with_is_as_if_made_afresh(site, seed, monkeypatch):
    chance, seen = random.Random(seed), set()
    for number, tag in enumerate(TAGS[:7], 1):
        valve_due(site, tag, number, plan_id=chance.choice(PLANS))
    give_lists(site, chance)
    listings = list(map(lists.listing_of, lists.lists_in_use(site)))
    lists.comparison_of(site)
    monkeypatch.setattr(lists, "compare_all", None)
    for step in range(40):
        change_a_valve(site, chance, step)
        if chance.random() < 0.7:
            run_waiting_jobs()
        afresh = compare(site, listings)
        assert lists.comparison_of(site) == afresh, step
        seen |= afresh.counts().keys()
    assert seen == set(Finding.values)


def test_a_location_that_the_valves_share_does_not_have_them_all_compared_again(site, monkeypatch):
    first, _ = valve_due(site, "A", 1), valve_due(site, "B", 2)
    text = f"Equipment,Functional Loc.,Planned date\n1,CDU,{DUE}\n2,CDU,{LATER}\n"
    lists.add_list(Actor.system(), site, source(text), Answers())
    before, compared = lists.comparison_of(site), []

    def noting(site, listings, valves):
        compared.extend(valve.tag for valve in valves)
        return compare(site, listings, valves)

    monkeypatch.setattr(catching_up, "compare", noting)
    edit_valve(first, current_interval_months=12)
    run_waiting_jobs()
    assert lists.finding_counts(site) == {"later_there": 2}
    assert (compared, before.counts()) == (["A"], {"later_there": 1})


def change_a_check_date(site, chance, step):
    valve = chance.choice(list(site.valves.order_by("pk")))
    date = months_ago(chance.choice([2, 10, 14])) - step * DAY
    changes = [
        lambda: check(valve, date=date),
        lambda: add_test(valve, date),
        lambda: edit_valve(valve, status=chance.choice(STATUSES)),
        lambda: [steps.void(event) for event in valve.events.filter(voided=False)],
        lambda: add_valve(site, f"NEW-{step}"),
    ]
    chance.choice(changes)()


def test_counts_of_checks_that_are_caught_up_with_are_as_if_made_afresh(site, monkeypatch):
    chance, seen = random.Random(1), set()
    turn_on(site, months=12)
    for tag in TAGS[:5]:
        add_valve(site, tag)
    due.due_counts(site)
    monkeypatch.setattr(due._kept_due, "_work_out", None)
    for step in range(40):
        change_a_check_date(site, chance, step)
        states = Counter(due.check_date_of(each).state for each in site.valves.all())
        assert due.due_counts(site) == (states[DueState.OVERDUE], states[DueState.DUE_SOON]), step
        seen.add(due.due_counts(site))
    assert len({counts.due_soon for counts in seen}) > 1
