"""Decides which of our columns each of a table's columns feeds. The others are kept as the site's own fields.

A column that may decide a date is never passed over or guessed: where it is not sure, it gets a question.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import product
from typing import NamedTuple

from valves.external_ids import ID_FIELDS
from valves.importing.cells.dates import first_of_month, likely_readings
from valves.importing.cells.text import key, spellings_of
from valves.importing.columns import DECISIVE, FAILURES_ONLY, FINDINGS, HISTORY, OWN, REASON, REGISTER
from valves.importing.reading.grid import Cell
from valves.importing.recognising.claims import FOUND_POP, LEFT_POP, POPS, Claim
from valves.importing.recognising.column_names import CRITICALITY
from valves.importing.recognising.header_lexicon import Mark
from valves.importing.recognising.headers import count_headers, suggest_column
from valves.importing.recognising.kinds import Shape, column_in, kinds_of
from valves.importing.recognising.readings import VAGUE, Reading
from valves.importing.recognising.table import Table
from valves.importing.recognising.tag_column import is_an_asset_number, settle_tag
from valves.importing.recognising.unit_columns import holds_units, take_header_unit, tie_units

_CHOSEN, _SURE, _WEAK = -1, 0, 1
_CRITICALITY = frozenset(spellings_of(CRITICALITY.split(",")))
_RESULTS = ("result", "last_test_result")
_AS_FOUND_ONLY = (*_RESULTS, "as_found_pressure", "leaked", "did_not_open", "plugged", "opened")
_MOST_GROUPED = 10
_A_SHARE = "It seems to give the pop as a share of the set pressure, which is not judged. Add a column of pressures."


class Doubt(NamedTuple):
    reading: Reading
    columns: tuple[str, ...]
    weak: bool


def fingerprint(table: Table) -> str:
    """The same for any sheet with these headers, in any order: how a saved mapping is recognised."""
    return _digest(table.headers)


def fingerprints(table: Table) -> Iterator[str]:
    """Also those of mappings saved by release 1.0, which kept a header's group only where it knew the two together."""
    yield fingerprint(table)
    spellings = []
    for part in table.parts:
        may_have_group = count_headers([str(part)]) or part.words.has(Mark.LEFT)
        spellings.append({part.name, str(part)} if may_have_group else {part.name})
    if sum(len(each) > 1 for each in spellings) <= _MOST_GROUPED:
        yield from map(_digest, product(*spellings))


def _digest(headers: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(set(headers) - {"", REASON})).encode(errors="replace")).hexdigest()


def match_readings(readings: Sequence[Reading], shape: Shape) -> None:
    """Sets the column, the unit and any question of each one's heading."""
    matching = _Matching(shape)
    for rival in settle_tag(readings):
        if rival.cells.vessel_tags and shape.column_for("protects"):
            matching.claims["protects"].append((1000, rival))
        elif is_an_asset_number(rival) and shape.kind == REGISTER:
            matching.claims["external_id"].append((1000, rival))
        rival.chosen = OWN
    for reading in readings:
        if not reading.heading.column and not reading.heading.undecided:
            matching.hear(reading)
    matching.settle()
    tie_units(matching.units, readings, shape)
    also_kept = ["", *FAILURES_ONLY]
    if shape.kind == HISTORY and any(reading.heading.column == "tag" for reading in readings):
        also_kept += ID_FIELDS  # they find only the rows that have no tag, and a history stores neither
    for reading in readings:
        heading = reading.heading
        if column := column_in(shape.kind, heading.column):
            take_header_unit(reading, column)
        heading.own = reading.chosen != "" and not heading.undecided and heading.column in also_kept
        if heading.own and reading.chosen is None and not (heading.column or heading.note or heading.suggestion):
            heading.suggestion = matching.suggestion_for(reading)


class _Matching:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        #: By column, each reading that surely gives it, with its rank. The lowest wins.
        self.claims: dict[str, list[tuple[int, Reading]]] = defaultdict(list)
        self.doubts: list[Doubt] = []
        self.units: list[Reading] = []

    def hear(self, reading: Reading) -> None:
        if reading.chosen in ("", OWN):
            return
        if reading.chosen and (name := self._chosen_column(reading.chosen)):
            if not _contradicts_its_header(reading, name):
                self.claims[name].append((_CHOSEN, reading))
            return
        matches = (match for kind in kinds_of(self.shape.kind) if (match := reading.named(kind)))
        match = next((match for match in matches if self.shape.column_for(match.column)), None)
        if (match is None or match.column in ("method", "event")) and self._gives_stages(reading):
            self.claims["stage"].append((_SURE, reading))
        elif (match is None or match.column in ("unit", "pressure_unit")) and holds_units(reading):
            self.units.append(reading)
        elif match:
            self.claims[self.shape.column_for(match.column)].append((match.rank, reading))
        else:
            self._hear_claim(reading, reading.claim())

    def _gives_stages(self, reading: Reading) -> bool:
        return bool(self.shape.column_for("stage")) and not reading.has_our_name and reading.cells.stages

    def _chosen_column(self, name: str) -> str:
        return self.shape.column_for(name) or (name if column_in(self.shape.kind, name) else "")

    def _hear_claim(self, reading: Reading, claim: Claim) -> None:
        shape, heading = self.shape, reading.heading
        heading.note = heading.note or claim.note
        if not claim.columns:
            if reading.words.marks == {Mark.STATUS} and shape.kind != REGISTER:
                heading.note = "A certificate's status usually describes the valve as left, so it is not the result."
            return
        columns = tuple(dict.fromkeys(filter(None, map(shape.column_for, claim.columns))))
        sure, weak = claim.sure and bool(shape.column_for(claim.columns[0])), claim.weak
        if claim.columns[0] == "date" and shape.last_tests:
            sure = sure and reading.words.has(Mark.TEST, Mark.POP)  # a register has dates of many kinds
            weak = weak or not sure
        elif columns == ("date",) and claim.columns != columns:
            weak = True
        if sure:
            self.claims[columns[0]].append((_WEAK if weak else _SURE, reading))
        elif columns or (claim.columns[0] in FINDINGS and reading.cells.has_failure):
            self.doubts.append(Doubt(reading, columns, weak))
        elif heading.samples:
            heading.note = f"It is not read as {DECISIVE[claim.columns[0]]}, as a {shape.kind} has no such column."

    def settle(self) -> None:
        if "last_overhaul_date" in self.claims and "last_test_date" not in self.claims:
            self.claims["last_test_date"] = self.claims.pop("last_overhaul_date")
        self._take_the_only_reading()
        self._doubt_a_result_beside_an_as_left_pop()
        for name, rivals in list(self.claims.items()):
            self._award(name, sorted(rivals, key=lambda rival: rival[0]))
        for doubt in self.doubts:
            if self._is_settled(doubt):
                continue
            if doubt.reading.words.has(Mark.SHARE):
                doubt.reading.heading.ask_what_it_holds(_A_SHARE)
            else:
                doubt.reading.heading.ask_what_it_holds("Its header does not settle what it holds.", doubt.columns)

    def _take_the_only_reading(self) -> None:
        """A plain pop is as found beside an as-left one, and where each row gives its stage.

        In a register, the opening pressure is the set pressure.
        """
        plain = [d for d in self.doubts if not d.weak and not d.reading.words.unknown and len(d.columns) > 1]
        pops = [d for d in plain if d.reading.words.has(Mark.POP, Mark.OPENING) and not d.reading.words.has(Mark.LEFT)]
        if len(pops) != 1:
            return
        (doubt,) = pops
        if {LEFT_POP, "stage"} & self.claims.keys() and FOUND_POP not in self.claims and FOUND_POP in doubt.columns:
            name = FOUND_POP
        elif self.shape.last_tests and doubt.reading.words.marks <= {Mark.OPENING, Mark.PRESSURE}:
            name = "" if "set_pressure" in self.claims else "set_pressure"
        else:
            name = ""
        if name:
            self.doubts.remove(doubt)
            self.claims[name].append((_SURE, doubt.reading))

    def _doubt_a_result_beside_an_as_left_pop(self) -> None:
        results = self.claims.get("result", [])
        if LEFT_POP in self.claims and FOUND_POP not in self.claims and results and min(r for r, _ in results) == _WEAK:
            for _, reading in self.claims.pop("result"):
                why = "The only pop beside it is as left, so it may describe the valve as left."
                reading.heading.ask_what_it_holds(why, ("result", "as_left_result"))

    def _award(self, name: str, rivals: list[tuple[int, Reading]]) -> None:
        """Equal claims to a decisive column all get it, and are compared row by row once they are parsed."""
        best, winner = rivals[0]
        winner.heading.column = name
        for rank, other in rivals[1:]:
            heading = other.heading
            if name in FAILURES_ONLY or (name in DECISIVE and rank == best):
                heading.column = name
                continue
            heading.note = f"“{winner.heading.title}” already gives {name}."
            column = column_in(self.shape.kind, name)
            if name in _RESULTS and best != _CHOSEN and self.shape.column_for("other_result"):
                heading.column = "other_result"
            elif name == "next_due" and best != _CHOSEN and _is_ever_earlier(other, winner):
                why = f"It gives an earlier due date than “{winner.heading.title}” does."
                heading.ask_what_it_holds(why, (name,))
            elif rank == best and heading.samples and column and column.holds != "text" and _differ(winner, other):
                why = f"“{winner.heading.title}” and “{heading.title}” both give {name}, and they differ."
                heading.ask_what_it_holds(why, (name,))

    def _is_settled(self, doubt: Doubt) -> bool:
        """Whether the column may be kept as an own field without a word from the user."""
        if doubt.reading.cells.empty:
            return True
        likeliest = self.claims.get(doubt.columns[0], []) if doubt.columns else []
        if doubt.columns[:1] in (("result",), ("last_test_result",)) and doubt.weak:
            likeliest = likeliest or self.claims.get(FOUND_POP, [])
        if doubt.reading.cells.has_failure:
            return False
        if any(doubt.weak or rank == _CHOSEN or not _differ(giver, doubt.reading) for rank, giver in likeliest):
            return True
        if doubt.weak and self.shape.last_tests and "set_pressure" in doubt.columns and "set_pressure" in self.claims:
            return True
        return doubt.columns[:2] == POPS and all(pop in self.claims for pop in POPS)

    def suggestion_for(self, reading: Reading) -> str:
        name = reading.header.name
        if key(name.partition("(")[0]) in _CRITICALITY and self.shape.column_for("consequence"):
            return "" if "consequence" in self.claims else "consequence"
        if key(name) in VAGUE or reading.header.group:
            return ""
        suggestions = (suggest_column(kind, name, ["tag", *self.claims]) for kind in kinds_of(self.shape.kind))
        return next(filter(self.shape.column_for, suggestions), "")


def _differ(one: Reading, other: Reading) -> bool:
    return one.table.cells(one.heading.position) != one.table.cells(other.heading.position)


def _is_ever_earlier(one: Reading, other: Reading) -> bool:
    rows = zip(one.table.cells(one.heading.position), other.table.cells(other.heading.position), strict=True)
    days = ((_earliest_day(mine), _earliest_day(theirs)) for mine, theirs in set(rows))
    return any(mine < theirs for mine, theirs in days)


def _earliest_day(cell: Cell) -> date:
    return min(likely_readings(cell).values(), default=first_of_month(cell) or date.max)


def _contradicts_its_header(reading: Reading, name: str) -> bool:
    """Asks again if a column was matched by hand to a stage that its own header rules out."""
    words, heading = reading.words, reading.heading
    rename = "If the header is wrong, change it in the file."
    if name in POPS and words.has(Mark.RESEAT):
        heading.ask_what_it_holds(f"Its header says that it is a reseat, which is no pop. {rename}")
    elif name in POPS and words.has(Mark.SHARE):
        heading.ask_what_it_holds(f"{_A_SHARE} {rename}")
    elif name in _AS_FOUND_ONLY and words.as_left:
        instead = {"as_found_pressure": LEFT_POP, "leaked": "as_left_leaked"}.get(name, "as_left_result")
        heading.ask_what_it_holds(f"Its header says as left, so it cannot give {name}. {rename}", (instead,))
    elif name in (LEFT_POP, "as_left_result") and words.as_found:
        instead = FOUND_POP if name == LEFT_POP else "result"
        heading.ask_what_it_holds(f"Its header says as found, so it cannot give {name}. {rename}", (instead,))
    return heading.undecided
