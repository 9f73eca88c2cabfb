from tests.plant import add_valve
from valves import chains
from valves.integrity import check_chain
from valves.integrity.chain import check_anchor
from valves.models import ChainHead, ChangeRecord
from valves.private_copy.dialects import execute


def test_a_sites_chain_does_not_run_through_another_sites(site, other_site):
    for tag in ("PSV-1", "PSV-2"):
        add_valve(site, tag)
        add_valve(other_site, tag)
    entries = list(ChangeRecord.objects.filter(site=site).order_by("pk"))
    assert [entry.follows or entry.pk - 1 for entry in entries[1:]] == [entry.pk for entry in entries[:-1]]
    assert chains.end_of(site.pk).hash == entries[-1].hash
    assert list(check_chain()) == []


def test_an_entry_erased_from_between_another_sites_is_named(site, other_site):
    add_valve(site, "PSV-1")
    erased = chains.end_of(site.pk).length
    add_valve(other_site)
    add_valve(site, "PSV-2")
    execute("DELETE FROM valves_changerecord WHERE id = %s", erased)
    assert f"Change log: entries {erased} to {erased} are missing." in check_chain()


def test_a_fork_is_found_though_each_entry_is_rightly_hashed(site):
    head = chains.end_of(site.pk)
    add_valve(site, "PSV-1")
    loose_end = chains.end_of(site.pk).length
    ChainHead.objects.filter(site=site).update(length=head.length, hash=head.hash)
    add_valve(site, "PSV-2")
    (finding,) = check_chain()
    assert f"should not end at entry {loose_end}" in finding


def test_an_anchor_vouches_that_no_entry_of_its_site_was_hidden_in_another_chain(site, other_site):
    add_valve(other_site)
    add_valve(site)
    anchor, hidden = chains.end_of(site.pk).hash, chains.end_of(other_site.pk).length
    assert list(check_anchor(anchor)) == []
    execute("UPDATE valves_changerecord SET site_id = %s WHERE id = %s", site.pk, hidden)
    assert list(check_anchor(anchor)) == [f"Change log: entry {hidden} was put in after the hash {anchor} was noted."]
