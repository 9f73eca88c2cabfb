from analyses.planning.workload import workload_of
from tests.analyses.planning.plans import current_plan
from tests.plant import add_valve, months_ago


def test_tests_are_counted_by_month_and_unit_and_come_round_again(site, other_site):
    start = months_ago(20).replace(day=1)
    add_valve(site, "A", unit="Crude", installed=start, current_interval_months=24)
    add_valve(site, "late", installed=start, current_interval_months=18)
    add_valve(site, "idle", unit="Crude", installed=start, current_interval_months=24, status="out_of_service")
    add_valve(other_site, "foreign", installed=start, current_interval_months=24)
    current_plan(site)

    def busy(found):
        return {unit: [at for at, n in enumerate(tests) for _ in range(n)] for unit, tests in found.tests.items()}

    found = workload_of(site)
    assert (len(found.months), found.months[0]) == (60, site.today().replace(day=1))
    assert busy(found) == {"Crude": [4, 28, 52], "": [18, 36, 54]}
    assert found.overdue == {"Crude": 0, "": 1}
    assert busy(workload_of(site, repeats=False)) == {"Crude": [4], "": []}
