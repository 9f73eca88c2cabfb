import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.plant import add_valve, edit_valve
from tests.valves.importing.helpers import ONE_VALVE, load, xlsx
from valves.importing import staging, steps
from valves.importing.models import Import
from valves.jobs.models import Job
from valves.jobs.running import run_waiting_jobs
from valves.models import Event, Valve

TEST = "tag,date,as found\nPSV-1,2024-03-15,10.1\n"


def upload(client, *texts):
    files = [SimpleUploadedFile(f"file{number}.csv", text.encode()) for number, text in enumerate(texts)]
    response = client.post("/api/v1/imports/", {"files": files}, format="multipart")
    assert response.status_code == 202, response.data
    return f"/api/v1/imports/{response.data['id']}/"


def finished(client, url):
    run_waiting_jobs()
    return client.get(url).data


def test_nothing_is_saved_until_the_preview_is_accepted(api, engineer):
    client = api(engineer)
    url = upload(client, ONE_VALVE, TEST)
    assert finished(client, url)["report"]["counts"]["events"]["added"] == 1
    assert not Valve.objects.exists()
    waiting = client.post(url + "accept/").data
    assert (waiting["state"], Job.objects.get(pk=waiting["job"]).label) == ("loading", f"Load import {waiting['id']}")
    done = finished(client, url)
    assert (done["state"], Event.objects.get().source_import) == ("loaded", done["id"])
    assert Event.objects.get().valve.changes.earliest("pk").actor == "engineer"
    assert b"".join(client.get(f"{url}files/{done['files'][1]['id']}/").streaming_content) == TEST.encode()


@pytest.mark.parametrize("limit", ["CHECK_AT_ONCE_BYTES", "CHECK_AT_ONCE_ENTRIES"])
def test_a_large_file_or_one_for_a_large_site_is_checked_by_a_job(api, engineer, monkeypatch, limit):
    monkeypatch.setattr(steps, limit, 1)
    client = api(engineer)
    url = upload(client, ONE_VALVE)
    assert client.get(url).data["state"] == "checking"
    assert finished(client, url)["state"] == "ready"


def test_a_question_must_be_answered_first(api, engineer):
    client = api(engineer)
    url = upload(client, "tag,installed\nA,03/04/2024\n")
    assert "Choose the order." in client.post(url + "accept/", {"skip_invalid": True}).data["non_field_errors"][0]
    client.post(url + "choose/", {"date_order": "dmy"})
    client.post(url + "accept/")
    run_waiting_jobs()
    assert Valve.objects.get().installed.month == 4


@pytest.mark.parametrize(
    "choices",
    [{"columns": {"a": "nonsense"}}, {"pressure_unit": "feet"}, {"columns": {"\0": ""}}, {"sheets": {"a": {"b": 1}}}],
)
def test_a_meaningless_choice_is_refused(api, engineer, choices):
    client = api(engineer)
    assert client.post(upload(client, ONE_VALVE) + "choose/", choices).status_code == 400


def test_refused_rows_must_be_skipped_on_purpose_and_can_be_downloaded(api, engineer):
    client = api(engineer)
    url = upload(client, "tag,sil\nA,1\nB,9\n")
    assert client.post(url + "accept/").status_code == 400
    assert next(iter(client.get(url + "refused/").streaming_content)).startswith(b"PK")
    client.post(url + "accept/", {"skip_invalid": True})
    run_waiting_jobs()
    assert Valve.objects.get().tag == "A"


def test_accepting_twice_or_running_the_job_twice_loads_once(api, engineer):
    client = api(engineer)
    url = upload(client, ONE_VALVE)
    waiting = client.post(url + "accept/").data
    assert client.post(url + "accept/").status_code == 409
    done = finished(client, url)
    staging.carry_out(engineer, waiting["id"], waiting["version"])
    assert (client.get(url).data, Valve.objects.count()) == (done, 1)


def test_a_preview_that_is_out_of_date_is_shown_again_instead_of_loaded(api, engineer, site):
    client = api(engineer)
    url = upload(client, ONE_VALVE)
    load("tag,sp\nPSV-1,5 barg\n", site=site)
    client.post(url + "accept/")
    again = finished(client, url)
    assert (again["state"], again["report"]["counts"]["valves"]["changed"]) == ("ready", 1)
    assert "changed after the preview" in again["error"]
    assert Valve.objects.get().set_pressure == 5


def test_a_load_that_fails_half_way_saves_nothing_and_can_be_tried_again(api, engineer, monkeypatch):
    client = api(engineer)
    url = upload(client, ONE_VALVE, TEST)
    client.post(url + "accept/")
    with monkeypatch.context() as broken:
        broken.setattr("valves.importing.writing.load_history.log_events", None)
        failed = finished(client, url)
    assert (failed["state"], Valve.objects.count()) == ("ready", 0)
    assert "TypeError" in failed["error"]
    client.post(url + "accept/")
    assert finished(client, url)["state"] == "loaded"


def test_a_loaded_import_can_be_reversed(api, engineer, site):
    client, url = api(engineer), f"/api/v1/imports/{load(ONE_VALVE, site=site).stored.pk}/"
    client.post(url + "reverse/", {"reason": "Wrong plant"})
    assert (finished(client, url)["state"], Valve.objects.get().status) == ("reversed", "retired")


def test_a_technician_may_load_tests_but_not_valves_or_changes(api, technician, site):
    load(ONE_VALVE, site=site)
    client = api(technician)
    reports = [
        client.get(upload(client, text)).data["report"]
        for text in (TEST, "tag\nB\n", "tag,date,event\nPSV-1,2024-03-15,design change\n")
    ]
    assert reports[0]["counts"]["events"]["added"] == 1
    assert "engineer role" in reports[1]["problems"][0]["message"]
    assert "engineer role" in reports[2]["blockers"][0]


def test_rows_cannot_reach_a_site_where_the_user_has_no_role(api, engineer, other_site):
    client = api(engineer)
    report = client.get(upload(client, "tag,site\nA,South works\nB,Nowhere\n")).data["report"]
    assert [problem["message"] for problem in report["problems"]] == ["You have no site of this name."] * 2


def test_a_file_with_another_sites_rows_and_a_colleagues_draft_are_not_shown(api, engineer, approver, site, other_site):
    load("tag,site\nA,North works\nB,South works\n", site=site)
    own = load("tag\nC\n", site=site).stored
    upload(api(approver), ONE_VALVE)
    assert Import.objects.count() == 3
    assert [row["id"] for row in api(engineer).get("/api/v1/imports/").data["results"]] == [own.pk]


def test_a_change_that_the_preview_did_not_show_is_not_loaded_although_the_counts_match(api, engineer, site):
    client, valve = api(engineer), add_valve(site, fluid="Air")
    url = upload(client, "tag,fluid,max_interval_months\nPSV-1,Steam,\n")
    edit_valve(valve, max_interval_months=12)
    client.post(url + "accept/")
    again = finished(client, url)
    assert (again["state"], Valve.objects.get().max_interval_months) == ("ready", 12)
    assert "max_interval_months: 12 → blank" in again["report"]["changed"][0]["message"]


@pytest.mark.parametrize("choices", [{"only_sheets": ["North"]}, {"skip_invalid": True}])
def test_what_did_not_load_from_a_company_workbook_is_not_shown_to_one_sites_people(
    api, pages, engineer, viewer, site, other_site, choices
):
    book = xlsx(North=[["tag"], ["PSV-1"]], South=[["tag", "date", "notes"], ["HUSH-1", "2024-03-15", "HUSH"]])
    record = load(book, actor=engineer, site=site, **choices).stored
    files = [f"imports/{record.pk}/files/{record.files.get().pk}/", f"imports/{record.pk}/refused/"]
    for client, root in ((api(viewer), "/api/v1/"), (pages(viewer), "/")):
        assert [client.get(root + path).status_code for path in files] == [403, 403]
        shown = client.get(f"{root}imports/{record.pk}/")
        assert shown.status_code == 200
        assert "HUSH" not in shown.text
    assert "HUSH" in api(engineer).get(f"/api/v1/imports/{record.pk}/").text
    assert api(engineer).get(f"/api/v1/{files[0]}").status_code == 200


def test_a_units_question_is_answered_through_the_api(api, engineer):
    client = api(engineer)
    url = upload(client, "tag,Frequency\nA,3\n")
    assert "may be years" in client.get(url).data["report"]["blockers"][0]
    client.post(url + "choose/", {"units": {"Frequency": "years"}})
    client.post(url + "accept/")
    run_waiting_jobs()
    assert Valve.objects.get().current_interval_months == 36
