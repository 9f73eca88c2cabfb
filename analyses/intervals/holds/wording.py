"""A hold in words, for pages and reports."""

import datetime
from collections.abc import Callable

from analyses.models import Hold


def consequence(hold: Hold, date_text: Callable[[datetime.date | None], str]) -> str:
    """What the change would do, or did."""
    due, later = date_text(hold.due), date_text(hold.later_due)
    if hold.kind == Hold.Kind.WITHDRAWN:
        state = "in need of repair" if hold.needs_repair else f"overdue since {due}"
        return f"It was taken out of service, or retired, while {state}."
    if hold.kind == Hold.Kind.SERIAL:
        return "It needs repair, because the valve fitted here had failed, and was not repaired."
    if hold.kind in Hold.STATUTORY:
        work = "tested" if hold.kind == Hold.Kind.RULE else "replaced"
        return f"The change would free it from a rule that needs it {work} {f'by {due}' if hold.due else 'in time'}."
    if hold.needs_repair:
        outcome = f"make it due on {later}" if later else "leave it with no due date"
        return f"The change would clear the need for repair of {due}, and {outcome}."
    if hold.lapsed_deferral_id:
        return f"The change would bring back a deferral that had lapsed, so that it could run past {due}."
    if later:
        return f"The change would move the due date from {due} to {later}."
    return f"The change would remove the due date, {due}."
