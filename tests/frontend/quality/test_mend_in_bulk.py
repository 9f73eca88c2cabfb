import pytest

from tests.plant import add_valve
from tests.valves.importing.helpers import load
from valves.models import Event, Unit, Valve
from valves.quality.checks import CHECKS

REGISTER = """tag,unit,sp,mawp,serial,severity,clean_service
A,Crude,10 barg,9,7,severe,yes
B,Crude,,,7,,
C,Coker,10 barg,,,,
"""
HISTORY = "tag,date,event,as found\nA,2020-01-01,,145\nA,2021-01-01,overhaul,\n"


@pytest.fixture
def client(pages, engineer, site):
    load(REGISTER, HISTORY, site=site)
    return pages(engineer)


def ratings():
    return list(Valve.objects.values_list("consequence", flat=True))


def test_every_check_is_linked_with_its_rows_and_exports_them(client, site):
    add_valve(site, "X", kind="shutdown", external_id="0042")
    add_valve(site, "Y", external_id="42")
    overview = client.get("/quality/").text
    for key in CHECKS:
        assert f'href="/quality/{key}/"' in overview
        tags = {row.valve.tag for row in client.get(f"/quality/{key}/").context["rows"]}
        assert tags == {line[0] for line in client.get(f"/quality/{key}/?export=csv").text.splitlines()[1:]}


def test_all_of_one_unit_can_be_given_a_value(client):
    url = f"/quality/consequence/?unit={Unit.objects.get(name='Crude').pk}"
    client.post(url, {"apply": "all", "expected": 2, "consequence": 3})
    assert ratings() == [3, 3, None]


def test_all_is_refused_if_the_list_has_changed(client):
    assert "has changed" in client.post("/quality/consequence/", {"apply": "all", "expected": 2, "consequence": 3}).text
    assert ratings() == [None] * 3


def test_ticked_rows_share_a_value_and_a_typed_row_keeps_its_own(client):
    a, b, c = Valve.objects.values_list("pk", flat=True)
    sent = {"apply": "ticked", "expected": 3, "consequence": 3, "row": [a, b, c], "pick": [a], f"row{c}-consequence": 1}
    client.post("/quality/consequence/", sent)
    assert ratings() == [3, None, 1]


def test_a_refused_value_is_explained_and_stays_typed(client):
    pk = Valve.objects.get(tag="B").pk
    page = client.post("/quality/set-pressure/", {"expected": 1, "row": [pk], f"row{pk}-set_pressure": "12.5"}).text
    assert "B: This pressure has no unit" in page
    assert 'value="12.5"' in page


def test_a_unit_slip_is_corrected_and_judged_again(client):
    sent = {"apply": "all", "expected": 1, "pressure_unit": "psig", "reason": "The gauge reads psi"}
    client.post("/quality/unit-slip/", sent)
    assert Event.objects.get(kind="test").outcome == "pass"


def test_a_viewer_may_look_but_not_mend(client, pages, viewer):
    assert "Apply to all" not in pages(viewer).get("/quality/consequence/").text
    sent = {"apply": "all", "expected": 3, "consequence": 3}
    assert pages(viewer).post("/quality/consequence/", sent).status_code == 403
