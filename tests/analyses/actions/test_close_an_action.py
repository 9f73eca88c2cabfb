import datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from analyses.actions.models import Action, State, state_filter
from analyses.actions.services import close_action, reopen_action, save_action, withdraw_action
from analyses.actions.sisters import Sisterhood, sisters_of
from analyses.intervals.verification import verify
from analyses.models import Standing
from analyses.planning.digest import digest_of
from tests.plant import add_test, add_valve, months_ago, standing_of
from valves.errors import Conflict
from valves.models import ChangeRecord

DAY = datetime.timedelta(days=1)


def test_closing_takes_the_tests_cause_is_logged_and_moves_no_date(site, engineer):
    valve = add_valve(site)
    action = add_test(valve, 1, 14, method="in_situ", failure_cause="fouling").action
    standing_of(valve)
    before = Standing.objects.values().get()
    closed = close_action(engineer, action, " Flushed ")
    assert (closed.state, closed.cause, closed.close_out, closed.closed_by) == (
        "done",
        "fouling",
        "Flushed",
        "engineer",
    )
    assert standing_of(valve).needs_repair
    assert Standing.objects.values().get() == before
    with pytest.raises(Conflict):
        close_action(engineer, action, "Again")
    assert reopen_action(engineer, action).closed_by == ""
    log = ChangeRecord.objects.filter(object_type="actions.action", valve=valve).order_by("pk")
    assert [entry.action for entry in log] == ["created", "closed", "reopened"]


def test_bad_input_names_its_field_and_saves_nothing(site, engineer, technician):
    action = add_test(add_valve(site), 1, 14).action
    for close_out, more, field in (
        (" ", {"cause": "spring"}, "close_out"),
        ("Done", {}, "cause"),
        ("Done", {"cause": "gremlins"}, "cause"),
        ("Done", {"cause": "spring", "done_on": months_ago(0) + DAY}, "done_on"),
        ("Done", {"cause": "spring", "done_on": months_ago(1) - DAY}, "done_on"),
    ):
        with pytest.raises(ValidationError) as error:
            close_action(engineer, action, close_out, **more)
        assert list(error.value.message_dict) == [field]
    with pytest.raises(Conflict):
        save_action(engineer, action, {"owner": "Me"}, version=2)
    with pytest.raises(PermissionDenied):
        close_action(technician, action, "Done", cause="spring")
    assert Action.objects.get().version == 1


def test_an_action_is_late_from_the_day_after_its_date_in_lists_and_the_digest(site, engineer):
    valve, today = add_valve(site), site.today()
    assert "action" not in "".join(digest_of(site))
    actions = [
        save_action(engineer, Action(valve=valve), {"description": task, "owner": "Shift", "due": due})
        for task, due in (("Today", today), ("Late", today - DAY), ("Done", today - DAY), ("Dropped", today - DAY))
    ]
    close_action(engineer, actions[2], "Painted")
    withdraw_action(engineer, actions[3], "Not needed")
    for state, action in zip(State, actions, strict=True):
        assert Action.objects.get(state_filter(state, today)) == action
        assert Action.objects.get(pk=action.pk).state == state
    subject, body = digest_of(site)
    assert subject.endswith(", 1 late action")
    assert (
        f"2, of which 1 late\n  PSV-1: due {today - DAY} (late), with Shift. Late\n  PSV-1: due {today}, with" in body
    )


@pytest.mark.parametrize("field", ["owner", "site_id"])
def test_verify_finds_an_altered_action(site, other_site, field):
    add_test(add_valve(site), 1, 14)
    Action.objects.update(**{field: other_site.pk})
    (finding,) = verify()
    assert f"(PSV-1) was altered: {field} is" in finding


def test_sisters_share_make_model_and_service(site, other_site):
    alike = {"manufacturer": "Öhlin", "model": "JOS-E", "fluid": "Sour gas", "severity": "severe"}
    valve = add_valve(site, **alike)
    for tag, differs in {
        "spelt otherwise": {"manufacturer": "ÖHLIN", "model": "jos e", "fluid": "sour  GAS", "severity": "mild"},
        "fluid unknown": {"fluid": ""},
        "fluid unknown, but mild": {"fluid": "", "severity": "mild"},
        "other fluid": {"fluid": "Air"},
        "other model": {"model": "JBS-E"},
        "other make": {"manufacturer": "Other"},
        "retired": {"status": "retired"},
    }.items():
        add_valve(site, tag, **alike | differs)
    add_valve(other_site, **alike)
    assert [sister.tag for sister in sisters_of(valve)] == ["fluid unknown", "spelt otherwise"]
    assert Sisterhood(site.valves.all()).of(valve) == list(sisters_of(valve))
    unknown, _ = add_valve(site, "A", manufacturer="Öhlin"), add_valve(site, "B", manufacturer="Öhlin")
    assert list(sisters_of(unknown)) == Sisterhood(site.valves.all()).of(unknown) == []
