import pytest
from django.core.exceptions import ValidationError

from tests.plant import add_valve, edit_valve, standing_of
from valves.access import Actor
from valves.integrity import check_record
from valves.models import Valve
from valves.orifices import read_size
from valves.services.valves import edit_many


@pytest.mark.parametrize(
    ("size", "inlet", "letter"),
    [
        ("1.5F2", 1.5, "F"),
        ('1½" g 2½"', 1.5, "G"),
        ("1-1/2 x H x 3", 1.5, "H"),
        ('3/4"x1"', 0.75, ""),
        ("H", None, "H"),
        ("50 x 80", None, ""),
        ("6R8 / 8T10", None, ""),
    ],
)
def test_a_size_gives_what_it_surely_says(size, inlet, letter):
    assert read_size(size) == (inlet, letter)


def test_the_orifice_and_inlet_follow_the_size_unless_they_were_entered(site):
    valve = add_valve(site, size="1.5F2", inlet_size_inches=2)
    assert (valve.orifice, valve.inlet_size_inches) == ("F", 2)
    valve = edit_valve(valve, size="3K4")
    assert (valve.orifice, valve.inlet_size_inches) == ("K", 2)


@pytest.mark.parametrize("orifice", ["I", "0", "506", "1,287", '1"'])
def test_a_doubtful_orifice_is_refused(site, orifice):
    with pytest.raises(ValidationError) as refused:
        add_valve(site, orifice=orifice)
    assert list(refused.value.message_dict) == ["orifice"]


def test_each_valve_has_its_share_of_the_area_that_is_lined_up(site):
    def places():
        return list(site.valves.values_list("area_share", "further_valve"))

    first = add_valve(site, "A", parallel_group="Drum", orifice="1")
    assert places() == [(None, None)]
    second = add_valve(site, "B", parallel_group="DRUM", orifice="3", set_pressure=10.5)
    add_valve(site, "C", parallel_group="drum", orifice="3", spare=True)
    assert places() == [(0.25, None), (0.75, True), (None, None)]
    assert standing_of(first).assessment.snapshot["area_share"] == 0.25
    edit_valve(second, parallel_group="")
    assert places() == [(None, None)] * 3
    assert "area_share" not in standing_of(first).assessment.snapshot
    assert list(check_record()) == []


def test_a_statutory_rule_is_given_by_key_or_name_and_an_unknown_one_is_refused_by_name(site):
    assert add_valve(site, "A", statutory_rule="US Gas Pipeline").statutory_rule == "us_gas_pipeline"
    add_valve(site, "B")
    assert edit_many(Actor.system(), site, Valve.objects.all(), {"statutory_rule": "nbic_boiler"}, {}) == 2
    with pytest.raises(ValidationError, match=r"no rule “PSSR”\. Its rules are: us_gas_pipeline"):
        add_valve(site, "C", statutory_rule="PSSR")
