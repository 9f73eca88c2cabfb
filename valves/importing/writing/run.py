"""What one load's registers and histories share: who loads, into which sites, and the tally of rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from django.core.exceptions import ValidationError

from valves.access import Actor
from valves.choices import FieldOwner, Role
from valves.errors import Invalid, Problem
from valves.importing.cells.text import CellError
from valves.importing.columns import EXAMPLE_TAG, REGISTER
from valves.importing.recognising.kinds import kinds_of
from valves.importing.report import LINES_KEPT, Report
from valves.importing.writing.rows import Line, SheetRow
from valves.models import Site
from valves.models.valves import tag_key
from valves.services.sites import FIRST_SITE_NAME, create_site

D = TypeVar("D")
R = TypeVar("R")
Progress = Callable[[int, int], None]


@dataclass
class Run:
    actor: Actor
    #: Where rows with no site go. With none, they go to the only site, which is created if need be.
    site: Site | None
    import_id: int
    report: Report
    default_unit: str
    progress: Progress
    #: The keys of the only tags whose rows are loaded, where that is not all.
    only_tags: set[str] | None = None
    sites: set[Site] = field(default_factory=set)
    #: Site and tag key of each valve whose register row was refused.
    refused_valves: set[tuple[int, str]] = field(default_factory=set)
    #: Sheet and number of each register row that gave no valve, and so gives no last test.
    rows_not_loaded: set[tuple[str, int]] = field(default_factory=set)
    valves_loaded: dict[Site, set[int]] = field(default_factory=lambda: defaultdict(set))
    new_fields: dict[FieldOwner, list[str]] = field(default_factory=lambda: defaultdict(list))
    rows_done: int = 0

    @property
    def reason(self) -> str:
        return f"Import {self.import_id}"

    def advance(self, rows: int) -> None:
        self.rows_done += rows
        total = 0
        for sheet in self.report.sheets:
            passes = len(kinds_of(sheet.kind))
            if sheet.kind == REGISTER and "last_test_date" in sheet.values:
                passes += 1
            total += len(sheet.table.rows) * passes
        self.progress(min(self.rows_done, total), total)

    def fault(self, message: str) -> None:
        if message not in self.report.faults:
            self.report.faults.append(message)

    def note_change(self, line: Line, what: object) -> None:
        self.report.changes.update(repr((line.lines.sheet.label, line.number, what)).encode(errors="replace"))

    def rows_by_site(self, kind: str, rows: Iterable[SheetRow]) -> dict[Site, list[SheetRow]]:
        """Those of the rows that have a tag and a site. The others are refused."""
        by_name = self._rows_by_site_name(kind, rows)
        by_site: dict[Site, list[SheetRow]] = defaultdict(list)
        for name, its_rows in sorted(by_name.items()):
            try:
                by_site[self._site_named(name, kind)] += its_rows
            except ValidationError as error:
                for row in its_rows:
                    self.refuse(kind, row.read(), ("site", " ".join(error.messages)))
        # A site whose rows were all refused is named by the files all the same.
        names = set(map(str.casefold, by_name))
        self.sites.update(by_site, (site for site in Site.objects.all() if site.name.casefold() in names))
        return by_site

    def _rows_by_site_name(self, kind: str, rows: Iterable[SheetRow]) -> dict[str, list[SheetRow]]:
        by_name: dict[str, list[SheetRow]] = defaultdict(list)
        for row in rows:
            tag = row.value("tag")
            if self.only_tags is not None and not (isinstance(tag, str) and tag_key(tag) in self.only_tags):
                continue
            site = row.value("site")
            if tag == EXAMPLE_TAG:
                self.count(kind, "unchanged", row.read(), "The template's example.")
                self.rows_not_loaded.add(row.address)
            elif tag is None:
                self.refuse(kind, row.read(), ("tag", "The row has no tag."))
            elif isinstance(tag, CellError) or isinstance(site, CellError):
                self.refuse(kind, row.read())
            else:
                by_name[site or ""].append(row)
        return by_name

    def _site_named(self, name: str, kind: str) -> Site:
        sites = list(self.actor.sites())
        if name:
            alike = [site for site in sites if site.name.casefold() == name.casefold()]
            site = min(alike, key=lambda site: site.name != name, default=None)
        elif self.site is None and len(sites) > 1:
            raise ValidationError("The row names no site, and there are several. Choose one (--site).")
        else:
            site = self.site = self.site or next(iter(sites), None)
        if site is None and kind == REGISTER and self.actor.runs_installation:
            site = create_site(self.actor, name or FIRST_SITE_NAME)
            self.site = self.site if name else site
            self.report.notices.append(f"The site “{site}” is new.")
        if site is None and name:
            raise ValidationError("You have no site of this name.")
        if site is None:
            raise ValidationError("Unknown tag: load the register first.")
        role = Role.ENGINEER if kind == REGISTER else Role.TECHNICIAN
        if not self.actor.may(role, site):
            raise ValidationError(f"Loading a {kind} needs the {role.label.lower()} role at {site}.")
        return site

    def count(self, kind: str, effect: str, line: Line, what: str | Callable[[], str]) -> None:
        self.report.counts[kind][effect] += 1
        if self.report.counts[kind][effect] <= LINES_KEPT // 2:
            text = what if isinstance(what, str) else what()
            self.report.examples[effect].append(line.remark("", text))
        if line.warnings:
            self.report.warnings += [line.remark(*warning) for warning in line.warnings]

    def refuse(self, kind: str, line: Line, *problems: tuple[str, str]) -> None:
        line.problems += problems
        self.report.counts[kind]["refused"] += 1
        self.report.problems += [line.remark(*problem) for problem in line.problems]
        if kind == REGISTER:
            self.rows_not_loaded.add((line.lines.sheet.label, line.number))

    def save_valid(
        self,
        kind: str,
        batch: Sequence[tuple[Line, D]],
        check: Callable[[list[D]], list[Problem]],
        save: Callable[[list[D]], list[R]],
        column_of: Callable[[str, Line], str],
    ) -> list[tuple[Line, R]]:
        """Saves the drafts that are valid and refuses the others, with all that is wrong with each."""

        def refuse_those_with_problems(pairs: list[tuple[Line, D]], problems: Sequence[Problem]) -> None:
            for position, name, message in problems:
                line = pairs[position][0]
                if (column := column_of(name, line)) not in dict(line.problems):
                    line.problems.append((column, message))
            for line, _ in pairs:
                if line.problems:
                    self.refuse(kind, line)

        self.advance(len(batch))
        if unreadable := [pair for pair in batch if pair[0].problems]:
            refuse_those_with_problems(unreadable, check([draft for _, draft in unreadable]))
        while valid := [pair for pair in batch if not pair[0].problems]:
            try:
                return list(zip((line for line, _ in valid), save([draft for _, draft in valid]), strict=True))
            except Invalid as error:
                refuse_those_with_problems(valid, error.problems)
        return []
