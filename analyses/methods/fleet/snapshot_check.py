"""Checks snapshots that were written by hand. The calculation would take a mistyped key for an unknown value."""

from collections.abc import Sequence
from typing import cast

from analyses.methods.checking import Mistake, Mistakes, validated
from analyses.methods.fleet.kinds import KINDS, kind_of
from analyses.methods.fleet.records import DemandInputs, EventInputs, ItemInputs, Snapshot

#: By the key of each list in a snapshot: what one member is called, and its keys.
_MEMBERS = {
    "events": ("event", EventInputs.__annotations__),
    "equipment": ("equipment", ItemInputs.__annotations__),
    "demand_cases": ("demand case", DemandInputs.__annotations__),
}


def check_snapshots(snapshots: Sequence[object]) -> Sequence[Snapshot]:
    """The snapshots, if every key and value is valid. Otherwise ValueError, which names the first that is not."""
    for number, given in enumerate(snapshots, 1):
        try:
            snapshot: Snapshot = validated(Snapshot, given)
        except Mistakes as mistakes:
            raise ValueError(_sentence(f"Valve {number}", mistakes.found[0])) from None
        _check_events(f"Valve {number}, event", snapshot)
    return cast(Sequence[Snapshot], snapshots)


def _check_events(where: str, snapshot: Snapshot) -> None:
    """The rules that depend on another key, or on the valve that an event belongs to."""
    allowed = KINDS[kind_of(snapshot)].event_kinds
    for event in snapshot.get("events", ()):
        if event.get("kind", "test") not in allowed:
            raise ValueError(f"{where}: kind must be one of {', '.join(allowed)}.")
        if "as_found_barg" in event and "set_pressure_barg" in snapshot and "target_barg" not in event:
            raise ValueError(f"{where}: target_barg is missing.")
        if "as_found_vacuum_barg" in event and "vacuum_setting_barg" in snapshot and "target_vacuum_barg" not in event:
            raise ValueError(f"{where}: target_vacuum_barg is missing.")
        if "seat_leak_bubbles_per_minute" in event and "seat_leak_allowed" not in event:
            raise ValueError(f"{where}: seat_leak_allowed is missing.")


def _sentence(where: str, mistake: Mistake) -> str:
    keys = Snapshot.__annotations__
    for step, following in zip(mistake.place, mistake.place[1:], strict=False):
        if isinstance(following, int) and step in _MEMBERS:
            member, keys = _MEMBERS[str(step)]
            where += f", {member}"
    key = mistake.place[-1] if mistake.place else None
    if mistake.kind == "missing":
        return f"{where}: {key} is missing."
    if mistake.kind == "unknown":
        return f"{where}: there is no key {key!r}. The keys are: {', '.join(sorted(keys))}."
    if not isinstance(key, str):
        return f"{where}: give {mistake.expected}, not {mistake.given!r}."
    return f"{where}: {key} must be {mistake.expected}, not {mistake.given!r}. Leave out what is unknown."
