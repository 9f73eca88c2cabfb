import pytest
from django.core.exceptions import ValidationError

from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from tests.analyses.reports.issued import pdf_of
from tests.pdfs import prints
from tests.plant import add_test, add_valve, edit_valve, standing_of
from valves.jobs.running import run_waiting_jobs

LEAK = {"unit": "Crude", "fluid": "Fuel gas", "size": "2H3", "capacity_kg_per_hour": 20000, "shutdown_days": 2}


def submit(client, address, **typed):
    """Sends the page's form as it is shown, with these values typed over it."""
    context, data = client.get(address).context, {"justification": "Checked"}
    forms = [context["form"]]
    for name in ("statutory_rules", "unit_costs", "fluid_costs"):
        if name in context:
            forms += [context[name].management_form, *context[name]]
    for form in forms:
        data |= {field.html_name: field.value() for field in form if field.value() is not None}
    return client.post(address, data | typed)


def adopt_latest(site, approver):
    run_waiting_jobs()
    adopt_policy(approver, site.policies.first())


def test_a_rule_of_the_sites_own_applies_once_it_is_adopted(site, engineer, approver, pages):
    row = {"statutory_rules-5-name": "Our <b>scheme</b>", "statutory_rules-5-source": "WSE 12"}
    refused = submit(pages(engineer), "/policy/rules/", **row)
    assert "must be given, unless it has a calendar-year or replacement term" in refused.text
    proposed = submit(pages(engineer), "/policy/rules/", **row, **{"statutory_rules-5-months": 9})
    assert "Our &lt;b&gt;scheme&lt;/b&gt; (WSE 12)" in pages(approver).get(proposed.url).text
    with pytest.raises(ValidationError):
        add_valve(site, statutory_rule="our_bschemeb")
    adopt_latest(site, approver)
    valve = add_valve(site, statutory_rule="our_bschemeb")
    assert standing_of(valve).interval_months == 9
    assert "a test at least every 9 months" in pages(engineer).get(valve.get_absolute_url()).text


def test_a_rule_cannot_be_removed_while_a_valve_names_it(site, engineer, approver, pages):
    remove = {"statutory_rules-0-remove": "on"}
    assert submit(pages(engineer), "/policy/rules/", **remove).status_code == 302
    add_valve(site, statutory_rule="us_gas_pipeline")
    assert "it applies to 1 valve" in submit(pages(engineer), "/policy/rules/", **remove).text
    with pytest.raises(ValidationError, match="it applies to 1 valve"):
        adopt_latest(site, approver)


def test_costs_given_once_reach_the_page_the_api_the_workbench_and_the_dossier(site, engineer, approver, pages, api):
    valve = add_valve(site, environmental_cost=500, mild_leak_tolerated=True, **LEAK)
    costs = {
        "unit_costs-0-margin_per_day": 1e5,
        "unit_costs-0-flare_recovery": "true",
        "fluid_costs-0-cost_per_kg": 0.6,
    }
    submit(pages(engineer), "/policy/costs/", **costs)
    adopt_latest(site, approver)
    stored = api(engineer).get(f"/api/v1/assessments/{standing_of(valve).assessment_id}/").json()
    assert stored["result"]["leak_cost"] == pytest.approx(41015)
    for address in (valve.get_absolute_url(), "/workbench/leak-cost/?valve=PSV-1"):
        assert "leak costs 41,015" in pages(engineer).get(address).text
    assert prints(pdf_of(site, valve=valve), "Leak cost = 41,015.")
    assert prints(pdf_of(site), "Margin 100,000 a day".lower())
    edit_valve(valve, unit="Vacuum")
    assert "lost_production" in standing_of(valve).assessment.figures["assumptions"]


def test_the_api_takes_a_list_whole_and_names_what_is_wrong(site, engineer, api):
    def propose(cost):
        changes = {"fluid_costs": [{"fluid": "Steam", "cost_per_kg": cost}]}
        return api(engineer).post("/api/v1/policies/", {"changes": changes, "justification": "Prices"}, format="json")

    assert "cost_per_kg must be a number from 0" in propose(-1).text
    assert propose(0.02).json()["document"]["fluid_costs"] == [{"fluid": "Steam", "cost_per_kg": 0.02}]


def test_a_risk_target_shortens_the_recommendation_once_adopted(site, engineer, approver):
    valve = add_valve(site, fluid_cost_per_kg=1, **LEAK)
    propose_figures(engineer, site, {"risk_target_per_year": 1000}, "The board's figure")
    adopt_latest(site, approver)
    assert (standing_of(valve).recommended_months, standing_of(valve).limited_by) == (12, "risk_target")


@pytest.mark.parametrize("unit", ["psig", "psia"])
def test_the_working_is_in_the_valves_own_unit(site, viewer, pages, unit):
    valve = add_valve(site, set_pressure=150, pressure_unit=unit)
    add_test(valve, 3, 10, pressure_unit="barg")
    standing_of(valve)
    history = pages(viewer).get(valve.get_absolute_url()).text
    assert {"psig": "145.038 psig", "psia": "159.734 psia"}[unit] in history
    working = pages(viewer).get(f"/valves/{valve.pk}/calculation/").text
    assert ("As found (psig)" in working, "145.04" in working, "barg" in working) == (True, True, False)
    assert prints(pdf_of(site, valve=valve), "145.04")


def test_a_vents_page_shows_both_settings_and_charts_the_one_that_failed(site, viewer, pages):
    settings = {"set_pressure": 20, "pressure_unit": "mbarg", "vacuum_setting": 5, "vacuum_setting_unit": "mbarg"}
    valve = add_valve(site, valve_type="weight_loaded", **settings)
    add_test(valve, 3, 20, as_found_vacuum=7)
    assert standing_of(valve).last_outcome == "fail_to_open"
    page = pages(viewer).get(valve.get_absolute_url()).text
    for words in ("20 mbarg", "−7 mbarg", "Failed to open, ratio 1.4", "no life for a weight-loaded vent"):
        assert words in page
