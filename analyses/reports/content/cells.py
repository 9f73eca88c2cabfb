"""The cells and columns that several of a report's tables share."""

from django.utils.text import capfirst

from analyses.methods.fleet.due import BASES
from analyses.models import ReviewState
from analyses.reports.entries import Entry
from analyses.reports.sections import ListColumn
from analyses.reports.typesetting.blocks import Cell, Highlighted
from valves.models import Event

STALE = "Awaiting assessment"
TAG_SHARE = 1.6


def basis_of(entry: Entry) -> str:
    """What set the due date in force."""
    return capfirst(BASES.get(entry.standing.due_basis, ""))


def review_cell(entry: Entry) -> Cell:
    return Highlighted(STALE, "warn") if entry.standing.stale else ReviewState(entry.standing.review_state).label


def tag_cell(entry: Entry) -> str:
    return f"{entry.valve.tag} ({STALE})" if entry.standing.stale else entry.valve.tag


def finding_text(event: Event) -> str:
    if event.reseated is False:
        return "Did not reseat"
    return event.get_outcome_display() or event.get_kind_display()


def ratio_text(test: Event) -> str:
    return "" if test.pop_ratio is None else f"{test.pop_ratio:.3f}"


TAG = ListColumn[Entry]("Tag", lambda entry: entry.valve.tag, TAG_SHARE)
#: For a list that has no column for the state of review, where a result that is out of date must still be marked.
MARKED_TAG = ListColumn[Entry]("Tag", tag_cell, TAG_SHARE)
UNIT = ListColumn[Entry]("Unit", lambda entry: entry.unit, 1.4)
DUE = ListColumn[Entry]("Due", lambda entry: entry.standing.due)
