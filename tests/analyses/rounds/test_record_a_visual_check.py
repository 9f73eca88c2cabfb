import itertools

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from analyses.actions.models import Action
from analyses.intervals.verification import verify
from analyses.rounds.check_settings import change_settings
from analyses.rounds.checks import CheckDraft, record_check
from analyses.rounds.models import Checklist, VisualCheck
from tests.analyses.rounds.steps import GAG, SEAL, check, turn_on
from tests.plant import add_test, add_valve, standing_of
from valves.access import Actor
from valves.services.events import log_event


@pytest.fixture
def valve(site):
    turn_on(site)
    valve = add_valve(site)
    add_test(valve, 2)
    return valve


def test_a_clean_check_is_an_event_and_opens_nothing(valve, technician, viewer):
    with pytest.raises(PermissionDenied):
        check(valve, actor=viewer)
    event = check(valve, actor=technician).event
    assert (event.kind, event.result, event.tested_by) == ("external_check", "pass", "technician")
    assert not Action.objects.exists()


def test_a_lesser_finding_opens_an_action_and_leaves_the_test_date(valve, technician):
    due = standing_of(valve).due
    check(valve, SEAL, actor=technician)
    action = Action.objects.get()
    assert action.trigger == "finding"
    assert "The nameplate and seal are intact" in action.description
    assert standing_of(valve).due == due


def test_a_gagged_valve_is_due_that_day_until_a_check_that_afternoon_puts_it_right(valve, technician):
    due, today = standing_of(valve).due, valve.site.today()
    check(valve, GAG, actor=technician, notes="Gag fitted", hours_ago=2)
    assert (standing_of(valve).due, Action.objects.get().due) == (today, today)
    check(valve, actor=technician, hours_ago=1)
    assert standing_of(valve).due == today  # all OK, but nobody has said that it was put right
    event = check(valve, actor=technician, restored=True, notes="Gag removed").event
    assert (event.not_protecting, event.restored, event.result) == (True, True, "fail")
    assert event.notes == "Failed the check on “No gag is fitted”.\nGag fitted\nGag removed"
    assert (event.visual_checks.count(), standing_of(valve).due) == (3, due)
    assert verify(lambda name: None) == []


@pytest.mark.parametrize("arrival", list(itertools.permutations(range(3))))
def test_the_last_word_of_the_day_stands_in_whatever_order_the_checks_arrive(valve, arrival):
    day = [([GAG], {"hours_ago": 3}), ([], {"hours_ago": 2, "restored": True}), ([0], {"hours_ago": 1})]
    for place in arrival:
        bad, options = day[place]
        event = check(valve, *bad, **options).event
    assert (event.not_protecting, event.restored) == (True, False)
    assert Action.objects.count() == 2


def test_a_check_adds_to_an_event_logged_without_a_checklist_and_a_repeat_adds_nothing(valve):
    values = {"kind": "external_check", "date": valve.site.today(), "leaked": True, "notes": "Weeping"}
    logged = log_event(Actor.system(), valve, values)
    first, again = check(valve, SEAL), check(valve, SEAL)
    assert first == again
    assert (first.event, first.event.leaked) == (logged, True)
    assert first.event.notes == "Weeping\nFailed the check on “The nameplate and seal are intact”."


def test_answers_keep_the_wording_that_they_were_given_under(valve, engineer):
    shown = Checklist.objects.get()
    change_settings(engineer, valve.site, items=[{"wording": "Tracing is on", "vital": False}])
    late = record_check(Actor.system(), valve, CheckDraft(valve.site.today(), shown, ["ok", "bad", *["na"] * 4]))
    assert (late.findings, late.event.not_protecting) == (["No gag is fitted"], True)
    assert check(valve, 0).findings == ["Tracing is on"]


@pytest.mark.parametrize("answers", [["ok"] * 5, ["na"] * 6, ["ok"] * 5 + ["fine"]])
def test_answers_that_do_not_fit_the_checklist_store_nothing(valve, answers):
    with pytest.raises(ValidationError) as refusal:
        record_check(Actor.system(), valve, CheckDraft(valve.site.today(), Checklist.objects.get(), answers))
    assert list(refusal.value.message_dict) == ["answers"]
    assert valve.events.count() == 1


@pytest.mark.parametrize("wordings", [[], ["No gag", " no  GAG"], [" "], ["x" * 121], list("abcdefghijklmnopqrstu")])
def test_a_checklist_that_cannot_be_used_is_refused(site, engineer, wordings):
    with pytest.raises(ValidationError, match="items"):
        change_settings(engineer, site, enabled=True, items=[{"wording": text, "vital": False} for text in wordings])
    assert not Checklist.objects.exists()


def test_verify_finds_an_altered_answer_and_an_altered_checklist(valve):
    check(valve, GAG)
    standing_of(valve)
    VisualCheck.objects.update(answers=["ok"] * 6)
    Checklist.objects.update(items=[{"wording": "It is painted", "vital": False}] * 6)
    assert sorted(finding.split(" was altered")[0].split(": ")[-1][:9] for finding in verify(lambda name: None)) == [
        "Checklist",
        "Visual ch",
    ]


def test_the_api_sets_up_records_and_lists(site, api, engineer, technician):
    valve, other = add_valve(site), add_valve(site, "PSV-2")
    items = [{"wording": "No gag", "vital": True}, {"wording": "No leak"}]
    settings = api(engineer).post("/api/v1/check-settings/", {"enabled": True, "items": items}).json()
    assert api(engineer).post("/api/v1/check-settings/", {"enabled": False, "reason": "Busy"}).status_code == 403
    body = {"valve": valve.pk, "date": site.today(), "checklist": settings["checklist"], "answers": ["ok", "bad"]}
    client = api(technician)
    assert "answers" in client.post("/api/v1/visual-checks/", body | {"answers": ["ok"]}).json()
    stored = client.post("/api/v1/visual-checks/", body).json()
    assert stored["answers"][1] == {"wording": "No leak", "vital": False, "answer": "bad"}
    assert (stored["passed"], stored["not_protecting"]) == (False, False)
    (overdue,) = client.get("/api/v1/check-dates/?state=overdue").json()["results"]
    assert (overdue["valve"], overdue["state"], overdue["counts_from"]) == (other.pk, "overdue", str(other.installed))
