"""What a user may say about a list, and what they are asked. Nothing is needed where the file leaves no doubt."""

from dataclasses import dataclass, field, replace

from django.core.exceptions import ValidationError

from analyses.maintenance.listing import State
from analyses.maintenance.reading.headers import Column
from valves.importing.recognising.heading import Heading

EVERY_SITE = "*"


@dataclass
class Answers:
    #: By header: a `Column`, or "" to leave it out.
    columns: dict[str, str] = field(default_factory=dict)
    #: The `State` that each of the site's own statuses stands for.
    statuses: dict[str, str] = field(default_factory=dict)
    #: Which of the sites in a Maximo list is ours, or `EVERY_SITE`.
    their_site: str = ""
    date_order: str = ""
    encoding: str = ""
    struck_rows: str = ""

    def check(self) -> None:
        for name in filter(None, self.columns.values()):
            if name not in Column.values:
                raise ValidationError(f"There is no column “{name}”. The columns are: {', '.join(Column.values)}.")
        for state in self.statuses.values():
            if state not in State.values:
                raise ValidationError(f"A status cannot mean “{state}”. It means one of: {', '.join(State.values)}.")

    def after(self, earlier: "Answers") -> "Answers":
        """These, with the earlier answers that hold for any list from the same system. The order of dates may not."""
        return replace(
            self,
            columns=earlier.columns | self.columns,
            statuses=earlier.statuses | self.statuses,
            their_site=self.their_site or earlier.their_site,
        )


@dataclass
class Questions:
    """`texts` put each question with the option that answers it. The rest lets a page offer the answers."""

    texts: list[str] = field(default_factory=list)
    #: Every column, with what it was taken for.
    headings: list[Heading] = field(default_factory=list)
    about_columns: bool = False
    statuses: list[str] = field(default_factory=list)
    their_sites: list[str] = field(default_factory=list)
    date_order: bool = False
    struck_rows: bool = False


class Unanswered(ValidationError):
    def __init__(self, questions: Questions) -> None:
        self.questions = questions
        super().__init__(list(dict.fromkeys(questions.texts)))
