"""The six limits, and the recommendation that the smallest of them makes."""

import numpy as np

from analyses.methods.arrays import Flags, Floats
from analyses.methods.fleet.defaults import grade_table
from analyses.methods.fleet.risk import BROADLY_ACCEPTABLE, INTOLERABLE, RiskModel
from analyses.methods.months import add_months, whole_months

#: `limited_by` names the first of these that equals the recommendation.
LIMITS = ("grade", "code", "valve_maximum", "pfd", "risk", "recovery")


class Recommendation:
    """Each limit in months, infinite where it does not apply, and the interval and date that follow."""

    def __init__(self, model: RiskModel) -> None:
        fleet, policy, walk, clocks = model.fleet, model.policy, model.walk, model.clocks
        self.candidates = months = policy.candidates[None, :].astype(float)
        #: For each limit, the valves for which no candidate meets it.
        self.unmet: dict[str, Flags] = {}
        table = grade_table(policy)[fleet.rating]

        self.overhaul_due = add_months(clocks.as_new, policy.overhaul_months)
        self.until_overhaul = self._longest(
            "code", months <= whole_months(clocks.clock_start, self.overhaul_due)[:, None]
        )
        self.code_maximum = np.where(fleet.clean_service, policy.code_clean_months, policy.code_months)

        pofod = model.pofod(months)
        self.pfd_target = np.where(fleet.rating < policy.pfd_target_ratings, policy.pfd_target, np.inf)
        pfd_met = (model.cycles(months).pfd_avg <= self.pfd_target[:, None]) & (pofod <= policy.pofod_limit)

        likelihood = model.likelihood(pofod)
        region, burden = model.region(likelihood), model.burden(months, likelihood)
        self.tolerable = self._longest("risk", region != INTOLERABLE)
        self.acceptable = np.where(region == BROADLY_ACCEPTABLE, months, 0).max(axis=1)
        no_dearer_than_next = np.append(burden[:, :-1] <= burden[:, 1:], np.ones((fleet.size, 1), dtype=bool), axis=1)
        self.practicable = months[0, no_dearer_than_next.argmax(axis=1)]

        recovering = np.isfinite(walk.recovery_months)
        recovery = np.where(recovering, self._longest("recovery", months <= walk.recovery_months[:, None]), np.inf)

        self.limits: dict[str, Floats] = {
            "grade": table[np.arange(fleet.size), walk.grade],
            "code": np.minimum(self.until_overhaul, np.inf if policy.waive_code_limit else self.code_maximum),
            "valve_maximum": np.nan_to_num(fleet.maximum_months, nan=np.inf),
            "pfd": self._longest("pfd", pfd_met),
            "risk": np.minimum(self.tolerable, np.maximum(self.acceptable, self.practicable)),
            "recovery": np.where(walk.repeated_failure, np.minimum(recovery, table[:, 0]), recovery),
        }
        stacked = np.stack([self.limits[name] for name in LIMITS])
        self.months, self.limited_by = stacked.min(axis=0), stacked.argmin(axis=0)
        #: No interval, approved or not, may run past this day.
        self.latest_due = np.minimum(self.overhaul_due, walk.repair_due)
        self.due = np.minimum(add_months(clocks.clock_start, self.months), self.latest_due)

    def _longest(self, limit: str, met: Flags) -> Floats:
        """The longest candidate that meets a limit, or the shortest candidate where none does."""
        self.unmet[limit] = met.sum(axis=1) == 0
        return np.where(met, self.candidates, self.candidates[0, 0]).max(axis=1)
