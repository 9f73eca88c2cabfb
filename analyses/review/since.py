"""What has changed between the assessment that was approved and the current one."""

from collections.abc import Iterator

from analyses.methods.text import count, number, words
from analyses.models import Assessment

_LABELS = {"consequence": "Consequence rating", "sil": "SIL", "set_pressure_barg": "Set pressure (barg)"}


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value is None else number(value, 5) if isinstance(value, float) else words(str(value))


def changes_since(then: Assessment, now: Assessment) -> list[str]:
    return [] if then.pk == now.pk else list(_changes(then, now))


def _changes(then: Assessment, now: Assessment) -> Iterator[str]:
    old, new = then.snapshot, now.snapshot
    for trigger in now.figures["triggers"]:
        if trigger not in then.figures["triggers"]:
            day, cause = trigger.split()
            yield f"{words(cause).capitalize()} on {day}"
    before, after = ({(event["date"], event["kind"]): event for event in side["events"]} for side in (old, new))
    corrected = sum(before[key] != after[key] for key in before.keys() & after.keys())
    for what, amount in (
        ("added", len(after.keys() - before)),
        ("corrected", corrected),
        ("voided", len(before.keys() - after)),
    ):
        if amount:
            yield f"{count(amount, 'event')} {what}"
    for key in sorted((old.keys() | new.keys()) - {"events", "equipment"}):
        if old.get(key) != new.get(key):
            yield f"{_LABELS.get(key, words(key).capitalize())}: {_shown(old.get(key))} → {_shown(new.get(key))}"
    if old["equipment"] != new["equipment"]:
        yield "Protected equipment changed"
    if then.policy_id != now.policy_id:
        yield "The policy changed"
    for key, label in (("grade", "Grade"), ("recommended_months", "Recommended months")):
        if then.figures[key] != now.figures[key]:
            yield f"{label}: {_shown(then.figures[key])} → {_shown(now.figures[key])}"
