import pytest

from analyses.methods.personnel_risk import (
    PersonnelRiskInputs,
    leak_tree,
    optimum_years,
    overpressure_tree,
    sensitivities,
)


def pll(years, inputs):
    return overpressure_tree(years, inputs).pll_per_year + leak_tree(years, inputs).pll_per_year


@pytest.mark.parametrize(
    ("changes", "years"),
    [({}, 37), ({"leaks_per_test": 1e-4}, 11.7), ({"leaks_per_test": 1e-5}, 3.7), ({"demands_per_year": 5}, 11.7)],
)
def test_the_papers_optima_are_reproduced(changes, years):
    assert optimum_years(PersonnelRiskInputs(**changes)) == pytest.approx(years, rel=0.002)


def test_with_no_rupture_disk_the_optimum_is_months_and_has_the_least_risk():
    inputs = PersonnelRiskInputs(rupture_disk_pfd=1)
    best = optimum_years(inputs)
    assert best == pytest.approx(0.37, abs=0.005)
    assert pll(best, inputs) < min(pll(best * 0.99, inputs), pll(best * 1.01, inputs))


@pytest.mark.parametrize("tree", [overpressure_tree, leak_tree])
@pytest.mark.parametrize("years", [2, 100])
def test_an_event_trees_branches_cover_every_outcome(tree, years):
    chances = [branch.probability for branch in tree(years, PersonnelRiskInputs()).branches]
    assert sum(chances) == pytest.approx(1)
    assert min(chances) >= 0


def test_a_tenfold_failure_rate_divides_the_optimum_by_root_ten_and_head_count_does_nothing():
    rows = {row.name: row for row in sensitivities(PersonnelRiskInputs())}
    assert rows["failure_rate_per_year"].optimum_years_if_higher == pytest.approx(37.03 / 10**0.5, rel=0.002)
    assert rows["people_exposed"].swing == 0


def test_there_is_no_optimum_where_the_valve_is_never_needed():
    assert optimum_years(PersonnelRiskInputs(demands_per_year=0)) is None
