import datetime

import pytest
from django.core.exceptions import ValidationError

from analyses.actions.exporting import actions_sheet
from analyses.actions.loading import load_actions
from analyses.actions.models import Action
from analyses.actions.services import close_action, withdraw_action
from analyses.intervals.verification import verify
from analyses.studies.failure_modes import add_published_modes
from tests.plant import add_test, add_valve, months_ago
from valves.importing.sheets import Source
from valves.spreadsheets.tables import table_bytes

THEIRS = """Relief valve action tracker;;;
Action No.;Tag No;Action required;Responsible;Target date;Status;Root cause;Date closed;Priority
A-1;psv-1;Fit a purge;J. Shift;25.03.2031;In progress;;;High
A-2;PSV-1;=Replace spring;Workshop;01.02.2020;Closed;Salt spray;03.02.2020;Low
A-3;PSV-1;Relocate;;;Cancelled;Corrosion;;
"""


def load(actor, site, data, **options):
    loaded = load_actions(actor, site, Source("list", data.encode() if isinstance(data, str) else data), **options)
    return loaded.added, loaded.changed, loaded.unchanged, " ".join(loaded.notices)


def test_a_plants_own_list_loads_as_it_is_and_again_as_an_update(site, engineer):
    add_valve(site)
    assert load(engineer, site, THEIRS, dry_run=True)[0] == 3
    assert not Action.objects.exists()
    assert "These columns are not loaded: Priority." in load(engineer, site, THEIRS)[3]
    first, second, third = Action.objects.order_by("reference")
    assert (first.owner, first.due, first.state) == ("J. Shift", datetime.date(2031, 3, 25), "open")
    assert (second.done_on, second.cause, second.close_out) == (datetime.date(2020, 2, 3), "other", "Cause: Salt spray")
    assert (third.state, third.owner, third.cause) == ("withdrawn", "engineer", "corrosion")
    assert load(engineer, site, THEIRS)[:3] == (0, 0, 3)
    assert load(engineer, site, THEIRS.replace("Fit a purge", "Fit two"))[:3] == (0, 1, 2)
    close_action(engineer, first, "Fitted")
    assert load(engineer, site, THEIRS)[:3] == (0, 0, 3)
    assert verify() == []


def test_a_row_with_a_test_date_takes_over_the_action_that_the_test_opened(site, engineer):
    valve = add_valve(site)
    old, recent = add_test(valve, 80, 14), add_test(valve, 1, 8, method="in_situ")
    rows = f"tag,action,test date\nPSV-1,Reset it,{recent.date}\nPSV-1,Clean it,{old.date}\n"
    assert load(engineer, site, rows)[:3] == (1, 1, 0)
    assert {each.event: each.description for each in Action.objects.all()} == {recent: "Reset it", old: "Clean it"}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_loads_back_unchanged(site, engineer, file_format):
    valve = add_valve(site)
    add_published_modes(engineer, site, "Inspection", months_ago(1))
    tests = [add_test(valve, months, 14) for months in (2, 1, 0)]
    close_action(engineer, tests[0].action, "=Cleaned,\nand reset", cause="fouling")
    withdraw_action(engineer, tests[1].action, "See the next")
    load(engineer, site, THEIRS)
    exported = table_bytes(file_format, [actions_sheet(Action.objects.all())])
    assert load(engineer, site, exported)[:3] == (0, 0, Action.objects.count())


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("PSV-9,Paint,2030-01-01,", "Row 3, tag: This site has no valve tagged “PSV-9”."),
        ("PSV-1,,2030-01-01,", "Row 3, description: This field cannot be blank."),
        ("PSV-1,Paint,soon,", "Row 3, due: “soon”. This is not a full date"),
        ("PSV-1,Paint,2030-01-01,amber", "Row 3, state: “amber”. Use open, closed or withdrawn."),
        ("PSV-1,Paint,03/04/2030,", "could be 4 March 2030 or 3 April 2030"),
    ],
)
def test_a_bad_row_is_named_and_nothing_loads(site, engineer, row, said):
    add_valve(site)
    with pytest.raises(ValidationError) as error:
        load(engineer, site, f"tag,action,due,status\nPSV-1,Flush,2030-01-01,open\n{row}\n")
    assert said in " ".join(error.value.messages)
    assert not Action.objects.exists()
