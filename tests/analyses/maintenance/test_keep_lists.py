import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.intervals.verification import verify
from analyses.maintenance import lists
from analyses.maintenance.reading.answers import Answers, Unanswered
from analyses.models import Standing
from tests.analyses.maintenance.exports import DUE, EARLIER, LATER, add_plant, maximo_pms_by_labels, source, valve_due
from tests.plant import edit_valve
from valves import files
from valves.jobs.running import run_waiting_jobs

PLANS = "Equipment,Planned date\n"


@pytest.fixture
def add(site, engineer):
    def add(text, partial=False, **answers):
        return lists.add_list(engineer, site, source(text), Answers(**answers), partial=partial)

    return add


def findings(site):
    run_waiting_jobs()
    return [(difference.tag, difference.finding) for difference in lists.comparison_of(site).differences]


def test_a_list_moves_no_date_and_is_covered_by_verify(site, add):
    add_plant(site)
    before = list(Standing.objects.order_by("pk").values())
    added = add(maximo_pms_by_labels())
    assert len(findings(site)) == 5
    assert list(Standing.objects.order_by("pk").values()) == before
    assert verify() == []
    type(added).objects.update(partial=True)
    assert "was altered: partial" in verify()[0]


def test_the_findings_follow_our_dates_and_numbers_after_the_upload(site, add):
    valve = valve_due(site, "A")
    add(f"{PLANS}1,{DUE}\n")
    assert findings(site) == [("A", "missing_there"), (None, "missing_here")]
    edit_valve(valve, external_id="0001")
    assert findings(site) == []
    edit_valve(valve, current_interval_months=12)
    assert findings(site) == [("A", "later_there")]
    assert lists.finding_counts(site) == {"later_there": 1}


def test_a_whole_list_replaces_the_last_and_a_partial_one_speaks_only_for_its_valves(site, engineer, add):
    valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    add(f"{PLANS}1,{LATER}\n2,{LATER}\n3,{LATER}\n")
    add(f"{PLANS}1,{EARLIER}\n", partial=True)
    before = [("B", "later_there"), (None, "missing_here"), ("A", "earlier_there")]
    assert findings(site) == before
    whole = add(f"{PLANS}1,{DUE}\n")
    assert findings(site) == [("B", "missing_there")]
    lists.withdraw_list(engineer, whole)
    assert findings(site) == before


def test_a_list_of_orders_leaves_the_plans_in_use(site, add):
    valve_due(site, "A", 1)
    valve_due(site, "B", 2)
    add(f"{PLANS}1,{LATER}\n2,{DUE}\n")
    add(f"Order,Equipment,Bas. start date,System status\n41,2,{DUE},REL\n")
    assert findings(site) == [("A", "later_there")]


def test_the_same_list_twice_is_kept_once_and_only_by_an_engineer(site, technician, add):
    assert add(f"{PLANS}1,{DUE}\n") == add(f"{PLANS}1,{DUE}\n")
    with pytest.raises(PermissionDenied):
        lists.add_list(technician, site, source(f"{PLANS}2,{DUE}\n"), Answers())


def test_what_was_said_of_columns_and_statuses_is_remembered_but_not_the_order_of_dates(site, add):
    header = "Nummer,Status,Planned date\n"
    add(f"{header}1,WIP,03/04/2031\n", columns={"Nummer": "external_id"}, statuses={"WIP": "open"}, date_order="dmy")
    add(f"{PLANS}1,{DUE}\n")
    assert "Read as was said of an earlier list: “Nummer”." in add(f"{header}2,WIP,{DUE}\n").notices
    with pytest.raises(Unanswered, match="“WIP” is not known"):
        lists.read_for(site, source(f"{header}2,WIP,{DUE}\n"), Answers(), confirm=True)
    with pytest.raises(Unanswered, match="--date-order"):
        add(f"{header}3,WIP,03/04/2031\n")


def test_rows_that_were_lost_from_the_file_store_are_reported_and_can_be_given_again(site, add):
    text = f"{PLANS}lost,{DUE}\n"
    files.path_of(add(text).rows_sha256).unlink()
    assert lists.finding_counts(site) == {"unread": 1}
    add(text)
    assert lists.finding_counts(site) == {"missing_here": 1}


def test_a_script_posts_a_list_answers_its_questions_and_reads_what_differs(site, engineer, api):
    valve = valve_due(site, "A", 1)
    client = api(engineer)

    def post(**answers):
        file = SimpleUploadedFile("pm.csv", f"Nummer,Status,Due date\n01,WIP,{LATER}\n2,ACTIVE,{DUE}\n".encode())
        return client.post("/api/v1/maintenance-lists/", {"file": file, **answers}, format="multipart")

    assert client.get("/api/v1/reconciliation/").status_code == 400
    assert "“WIP” is not known" in str(post().json()["non_field_errors"])
    assert "status" in post(status=["WIP=perhaps"]).json()
    added = post(map=["Nummer=external_id"], status=["WIP=open"]).json()
    assert (added["kind"], added["row_count"], added["partial"]) == ("plans", 2, False)
    assert client.get("/api/v1/reconciliation/", {"finding": "later_there"}).json()["results"] == [
        {
            **{"tag": "A", "external_id": "1", "ours": str(DUE), "theirs": str(LATER), "finding": "later_there"},
            **{"plan_id": None, "order": None, "note": "", "valve": valve.pk},
        }
    ]
    assert client.post(f"/api/v1/maintenance-lists/{added['id']}/withdraw/").json()["withdrawn"]
    assert client.get("/api/v1/reconciliation/", {"list": added["id"]}).json()["count"] == 2
