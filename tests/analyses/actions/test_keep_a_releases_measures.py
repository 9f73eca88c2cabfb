import json
from pathlib import Path
from zipfile import ZipFile

CARRY_ON = """
import json
from analyses.actions.models import Action
from analyses.actions.services import close_action
from analyses.intervals.verification import verify
from analyses.reports.rewinding import Rewind
from analyses.studies.failure_modes import save_measure
from analyses.studies.models import Measure
from valves import chains
from valves.access import Actor

def rows(actions):
    return [{name: getattr(action, name) for name in COLUMNS} for action in sorted(actions, key=lambda row: row.pk)]

upgraded, (first, second) = rows(Action.objects.all()), Measure.objects.all()[:2]
at_upgrade = Rewind(first.site, chains.end_of(first.site_id).length)
save_measure(Actor.system(), first, {"owner": "Another"})
close_action(Actor.system(), Action.objects.get(pk=second.pk), "Done")
save_measure(Actor.system(), Measure(mode=first.mode), {"description": "New", "owner": "Shift", "due": first.due})
rewound = [row | {"version": 1} for row in rows(at_upgrade(Action.objects.all()))]
print(json.dumps([upgraded, rewound, verify()], default=str))
"""


def test_measures_become_actions_with_their_ids_and_log_and_no_old_failure_opens_one(installation):
    backup = Path(__file__).parents[2] / "backups" / "1.1.0.zip"
    with ZipFile(backup) as archive:
        columns = json.loads(archive.read("manifest.json"))["tables"]["reliability.measure"]["columns"]
        lines = archive.read("tables/reliability.measure.jsonl").splitlines()
    stored = [dict(zip(columns, json.loads(line), strict=True)) for line in lines]
    installation.run("restore", backup)
    installation.run("assess")
    assert installation.count("valves_event WHERE outcome = 'fail_to_open'")
    upgraded, rewound, findings = json.loads(installation.python(f"COLUMNS = {columns}\n{CARRY_ON}"))
    assert upgraded == rewound == stored != []
    assert findings == []
