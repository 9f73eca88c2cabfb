from analyses.methods.fleet import Policy
from analyses.reliability.failure_modes import add_published_modes
from analyses.reliability.printing import site_sections, valve_sections
from tests.analyses.reliability.histories import add_group
from tests.plant import add_valve, months_ago


def by_title(sections):
    assert all(
        len(row) == len(each.headers) and {type(cell) for cell in row} == {str}
        for each in sections
        for row in each.rows
    )
    return {section.title: section for section in sections}


def test_a_report_for_a_past_date_counts_only_the_tests_made_by_then(site, engineer):
    ids = [valve.pk for valve in add_group(site, "A", 40, [24, 48, 72], scale=10)]
    add_published_modes(engineer, site, "Inspection", months_ago(0))
    now, then = (by_title(site_sections(site, ids, Policy(), months_ago(months))) for months in (0, 12))
    assert [each["Was extending safe?"].rows[-1][1] for each in (now, then)] == ["120", "80"]
    assert len(now["Operational risk matrix"].rows) == 4
    assert "Operational risk matrix" not in then


def test_a_site_with_no_tests_says_so(site):
    shutdown = add_valve(site, kind="shutdown")
    sections = by_title(site_sections(site, [shutdown.pk], Policy(), months_ago(0)))
    assert sections["Was extending safe?"].rule == ["There are no tests to judge by yet."]


def test_a_dossier_has_the_risk_to_people_only_for_a_relief_valve(site):
    assert list(by_title(valve_sections(add_valve(site)))) == ["Risk to people"]
    assert valve_sections(add_valve(site, "XV-1", kind="shutdown")) == []
