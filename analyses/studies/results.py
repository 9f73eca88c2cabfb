"""What each kind of study finds. It is stored as JSON and given by the API, exactly as it is typed here."""

from typing import TypedDict

from analyses.methods.workbench.life_results import LifeFitResult
from analyses.methods.workbench.method import Values


class FailureCount(TypedDict):
    """The failures of one valve or group, against those expected if it were like the rest."""

    tests: int
    failures: int
    expected: float
    p_value: float
    q_value: float
    stands_out: bool


class BadActor(FailureCount):
    valve_id: int
    tag: str
    last_failure: str
    #: How many times the average hazard its tests point to. None unless the valves differ beyond chance.
    factor: float | None


class BadGroup(FailureCount):
    #: What its valves share, such as "fluid", and the value that they have for it.
    grouping: str
    value: str
    label: str
    valves: int


class RepeatOffenders(TypedDict):
    """The Weibull fit in which each valve has its own factor on the hazard. An open bound is None."""

    shape: float
    shape_lower: float | None
    shape_upper: float | None
    scale: float
    k: float
    p_value: float
    #: Whether the likelihood-ratio test supports this fit over the plain one.
    preferred: bool


class FleetResult(TypedDict):
    failure: str
    valves: int
    tests: int
    valve_years: float
    notes: list[str]
    fit: LifeFitResult
    #: None where the data cannot show whether valves differ.
    repeat_offenders: RepeatOffenders | None
    bad_actors: list[BadActor]
    groups: list[BadGroup]


class ComparisonRow(TypedDict):
    """The failures that some tests found, against those predicted. With no tests, the shares are None."""

    label: str
    tests: int
    observed: int
    predicted: float
    valve_years: float
    share: float | None
    rate_per_year: float | None
    p_value: float
    worse_than_predicted: bool
    predicted_share: float | None
    #: Bounds on `share`.
    lower: float
    upper: float


class ExtensionReview(TypedDict):
    summary: str
    warning: str | None
    rate_rose_p_value: float
    overall: list[ComparisonRow]
    by_year: list[ComparisonRow]
    by_interval: list[ComparisonRow]


class ReviewResult(TypedDict):
    extension: ExtensionReview
    #: Each has the fields of `site_rates.Candidate`.
    site_rates: list[Values]


class LifeDataResult(TypedDict):
    fit: LifeFitResult
    notes: list[str]
