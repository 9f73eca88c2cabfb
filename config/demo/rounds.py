"""Synthetic visual checks for the demo."""

import datetime

from analyses.rounds.check_settings import change_settings
from analyses.rounds.checks import CheckDraft, record_check
from analyses.rounds.due import Calendar, with_start
from analyses.rounds.models import Answer
from valves.access import Actor
from valves.choices import Role, ValveKind
from valves.models import Site

_INTERVAL_MONTHS = 24
_CHECKED = 12
#: By the valve's place in the round: the number of the item that was not OK, and the technician's note.
_FINDINGS = {
    3: (3, "The drain hole is painted over."),
    7: (5, "The wire of the seal is broken."),
    10: (1, "A test gag was left in after the hydrotest. It was removed with the operator."),
}


def add_visual_checks(site: Site, actors: dict[Role, Actor]) -> None:
    """A round of overdue checks was begun last week. It found a few things wrong, and the rest are still to do."""
    settings = change_settings(actors[Role.ENGINEER], site, enabled=True, interval_months=_INTERVAL_MONTHS)
    items, today = settings.checklist.items, site.today()
    valves = with_start(site.valves.filter(kind=ValveKind.RELIEF))
    overdue = valves.filter(Calendar(_INTERVAL_MONTHS, today).state_filter("overdue"))
    for place, valve in enumerate(list(overdue[:_CHECKED])):
        answers = [Answer.OK] * len(items)
        notes, restored = "", False
        if place in _FINDINGS:
            number, notes = _FINDINGS[place]
            answers[number], restored = Answer.BAD, items[number]["vital"]
        draft = CheckDraft(today - datetime.timedelta(days=6), settings.checklist, answers, restored, notes=notes)
        record_check(actors[Role.TECHNICIAN], valve, draft)
