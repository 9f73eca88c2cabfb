"""What the calculation needs of a kind of device. Each kind's folder declares one as `KIND`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from analyses.methods.arrays import Floats
from analyses.methods.fleet.explanation import DateText, Explanation, GaugeUnit
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Evaluation, EventKind, Result, Snapshot


@dataclass(frozen=True, kw_only=True)
class DeviceKind:
    #: The events that it can have, in the order that they are taken within a day.
    event_kinds: Sequence[EventKind]

    # The whole number that each takes is the method version.
    assess: Callable[[Sequence[Snapshot], Policy, int], Sequence[Result]]
    evaluate: Callable[[Sequence[Snapshot], Policy, Floats, int], Sequence[Evaluation]]
    explain: Callable[[Snapshot, Policy, DateText, int, GaugeUnit], Explanation]

    # The words for each code in its results.
    limit_names: Mapping[str, str]
    missing: Mapping[str, str]
    assumptions: Mapping[str, str]
    flags: Mapping[str, str]
