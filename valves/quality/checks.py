"""The data quality checks, each with the fields that mend it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db.models import QuerySet

from valves.choices import Severity
from valves.models import Site
from valves.quality import selectors

MISSING, SUSPICIOUS, ASSUMED = "Missing", "Suspicious", "Assumed"
GROUPS = {
    MISSING: "These valves get no recommendation until this is supplied.",
    SUSPICIOUS: "Accepted as entered, but worth a look.",
    ASSUMED: "A blank is assumed, and the assumption is listed with the result.",
}


@dataclass(frozen=True)
class Check:
    #: Its name in the page's address.
    key: str
    group: str
    title: str
    why: str
    #: Returns valves, protected items or events.
    find: Callable[[Site], QuerySet[Any]]
    #: The fields that mend one record.
    fields: tuple[str, ...]
    #: Those of them that many records may be given alike.
    shared: tuple[str, ...] = ()


_ALL = (
    Check(
        key="consequence",
        group=MISSING,
        title="No consequence rating",
        why="The rating sets the interval table and the risk that is tolerable.",
        find=partial(selectors.valves_where, consequence=None),
        fields=("consequence",),
        shared=("consequence",),
    ),
    Check(
        key="set-pressure",
        group=MISSING,
        title="No set pressure",
        why="Tests cannot be judged without it. Those already logged are judged as soon as it is given.",
        find=partial(selectors.valves_where, set_pressure=None, vacuum_setting=None),
        fields=("set_pressure", "pressure_unit"),
    ),
    Check(
        key="start",
        group=MISSING,
        title="No installation date and no test",
        why="There is nothing to count the interval from. Give the installation date, or log the last test.",
        find=selectors.without_start,
        fields=("installed",),
        shared=("installed",),
    ),
    Check(
        key="valve-failure-rate",
        group=MISSING,
        title="Shutdown valve with no failure rate",
        why="The chance that it would not close is worked out from its dangerous failures a year.",
        find=partial(selectors.shutdown_valves_where, valve_failures_per_year=None),
        fields=("valve_failures_per_year",),
        shared=("valve_failures_per_year",),
    ),
    Check(
        key="target-pfd",
        group=MISSING,
        title="Shutdown valve with no target PFD",
        why="Its interval is the longest that meets this target.",
        find=partial(selectors.shutdown_valves_where, target_pfd=None),
        fields=("target_pfd",),
        shared=("target_pfd",),
    ),
    Check(
        key="above-mawp",
        group=SUSPICIOUS,
        title="Set pressure above MAWP",
        why="Unless one of the two figures is wrong, the valve opens too late to protect this item.",
        find=selectors.set_above_mawp,
        fields=("mawp", "mawp_unit"),
        shared=("mawp_unit",),
    ),
    Check(
        key="unit-slip",
        group=SUSPICIOUS,
        title="Probable unit slip",
        why=(
            "The as-found pressure is over three times its target, or under a third."
            " If the certificate agrees, leave it."
        ),
        find=selectors.unit_slips,
        fields=("as_found_pressure", "pressure_unit"),
        shared=("pressure_unit",),
    ),
    Check(
        key="untested-overhaul",
        group=SUSPICIOUS,
        title="Overhaul with no as-found test",
        why="Without a pop before the strip-down, the run earns no credit and a failure goes unseen.",
        find=selectors.overhauls_without_test,
        fields=("as_found_pressure", "pressure_unit"),
    ),
    Check(
        key="shared-serial",
        group=SUSPICIOUS,
        title="One serial in two places",
        why="A valve can be fitted in only one position. A spare may have moved without the register following.",
        find=selectors.shared_serials,
        fields=("serial",),
    ),
    Check(
        key="shared-external-id",
        group=SUSPICIOUS,
        title="One external ID on two valves",
        why="A file or request that gives only this number cannot say which valve it means.",
        find=selectors.sharing_an_external_id,
        fields=("external_id",),
    ),
    Check(
        key="severe-and-clean",
        group=SUSPICIOUS,
        title="Both severe and clean service",
        why="Clean service lengthens the code limit, and severe service is rarely clean.",
        find=partial(selectors.valves_where, severity=Severity.SEVERE, clean_service=True),
        fields=("severity", "clean_service"),
        shared=("severity", "clean_service"),
    ),
    Check(
        key="valve-type",
        group=ASSUMED,
        title="No valve type",
        why="The type sets the expected life. A pilot valve's is much shorter.",
        find=partial(selectors.valves_where, valve_type=""),
        fields=("valve_type",),
        shared=("valve_type",),
    ),
    Check(
        key="severity",
        group=ASSUMED,
        title="No service severity",
        why="Severity sets the expected life.",
        find=partial(selectors.valves_where, severity=""),
        fields=("severity",),
        shared=("severity",),
    ),
    Check(
        key="discharge",
        group=ASSUMED,
        title="No discharge",
        why="A conventional valve lasts less well on a flare or closed system.",
        find=partial(selectors.valves_where, discharge=""),
        fields=("discharge",),
        shared=("discharge",),
    ),
    Check(
        key="clean-service",
        group=ASSUMED,
        title="Not known whether the service is clean",
        why="Only clean service earns the longer code limit.",
        find=partial(selectors.valves_where, clean_service=None),
        fields=("clean_service",),
        shared=("clean_service",),
    ),
    Check(
        key="demand-cases",
        group=ASSUMED,
        title="No demand cases",
        why="How often the valve is called on, and how hard, decides the likelihood of harm.",
        find=selectors.without_demand_cases,
        fields=("demand_cases",),
        shared=("demand_cases",),
    ),
    Check(
        key="damage-class",
        group=ASSUMED,
        title="Protected item with no damage class",
        why="A damaged vessel is more likely to rupture under the same overpressure.",
        find=partial(selectors.items_without, damage_class=""),
        fields=("damage_class",),
        shared=("damage_class",),
    ),
    Check(
        key="sil",
        group=ASSUMED,
        title="No SIL",
        why="No credit is taken for an upstream trip. Enter 0 where there is none.",
        find=partial(selectors.valves_where, sil=None),
        fields=("sil",),
        shared=("sil",),
    ),
    Check(
        key="occupancy",
        group=ASSUMED,
        title="No occupancy",
        why="People are taken to be nearby.",
        find=partial(selectors.valves_where, occupancy=None),
        fields=("occupancy",),
        shared=("occupancy",),
    ),
    Check(
        key="current-interval-months",
        group=ASSUMED,
        title="No register interval",
        why="It sets the due date until an interval is approved.",
        find=selectors.without_interval,
        fields=("current_interval_months",),
        shared=("current_interval_months",),
    ),
)
CHECKS = {check.key: check for check in _ALL}
