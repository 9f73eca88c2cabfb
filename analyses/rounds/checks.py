"""Recording a visual check."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.text import Truncator

from analyses.actions.models import OPEN, Action, Trigger
from analyses.actions.services import open_action
from analyses.rounds.models import Answer, Checklist, VisualCheck
from valves import changelog
from valves.access import Actor
from valves.bulk import Row, fields_of
from valves.choices import EventKind, Result, Role
from valves.models import Event, Valve
from valves.services.events import add_to_check, log_event

_COMPARED = ("checklist_id", "answers", "restored", "checked_by", "notes")


@dataclass(frozen=True)
class CheckDraft:
    date: datetime.date
    #: The one that was shown, which need not be the site's latest.
    checklist: Checklist
    answers: Sequence[str]
    #: The valve was isolated, gagged or blocked, now or earlier, and has been put right.
    restored: bool = False
    checked_by: str = ""
    notes: str = ""
    noted_at: datetime.datetime = field(default_factory=timezone.now)
    #: It is known to be no resend, so it is kept even if it says the same as the last.
    is_new: bool = False


def record_check(actor: Actor, valve: Valve, draft: CheckDraft) -> VisualCheck:
    """Store the check and its event, and open an action for a bad finding. Repeating the last check adds nothing."""
    actor.require(Role.TECHNICIAN, valve.site_id)
    check = _validated(actor, valve, draft)
    with changelog.writing(valve.site_id):
        event = valve.events.filter(kind=EventKind.EXTERNAL_CHECK, date=draft.date, voided=False).first()
        if event is None:
            values = {"kind": EventKind.EXTERNAL_CHECK.value, "date": draft.date}
            check.event = log_event(actor, valve, values | _event_values(Event(), check))
        else:
            last = event.visual_checks.last()
            if last and not draft.is_new and all(getattr(last, name) == getattr(check, name) for name in _COMPARED):
                return last
            add_to_check(actor, event, _event_values(event, check))
            check.event = Event.objects.get(pk=event.pk)
        changelog.save(actor, check)
        if not check.passed:
            _open_action(actor, check, is_first_of_day=event is None)
    return check


def _validated(actor: Actor, valve: Valve, draft: CheckDraft) -> VisualCheck:
    answers, items = list(draft.answers), draft.checklist.items
    if draft.checklist.site_id != valve.site_id:
        raise ValidationError({"checklist": "This checklist is another site's."})
    if len(answers) != len(items) or not set(answers) <= set(Answer.values):
        raise ValidationError({"answers": f"Answer each of the {len(items)} items: {', '.join(Answer.values)}."})
    if set(answers) == {Answer.NOT_APPLICABLE}:
        raise ValidationError({"answers": "If no item applies, nothing was checked."})
    check = VisualCheck(
        valve=valve,
        checklist=draft.checklist,
        answers=[str(answer) for answer in answers],
        passed=Answer.BAD not in answers,
        restored=draft.restored,
        checked_by=draft.checked_by.strip() or actor.name,
        notes=draft.notes.strip().replace("\r\n", "\n"),
        # A device whose clock is fast must not have the last word over checks made after it.
        noted_at=min(draft.noted_at, timezone.now()),
    )
    check.clean_fields(exclude=["event"])
    return check


def _event_values(event: Event, check: VisualCheck) -> Row:
    """The day's event, with this check added. No finding is taken away."""
    notes = "\n".join(filter(None, [event.notes, _findings_text(check), check.notes]))
    return {
        "result": Result.PASS.value if check.passed and event.result != Result.FAIL else Result.FAIL.value,
        "not_protecting": event.not_protecting or check.not_protecting,
        "restored": _ends_restored(event, check),
        "tested_by": event.tested_by or check.checked_by,
        "notes": Truncator(notes).chars(fields_of(Event)["notes"].max_length or 0),
    }


def _ends_restored(event: Event, check: VisualCheck) -> bool:
    """The day's last word on protection stands, in whatever order its checks arrive."""
    later = event.visual_checks.filter(noted_at__gt=check.noted_at) if event.pk else []
    if not _speaks_of_protection(check) or any(map(_speaks_of_protection, later)):
        return event.restored
    return check.restored


def _speaks_of_protection(check: VisualCheck) -> bool:
    return check.restored or check.not_protecting


def _findings_text(check: VisualCheck) -> str:
    """The wording is quoted, since by itself "No gag is fitted" would say the opposite of what was found."""
    return f"Failed the check on {quoted(check.findings)}." if check.findings else ""


def quoted(wordings: Sequence[str]) -> str:
    return ", ".join(f"“{wording}”" for wording in wordings)


def _open_action(actor: Actor, check: VisualCheck, is_first_of_day: bool) -> None:
    """An event has one action, so a further finding on its day gets one of its own, unless that is open already."""
    description = f"Put right what failed the visual check: {quoted(check.findings)}."
    trigger = Trigger.NOT_PROTECTING if check.not_protecting else Trigger.FINDING
    earlier = None if is_first_of_day else Action.objects.filter(event=check.event).first()
    if earlier is None:
        open_action(actor, check.valve, description, event=check.event, trigger=trigger)
    elif not Action.objects.filter(OPEN, valve=check.valve, description=description).exists():
        open_action(actor, check.valve, description, trigger=trigger)


def verdict_of(check: VisualCheck) -> str:
    """What the person who recorded it is told."""
    if check.not_protecting and not check.restored:
        return f"{_findings_text(check)} The valve is not protecting anything, and needs action today."
    if check.findings:
        return f"{_findings_text(check)} An action is open."
    return "Nothing was found wrong."
