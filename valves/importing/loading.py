"""Loads files into the record, whole or not at all. A preview is the same load, on a private copy."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from django.db import IntegrityError, transaction
from django.utils import timezone

from valves import chains, changelog, files
from valves.access import Actor
from valves.bulk import seldom_collecting
from valves.importing.choices import Choices, SheetChoices
from valves.importing.models import Import, SavedMapping, SourceFile, State
from valves.importing.own_names import own_field_names
from valves.importing.refused import refused_rows_file
from valves.importing.report import Report
from valves.importing.sheets import Source, read_sheets
from valves.importing.writing.run import Progress
from valves.importing.writing.write_rows import no_progress, write_again, write_rows
from valves.models import ChangeRecord, Site
from valves.rehearsing.overlap import Overtaken
from valves.rehearsing.rehearsal import Rehearsal, trying_out
from valves.services.sites import create_site

logger = logging.getLogger(__name__)
#: Up to this many rows are loaded under the lock, which is then held for a fraction of a second.
FEW_ROWS = 1000
#: After this many rehearsals that other people's work has overtaken, a load takes the lock and keeps it.
MOST_REHEARSALS = 3


@dataclass
class LoadResult:
    """``accepted`` says that nothing stood in the way. ``stored`` is None if nothing was written."""

    report: Report
    accepted: bool
    stored: Import | None = None


Outcome = LoadResult  # its name in release 1.0


@dataclass
class Load:
    actor: Actor
    site: Site | None
    sources: Sequence[Source]
    choices: Choices
    #: Gives the import's own row. It is called for each attempt, where that attempt writes.
    begin: Callable[[], Import]
    progress: Progress = no_progress
    #: Whether rows that were accepted are to be kept.
    is_wanted: Callable[[Report], bool] = lambda report: True
    #: Called under the lock, just before the end. If it returns False, nothing is loaded.
    confirm: Callable[[Import], bool] = lambda record: True

    def preview(self) -> LoadResult:
        report = self._read()
        with trying_out(self._site_ids(report)):
            return LoadResult(report, write_rows(self.actor, self.begin(), report, self.progress))

    def carry_out(self) -> LoadResult:
        report = self._read()
        if sum(len(sheet.table.rows) for sheet in report.sheets) > FEW_ROWS:
            for _ in range(MOST_REHEARSALS):
                try:
                    return self._rehearsed(report)
                except Overtaken as cause:
                    logger.info("A load starts again. %s", cause)
                    report = self._read_again()
                except IntegrityError:
                    logger.exception("The database refused a rehearsed load, which is now made under the lock.")
                    report = self._read_again()
                    break
        return self._under_the_lock(report)

    def _under_the_lock(self, report: Report) -> LoadResult:
        site_ids = self._site_ids(report)
        with changelog.writing_at(site_ids):
            record = self.begin()
            record.first_change = chains.next_entry(site_ids)
            accepted = write_rows(self.actor, record, report, self.progress)
            if accepted and self.is_wanted(report) and self.confirm(record):
                finish(self.actor, record, report)
                return LoadResult(report, accepted, record)
            transaction.set_rollback(True)
        return LoadResult(report, accepted)

    def _rehearsed(self, report: Report) -> LoadResult:
        site_ids = self._site_ids(report)
        with Rehearsal(site_ids) as rehearsal:
            with rehearsal.on_a_copy():
                record = self.begin()
                accepted = write_rows(self.actor, record, report, self.progress)
                if not (accepted and self.is_wanted(report)):
                    transaction.set_rollback(True)
                    return LoadResult(report, accepted)
            keep_report(record, report)
            with rehearsal.published(self.actor, str(record)) as published:
                record.first_change = published.first_entry
                if not self.confirm(record):
                    transaction.set_rollback(True)
                    return LoadResult(report, accepted)
                if published.left_out:
                    write_again(self.actor, record, report, published)
                _mark_loaded(self.actor, record, report)
        return LoadResult(report, accepted, record)

    def _read(self) -> Report:
        return read(self.actor, self.site, self.sources, self.choices)

    def _read_again(self) -> Report:
        if self.site:
            self.site.refresh_from_db()
        return self._read()

    def _site_ids(self, report: Report) -> list[int]:
        """Every stored site that the rows name or may go to. The import's stretch of the log is read at each."""
        names: set[str] = set()
        for sheet in report.sheets:
            names.update(name.casefold() for name in set(sheet.values.get("site", ())) if isinstance(name, str))
        named = [site for site in Site.objects.all() if site.name.casefold() in names]
        visible = list(self.actor.sites())
        unnamed = [self.site] if self.site else visible if len(visible) == 1 else []
        return sorted({site.pk for site in (*named, *unnamed)})


@seldom_collecting()
def load_files(
    actor: Actor,
    site: Site | str | None,
    sources: Sequence[Source],
    choices: Choices,
    *,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> LoadResult:
    """Load in one step. A load that changes nothing leaves no trace. A name for ``site`` creates that site."""

    def begin() -> Import:
        its_site = create_site(actor, site) if isinstance(site, str) else site
        return Import.objects.create(site=its_site, created_by=actor.name, user=actor.user, choices=choices.as_json())

    def is_wanted(report: Report) -> bool:
        if changes_something := report.total("added", "changed") > 0:
            hashes[:] = [files.store([source.data]) for source in sources]
        return changes_something

    def confirm(record: Import) -> bool:
        _list_sources(record, sources, hashes)
        return True

    hashes: list[str] = []
    load = Load(actor, None if isinstance(site, str) else site, sources, choices, begin, progress, is_wanted, confirm)
    return load.preview() if dry_run else load.carry_out()


def read(actor: Actor, site: Site | None, sources: Sequence[Source], choices: Choices) -> Report:
    mappings = SavedMapping.objects.filter(site=site) if site else actor.visible(SavedMapping.objects.all())
    find_mapping = partial(_saved_mapping, list(mappings))
    return Report(*read_sheets(sources, choices, find_mapping, own_field_names(actor, site)))


def _saved_mapping(mappings: list[SavedMapping], fingerprint: str) -> tuple[str, SheetChoices] | None:
    return next(((m.name, SheetChoices(**m.choices)) for m in mappings if m.fingerprint == fingerprint), None)


def keep_sources(record: Import, sources: Sequence[Source]) -> None:
    _list_sources(record, sources, [files.store([source.data]) for source in sources])


def _list_sources(record: Import, sources: Sequence[Source], hashes: Sequence[str]) -> None:
    for (name, data), sha256 in zip(sources, hashes, strict=True):
        SourceFile.objects.create(owner=record, name=name, size_bytes=len(data), sha256=sha256)


def keep_report(record: Import, report: Report) -> None:
    record.report = report.as_json()
    record.refused_sha256 = files.store([refused_rows_file(report, "xlsx")]) if report.problems else ""


def finish(actor: Actor, record: Import, report: Report) -> None:
    keep_report(record, report)
    _mark_loaded(actor, record, report)


def _mark_loaded(actor: Actor, record: Import, report: Report) -> None:
    record.sites.set(report.sites)
    sources = {"files": list(record.files.values("name", "sha256"))}
    record.last_change = log_step(actor, record, "imported", {**sources, **report.count_table()})
    record.state, record.loaded_at = State.LOADED, timezone.now()
    record.save()


def log_length() -> int:
    """The number of the log's latest entry, at any site."""
    return ChangeRecord.objects.order_by("-pk").values_list("pk", flat=True).first() or 0


def log_step(actor: Actor, record: Import, action: str, details: dict[str, object], reason: str = "") -> int:
    """Returns the number of its entry."""
    change = changelog.Change(record.site_id, None, Import._meta.label_lower, record.pk, action, {}, details)
    changelog.append(actor, [change], reason)
    return chains.end_of(record.site_id).length
