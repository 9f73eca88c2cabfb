from collections.abc import Collection

from django.db.models import F
from django.dispatch import Signal

from valves.bulk import batches
from valves.models import Site, Valve
from valves.querying import among

#: Fields that no calculation reads. An edit of any other may have outdated the valve's assessment.
DESCRIPTIVE_FIELDS = frozenset({
    "tag", "status", "description", "serial", "manufacturer", "model", "size", "cdtp", "cdtp_unit",
    "testable_in_service", "source_import", "source_row", "tested_by", "work_order", "notes",
    "removed_on", "own_fields", "external_id", "plan_id", "reseat_pressure", "test_medium", "gauge",
    "gauge_calibration_due", "repair_firm", "parts_replaced", "failure_cause", "lift_cause",
    "orifice", "parallel_group", "spare", "recorded_by", "signed_off_by", "signed_off_at",
})  # fmt: skip
#: A change to these alone leaves a valve standing where it stood.
HARMLESS_FIELDS = (DESCRIPTIVE_FIELDS | {"tag_key", "version"}) - {"status"}

#: Sent inside the writing transaction, with `site` and `valve_ids`.
valves_changed = Signal()
#: The same, but before anything is written.
valves_changing = Signal()
#: Sent inside the writing transaction, with `site`.
site_created = Signal()


def give_notice(site: Site, valve_ids: Collection[int]) -> None:
    """Call this before writing to stored valves or their events, so that before and after can be compared."""
    if valve_ids:
        valves_changing.send(Valve, site=site, valve_ids=sorted(valve_ids))


def announce(site: Site, valve_ids: Collection[int]) -> None:
    """Mark what was worked out for these valves as stale, and tell whoever works it out."""
    if valve_ids:
        for batch in batches(sorted(valve_ids)):
            Valve.objects.filter(among("pk", batch)).update(revision=F("revision") + 1)
        valves_changed.send(Valve, site=site, valve_ids=sorted(valve_ids))
