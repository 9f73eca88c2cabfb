"""Changes that would have made a date later, valves withdrawn while overdue or failed, and what was decided."""

from collections.abc import Iterator

from analyses.intervals.holds.wording import consequence
from analyses.models import Hold
from analyses.reports.content.cells import TAG_SHARE
from analyses.reports.entries import Entry
from analyses.reports.record import Record
from analyses.reports.sections import ListColumn, Listing, Section
from analyses.reports.typesetting.blocks import Block, Cell, Highlighted, Notice
from analyses.reports.wording import reasons_for


def section(record: Record) -> Section:
    tags = {entry.valve.pk: entry.valve.tag for entry in record.entries}
    holds = [hold for entry in record.entries for hold in entry.holds]
    tag = ListColumn[Hold]("Tag", lambda hold: tags[hold.valve_id], TAG_SHARE)
    repair = ListColumn[Hold]("Need for repair", lambda hold: hold.needs_repair)
    held = Listing.of(
        "Held dates",
        [tag, *_date_columns(), repair, *_decision_columns(record)],
        [hold for hold in holds if hold.kind != Hold.Kind.WITHDRAWN],
        empty="No change has tried to make a date later without new evidence.",
        note="Each of these changes would have made a due date later, or ended a need for repair, without new "
        "evidence such as a test. The two dates are the due date before the change and after it. The earlier one "
        "stays in force until an approver accepts the change or there is new evidence. A statutory rule that was taken "
        "off a valve goes on applying until an approver accepts that.",
    )
    withdrawn = Listing.of(
        "Withdrawn overdue or failed",
        [tag, ListColumn[Hold]("Was due", lambda hold: hold.due), repair, *_decision_columns(record)],
        [hold for hold in holds if hold.kind == Hold.Kind.WITHDRAWN],
        empty="No valve was taken out of service or retired while overdue or in need of repair.",
        note="Valves that were taken out of service or retired while overdue or in need of repair.",
    )
    return Section("Held dates and withdrawn valves", [held, withdrawn], wide=True)


def notices(record: Record, entry: Entry) -> Iterator[Block]:
    """For a dossier: the holds in force on its day."""
    for hold in entry.holds:
        if hold.ended_at is not None:
            continue
        changes = ". ".join(hold.what.rstrip(".").splitlines())
        sentences = [f"{changes}.", consequence(hold, record.order.site.date_text)]
        if hold.status == Hold.Status.REJECTED:
            sentences.append("An approver rejected that.")
        else:
            sentences.append("It awaits an approver.")
        if hold.kind == Hold.Kind.LATER:
            sentences.append("The earlier date holds.")
        elif hold.kind in Hold.STATUTORY:
            sentences.append("The rule holds.")
        yield Notice(" ".join(sentences))


def of_valve(record: Record, entry: Entry) -> list[Block]:
    if not entry.holds:
        return []
    columns = _date_columns(share=1.6) + _decision_columns(record)
    return Listing.of("Held dates", columns, entry.holds).blocks(record.wording, level=3)


def _date_columns(share: float = 1) -> list[ListColumn[Hold]]:
    return [
        ListColumn("Due before", lambda hold: hold.due, share),
        ListColumn("Due after", lambda hold: hold.later_due, share),
    ]


def _decision_columns(record: Record) -> list[ListColumn[Hold]]:
    return [
        ListColumn("What changed", lambda hold: hold.what, 3.2),
        ListColumn("Changed by", record.wording.proposer, 1.8),
        ListColumn("Status", _status, 1.5),
        ListColumn("Decided by", record.wording.decider, 1.8),
        ListColumn("Reason and note", reasons_for, 2.4),
    ]


def _status(hold: Hold) -> Cell:
    return hold.state if hold.ended_at else Highlighted(hold.state, "warn")
