import pytest

from tests.plant import standing_of
from tests.valves.importing.helpers import ONE_VALVE, OPERATOR, load, record, refusal
from valves import files
from valves.importing.models import Import
from valves.models import ChangeRecord, Equipment, Site, Valve
from valves.services.sites import create_site

pytestmark = pytest.mark.django_db
FLAWED = "tag,Set pressure,consequence,installed\nA,10 barg,3,\nB,6 Bar kg/cm2,9,2999-01-01\n,5 barg,,\n"


def valve(*fields):
    return Valve.objects.values_list(*fields).get()


def test_every_problem_is_listed_at_once_and_nothing_loads():
    said = refusal(FLAWED).splitlines()
    assert sorted(line.split(": ")[0] for line in said) == [
        "file1, row 3 (B), column Set pressure, value “6 Bar kg/cm2”",
        "file1, row 3 (B), column consequence, value “9”",
        "file1, row 3 (B), column installed, value “2999-01-01”",
        "file1, row 4, column tag, value “”",
    ]
    assert not Site.objects.exists()


def test_invalid_rows_may_be_skipped():
    assert load(FLAWED, skip_invalid=True).stored.totals == {"added": 1, "changed": 0, "unchanged": 0, "refused": 2}
    assert valve("tag") == ("A",)


def test_refused_rows_can_be_mended_and_loaded_again():
    stored = load("tag;SP;installed;Owner\nA;10,5 bar;13/04/2020;x\nB;7,575;03/04/2020;y\n", skip_invalid=True).stored
    refused = files.path_of(stored.refused_sha256).read_bytes()
    assert "no unit" in refusal(refused)
    sheet = load(refused, pressure_unit="bar").report.sheets[0]
    assert [heading.title for heading in sheet.headings] == ["tag", "SP", "installed", "Owner", "Why refused"]
    assert Valve.objects.values_list("set_pressure", "installed__month").get(tag="B") == (7.575, 4)


def test_a_dry_run_reports_and_saves_nothing():
    assert load(ONE_VALVE, dry_run=True).report.total("added") == 1
    assert not Valve.objects.exists()
    assert not Import.objects.exists()


def test_loading_twice_changes_nothing():
    data = "tag,unit,SP,cdtp,protects,mawp\nA,Crude,10 barg,10.2,V-1,12\n"
    load(data)
    before = record(), ChangeRecord.objects.count(), Import.objects.count()
    assert load(data).report.total("unchanged") == 1
    assert (record(), ChangeRecord.objects.count(), Import.objects.count()) == before


def test_a_changed_row_updates_the_valve_and_absent_columns_are_left_alone():
    load("tag,SP,fluid,model,protects,mawp\nPSV-1,10 barg,Steam,JOS,V-1,12\n")
    report = load("tag,SP,model,damage_class\n psv-1 ,11,,minor\n").report
    assert valve("tag", "set_pressure", "pressure_unit", "fluid", "model") == ("PSV-1", 11, "barg", "Steam", "")
    assert Equipment.objects.values_list("name", "mawp", "damage_class").get() == ("V-1", 12, "minor")
    assert "set_pressure: 10 → 11" in report.examples["changed"][0].message


def test_a_valve_is_linked_to_its_file_and_row():
    stored = load("Title\n\n" + ONE_VALVE).stored
    assert valve("source_import", "source_row") == (stored.pk, "file1!4")
    assert files.path_of(stored.files.get().sha256).read_text() == "Title\n\n" + ONE_VALVE


def test_a_bare_cdtp_takes_the_unit_of_the_set_pressure():
    load("tag,sp,cdsp,mawp\nA,4.5kg/cm2,4.6,100 psig\n", pressure_unit="bar")
    assert valve("cdtp", "cdtp_unit", "equipment__mawp_unit") == (4.6, "kg/cm2g", "psig")


@pytest.mark.parametrize("cell", ["-", "- kg/cm2", ""])
def test_a_valve_loads_without_a_set_pressure(cell):
    load(f"tag,set_pressure\nA,{cell}\n")
    assert valve("set_pressure") == (None,)
    assert "set_pressure" in standing_of(Valve.objects.get()).assessment.figures["missing"]


def test_a_set_pressure_above_mawp_is_accepted_and_flagged():
    load("tag,sp,mawp,consequence,installed\nA,10 barg,9,3,2020-01-01\n")
    assert "set_above_mawp" in standing_of(Valve.objects.get()).assessment.figures["flags"]


def test_a_problem_with_a_whole_row_blames_no_column():
    assert refusal("tag,colour\nA,red,extra\n").startswith("file1, row 2 (A): The row has more cells")


def test_a_pressure_with_no_unit_anywhere_is_an_error():
    assert "no unit" in refusal("tag,set_pressure\nA,10\n")


def test_a_header_and_a_row_that_name_different_units_are_an_error():
    assert "ambiguous" in refusal("tag,SP (psig),pressure_unit\nA,10,barg\n")


@pytest.mark.parametrize("column", ["pressure_unit", "cdtp_unit"])
def test_a_unit_is_never_relabelled(column):
    load("tag,sp,cdtp\nA,10 barg,10.2\n")
    assert "relabelled" in refusal(f"tag,{column}\nA,psig\n")


def test_a_spare_is_another_valve():
    load("tag\n04-PSV-8505\n04-PSV-8505 (Spare)\n")
    assert Valve.objects.count() == 2


def test_rows_that_disagree_about_one_tag_are_all_refused_but_a_repeat_is_harmless():
    report = load("tag,fluid\nA,gas\na,oil\nB,gas\nB,gas\n", skip_invalid=True).report
    assert [problem.row for problem in report.problems] == [2, 3]
    assert valve("tag") == ("B",)


def test_two_sheets_may_each_give_part_of_a_valve():
    load("tag,fluid\nA,gas\n", "tag,consequence\nA,2\n")
    assert valve("fluid", "consequence") == ("gas", 2)


def test_a_problem_with_a_second_item_names_its_column():
    assert "column mawp_2" in refusal("tag,sp,protects,mawp_2\nA,10 barg,,0\n")


def test_rows_go_to_the_site_they_name_or_else_to_the_chosen_one():
    north = create_site(OPERATOR, "North")
    load("tag,site\nA,\nA,South\nB,NORTH\n", site=north)
    assert sorted(Valve.objects.values_list("site__name", "tag")) == [("North", "A"), ("North", "B"), ("South", "A")]
    assert "several" in refusal("tag\nC\n")
