import csv
import io
import json
import re

from analyses.rounds.check_settings import settings_of
from tests.analyses.rounds.steps import check, turn_on
from tests.plant import add_valve, months_ago


def folded_away(client):
    return [link.label for link in client.get("/valves/").context["menu"]().more]


def exported(client, url):
    return list(csv.DictReader(io.StringIO(client.get(url).content.decode("utf-8-sig"))))


def test_the_part_shows_once_an_engineer_turns_it_on(site, engineer, pages):
    valve, client = add_valve(site), pages(engineer)
    assert "Field rounds" in folded_away(client)
    assert "Visual checks" not in client.get(f"/valves/{valve.pk}/details/").text + client.get("/").text
    typed = {"enabled": "on", "interval_months": 12, "version": 0, "wording_2": "No <b>gag</b>", "vital_2": "on"}
    client.post("/rounds/settings/", typed)
    assert settings_of(site).checklist.items == [{"wording": "No <b>gag</b>", "vital": True}]
    assert "Field rounds" not in folded_away(client)
    assert "Visual checks" in client.get(f"/valves/{valve.pk}/details/").text
    assert "1 overdue" in client.get("/").text
    assert "No &lt;b&gt;gag" in client.get("/rounds/download/").json()["forms"]["check"]
    assert "needs an approver" in client.post("/rounds/settings/", typed | {"interval_months": 13, "version": 1}).text


def test_a_check_is_recorded_from_a_page_and_exported_answer_by_answer(site, technician, pages):
    checklist, valve, client = turn_on(site).checklist, add_valve(site), pages(technician)
    typed = {"checklist": checklist.pk, "date": site.today()} | {f"answer_{number}": "ok" for number in range(1, 6)}
    assert list(client.post(f"/valves/{valve.pk}/checks/add/", typed).context["form"].errors) == ["answer_6"]
    saved = client.post(f"/valves/{valve.pk}/checks/add/", typed | {"answer_6": "bad"}, follow=True)
    assert "An action is open" in saved.text
    rows = exported(client, "/rounds/checks/?export=csv")
    assert [row["item"] for row in rows if row["answer"] == "Not OK"] == ["The nameplate and seal are intact"]
    assert len(rows) == 6


def test_the_list_of_what_is_due_starts_with_the_most_urgent(site, viewer, pages):
    turn_on(site)
    check(add_valve(site, "Checked"))
    add_valve(site, "Soon", installed=months_ago(59))
    add_valve(site, "Late")
    add_valve(site, "Unknown", installed=None)
    add_valve(site, "Idle", status="out_of_service")
    rows = exported(pages(viewer), "/rounds/?check=due&export=csv")
    assert [(row["tag"], row["state"]) for row in rows] == [
        ("Unknown", "overdue"),
        ("Late", "overdue"),
        ("Soon", "due_soon"),
    ]


def test_the_service_worker_keeps_every_file_that_the_app_needs(client, db):
    app = json.loads(re.match(r"const APP = (.*);", client.get("/field-worker.js").text)[1])
    needed = set(re.findall(r'<(?:link|script|img)[^>]*(?:href|src)="([^"]+)"', client.get(app["shell"]).text))
    for address in app["files"]:
        response = client.get(address)
        assert response.status_code == 200
        if address.endswith(".js"):
            folder = address.rpartition("/")[0]
            needed |= {folder + name for name in re.findall(r'from "\.(/[\w-]+\.js)"', response.text)}
    assert len(needed) > 12
    assert needed <= set(app["files"])
