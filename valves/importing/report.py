"""What a load did, or would do, with every row."""

import hashlib
import re
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, field
from typing import NamedTuple

from valves.importing.columns import HISTORY, REGISTER
from valves.importing.reading.grid import shown
from valves.importing.recognising.heading import Heading
from valves.importing.recognising.matching import fingerprint
from valves.importing.sheets import Sheet
from valves.importing.stored_report import Counts, StoredRemark, StoredReport, StoredSheet
from valves.models import Site

#: What a load may do with a row, and how that is said.
EFFECTS = {"added": "added", "changed": "changed", "unchanged": "left alone", "refused": "refused"}
NOUNS = {REGISTER: "valves", HISTORY: "events"}
#: How many lines of each list a stored report keeps. The sheet of refused rows always has them all.
LINES_KEPT = 200


class Remark(NamedTuple):
    """Something about one row: ``row`` is its number in the sheet, ``column`` its header and ``value`` the cell."""

    sheet: str
    row: int
    tag: str
    column: str
    value: str
    message: str

    def __str__(self) -> str:
        where = f"{self.sheet}, row {self.row}"
        if self.tag:
            where += f" ({self.tag})"
        if self.column:
            where += f", column {self.column}, value “{self.value}”"
        return f"{where}: {self.message}"


@dataclass
class DueDates:
    """How many of the valves that an import names will stand so, once it is loaded."""

    valves: int = 0
    overdue: int = 0
    undated: int = 0
    #: The import would make their date later, which waits for an approver.
    held: int = 0


@dataclass
class Report:
    sheets: list[Sheet]
    faults: list[str]
    counts: dict[str, Counter[str]] = field(default_factory=lambda: {kind: Counter() for kind in NOUNS})
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    examples: dict[str, list[Remark]] = field(default_factory=lambda: defaultdict(list))
    notices: list[str] = field(default_factory=list)
    #: Rows whose next due date does not follow from their last test and interval.
    disagreements: list[Remark] = field(default_factory=list)
    outlook: DueDates = field(default_factory=DueDates)
    #: Every site that the rows name or go to.
    sites: set[Site] = field(default_factory=set)
    #: A digest of every change, with what it overwrites. What is loaded must be what was previewed.
    changes: "hashlib._Hash" = field(default_factory=hashlib.sha256)

    @property
    def blockers(self) -> list[str]:
        """What must be settled before anything can load, even with invalid rows skipped."""
        return self.faults + [f"{sheet.label}: {question}" for sheet in self.sheets for question in sheet.questions]

    def total(self, *effects: str) -> int:
        return sum(counts[effect] for counts in self.counts.values() for effect in effects)

    def count_table(self) -> Counts:
        table = {}
        for kind, counts in self.counts.items():
            table[NOUNS[kind]] = {effect: counts[effect] for effect in EFFECTS}
        return table

    def in_order(self, remarks: list[Remark]) -> list[Remark]:
        places = {sheet.label: place for place, sheet in enumerate(self.sheets)}
        return sorted(dict.fromkeys(remarks), key=lambda remark: (places[remark.sheet], remark.row))

    def as_json(self) -> StoredReport:
        return {
            "blockers": list(map(_without_flags, self.blockers)),
            "notices": list(map(_without_flags, self.notices)),
            "counts": self.count_table(),
            "problem_count": len(set(self.problems)),
            "warning_count": len(set(self.warnings)),
            "disagreement_count": len(self.disagreements),
            "due_dates": asdict(self.outlook),
            "changes_sha256": self.changes.hexdigest(),
            "sheets": list(map(_sheet_json, self.sheets)),
            "problems": self._first_of(self.problems),
            "warnings": self._first_of(self.warnings),
            "disagreements": self._first_of(self.disagreements),
            "added": self._first_of(self.examples["added"]),
            "changed": self._first_of(self.examples["changed"]),
            "unchanged": self._first_of(self.examples["unchanged"]),
        }

    def _first_of(self, remarks: list[Remark]) -> list[StoredRemark]:
        return list(map(_remark_json, self.in_order(remarks)[:LINES_KEPT]))


def remark_at(sheet: Sheet, index: int, heading: Heading | None, message: str) -> Remark:
    """A remark on the row at ``index``, with the header and the cell if it is about one."""
    tag = sheet.values["tag"][index]
    value = shown(sheet.table.cell(index, heading.position))[:200] if heading else ""
    title = heading.title if heading else ""
    return Remark(
        sheet.label, sheet.table.numbers[index], tag[:200] if isinstance(tag, str) else "", title, value, message
    )


def _without_flags(message: str) -> str:
    """A message names the command's option in brackets, which would only puzzle someone in the browser."""
    return re.sub(r" \((?:or )?--[a-z-]+(?: '.*?'| [^)]*)?\)", "", message)


def _remark_json(line: Remark) -> StoredRemark:
    return {
        "sheet": line.sheet,
        "row": line.row,
        "tag": line.tag,
        "column": line.column,
        "value": line.value,
        "message": _without_flags(line.message),
    }


def _sheet_json(sheet: Sheet) -> StoredSheet:
    return {
        "label": sheet.label,
        "kind": sheet.kind,
        "header_row": sheet.table.header_number,
        "rows": len(sheet.table.rows),
        "fingerprint": fingerprint(sheet.table),
        "notices": list(map(_without_flags, sheet.notices[:LINES_KEPT])),
        "has_hidden_rows": sheet.has_hidden_rows,
        "has_struck_rows": sheet.has_struck_rows,
        "rows_left_out": sheet.rows_left_out,
        "chosen": asdict(sheet.chosen),
        "headings": [asdict(heading) | {"question": _without_flags(heading.question)} for heading in sheet.headings],
    }
