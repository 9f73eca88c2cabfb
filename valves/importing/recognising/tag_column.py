"""Finds the column of the valves' tags. A vessel's tag is never taken for it."""

from collections.abc import Sequence

from valves.external_ids import ID_FIELDS
from valves.importing.cells.text import key
from valves.importing.columns import REGISTER
from valves.importing.recognising.readings import Reading

_OF_ANY_EQUIPMENT = ("equipment", "asset", "func", "floc", "tplnr")


def tag_claimants(readings: Sequence[Reading]) -> list[tuple[int, Reading]]:
    """Those whose header says tag, each with its rank, the surest first."""
    claimants = []
    for reading in readings:
        if reading.chosen == "tag":
            claimants.append((-1, reading))
        elif reading.chosen is None and (match := reading.named(REGISTER)) and match.column == "tag":
            claimants.append((match.rank, reading))
    claimants.sort(key=lambda claimant: claimant[0])
    if len(claimants) > 1 and claimants[0][0] >= 0 and claimants[0][1].cells.vessel_tags:
        claimants.sort(key=lambda claimant: claimant[1].cells.vessel_tags)
    return claimants


def tag_position(readings: Sequence[Reading]) -> int | None:
    """With no column of tags, that of the numbers which the valves have in SAP or Maximo."""
    if claimants := tag_claimants(readings):
        return claimants[0][1].heading.position
    for field in ID_FIELDS:
        for reading in readings:
            match = reading.named(REGISTER) if reading.chosen is None else None
            if field in (reading.chosen, match and match.column):
                return reading.heading.position
    return None


def is_an_asset_number(rival: Reading) -> bool:
    """Of a header that says tag, where another gives the tags. Maximo calls its own number for a valve this."""
    return key(rival.header.name) in ("assetnum", "assetnumber", "assetno") and not rival.cells.vessel_tags


def settle_tag(readings: Sequence[Reading]) -> list[Reading]:
    """Marks the tag's heading, and returns the other claimants."""
    claimants = tag_claimants(readings)
    if not claimants:
        for reading in readings:
            if reading.chosen is None and reading.cells.valve_tags:
                reading.heading.suggestion = "tag"
        return []
    (rank, tag), *others = claimants
    tag.heading.column = "tag"
    for other_rank, other in others:
        differs = tag.table.cells(other.heading.position) != tag.table.cells(tag.heading.position)
        if other_rank == rank and other.heading.samples and differs and not other.cells.vessel_tags:
            why = f"“{tag.heading.title}” and “{other.heading.title}” both give tag, and they differ."
            other.heading.ask_what_it_holds(why, ("tag",))
    if rank >= 0 and not tag.has_our_name and tag.cells.vessel_tags:
        _doubt_vessels(tag, readings)
    return [other for _, other in others]


def _doubt_vessels(tag: Reading, readings: Sequence[Reading]) -> None:
    valves = next((other for other in readings if other.chosen is None and other.cells.valve_tags), None)
    if valves:
        why = f"It holds what look like the valves' tags, while “{tag.heading.title}” holds what look like vessels'."
        valves.heading.ask_what_it_holds(why, ("tag",))
    elif key(tag.header.name).startswith(_OF_ANY_EQUIPMENT):
        tag.heading.ask_what_it_holds("These look like the tags of vessels, not of valves.", ("tag", "protects"))
