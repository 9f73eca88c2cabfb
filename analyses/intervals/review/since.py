"""What has changed between the assessment that was approved and the current one."""

from collections.abc import Iterator

from analyses.methods.fleet.records import Snapshot, triggers_of
from analyses.methods.fleet.versions import inputs_under
from analyses.methods.text import count, value_text, words
from analyses.models import Assessment

_LABELS = {
    "consequence": "Consequence rating",
    "sil": "SIL",
    "set_pressure_barg": "Set pressure (barg)",
    "vacuum_setting_barg": "Vacuum setting (bar)",
    "unit_name": "Unit",
    "fluid_name": "Fluid",
}


def changes_since(then: Assessment, now: Assessment) -> list[str]:
    return [] if then.pk == now.pk else list(_changes(then, now))


def _changes(then: Assessment, now: Assessment) -> Iterator[str]:
    # An input that the earlier method did not read is no change to the record.
    old, new = then.snapshot, inputs_under(then.method_version, now.snapshot)
    seen = triggers_of(then.figures)
    for trigger in triggers_of(now.figures):
        if trigger not in seen:
            yield f"{words(trigger.cause).capitalize()} on {trigger.date}"
    yield from _event_changes(old, new)
    for key in sorted((old.keys() | new.keys()) - {"events", "equipment", "next_due_after", "assumed_start"}):
        yield from _difference(_LABELS.get(key, words(key).capitalize()), old.get(key), new.get(key))
    if old["equipment"] != new["equipment"]:
        yield "Protected equipment changed"
    if then.policy_id != now.policy_id:
        yield "The policy changed"
    if then.method_version != now.method_version:
        yield f"Method version: {then.method_version} → {now.method_version}"
    yield from _difference("Grade", then.figures["grade"], now.figures["grade"])
    yield from _difference("Recommended months", then.figures["recommended_months"], now.figures["recommended_months"])


def _event_changes(old: Snapshot, new: Snapshot) -> Iterator[str]:
    before = {(event["date"], event["kind"]): event for event in old["events"]}
    after = {(event["date"], event["kind"]): event for event in new["events"]}
    if added := len(after.keys() - before):
        yield f"{count(added, 'event')} added"
    if corrected := sum(before[key] != after[key] for key in before.keys() & after.keys()):
        yield f"{count(corrected, 'event')} corrected"
    if voided := len(before.keys() - after):
        yield f"{count(voided, 'event')} voided"


def _difference(label: str, old: object, new: object) -> Iterator[str]:
    if old != new:
        yield f"{label}: {value_text(old)} → {value_text(new)}"
