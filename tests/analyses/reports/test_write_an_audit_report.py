import io
import re

from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.methods.fleet import Policy, explain
from analyses.models import Standing
from analyses.models.standing import due_state_filter
from analyses.reports import issuing, rendering
from analyses.reports.content.summary import share_text
from analyses.studies.evidence import read_evidence, relief_ids
from analyses.studies.extension import review_extensions
from config.demo.seeding import load_plant
from tests.analyses.reports.issued import approve, intervals_of, pdf_of, report_of, sheets_of, summary_of
from tests.pdfs import pages_of, prints, text_of
from tests.plant import add_test, add_valve, edit_valve, months_ago, standing_of
from valves.access import Actor
from valves.jobs.running import run_waiting_jobs
from valves.models import ChainHead
from valves.services.sites import change_site


def test_every_date_and_count_is_the_registers(site):
    load_plant(site, 59)
    add_valve(site, "NEVER TESTED")
    sheets = sheets_of(site)
    listed = {
        row["Tag"]: (row["Due"], row["Recommended (months)"], row["State"]) for row in sheets["Every valve's interval"]
    }
    standings = Standing.objects.select_related("valve")
    assert listed == {s.valve.tag: (s.due, s.recommended_months, s.state_on(site.today()).label) for s in standings}
    counts = {
        state: standings.filter(due_state_filter(state, site.today())).count() for state in ("overdue", "due_soon")
    }
    total = sheets["By unit"][-1]
    assert (total["Valves"], total["Overdue"], total["Due soon"]) == (60, counts["overdue"], counts["due_soon"])
    assert len(sheets["Overdue"]) == counts["overdue"] > 0
    review = review_extensions(read_evidence(relief_ids(site.valves.all()), Policy()).for_comparing, site.today())
    assert int(sheets["Before and after extension"][-1]["Tests"]) == review["overall"][-1]["tests"] > 60


def test_out_of_service_and_retired_valves_are_neither_overdue_nor_in_date(site):
    add_valve(site, "LATE")
    add_test(add_valve(site, "FINE"), 1)
    add_valve(site, "IDLE", status="out_of_service")
    add_valve(site, "GONE", status="retired")
    sheets = sheets_of(site)
    (unit,) = sheets["By unit"]
    assert (unit["Valves"], unit["Overdue"], unit["Out of service"], unit["Within date"]) == (3, 1, 1, "50.0%")
    assert [row["Tag"] for row in sheets["Overdue"]] == ["LATE"]


def test_one_late_valve_among_thousands_is_not_rounded_away():
    assert (share_text(9999, 10000), share_text(57, 100), share_text(3, 3)) == ("99.9%", "57.0%", "100.0%")


def test_failures_departures_and_gaps_are_listed(site):
    stuck, stretched = add_valve(site, "STUCK"), add_valve(site, "STRETCHED")
    add_test(stuck, 40, 8)
    add_test(stuck, 20, 14, overhauled=False)
    add_test(stretched, 2, leaked=True)
    add_valve(site, "UNRATED", consequence=None)
    approve(stretched, 48, justification="Spared by its twin")
    sheets = sheets_of(site)
    failed = [(row["Tag"], row["Outcome"]) for row in sheets["Failed tests"]]
    assert failed == [("STRETCHED", "Leaked"), ("STUCK", "Failed to open")]
    assert any(row["Tag"] == "STUCK" and "Repair it now" in row["Warning"] for row in sheets["Warnings"])
    assert sheets["Incomplete records"] == [{"Tag": "UNRATED", "Unit": None, "What is needed": "A consequence rating."}]
    assert [row["Tag"] for row in sheets["Due later than recommended"]] == ["STRETCHED"]
    (approval,) = sheets["Approvals"]
    assert (approval["Departure"], approval["Justification"]) == ("Longer than recommended", "Spared by its twin")
    assert approval["Approved by"].startswith("approver, ")
    numbered = {str(row["No."]): row["Assumption"] for row in sheets["Assumptions"]}
    assumed = [numbered[number] for number in sheets["Every valve's interval"][0]["Assumed"].split(", ")]
    assert "No valve type is given: taken as conventional." in assumed


def test_each_policy_figure_has_its_origin(site):
    add_valve(site)
    proposal = propose_figures(Actor("engineer"), site, {"grade_months.4.1": 30}, "Insurer's wish")
    run_waiting_jobs()
    adopt_policy(Actor("approver"), proposal)
    rows = sheets_of(site)["Policy figures"]
    assert [row["Value"] for row in rows if row["Origin"] == "Set by the site"] == ["grade 1: 30"]
    assert {row["Origin"] for row in rows} == {
        "Published paper",
        "API RP 581",
        "API 527",
        "Valvebook default",
        "Set by the site",
    }


def test_the_pdf_states_its_limits_and_anchor_in_the_sites_formats(site):
    change_site(Actor.system(), site, date_format="%d.%m.%Y", pressure_unit="psig", currency="EUR")
    add_test(add_valve(site), 3, 14)
    run_waiting_jobs()
    head, pdf = ChainHead.objects.get(site=site), pdf_of(site)
    for words in (
        *("supports a competent person's decision", "not endorsed by", "not checked against a licensed copy"),
        *(head.hash, f"Latest change log entry {head.length}", site.reports.get().reference),
        *(f"{months_ago(3):%d.%m.%Y}", "203.1 psig", "Money is in EUR", "Competent person: name"),
    ):
        assert prints(pdf, words), words


def test_typed_text_is_printed_and_stored_as_typed(site):
    tags = ["Βαλβίδα-1", "Клапан-2", "#set *b* <i>$x$</i>", "=SUM(A1)"]
    for tag in tags:
        add_valve(site, tag, description=f"{tag} described")
    assert set(intervals_of(site)) == set(tags)
    pdf = pdf_of(site, with_dossiers=True)
    assert all(prints(pdf, f"{tag} described") for tag in tags)


def test_a_change_is_assessed_before_it_is_reported(site):
    valve = add_valve(site)
    run_waiting_jobs()
    edit_valve(valve, max_interval_months=5)
    assert intervals_of(site)["PSV-1"]["Recommended (months)"] == 5


def test_a_change_that_slips_in_after_that_is_marked(site, monkeypatch):
    valve = add_valve(site)
    run_waiting_jobs()
    monkeypatch.setattr(issuing, "bring_up_to_date", lambda *_: edit_valve(valve, max_interval_months=5))
    assert "1 valve had not been assessed since" in summary_of(site)
    assert sheets_of(site)["Overdue"][0]["Tag"] == "PSV-1 (Awaiting assessment)"


def test_an_empty_site_says_so_and_shows_no_other_sites_valves(site, other_site):
    add_valve(other_site, "ELSEWHERE")
    (page,) = pages_of(pdf_of(site))
    assert "No valve of North works is on record" in page
    assert "ELSEWHERE" not in page


def test_long_lists_move_to_annexes_and_dossiers_follow_in_order(site, monkeypatch):
    monkeypatch.setattr(rendering, "ANNEX_ROWS", 4)
    monkeypatch.setattr(rendering, "DOSSIERS_AT_A_TIME", 2)
    tags = [f"PSV-{number}" for number in range(5)]
    for tag in reversed(tags):
        add_valve(site, tag, consequence=None)
    pdf = pdf_of(site, with_dossiers=True)
    reader, pages = PdfReader(io.BytesIO(pdf)), pages_of(pdf)
    starts = [
        (mark.title, reader.get_destination_page_number(mark)) for mark in reader.outline if isinstance(mark, dict)
    ]
    first, second = (pages[at] for title, at in starts if title.startswith("Annex") and "interval" in title)
    assert [tag in first for tag in tags] == [tag not in second for tag in tags] == [True] * 4 + [False]
    assert [title for title, _ in starts[-5:]] == tags
    assert all(tag in pages[at] and "Page 1 of" in pages[at] for tag, at in starts[-5:])


def test_a_book_of_dossiers_prints_shared_formulas_once_and_each_valves_own_figures_in_place(site):
    valves = [add_valve(site, f"PSV-{number}", test_cost=700 + number) for number in range(10)]
    text = "".join(text_of(pdf_of(site, with_dossiers=True)).split())
    for step in explain(standing_of(valves[-1]).assessment.snapshot).steps:
        assert all("".join(line.split()) in text for line in (*step.rule, *step.conclusion))
    (number,) = re.findall(r"Rule(\d+)\.POFOD,theprobability", text)
    assert text.count("POFOD,theprobability") == 1
    assert text.count(f"EachcandidateintervalTBysharedrules{number},") == 10
    assert all(f"withtestcost{700 + number}," in text for number in range(10))


def test_more_valves_take_no_more_queries(site):
    def queries():
        run_waiting_jobs()
        with CaptureQueriesContext(connection) as made:
            report_of(site, with_dossiers=True)
        return len(made)

    add_test(add_valve(site), 3)
    few = queries()
    for number in range(4):
        valve = add_valve(site, f"PSV-1{number}", unit=f"Unit {number}")
        add_test(valve, 3)
        approve(valve)
    assert queries() == few
