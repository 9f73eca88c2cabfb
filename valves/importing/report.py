"""What a load did, or would do, with every row."""

import re
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from valves.importing.columns import HISTORY, REGISTER
from valves.importing.matching import fingerprint
from valves.importing.reading.grid import shown
from valves.importing.sheets import Sheet

FATES = {"added": "added", "changed": "changed", "unchanged": "left alone", "refused": "refused"}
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
        cell = f", column {self.column}, value “{self.value}”" if self.column else ""
        return f"{self.sheet}, row {self.row}{f' ({self.tag})' if self.tag else ''}{cell}: {self.message}"


@dataclass
class Report:
    sheets: list[Sheet]
    faults: list[str]
    counts: dict[str, Counter[str]] = field(default_factory=lambda: {kind: Counter() for kind in NOUNS})
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    examples: dict[str, list[Remark]] = field(default_factory=lambda: defaultdict(list))
    notices: list[str] = field(default_factory=list)

    @property
    def blockers(self) -> list[str]:
        """What must be settled before anything can load, even with invalid rows skipped."""
        return self.faults + [f"{sheet.label}: {question}" for sheet in self.sheets for question in sheet.questions]

    def total(self, *fates: str) -> int:
        return sum(counts[fate] for counts in self.counts.values() for fate in fates)

    def count_table(self) -> dict[str, dict[str, int]]:
        return {NOUNS[kind]: {fate: counts[fate] for fate in FATES} for kind, counts in self.counts.items()}

    def in_order(self, remarks: list[Remark]) -> list[Remark]:
        places = {sheet.label: place for place, sheet in enumerate(self.sheets)}
        return sorted(dict.fromkeys(remarks), key=lambda remark: (places[remark.sheet], remark.row))

    def as_json(self) -> dict[str, Any]:
        lists = {"problems": self.problems, "warnings": self.warnings} | {
            f: self.examples[f] for f in FATES if f != "refused"
        }
        return {
            "blockers": list(map(_without_flags, self.blockers)),
            "notices": self.notices,
            "counts": self.count_table(),
            "problem_count": len(set(self.problems)),
            "warning_count": len(set(self.warnings)),
            "sheets": [_sheet_json(sheet) for sheet in self.sheets],
        } | {name: [_remark_json(line) for line in self.in_order(lines)[:LINES_KEPT]] for name, lines in lists.items()}


def remark(sheet: Sheet, index: int, column: str, message: str) -> Remark:
    """A remark on the row at ``index``, with the header and cell that feed ``column`` if the sheet has one."""
    row, heading, tag = sheet.table.rows[index], sheet.heading_of(column), sheet.values["tag"][index]
    value = shown(row[heading.position])[:200] if heading and heading.position < len(row) else ""
    title = heading.title if heading else ""
    return Remark(
        sheet.label, sheet.table.numbers[index], tag[:200] if isinstance(tag, str) else "", title, value, message
    )


def _without_flags(message: str) -> str:
    """A message names the command's option in brackets, which would only puzzle someone in the browser."""
    return re.sub(r" \((?:or )?--[a-z-]+(?: '.*'| [^)]*)?\)", "", message)


def _remark_json(line: Remark) -> dict[str, Any]:
    return line._replace(message=_without_flags(line.message))._asdict()


def _sheet_json(sheet: Sheet) -> dict[str, Any]:
    return {
        "label": sheet.label,
        "kind": sheet.kind,
        "header_row": sheet.table.header_number,
        "rows": len(sheet.table.rows),
        "fingerprint": fingerprint(sheet.table),
        "notices": list(map(_without_flags, sheet.notices[:LINES_KEPT])),
        "chosen": asdict(sheet.chosen),
        "headings": [asdict(heading) | {"question": _without_flags(heading.question)} for heading in sheet.headings],
    }
