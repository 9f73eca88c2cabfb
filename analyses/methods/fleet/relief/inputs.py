"""Relief valves' snapshots, turned into arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from operator import eq
from typing import Any, cast

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import DAMAGE_CLASSES, DEMAND_CASES, METHODS, SEVERITIES, VALVE_TYPES, Policy
from analyses.methods.fleet.records import DemandInputs, EventInputs, EventKind, ItemInputs, ReliefSnapshot
from analyses.methods.fleet.relief import outcomes
from analyses.methods.months import NO_DAY, days_of

#: In the order that they are taken within a day.
EVENT_KINDS: tuple[EventKind, ...] = ("lift", "test", "overhaul", "process_change", "design_change", "external_check")
LIFT, TEST, OVERHAUL, PROCESS_CHANGE, DESIGN_CHANGE, EXTERNAL_CHECK = range(6)
ASSUMED_TYPE, ASSUMED_SEVERITY = "conventional", "moderate"
BENCH_METHODS = ("bench", "bench_cleaned")
ASSUMED_CASE: DemandInputs = {"case": "blocked_outlet"}
#: Keys whose absence is listed as an assumption of the same name.
ASSUMED_IF_MISSING = ("valve_type", "severity", "discharge", "clean_service", "sil", "occupancy", "test_cost")


class Columns:
    """Reads one key of every row as an array. A key that the rows' type lacks is an error, and not an unknown value."""

    def __init__(self, rows: Sequence[Mapping[str, object]], row_type: type, given: set[str] | None = None) -> None:
        self._rows = cast(Sequence[dict[str, Any]], rows)
        self._type = row_type
        #: The keys that at least one row has.
        self.given: set[str] = given or set().union(*self._rows)

    def has(self, key: str) -> bool:
        """Whether any row has this key. Most keys are used by few sites, and so cost the others nothing."""
        if key not in self._type.__annotations__:
            raise KeyError(f"{self._type.__name__} has no key {key!r}.")
        return key in self.given

    def _values(self, key: str, default: object = None) -> Iterator[Any]:
        if not self.has(key):
            return repeat(default, len(self._rows))
        return map(dict.get, self._rows, repeat(key), repeat(default))

    def texts(self, key: str) -> list[str | None]:
        return list(self._values(key))

    def numbers(self, key: str) -> Floats:
        if not self.has(key):
            return np.full(len(self._rows), np.nan)
        return np.fromiter(self._values(key, np.nan), float, len(self._rows))

    def flags(self, key: str) -> Flags:
        if not self.has(key):
            return np.zeros(len(self._rows), dtype=bool)
        return np.fromiter(self._values(key, False), bool, len(self._rows))

    def equals(self, key: str, value: object) -> Flags:
        if not self.has(key):
            return np.full(len(self._rows), value is None)
        return np.fromiter(map(eq, self._values(key), repeat(value)), bool, len(self._rows))

    def codes(self, key: str, names: Sequence[str], default: str) -> Ints:
        code = {name: position for position, name in enumerate(names)}
        return np.fromiter(map(code.__getitem__, self._values(key, default)), np.int64, len(self._rows))

    def days(self, key: str) -> Ints:
        if not self.has(key):
            return np.full(len(self._rows), NO_DAY)
        return days_of(self.texts(key))


class Events:
    """Every valve's events, sorted by valve, date and kind. `rows` holds them as they were given, in that order."""

    def __init__(self, rows: list[EventInputs], valve: Ints, last_in_day: Flags | None = None) -> None:
        read = Columns(rows, EventInputs)
        day, kind = read.days("date"), read.codes("kind", EVENT_KINDS, "test")
        place_in_day = kind if last_in_day is None else np.where(last_in_day, len(EVENT_KINDS), kind)
        order = np.lexsort((place_in_day, day, valve))
        self.rows = [rows[position] for position in order.tolist()]
        self.valve, self.day, self.kind = valve[order], day[order], kind[order]
        read = Columns(self.rows, EventInputs, read.given)
        self.method = read.codes("method", METHODS, "bench")
        self.on_bench = np.isin(self.method, [METHODS.index(method) for method in BENCH_METHODS])
        self.target_barg, self.as_left_barg = read.numbers("target_barg"), read.numbers("as_left_barg")
        self.pressure = outcomes.Setting(read.numbers("as_found_barg"), self.target_barg)
        self.vacuum = outcomes.Setting(read.numbers("as_found_vacuum_barg"), read.numbers("target_vacuum_barg"))
        self.as_left_vacuum_barg = read.numbers("as_left_vacuum_barg")
        self.ratio = self.pressure.ratio
        #: It has a pressure to judge for every setting.
        self.measured = outcomes.is_measured([self.pressure, self.vacuum])
        #: The band that each test was judged by. NaN where it keeps none.
        self.band_low, self.band_high = read.numbers("band_low"), read.numbers("band_high")
        self.fail_ratio = read.numbers("fail_ratio")
        self.stuck = read.flags("did_not_open") | read.flags("plugged")
        self.bubbles_per_minute = read.numbers("seat_leak_bubbles_per_minute")
        self.bubbles_allowed = read.numbers("seat_leak_allowed")
        self.leaked = read.flags("leaked") | outcomes.leaks(self.bubbles_per_minute, self.bubbles_allowed)
        self.concern, self.unsigned = read.flags("concern"), read.flags("awaits_sign_off")
        self.lift_count = np.where(self.kind == LIFT, np.nan_to_num(read.numbers("lift_count"), nan=1), 0)
        self.did_not_reseat = (self.kind == LIFT) & read.equals("reseated", False)
        self.not_protecting, self.restored = read.flags("not_protecting"), read.flags("restored")
        self.stated_pass, self.stated_fail = read.equals("result", "pass"), read.equals("result", "fail")
        self.overhauled = read.numbers("overhauled")
        self.from_register, self.after_overhaul = read.flags("from_register"), read.flags("after_overhaul")
        self.returned = read.days("returned_on")

    def outcomes(self, policy: Policy) -> Ints:
        """Each test's outcome by the band it keeps, or the policy's if it keeps none. NOT_TESTED for other events."""
        found = outcomes.judge_settings(
            [self.pressure, self.vacuum],
            np.nan_to_num(self.band_low, nan=policy.band_low),
            np.nan_to_num(self.band_high, nan=policy.band_high),
            np.nan_to_num(self.fail_ratio, nan=policy.fail_ratio),
            stuck=self.stuck,
            leaked=self.leaked,
            stated_pass=self.stated_pass,
            stated_fail=self.stated_fail,
        )
        return np.where(self.kind == TEST, found, int(outcomes.Outcome.NOT_TESTED))


@dataclass
class Demands:
    """Protected items, and their demand cases. Every valve has an item and every item a case, assumed if need be."""

    item_valve: Ints
    mawp_barg: Floats
    loss: Floats
    damage_class: Ints
    damage_assumed: Flags
    cases_assumed: Flags
    case_item: Ints
    case: Ints
    overpressure_ratio: Floats
    events_per_year: Floats


def _owners(lists: Sequence[Sequence[object]]) -> Ints:
    return np.repeat(np.arange(len(lists)), [len(members) for members in lists]).astype(np.int64)


def items_of(snapshot: ReliefSnapshot) -> list[ItemInputs]:
    """A valve that names no protected item is taken to protect one of which nothing is known."""
    return snapshot.get("equipment") or [ItemInputs()]


def _demands(snapshots: Sequence[ReliefSnapshot]) -> Demands:
    per_valve = [items_of(snapshot) for snapshot in snapshots]
    all_items = list(chain.from_iterable(per_valve))
    per_item = [item.get("demand_cases") or [ASSUMED_CASE] for item in all_items]
    items = Columns(all_items, ItemInputs)
    cases = Columns(list(chain.from_iterable(per_item)), DemandInputs)
    return Demands(
        item_valve=_owners(per_valve),
        mawp_barg=items.numbers("mawp_barg"),
        loss=items.numbers("loss"),
        damage_class=items.codes("damage_class", DAMAGE_CLASSES, "minor"),
        damage_assumed=items.equals("damage_class", None),
        cases_assumed=np.array([not item.get("demand_cases") for item in all_items], dtype=bool),
        case_item=_owners(per_item),
        case=cases.codes("case", DEMAND_CASES, ""),
        overpressure_ratio=cases.numbers("overpressure_ratio"),
        events_per_year=cases.numbers("events_per_year"),
    )


class Fleet:
    """Relief valves as arrays. An unknown number is NaN; an unknown category already holds its assumption."""

    def __init__(self, snapshots: Sequence[ReliefSnapshot]) -> None:
        #: An input that only one rule uses may be read there: `fleet.read.flags("pulsation")`.
        self.read = read = Columns(snapshots, ReliefSnapshot)
        self.size = len(snapshots)
        self.unknown = {key: read.equals(key, None) for key in ASSUMED_IF_MISSING}
        self.valve_type = read.codes("valve_type", VALVE_TYPES, ASSUMED_TYPE)
        self.severity = read.codes("severity", SEVERITIES, ASSUMED_SEVERITY)
        self.closed_discharge = ~read.equals("discharge", "atmosphere")
        self.clean_service = read.flags("clean_service")
        self.chatter, self.frequent_lifts = read.flags("chatter"), read.flags("frequent_lifts")
        self.set_barg, self.vacuum_barg = read.numbers("set_pressure_barg"), read.numbers("vacuum_setting_barg")
        self.area_share = read.numbers("area_share")
        consequence = read.numbers("consequence")
        self.rated = ~np.isnan(consequence)
        #: 0 to 4, for ratings 1 to 5. A valve with no rating is taken as the worst, where a limit still applies to it.
        self.rating = np.nan_to_num(consequence, nan=1).astype(np.int64) - 1
        self.driver_unknown = read.equals("consequence_driver", None)
        self.people_drive = self.driver_unknown | read.equals("consequence_driver", "people")
        self.sil = np.nan_to_num(read.numbers("sil"))
        self.occupancy = np.nan_to_num(read.numbers("occupancy"), nan=1)
        self.installed = read.days("installed")
        self.next_due, self.next_due_after = read.days("next_due"), read.days("next_due_after")
        self.assumed_start = read.days("assumed_start")
        self.current_months = read.numbers("current_interval_months")
        self.demands = _demands(snapshots)
        histories = [snapshot.get("events", ()) for snapshot in snapshots]
        self.events = Events(list(chain.from_iterable(histories)), _owners(histories))

    def is_type(self, name: str) -> Flags:
        return self.valve_type == VALVE_TYPES.index(name)
