from pathlib import Path

import pytest

BACKUPS = sorted(Path(__file__).parents[2].glob("backups/*.zip"))
WRITE_AND_CHECK = """
from analyses.reports.models import Report
from tests.plant import add_valve
from tests.valves.importing.helpers import ONE_VALVE, load
from valves import chains
from valves.access import Actor
from valves.importing import loading
from valves.integrity.chain import check_anchor, check_chain
from valves.models import Site
from valves.services.people import create_user
from valves.services.sites import create_site

loading.FEW_ROWS = 0
site = Site.objects.earliest("pk")
printed = list(Report.objects.values_list("log_hash", flat=True))
create_user(Actor.system(), "newcomer")
anchors = [*printed, chains.end_of(site.pk).hash]
add_valve(create_site(Actor.system(), "Another works"))
load(ONE_VALVE.replace("PSV-1", "LOADED-1"), site=site)
add_valve(site, "ADDED-1")
anchors.append(chains.end_of(site.pk).hash)
print(bool(printed), [*check_chain(), *(finding for anchor in anchors for finding in check_anchor(anchor))])
"""


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_the_hashes_on_its_reports_are_anchors_after_further_writes(installation, backup):
    installation.run("restore", backup)
    assert installation.python(WRITE_AND_CHECK) == "True []"
