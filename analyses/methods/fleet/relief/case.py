"""One valve's calculation, opened up."""

import numpy as np

from analyses.methods.fleet.explanation import BARG, DateText, GaugeUnit
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import ReliefSnapshot
from analyses.methods.fleet.relief.inputs import EVENT_KINDS, EXTERNAL_CHECK, LIFT, TEST, Fleet, items_of
from analyses.methods.fleet.relief.limits import Recommendation
from analyses.methods.fleet.relief.outcomes import Outcome
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import date_of
from analyses.methods.text import number, words

#: Enough for a calculator to arrive at the three digits shown elsewhere.
DIGITS = 5
_FOUND = {Outcome.FAIL_TO_OPEN: "failed to open", Outcome.FAILED_OTHER: "failed, other"}


class Case:
    """The same arrays that made the result, for a fleet of one."""

    def __init__(
        self,
        snapshot: ReliefSnapshot,
        policy: Policy,
        date_text: DateText,
        version: int = METHOD_VERSION,
        unit: GaugeUnit = BARG,
    ) -> None:
        self.snapshot, self.policy, self.date_text = snapshot, policy, date_text
        self.model = RiskModel(Fleet([snapshot]), policy, version)
        self.version, self.unit = version, unit
        self.advice = Recommendation(self.model)
        self.fleet, self.clocks, self.walk = self.model.fleet, self.model.clocks, self.model.walk
        self.events = self.fleet.events
        self.months = int(self.advice.months[0])
        self.rating = int(self.fleet.rating[0]) + 1

    def date(self, day: np.int64 | int) -> str:
        return self.date_text(date_of(int(day)))

    def pressure(self, barg: float) -> str:
        return number(barg * self.unit.per_bar, DIGITS)

    @property
    def counted(self) -> list[int]:
        """The events that can move a clock, a grade or a life."""
        return np.flatnonzero(~np.isin(self.events.kind, [EXTERNAL_CHECK, LIFT])).tolist()

    @property
    def item_names(self) -> list[str]:
        return [item.get("name") or f"Item {place}" for place, item in enumerate(items_of(self.snapshot), 1)]

    def event(self, at: int) -> str:
        if self.events.kind[at] != TEST:
            name = words(EVENT_KINDS[self.events.kind[at]]).capitalize()
            name += ", not signed off" if self.events.unsigned[at] else ""
            return f"{name}, left too high" if self.clocks.left_high[at] else name
        outcome = Outcome(int(self.clocks.outcome[at]))
        found = _FOUND.get(outcome, words(outcome.name.lower()))
        if self.events.unsigned[at]:
            found = "not signed off" if outcome == Outcome.NOT_TESTED else f"{found}, not signed off"
        elif outcome == Outcome.NOT_TESTED and self.events.from_register[at]:
            found = "result not recorded"
        elif outcome == Outcome.LEAKED and not self.clocks.tried_to_open[at]:
            found = "leaked, and not shown to open"
        return f"Test: {found}, left too high" if self.clocks.left_high[at] else f"Test: {found}"
