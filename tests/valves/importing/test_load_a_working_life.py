import pytest
from django.db import transaction

from tests.plant import add_valve
from tests.valves.exporting.test_export_then_load import exported
from tests.valves.importing.helpers import ONE_VALVE, OPERATOR, follow_advice, load, record, refusal, xlsx
from valves.importing import staging
from valves.models import Equipment, Event, OwnField, Valve

pytestmark = pytest.mark.django_db
VENTS = "Tag,Set point (mbar),Type\nV-1,-6,Conventional\nV-2,+25 / -6,Pallet\nV-3,25,Weight loaded\n"
NUMBERED = "tag,set_pressure,external_id,plan_id\nA,10 barg,000010001234,77\nB,10 barg,10001235,77\n"


def settings():
    return list(Valve.objects.values_list("set_pressure", "vacuum_setting", "vacuum_setting_unit"))


def test_a_negative_setting_is_a_vacuum_and_a_second_load_changes_nothing():
    load(VENTS)
    assert settings() == [(None, 6, "mbarg"), (25, 6, "mbarg"), (25, None, "")]
    assert load(VENTS).stored is None


@pytest.mark.parametrize(
    "file",
    [
        "tag,set pressure\nV,+25/-6 mbar\n",
        "tag,set pressure\nV,−6 mbar / 25 mbar\n",
        "tag;set pressure;unit\nV;25,0 / -6,0;mbar\n",
        "tag,Pressure/vacuum setting (mbar)\nV,+25 / -6\n",
        "tag,Set pressure (mbar),Vacuum setting (mbar)\nV,25,-6\n",
        "tag,Set pressure (mbar),Vacuum set pressure\nV,25,6-\n",
        "tag,set_pressure,pressure_unit,vacuum_setting\nV,25 / 6 vac,mbarg,\n",
    ],
)
def test_both_settings_may_be_written_in_many_ways(file):
    load(file)
    assert settings() == [(25, 6, "mbarg")]


def test_a_vacuum_that_cannot_be_one_is_refused_at_its_cell():
    assert "Set (barg), value “-0.5”: A pressure cannot be negative. If" in refusal("tag,Set (barg)\nV,-0.5\n")
    assert "beyond a full vacuum" in refusal("tag,Set (mbar)\nV,-1014\n")
    assert "cannot be negative" in refusal("tag,Set (mbar)\nV,-5 / -6\n")
    assert "no vacuum setting" in refusal(VENTS, "tag,date,as found\nV-3,2024-03-15,-5\n")
    assert "the vacuum setting" in refusal("tag,Set (mbar),Vacuum\nV,20,5\n")


def test_a_vents_test_is_judged_on_each_side():
    rows = "V-1,2024-03-15,6.1,-6\nV-2,2024-03-15,+25 / -8,+25 / -6\nV-2,2024-04-15,25/-6.1,\n"
    load(VENTS, f"tag,date,as found,as left\n{rows}")
    assert list(Event.objects.order_by("pk").values_list("as_found_vacuum", "as_left_vacuum", "outcome")) == [
        (6.1, 6, "pass"),
        (8, 6, "fail_to_open"),
        (6.1, None, "pass"),
    ]


def test_a_workshops_certificates_load_with_their_seat_tests():
    header = "tagNo,date,setPressure,testingMedium,repairs,asReceived,setAt,holdingTime,bubbleMax,bubbleObs,status"
    rows = [
        "PSV-1,2023-03-15,10 bar,N2,Lapped,10.2,10,1 min,40,Nil,Accepted",
        "PSV-1,2024-03-15,10 bar,Air,,10,10,,40,41 bpm,",
    ]
    load(ONE_VALVE, "\n".join([header, *rows]))
    read = ("test_medium", "parts_replaced", "seat_leak_bubbles_per_minute", "seat_leak_allowed", "outcome")
    assert list(Event.objects.values_list(*read)) == [("Air", "", 41, 40, "leaked"), ("N2", "Lapped", 0, 40, "pass")]


def test_a_leak_rate_is_judged_only_in_bubbles_and_one_of_no_unit_is_asked_about():
    history = "tag,date,as found,Leak rate,Leakage (cc/min)\nPSV-1,2024-03-15,10,25,3\n"
    load(ONE_VALVE, history, **follow_advice(refusal(ONE_VALVE, history), "in bubbles a minute"))
    assert (Event.objects.get().outcome, OwnField.objects.get().name) == ("leaked", "Leakage (cc/min)")


def test_a_header_that_only_looks_like_ours_is_kept_where_its_cells_do_not_fit():
    history = "tag,date,as found,Cause,Reseat (psi),Reseated\nPSV-1,2024-03-15,14 barg,{},145,yes\n"
    with transaction.atomic():
        load(ONE_VALVE, history.format("Corroded"))
        assert Event.objects.values_list("failure_cause", "reseat_pressure").get() == (
            "corrosion",
            pytest.approx(9.9974),
        )
        transaction.set_rollback(True)
    load(ONE_VALVE, history.format("See report 7"))
    assert Event.objects.get().own_fields == {"cause": "See report 7", "reseated": "yes"}
    assert "Expected one of: corrosion" in refusal("tag,date,result,failure_cause\nPSV-1,2024-04-15,fail,gremlins\n")


def test_an_own_field_is_still_fed_by_a_header_that_is_now_one_of_ours(site):
    register, history = (
        "tag,sp,external_id\nPSV-1,10 barg,77\n",
        "tag,date,as found,Bubbles,Gauge\nPSV-1,2024-03-15,10,99,G1\n",
    )
    load(register, history, site=site, columns=dict.fromkeys(["external_id", "Bubbles", "Gauge"], "own"))
    before, again = record(), load(register, history, site=site)
    assert again.stored is None
    assert "--map 'Gauge=gauge'" in " ".join(again.report.sheets[1].notices)
    assert load(*exported("csv"), site=site).stored is None
    assert record() == before
    load(history, site=site, columns={"Gauge": "gauge"})
    assert Event.objects.values_list("gauge", "own_fields").get() == ("G1", {"bubbles": "99", "gauge": "G1"})


def test_a_row_for_each_lift_is_counted_once():
    rows = ["2024-03-15 09:00,lift,Upset,yes", "2024-03-15 11:00,lift,Upset,yes", "2024-03-15 12:00,lift,Fire,no"]
    history = "tag,date,event,lift cause,reseated\n" + "".join(f"PSV-1,{row}\n" for row in rows)
    load(ONE_VALVE, history)
    assert Event.objects.values_list("lift_count", "lift_cause", "reseated").get() == (3, "Upset; Fire", False)
    assert load(history).stored is None


def test_a_column_headed_orifice_may_hold_sizes_letters_or_areas():
    file = 'tag,orifice\nA,1.5E2\nB,h\nC,0.307\nD,"3/4""x1"""\nE,-\n'
    load(file)
    assert list(Valve.objects.values_list("size", "orifice", "inlet_size_inches")) == [
        ("1.5E2", "E", 1.5),
        ("", "H", None),
        ("", "0.307 in2", None),
        ('3/4"x1"', "", 0.75),
        ("", "", None),
    ]
    assert load(file).stored is None
    load("tag,Orifice area (mm²)\nA,506\n")
    assert Valve.objects.first().orifice == "506 mm2"
    assert "API 526 letter" in refusal("tag,orifice\nA,Z\n")


def test_a_file_with_no_tags_finds_its_valves_by_their_numbers():
    load(NUMBERED, "Equipment,Test date,As found\n10001234,2024-03-15,10\n")
    load("external_id,consequence\n010001235.0,3\n")
    load("ASSETNUM,date,result\n10001235,2024-03-15,pass\n")
    assert list(Valve.objects.values_list("tag", "external_id", "consequence", "events__outcome")) == [
        ("A", "000010001234", None, "pass"),
        ("B", "10001235", 3, "pass"),
    ]
    assert "Several valves have the plan_id 0077: A, B" in refusal("plan_id,date,result\n0077,2024-04-15,pass\n")
    assert "No valve has the external_id 5" in refusal("external_id,consequence\n5,3\n")


def test_a_number_finds_only_a_valve_of_the_rows_own_site(site, other_site):
    add_valve(other_site, external_id="5")
    assert "No valve has the external_id 5" in refusal("external_id,consequence\n5,3\n", site=site)
    load(f"external_id,site,consequence\n5,{other_site},3\n", site=site)
    assert Valve.objects.get().consequence == 3


def test_reversing_an_import_puts_back_a_parallel_group(site):
    add_valve(site, "A", parallel_group="G", orifice="F")
    stored = load("tag,parallel_group,size\nB,G,1.5F2\n", site=site).stored
    assert Valve.objects.first().area_share == 0.5
    staging.ask_reversal(OPERATOR, stored, "Wrong file")
    staging.carry_out(OPERATOR, stored.pk, stored.version)
    assert Valve.objects.first().area_share is None


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_every_new_part_comes_back_from_an_export(file_format):
    register = [
        ["tag", "sp", "statutory rule", "size", "parallel group", "loss", "Fluid cost per kg", "As-left tolerance (%)"],
        ["A", "10 barg", "US gas pipeline", "2H3", "G", "$5,000,000", 0.6, 3],
        ["B", "10 barg", "", "2J3", "G", 0, "", ""],
    ]
    history = """tag,date,event,as found,seat leak (bpm),reseat,gauge due,lift_count,reseated,awaits_sign_off
A,2024-03-15,,10.1,30,9.2,2024-01-31,,,yes
A,2024-04-15,lift,,,,,2,no,
V-1,2024-03-15,,-6.2,,,,,,
V-2,2024-03-15,,25 / -6,,,,,,
"""
    with transaction.atomic():
        load(VENTS, xlsx(Valves=register), history)
        assert list(Equipment.objects.values_list("loss", flat=True)) == [5e6, 0]
        load("tag,vacuum_setting\nV-2,9\n")
        before, files = record(), exported(file_format)
        assert load(*files).stored is None
        transaction.set_rollback(True)
    load(*files)
    assert record() == before
