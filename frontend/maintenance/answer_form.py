"""The questions about a list, as a form."""

from dataclasses import replace
from typing import Any

from django import forms

from analyses.maintenance.listing import State
from analyses.maintenance.reading.answers import EVERY_SITE, Answers, Questions
from analyses.maintenance.reading.headers import Column
from valves.importing.cells.dates import ORDERS
from valves.importing.choices import LOAD, SKIP
from valves.importing.recognising.heading import Heading

_CHOOSE = ("", "Choose…")
_LEAVE_OUT = "-"


class AnswerForm(forms.Form):
    """Nothing that is asked has an answer chosen beforehand."""

    def __init__(self, data: Any, questions: Questions) -> None:
        super().__init__(data)
        self.statuses = {f"status_{number}": word for number, word in enumerate(dict.fromkeys(questions.statuses))}
        self.headings: dict[str, Heading] = {}
        if questions.date_order:
            self._ask(
                "date_order", "The order of its dates", [(key, text.capitalize()) for key, text in ORDERS.items()]
            )
        if questions.their_sites:
            sites = [(name, name) for name in sorted(set(questions.their_sites))]
            self._ask("their_site", "Which is this site?", [*sites, (EVERY_SITE, "All of them")])
        if questions.struck_rows:
            self._ask("struck_rows", "Rows that are struck through", [(SKIP, "Leave them out"), (LOAD, "Read them")])
        for name, word in self.statuses.items():
            self._ask(name, f"The status “{word}” means", State.choices)
        if questions.about_columns:
            for number, heading in enumerate({each.title: each for each in questions.headings}.values()):
                self._offer(f"column_{number}", heading)

    def _ask(self, name: str, label: str, choices: list[Any], **options: Any) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=[_CHOOSE, *choices], **options)

    def _offer(self, name: str, heading: Heading) -> None:
        self.headings[name] = heading
        initial = "" if heading.undecided else heading.column or _LEAVE_OUT
        choices = [*Column.choices, (_LEAVE_OUT, "Leave out")]
        self._ask(name, heading.title, choices, initial=initial, help_text=" · ".join(heading.samples))

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.headings]

    def column_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.headings]

    def added_to(self, earlier: Answers) -> Answers:
        given = self.cleaned_data
        columns = dict(earlier.columns)
        for name, heading in self.headings.items():
            if name in self.changed_data:
                columns[heading.title] = "" if given[name] == _LEAVE_OUT else given[name]
        return replace(
            earlier,
            columns=columns,
            statuses=earlier.statuses | {word: given[name] for name, word in self.statuses.items()},
            their_site=given.get("their_site", earlier.their_site),
            date_order=given.get("date_order", earlier.date_order),
            struck_rows=given.get("struck_rows", earlier.struck_rows),
        )
