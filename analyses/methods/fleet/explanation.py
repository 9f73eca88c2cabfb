"""What an explanation is made of. All text is plain, never markup."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field

DateText = Callable[[datetime.date], str]


@dataclass(frozen=True)
class GaugeUnit:
    """The unit that a working gives its pressures in."""

    label: str
    per_bar: float


BARG = GaugeUnit("barg", 1.0)


@dataclass
class Limit:
    label: str
    #: None where the limit does not apply.
    months: int | None
    why: str
    governs: bool


@dataclass
class GradeLine:
    date: datetime.date
    event: str
    previous_grade: int
    grade: int
    why: str


@dataclass
class Step:
    """One stage of the working: the rule, then a table of its figures, then what follows from them."""

    title: str
    rule: list[str]
    headers: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    conclusion: list[str] = field(default_factory=list)


@dataclass
class Curve:
    """Likelihood a year against interval, with the bounds of the ALARP region."""

    months: list[float]
    likelihood_per_year: list[float]
    acceptable_below: float
    intolerable_above: float


@dataclass
class Explanation:
    headline: str
    limits: list[Limit] = field(default_factory=list)
    grades: list[GradeLine] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    curve: Curve | None = None
