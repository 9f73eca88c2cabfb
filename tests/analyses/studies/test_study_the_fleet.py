import pytest
from django.core.exceptions import PermissionDenied

from analyses.studies.models import Study
from analyses.studies.studies import fleet_study, site_review
from tests.analyses.studies.histories import add_group
from tests.plant import add_test, add_valve
from valves.jobs.running import run_waiting_jobs


def finished(study):
    run_waiting_jobs()
    return Study.objects.get(pk=study.pk).result


def test_the_fit_finds_the_life_behind_the_history(site, viewer):
    add_group(site, "A", 120, [12, 24, 48, 72, 96], scale=12)
    result = finished(fleet_study(viewer, site, site.valves.all(), "fail_to_open"))
    weibull = result["fit"]["weibull"]
    assert (result["valves"], result["tests"], result["fit"]["cov"]) == (120, 600, None)
    assert (weibull["shape"], weibull["scale"]) == pytest.approx((1.8, 12), rel=0.2)
    assert weibull["chi_square"]["degrees_of_freedom"] >= 1
    assert (result["repeat_offenders"]["preferred"], result["bad_actors"][0]["factor"]) == (False, None)


def test_a_bad_maker_and_its_worst_valve_head_the_rankings(site, viewer):
    add_group(site, "A", 40, [36] * 4, manufacturer="Sound")
    add_group(site, "B", 6, [36] * 4, scale=3, manufacturer="Poor")
    result = finished(fleet_study(viewer, site, site.valves.all(), "fail_to_open"))
    assert [(group["label"], group["stands_out"]) for group in result["groups"]] == [("Poor", True)]
    assert result["bad_actors"][0]["tag"].startswith("B-")


@pytest.mark.parametrize("failure", ["fail_to_open", "dangerous", "leakage"])
def test_no_valves_or_no_tests_get_a_plain_message(site, viewer, failure):
    add_valve(site)
    add_valve(site, "XV-1", kind="shutdown")
    for valves in (site.valves.none(), site.valves.all()):
        assert "no observations" in finished(fleet_study(viewer, site, valves, failure))["fit"]["summary"]


def test_a_question_is_answered_once_until_the_record_changes(site, viewer):
    valve = add_valve(site)
    first = site_review(viewer, site)
    assert site_review(viewer, site) == first
    finished(first)
    add_test(valve, 30)
    second = site_review(viewer, site)
    assert finished(second)["extension"]["overall"][-1]["tests"] == 1
    assert list(site.studies.all()) == [second]


def test_an_outsider_gets_no_study(site, outsider):
    with pytest.raises(PermissionDenied):
        site_review(outsider, site)


def test_extending_good_valves_raises_no_warning(site, viewer):
    add_group(site, "A", 50, [24, 24, 48, 48], scale=60)
    review = finished(site_review(viewer, site))["extension"]
    assert review["warning"] is None
    assert [(row["label"], row["tests"]) for row in review["by_interval"]] == [("16 to 27", 100), ("40 to 51", 100)]
    assert [row["tests"] for row in review["overall"]] == [100, 100, 50, 200]
    assert sum(row["tests"] for row in review["by_year"]) == 200


def test_valves_that_stick_once_extended_raise_a_warning(site, viewer):
    add_group(site, "A", 50, [24, 24, 48], scale=5, shape=6)
    assert finished(site_review(viewer, site))["extension"]["warning"].startswith("After an extension")


def test_retests_of_a_few_bad_valves_are_not_read_as_early_failure(site, viewer):
    add_group(site, "A", 160, [24, 48, 72], scale=13)
    add_group(site, "B", 3, [24, 12, 12, 24, 12, 12, 24, 12], scale=1.2)
    result = finished(fleet_study(viewer, site, site.valves.all(), "fail_to_open"))
    allowed_for, factors = result["repeat_offenders"], [actor["factor"] for actor in result["bad_actors"]]
    assert result["fit"]["weibull"]["bounds"]["shape"][1] < 1 < allowed_for["shape_upper"]
    assert f"shape {allowed_for['shape']:.2f}" in result["fit"]["summary"]
    assert "come early" not in result["fit"]["summary"]
    assert factors == sorted(factors, reverse=True)
    assert {actor["tag"][0] for actor in result["bad_actors"][:3]} == {"B"}
