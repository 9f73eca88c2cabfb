import html
import io

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.valves.importing.helpers import ONE_VALVE, REGISTER, load, xlsx
from valves.importing.models import Import, SavedMapping
from valves.jobs.running import run_waiting_jobs
from valves.judging import judge_of
from valves.models import ChangeRecord, Valve

AWKWARD = "Posición\tset_presure\tType\tInstalled\n<b>A</b>\t150\tSpring\t03/04/2020\nB\t90\tWeighted\t05/06/2020\n"
ANSWERS = [
    {"s0-0-column": "tag", "s0-1-column": "set_pressure", "s0-2-word0": "conventional", "s0-3-spelling": "dmy"},
    {"s0-1-unit": "psig"},
]


def confirm(client, answers):
    url = f"/imports/{Import.objects.first().pk}/columns/"
    form = client.get(url).context["form"]
    return client.post(url, {field.name: field.value() for field in form} | answers, follow=True)


def upload(client, data):
    return client.post("/imports/", {"uploads": [SimpleUploadedFile("valves", data)]}, follow=True)


def accept(client):
    client.post(f"/imports/{Import.objects.first().pk}/accept/")
    run_waiting_jobs()


def test_pasted_rows_are_confirmed_previewed_and_loaded_and_the_mapping_is_recognised_next_time(pages, engineer):
    client = pages(engineer)
    asked = client.post("/imports/", {"pasted": AWKWARD}, follow=True).text
    assert "No column was recognised as the tag" in asked
    assert "Did you mean <strong>set_pressure</strong>" in asked
    assert "--map" not in asked
    assert "no unit" in confirm(client, ANSWERS[0]).text
    preview = confirm(client, ANSWERS[1]).text
    assert "Load 2 rows" in preview
    assert "<b>A</b>" not in preview
    client.post(f"/imports/{Import.objects.get().pk}/mapping/", {"sheet": "pasted.txt", "name": "Workshop"})
    accept(client)
    stored = Valve.objects.values_list("pressure_unit", "valve_type", "installed__month").get(tag="B")
    assert stored == ("psig", "conventional", 6)

    assert "“Workshop” was applied" in upload(client, AWKWARD.replace("90", "95").encode()).text
    assert "set_pressure: 90 → 95" in confirm(client, {}).text
    client.post(f"/imports/mappings/{SavedMapping.objects.get().pk}/forget/")
    assert "was applied" not in upload(client, AWKWARD.encode()).text
    logged = ChangeRecord.objects.filter(object_type="importing.savedmapping").order_by("pk")
    assert [(entry.actor, entry.action, entry.new["name"]) for entry in logged] == [
        ("engineer", "saved", "Workshop"),
        ("engineer", "forgotten", "Workshop"),
    ]


def test_a_doubtful_column_an_intervals_unit_and_a_criticality_are_settled_on_the_page(pages, engineer):
    client = pages(engineer)
    data = b"Tag,Relief pressure (barg),Frequency,Criticality,Next due\nA,10,3,High,2020-01-31\n"
    asked = upload(client, data).text
    assert "Choose what it holds" in asked
    assert "This could give the rating" in asked
    assert "--" not in asked.partition('role="alert"')[2].partition("</div>")[0]
    assert "may be years" in confirm(client, {}).text
    asked = confirm(client, {"s0-1-column": "set_pressure", "s0-2-unit": "years", "s0-3-column": "consequence"}).text
    assert "“High” means" in asked
    assert "1 will be overdue" in confirm(client, {"s0-3-word0": "2"}).text
    accept(client)
    assert Valve.objects.values_list("set_pressure", "current_interval_months", "consequence").get() == (10, 36, 2)


def test_a_sheet_can_be_left_out(pages, engineer):
    client = pages(engineer)
    upload(client, xlsx(Valves=REGISTER, Scrap=[["tag"], ["OLD-1"]]))
    confirm(client, {"s1-kind": "skip"})
    accept(client)
    assert Valve.objects.count() == 2


def test_the_encoding_is_asked_for_when_it_cannot_be_told(pages, engineer):
    client = pages(engineer)
    assert "Encoding of the text" in upload(client, "tag,fluid\nA,蒸気\n".encode("cp932")).text
    confirm(client, {"encoding": "cp932"})
    accept(client)
    assert Valve.objects.get().fluid == "蒸気"


def test_an_unreadable_file_or_no_file_is_explained(pages, engineer):
    client = pages(engineer)
    assert "This is a PDF document" in upload(client, b"%PDF-1.4").text
    assert "Choose a file" in client.post("/imports/").text


def test_a_discarded_import_cannot_be_loaded(pages, engineer):
    client = pages(engineer)
    upload(client, ONE_VALVE.encode())
    client.post(f"/imports/{Import.objects.get().pk}/discard/")
    accept(client)
    assert not Valve.objects.exists()


def test_a_reversal_that_later_work_prevents_says_why(pages, engineer, site):
    first = load(ONE_VALVE, site=site).stored
    load("tag,sil\nPSV-1,2\n")
    assert "later work depends" in pages(engineer).post(f"/imports/{first.pk}/reverse/", {"reason": "Wrong"}).text


def test_the_template_downloads(pages, viewer):
    book = openpyxl.load_workbook(io.BytesIO(pages(viewer).get("/imports/template/").content))
    assert book.sheetnames == ["Register", "Test history"]


def test_an_import_that_would_make_a_date_later_says_so_and_links_to_what_waits(pages, engineer, approver, site):
    register = "Tag,Interval (months),Last test\nPSV-77,{},2020-03-15\n"
    load(register.format(12), site=site)
    client = pages(engineer)
    upload(client, register.format(48).encode())
    assert "For 1, the earlier date will hold" in confirm(client, {}).text
    accept(client)
    record = Import.objects.first()
    link = f"{reverse('held-dates')}?source_import={record.pk}&site={site.pk}"
    assert html.escape(link) in client.get(record.get_absolute_url()).text
    assert "PSV-77" in client.get(link).text
    judge_of(site).accept_held_by_import(approver, record.pk)
    assert "See the held dates" not in client.get(record.get_absolute_url()).text
