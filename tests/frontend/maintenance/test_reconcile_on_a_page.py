from django.core.files.uploadedfile import SimpleUploadedFile

from tests.analyses.maintenance.exports import DUE, EARLIER, LATER, add_plant, maximo_orders_as_a_download, valve_due
from tests.plant import edit_valve
from valves.jobs.running import run_waiting_jobs

LISTS, ANSWER = "/maintenance/lists/", "/maintenance/lists/answer/"


def upload(client, data, **options):
    return client.post(LISTS, {"file": SimpleUploadedFile("list.csv", data), **options}, follow=True)


def test_the_differences_are_filtered_sorted_and_exported(site, pages, engineer):
    add_plant(site)
    client = pages(engineer)
    assert "No list is in use" in client.get("/maintenance/").text
    assert "2 valves agree" in upload(client, maximo_orders_as_a_download()).text

    def tags(**query):
        return [row.record.tag for row in client.get("/maintenance/", query).context["table"].page]

    assert tags() == ["LATER", "ABSENT", "UNRECORDED", None, "EARLIER"]
    assert tags(q="000103") == ["EARLIER"]
    assert tags(sort="-days_later")[:2] == ["LATER", "EARLIER"]
    assert tags()[0] == "LATER"
    exported = client.get("/maintenance/", {"finding": "later_there", "export": "csv"}).content.decode("utf-8-sig")
    assert exported.splitlines()[1:] == [f"LATER,102,{DUE},{LATER},later_there,7102,4100102,"]


def test_the_dashboard_warns_as_soon_as_our_date_comes_before_theirs(site, pages, engineer):
    valve, client = valve_due(site, "A", 1), pages(engineer)
    upload(client, f"Asset,Due date\n1,{DUE}\n".encode())
    assert "scheduled later" not in client.get("/").text
    edit_valve(valve, current_interval_months=12)
    run_waiting_jobs()
    assert "1 valve is scheduled later" in client.get("/").text


def test_a_question_has_no_answer_until_one_is_chosen_and_nothing_is_kept_meanwhile(site, pages, engineer):
    valve_due(site, "A", 1)
    client = pages(engineer)
    asked = upload(client, f"Asset,Due date,Revised due,Description\n1,{EARLIER},{LATER},<b>x</b>\n".encode())
    assert "--map" not in asked.text
    shown = {field.name: field.value() for field in asked.context["form"]}
    assert list(shown.values()) == ["external_id", "scheduled", "", "description"]
    sent = shown | {"draft": asked.context["draft"]}
    assert list(client.post(ANSWER, sent).context["form"].errors) == ["column_2"]
    assert "no longer at hand" in client.post(ANSWER, sent | {"draft": "x"}, follow=True).text
    assert not site.maintenance_lists.exists()
    compared = client.post(ANSWER, sent | {"column_2": "scheduled"}, follow=True)
    assert [row.record.theirs for row in compared.context["table"].page] == [LATER]
    assert "<b>x</b>" not in asked.text


def test_the_columns_can_be_checked_first(site, pages, engineer):
    valve_due(site, "A", 1)
    client = pages(engineer)
    asked = upload(client, f"Asset,Target Start,Target Finish\n1,{DUE},{LATER}\n".encode(), confirm="on")
    sent = {"draft": asked.context["draft"], "column_0": "external_id", "column_1": "-", "column_2": "scheduled"}
    assert [row.record.theirs for row in client.post(ANSWER, sent, follow=True).context["table"].page] == [LATER]


def test_a_bad_file_is_refused_on_its_form(site, pages, engineer):
    refused = upload(pages(engineer), b"Asset,Due date\n1,2027-02-30\n")
    assert "row 2, column Due date" in refused.text
    assert not site.maintenance_lists.exists()
