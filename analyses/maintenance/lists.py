"""Keeping and withdrawing a site's lists, and comparing those in use with its dates as they are now."""

from collections import Counter
from dataclasses import asdict
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.utils import timezone

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.maintenance.catching_up import Compared, compare_all, compare_changed
from analyses.maintenance.comparing import Comparison
from analyses.maintenance.listing import Listing, ListRow, rows_as_json, rows_from_json
from analyses.maintenance.models import MaintenanceList
from analyses.maintenance.reading.answers import Answers
from analyses.maintenance.reading.files import Reading, read_list
from valves import changelog, files
from valves.access import Actor
from valves.choices import Role
from valves.importing.sheets import Source
from valves.models import Site


def read_for(site: Site, source: Source, answers: Answers, *, confirm: bool = False) -> Reading:
    """What was said of the columns and statuses of the site's last list need not be said again."""
    return read_list(source, answers, _last_answers(site), confirm=confirm)


def add_list(actor: Actor, site: Site, source: Source, answers: Answers, *, partial: bool = False) -> MaintenanceList:
    """Raises `Unanswered`, and keeps nothing, while anything about the file is in doubt."""
    actor.require(Role.ENGINEER, site)
    reading = read_for(site, source, answers)
    added = MaintenanceList(
        site=site,
        name=source.name,
        kind=reading.kind,
        partial=partial,
        sha256=files.store([source.data]),
        rows_sha256=files.store([rows_as_json(reading.rows)]),
        row_count=len(reading.rows),
        answers=asdict(answers.after(_last_answers(site))),
        notices=reading.notices,
        added_by=actor.name,
        added_at=timezone.now(),
    )
    with changelog.writing(site):
        last = site.maintenance_lists.filter(withdrawn=False).first()
        if last and (last.sha256, last.rows_sha256, last.partial) == (added.sha256, added.rows_sha256, partial):
            return last
        return changelog.save(actor, added, action="added")


def withdraw_list(actor: Actor, listed: MaintenanceList) -> MaintenanceList:
    """Any list that it replaced is then in use again."""
    actor.require(Role.ENGINEER, listed.site_id)
    with changelog.writing(listed.site_id):
        listed.refresh_from_db()
        listed.withdrawn = True
        return changelog.save(actor, listed, action="withdrawn")


def lists_in_use(site: Site) -> list[MaintenanceList]:
    """Newest first. A list of the whole plant replaces the earlier lists of its kind."""
    in_use, covered = [], set()
    for listed in site.maintenance_lists.filter(withdrawn=False):
        if listed.kind not in covered:
            in_use.append(listed)
        if not listed.partial:
            covered.add(listed.kind)
    return in_use


def listing_of(listed: MaintenanceList) -> Listing:
    try:
        return Listing(listed.kind, _stored_rows(listed.rows_sha256), listed.partial)
    except FileNotFoundError:
        raise ValidationError(f"The rows of {listed} are missing from the file store. Give the list again.") from None


def _compare_lists_in_use(site: Site) -> Compared | None:
    in_use = lists_in_use(site)
    return compare_all(site, list(map(listing_of, in_use))) if in_use else None


def _catch_up(site: Site, earlier: Compared | None, changed: set[int]) -> Compared | None:
    return compare_changed(site, earlier, changed) if earlier else None


_kept = KeptUntilChanged(_compare_lists_in_use, _catch_up)


def comparison_of(site: Site) -> Comparison | None:
    """None at a site that has no list in use."""
    compared = _kept(site)
    return compared.comparison if compared else None


def finding_counts(site: Site) -> Counter[str]:
    """For the dashboard and the digest, which must not fail where a list's rows were lost. That counts as `unread`."""
    if not site.maintenance_lists.exists():
        return Counter()
    try:
        comparison = comparison_of(site)
    except ValidationError:
        return Counter(unread=1)
    return comparison.counts() if comparison else Counter()


@lru_cache(maxsize=8)
def _stored_rows(sha256: str) -> list[ListRow]:
    return rows_from_json(files.path_of(sha256).read_bytes())


def _last_answers(site: Site) -> Answers:
    last = site.maintenance_lists.filter(withdrawn=False).first()
    return Answers(**last.answers) if last else Answers()
