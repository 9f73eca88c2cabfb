"""An import in steps: upload, choose, preview, accept, and perhaps reverse.

Asking for a step only records the request. ``carry_out`` does the work, and does nothing if the import has moved on,
so a job may run it late or twice.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F

from valves import changelog, files
from valves.access import Actor
from valves.bulk import seldom_collecting
from valves.choices import Role
from valves.errors import Conflict, required_reason
from valves.importing import loading, reversal
from valves.importing.choices import Choices
from valves.importing.models import Import, SavedMapping, State
from valves.importing.reading.grid import Unreadable, check_size
from valves.importing.report import Report
from valves.importing.sheets import Source
from valves.importing.writing.run import Progress
from valves.importing.writing.write_rows import no_progress
from valves.models import Site

MOST_FILES = 20
_OPEN = (State.CHECKING, State.READY)


def stage(actor: Actor, site: Site, sources: Sequence[Source], choices: Choices) -> Import:
    actor.require(Role.TECHNICIAN, site)
    if len(sources) > MOST_FILES:
        raise ValidationError(f"One import takes at most {MOST_FILES} files.")
    try:
        check_size(sum(len(source.data) for source in sources))
    except Unreadable as error:
        raise ValidationError(str(error)) from None
    with transaction.atomic():
        record = Import.objects.create(
            site=site, created_by=actor.name, user=actor.user, choices=choices.checked().as_json()
        )
        loading.keep_sources(record, sources)
    return record


def choose(actor: Actor, record: Import, choices: Choices, version: int | None = None) -> None:
    _step(actor, record, version, _OPEN, State.CHECKING, choices=choices.checked().as_json())


def accept(actor: Actor, record: Import, skip_invalid: bool, version: int | None = None) -> None:
    if record.state == State.READY:
        if record.report["blockers"]:
            raise ValidationError(record.report["blockers"])
        if record.totals["refused"] and not skip_invalid:
            raise ValidationError("Some rows were refused. Mend them, or choose to skip them.")
        if not record.totals["added"] + record.totals["changed"]:
            raise ValidationError("There is nothing to add or change.")
    choices = replace(Choices.from_json(record.choices), skip_invalid=skip_invalid)
    _step(actor, record, version, [State.READY], State.LOADING, choices=choices.as_json())


def discard(actor: Actor, record: Import) -> None:
    _step(actor, record, None, _OPEN, State.DISCARDED)


def ask_reversal(actor: Actor, record: Import, reason: str) -> None:
    for site in record.sites.all():
        actor.require(Role.ENGINEER, site)
    if record.state == State.LOADED:
        reversal.require_no_dependents(record)
    _step(actor, record, None, [State.LOADED], State.REVERSING, reversal_reason=required_reason(reason))


def save_mapping(actor: Actor, record: Import, label: str, name: str) -> None:
    """Remember one sheet's choices for any later sheet with the same headers."""
    assert record.site
    actor.require(Role.ENGINEER, record.site)
    sheet = next((sheet for sheet in record.report.get("sheets", []) if sheet["label"] == label), None)
    if sheet is None or not name.strip() or not name.isprintable():
        raise ValidationError("Choose one of this import's sheets, and name the mapping.")
    defaults = {"name": name.strip()[:100], "choices": sheet["chosen"]}
    with changelog.writing(record.site):
        saved = SavedMapping.objects.update_or_create(
            site=record.site, fingerprint=sheet["fingerprint"], defaults=defaults
        )
        _log_mapping(actor, saved[0], "saved")


def forget_mapping(actor: Actor, mapping: SavedMapping) -> None:
    actor.require(Role.ENGINEER, mapping.site_id)
    with changelog.writing(mapping.site_id):
        _log_mapping(actor, mapping, "forgotten")
        mapping.delete()


def _log_mapping(actor: Actor, mapping: SavedMapping, action: str) -> None:
    """A mapping decides how later files are read."""
    details = {"name": mapping.name} | {name: choice for name, choice in mapping.choices.items() if choice}
    change = changelog.Change(mapping.site_id, None, mapping._meta.label_lower, mapping.pk, action, {}, details)
    changelog.append(actor, [change])


def _step(
    actor: Actor, record: Import, version: int | None, allowed: Sequence[State], state: State, **fields: Any
) -> None:
    assert record.site_id
    actor.require(Role.TECHNICIAN, record.site_id)
    current = Import.objects.filter(pk=record.pk, version=version or record.version, state__in=allowed)
    moved = current.update(state=state, version=F("version") + 1, error="", **fields)
    record.refresh_from_db()
    if not moved:
        raise Conflict(f"This import has moved on since you saw it. It is now {record.get_state_display().lower()}.")


@seldom_collecting()
def carry_out(actor: Actor, import_id: int, version: int, progress: Progress = no_progress) -> None:
    pending = Import.objects.filter(pk=import_id, version=version, state__in=State.busy())
    if (record := pending.first()) is None:
        return
    if record.state == State.REVERSING:
        with changelog.writing(record.site, *record.sites.all()):
            if pending.select_for_update().exists():
                reversal.reverse(actor, record)
        return
    sources = [Source(file.name, files.path_of(file.sha256).read_bytes()) for file in record.files.all()]
    load = loading.Load(
        actor,
        record.site,
        sources,
        Choices.from_json(record.choices),
        begin=lambda: copy(record),
        progress=progress,
        is_wanted=lambda report: _as_previewed(report, record),
        confirm=lambda _: pending.select_for_update().exists(),
    )
    result = load.carry_out() if record.state == State.LOADING else load.preview()
    if result.stored is None:
        moved = "Nothing was loaded, because the record changed after the preview. This is the new preview."
        loading.keep_report(record, result.report)
        pending.update(
            state=State.READY,
            report=record.report,
            refused_sha256=record.refused_sha256,
            error=moved if record.state == State.LOADING else "",
        )


def _as_previewed(report: Report, record: Import) -> bool:
    same_changes = report.changes.hexdigest() == record.report.get("changes_sha256")
    return same_changes and report.count_table() == record.report["counts"]


def give_up(import_id: int, version: int, error: str) -> None:
    """After a step failed and wrote nothing: go back to where the user can try again."""
    pending = Import.objects.filter(pk=import_id, version=version)
    pending.filter(state=State.REVERSING).update(state=State.LOADED, reversal_reason="", error=error)
    pending.filter(state=State.LOADING).update(state=State.READY, error=error)
    pending.filter(state=State.CHECKING).update(state=State.READY, report=Report([], [error]).as_json())
