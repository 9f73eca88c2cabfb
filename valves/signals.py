from collections.abc import Collection

from django.db.models import F
from django.dispatch import Signal

from valves.bulk import batches
from valves.models import Site, Valve
from valves.querying import among

#: Sent inside the writing transaction, with `site` and `valve_ids`.
valves_changed = Signal()
#: Sent inside the writing transaction, with `site`.
site_created = Signal()


def announce(site: Site, valve_ids: Collection[int]) -> None:
    """Mark what was worked out for these valves as stale, and tell whoever works it out."""
    if valve_ids:
        for batch in batches(sorted(valve_ids)):
            Valve.objects.filter(among("pk", batch)).update(revision=F("revision") + 1)
        valves_changed.send(Valve, site=site, valve_ids=sorted(valve_ids))
