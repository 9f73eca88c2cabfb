from analyses.planning.serials import serials_of, stays_of
from tests.plant import add_test, add_valve, edit_valve, months_ago
from valves.services.events import void_events


def now(site, containing=""):
    return {s.serial: (s.whereabouts, s.fitted_at and s.fitted_at.tag) for s in serials_of(site, containing)}


def test_a_rotating_spare_is_followed_from_tag_to_tag(site):
    first, second = add_valve(site, "A", serial="S2"), add_valve(site, "B")
    add_test(second, 50, serial="S1")
    add_test(second, 26, serial="S3")
    add_test(first, 2, serial="S1")
    add_test(first, 2, None, kind="overhaul", serial="S2")
    assert now(site) == {"S1": ("spare", None), "S2": ("fitted", "A"), "S3": ("fitted", "B")}
    assert now(site, "s1") == {"S1": ("spare", None)}
    assert [stay.valve.tag for stay in stays_of(site, "s1")] == ["A", "B"]


def test_a_spare_past_its_shelf_life_or_last_found_faulty_is_marked(site):
    for tag, months, found in (("old", 7, 10.0), ("fresh", 5, 10.0), ("stuck", 5, 14.0)):
        add_test(add_valve(site, tag), months, found, serial=tag, removed_on=months_ago(months))
    notes = {serial.serial: serial.note for serial in serials_of(site) if serial.whereabouts == "spare"}
    assert notes["fresh"] == ""
    assert "shelf life of 6 months" in notes["old"]
    assert "failed to open" in notes["stuck"]


def test_where_the_register_and_the_history_disagree_neither_is_called_spare(site, engineer):
    test = add_test(add_valve(site, "A", serial="S1"), 2, serial="S2")
    assert now(site) == {"S1": ("uncertain", None), "S2": ("uncertain", None)}
    void_events(engineer, site, [test.pk], "Another valve's certificate.")
    assert now(site) == {"S1": ("fitted", "A")}


def test_one_serial_cannot_be_fitted_twice_and_a_retired_tag_holds_none(site):
    add_valve(site, "A", serial="S1")
    twin = add_valve(site, "B", serial="s1")
    assert serials_of(site)[0].note == "It is on record at both A and B."
    edit_valve(twin, status="retired")
    assert now(site) == {"S1": ("fitted", "A")}
