import datetime

from analyses.rounds.check_settings import change_settings
from tests.analyses.reports.issued import at, sheets_of
from tests.analyses.rounds.steps import GAG, check, turn_on
from tests.plant import add_valve
from valves.access import Actor
from valves.services.sites import create_site


def test_the_audit_report_has_the_checks_as_they_stood_on_its_day(db):
    with at("2025-01-10 09:00"):
        site = create_site(Actor.system(), "North works")
        valve = add_valve(site, installed=datetime.date(2018, 3, 1))
    with at("2025-02-10 09:00"):
        turn_on(site)
    with at("2025-03-10 09:00"):
        check(valve, GAG, notes="=1+1")
        change_settings(Actor.system(), site, items=[{"wording": "It is painted", "vital": False}])

    assert "Overdue visual checks" not in sheets_of(site, as_of=datetime.date(2025, 1, 31))
    before = sheets_of(site, as_of=datetime.date(2025, 2, 28))
    assert [row["Check was due"] for row in before["Overdue visual checks"]] == [datetime.date(2023, 3, 1)]
    assert before["Findings of visual checks"] == []
    after = sheets_of(site, as_of=datetime.date(2025, 3, 31))
    assert after["Overdue visual checks"] == []
    (found,) = after["Findings of visual checks"]
    assert found["Items failed"] == "“No gag is fitted”"
    assert (found["Meaning"], found["Notes"]) == ("Not protecting", "=1+1")
