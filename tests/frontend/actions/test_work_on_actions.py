from analyses.actions.causes import CauseCount, failures, is_counted
from analyses.actions.models import Action
from analyses.actions.services import close_action
from analyses.planning.digest import digest_of
from analyses.studies.failure_modes import add_published_modes
from tests.plant import add_test, add_valve, months_ago, standing_of
from valves import changelog
from valves.access import Actor
from valves.models import Event
from valves.services.events import log_event, void_events

API = "/api/v1"


def test_the_dashboard_shows_actions_only_while_some_are_open(site, pages, engineer):
    client, valve = pages(engineer), add_valve(site)
    assert "Actions to do" not in client.get("/").text
    action = add_test(valve, 0, 14).action
    assert "All 1 open" in client.get("/").text
    client.post(f"/actions/{action.pk}/edit/", {"description": "<b>Strip</b>", "owner": "Shift", "due": months_ago(1)})
    page = client.get("/").text
    assert "1 action is late" in page
    assert "&lt;b&gt;Strip" in page
    assert len(client.get("/actions/?state=overdue").context["table"].rows) == 1
    closing = {"close_out": "Cleaned", "done_on": months_ago(0)}
    assert "Give the cause" in client.post(f"/actions/{action.pk}/close/", closing).text
    client.post(f"/actions/{action.pk}/close/", closing | {"cause": "fouling"})
    assert "Actions to do" not in client.get("/").text


def test_the_dashboard_and_digest_count_unsigned_tests_and_name_a_valve_that_protects_nothing(site, pages, technician):
    site.second_sign_off = True
    changelog.save(Actor.system(), site)
    valve = add_valve(site)
    add_test(valve, 1, actor=technician)
    log_event(technician, valve, {"date": months_ago(0), "kind": "external_check", "not_protecting": True})
    standing_of(valve)
    page = " ".join(pages(technician).get("/").text.split())
    assert "Work awaiting sign-off: 1." in page
    assert "found isolated, gagged or blocked" in page
    assert "Work awaiting sign-off: 1" in digest_of(site)[1]


def test_an_old_failure_is_given_one_action_by_hand(site, pages, engineer):
    test = add_test(add_valve(site), 30, 14)
    typed = {"valve": "psv-1", "description": "Look into it", "owner": "Shift", "due": months_ago(0)}
    for _ in range(2):
        answer = pages(engineer).post(f"/actions/add/?event={test.pk}", typed)
    assert "already" in answer.text
    assert Action.objects.get().event == test


def test_the_api_opens_lists_and_closes_actions_and_measures_are_among_them(site, api, engineer):
    alike = {"manufacturer": "Maker A", "model": "100"}
    client, valve, _ = api(engineer), add_valve(site, **alike), add_valve(site, "PSV-2", **alike)
    add_published_modes(engineer, site, "Inspection", months_ago(1))
    measures = client.get(f"{API}/measures/").json()["count"]
    settings = client.patch(f"{API}/action-settings/{site.pk}/", {"owner": "Workshop"}, format="json").json()
    assert (settings["owner"], settings["dangerous_days"]) == ("Workshop", 30)
    failed = {"valve": valve.pk, "date": months_ago(0), "did_not_open": True, "failure_cause": "sticking"}
    event = client.post(f"{API}/events/", failed, format="json").json()
    (action,) = client.get(f"{API}/actions/?state=open&cause=sticking").json()["results"]
    assert (action["event"], action["tag"], action["owner"]) == (event["id"], "PSV-1", "Workshop")
    assert client.get(f"{API}/actions/?state=overdue").json()["count"] == measures > 0
    assert client.get(f"{API}/measures/").json()["count"] == measures
    address = f"{API}/actions/{action['id']}/"
    assert [sister["tag"] for sister in client.get(f"{address}sisters/").json()["results"]] == ["PSV-2"]
    assert client.patch(address, action | {"owner": "Shift"}, format="json").json()["owner"] == "Shift"
    assert list(client.patch(address, {"withdrawn": True}, format="json").json()) == ["close_out"]
    assert client.post(f"{address}close/", {"close_out": "Freed", "version": 1}, format="json").status_code == 409
    closed = client.post(f"{address}close/", {"close_out": "Freed"}, format="json").json()
    assert (closed["state"], closed["cause"]) == ("done", "sticking")


def test_causes_are_counted_for_the_filtered_valves_with_the_actions_finding_first(site, other_site, pages, engineer):
    sour, sweet = add_valve(site, fluid="Sour gas"), add_valve(site, "PSV-2", fluid="Air")
    add_test(sour, 50, 10)
    add_test(sour, 40, 14)
    add_test(sour, 30, 8, failure_cause="corrosion")
    void_events(engineer, site, [add_test(sour, 20, 14, failure_cause="spring").pk], "Wrong valve")
    close_action(engineer, add_test(sour, 1, 14, failure_cause="fouling").action, "Stripped", cause="corrosion")
    log_event(engineer, sweet, {"date": months_ago(0), "kind": "lift", "reseated": False})
    add_test(add_valve(other_site), 1, 14, failure_cause="spring")
    client = pages(engineer)
    assert client.get("/reliability/causes/").context["rows"] == [CauseCount("corrosion", 1, 1), CauseCount("", 1, 1)]
    assert "None of the 1 failure has a cause yet" in client.get("/reliability/causes/?fluid=air").text
    assert list(failures(Event.objects.all())) == list(filter(is_counted, Event.objects.all()))
