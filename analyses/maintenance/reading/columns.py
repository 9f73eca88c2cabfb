"""Decides what each column of a list holds. One that may decide a finding is recognised, or asked about."""

import datetime
from collections import defaultdict
from collections.abc import Mapping

from django.utils import timezone

from analyses.maintenance.reading import headers
from analyses.maintenance.reading.headers import Column, Name, header_key
from valves.importing.cells.dates import date_readings
from valves.importing.cells.text import key
from valves.importing.reading.grid import shown
from valves.importing.recognising.contents import Contents
from valves.importing.recognising.heading import Heading, headings_of
from valves.importing.recognising.table import Table

IDENTIFYING = (Column.EXTERNAL_ID, Column.PLAN_ID, Column.TAG)
#: A row has one of each of these, so two columns cannot both hold it.
_SINGLE = (Column.EXTERNAL_ID, Column.PLAN_ID, Column.ORDER, Column.SITE)
_CHOSEN, _LAST = -1, 99


class Columns:
    """`chosen` is the user's word, by header. While `questions` remain, the table may not be read."""

    def __init__(self, table: Table, chosen: Mapping[str, str]) -> None:
        self.table = table
        self.headings = headings_of(table)
        self.questions: list[str] = []
        self._ranked: dict[str, list[tuple[int, Heading]]] = defaultdict(list)
        self._keys = {heading.position: header_key(table.header(heading.position).name) for heading in self.headings}
        self._unknown: list[Heading] = []
        by_key = {key(table.title_meant_by(title)): column for title, column in chosen.items()}
        for heading in self.headings:
            if key(heading.title) in by_key:
                self._match(heading, by_key[key(heading.title)], _CHOSEN)
            elif name := self._name_of(heading):
                self._match(heading, *name)
            else:
                self._unknown.append(heading)
        self._match_by_context()
        self._ask_about_twins()
        self._ask_about_unknown_dates()
        self._ask_about_what_is_missing()

    def of(self, column: Column) -> list[Heading]:
        """In the order in which they are read."""
        return [heading for _, heading in sorted(self._ranked[column], key=lambda ranked: ranked[0])]

    def has(self, *columns: Column) -> bool:
        return any(self._ranked[column] for column in columns)

    @property
    def lists_calls(self) -> bool:
        return not headers.CALL_NUMBER.isdisjoint(self._keys.values())

    @property
    def unread_dates(self) -> list[Heading]:
        return [each for each in self.headings if not each.column and self.table.contents(each.position).dates]

    def _name_of(self, heading: Heading) -> Name | None:
        name = headers.NAMES.get(self._keys[heading.position])
        # "Completed" or "Due" may also head a column of flags.
        if name and name.column in headers.DATE_COLUMNS and self.table.contents(heading.position).flags:
            return Name(Column.IS_DONE, name.rank) if name.column == Column.COMPLETED else None
        return name

    def _match(self, heading: Heading, column: str, rank: int) -> None:
        heading.column = str(column)
        self._ranked[column].append((rank, heading))

    def _match_by_context(self) -> None:
        for heading in self._unknown:
            if self._keys[heading.position] in headers.REFERENCE_DATE and self.has(Column.STATUS):
                self._match(heading, Column.COMPLETED, _LAST)
            elif not self.has(Column.SCHEDULED) and self._stands_for_the_schedule(heading):
                self._match(heading, Column.SCHEDULED, _LAST)
        harmless = headers.OTHER_DATES
        if self.has(Column.SCHEDULED):
            harmless |= headers.CALL_DATE
        self._unknown = [
            each for each in self._unknown if not each.column and self._keys[each.position] not in harmless
        ]

    def _stands_for_the_schedule(self, heading: Heading) -> bool:
        word = self._keys[heading.position]
        if word in headers.START_DATE:
            return self.lists_calls
        if word not in headers.ANY_DATE:
            return False
        # A site's day may be ahead of this clock's.
        tomorrow = timezone.now().date() + datetime.timedelta(days=1)
        readings = map(date_readings, set(self.table.cells(heading.position)))
        return any(min(dates.values()) > tomorrow for dates in readings if dates)

    def _ask(self, heading: Heading, why: str, *columns: Column) -> None:
        answers = [
            f"the {column.label[0].lower()}{column.label[1:]} ({heading.flag('map', column.value)})"
            for column in columns
        ]
        heading.question = f"{why} Is it {', '.join(answers)}, or something to leave out ({heading.flag('map', '')})?"
        heading.undecided = True
        self.questions.append(f"Column “{heading.title}”: {heading.question}")

    def _ask_about_twins(self) -> None:
        for column in (*_SINGLE, *headers.DATE_COLUMNS):
            first_of_rank: dict[int, Heading] = {}
            best = min((rank for rank, _ in self._ranked[column]), default=0)
            for rank, heading in self._ranked[column]:
                twin = first_of_rank.setdefault(rank, heading)
                is_read = rank == best or (column not in _SINGLE and best != _CHOSEN)
                if is_read and self.table.cells(twin.position) != self.table.cells(heading.position):
                    self._ask(heading, f"It and “{twin.title}” seem to hold the same thing, but differ.", column)

    def _ask_about_unknown_dates(self) -> None:
        for heading in self._unknown:
            contents = self.table.contents(heading.position)
            if headers.BOOKKEEPING_DATE.search(key(heading.title)):
                continue
            if headers.DECIDING_DATE.search(key(heading.title)):
                may_decide = contents.dates_of_a_sort or _are_dates(contents)
            else:
                may_decide = _are_dates(contents) and not self.has(Column.SCHEDULED)
            if may_decide:
                self._ask(heading, "It holds dates.", Column.SCHEDULED, Column.COMPLETED)

    def _ask_about_what_is_missing(self) -> None:
        if not self.has(Column.STATUS):
            for heading in self._unknown:
                holds_words = heading.samples and not _are_dates(self.table.contents(heading.position))
                if "status" in key(heading.title) and holds_words:
                    self._ask(heading, "No other column gives a status.", Column.STATUS)
        where = f"in the header on row {self.table.header_number}"
        if not self.has(*IDENTIFYING):
            self.questions.append(
                f"No column was recognised as the equipment, plan or tag, {where}. "
                "Choose one (--map HEADER=external_id, plan_id or tag)."
            )
        lists_items = self.has(Column.PLAN_ID) and not self.has(Column.ORDER)
        if not self.questions and not lists_items and not self.has(Column.SCHEDULED, Column.COMPLETED):
            self.questions.append(
                f"No column was recognised as the date of a plan or an order, {where}. "
                "Choose it (--map HEADER=scheduled or completed)."
            )


def _are_dates(contents: Contents) -> bool:
    """Also as SAP stores them: 20270415, and 00000000 for none."""
    filled = [cell for cell in contents.values if shown(cell).strip("0")]
    return contents.dates or (bool(filled) and all(len(shown(cell)) == 8 and date_readings(cell) for cell in filled))
