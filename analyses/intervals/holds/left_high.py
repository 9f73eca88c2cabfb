"""Which stored tests and overhauls left their valve set so high that it needs repair."""

import numpy as np
from django.db.models import F, Q, QuerySet

from analyses.methods.fleet import Policy
from analyses.methods.fleet.relief.findings import is_left_high
from valves.models import Event
from valves.pressure import to_barg

#: Each as-left reading, with the fields that hold its target and that target's unit.
AS_LEFT = {
    "as_left_pressure": ("target_pressure", "target_unit"),
    "as_left_vacuum": ("target_vacuum", "target_vacuum_unit"),
}


def left_high_among(events: QuerySet[Event], policy: Policy) -> dict[int, int]:
    """The valve of each, by the event's id."""
    found: dict[int, int] = {}
    for reading, (target, unit) in AS_LEFT.items():
        # Nearly all are ruled out here, without being read.
        above = Q((f"{reading}__gt", F(target) * policy.band_high)) | Q((f"{reading}__gt", F(target) * F("band_high")))
        has_both = Q((f"{reading}__isnull", False), (f"{target}__isnull", False))
        suspects = events.filter(has_both, above | ~Q(pressure_unit=F(unit))).order_by()
        names = (reading, "pressure_unit", target, unit, "band_high", "valve__as_left_tolerance")
        rows = list(suspects.values("id", "valve_id", *names))
        high = is_left_high(
            np.array([to_barg(row[reading], row["pressure_unit"]) for row in rows]),
            np.array([to_barg(row[target], row[unit]) for row in rows]),
            np.array([row["band_high"] for row in rows], dtype=float),
            policy,
            np.array([row["valve__as_left_tolerance"] for row in rows], dtype=float),
        )
        found |= {row["id"]: row["valve_id"] for row, is_high in zip(rows, high, strict=True) if is_high}
    return found
