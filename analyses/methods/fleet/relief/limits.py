"""Each limit on a relief valve's interval, with its name and explanation, and the recommendation that they make."""

from abc import ABC, abstractmethod
from typing import ClassVar, TypeVar

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet import statute
from analyses.methods.fleet.explanation import DateText
from analyses.methods.fleet.relief.clocks import last_day
from analyses.methods.fleet.relief.defaults import grade_table
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, OVERHAUL
from analyses.methods.fleet.relief.risk import INTOLERABLE, RiskModel, burden_of
from analyses.methods.months import NO_DAY, add_months, date_of, whole_months
from analyses.methods.text import number


class Candidates:
    """The figures at each interval that may be recommended: a row for each valve, and a column for each interval."""

    def __init__(self, model: RiskModel) -> None:
        self.months = model.policy.candidates[None, :].astype(float)
        self.pofod = model.pofod(self.months)
        self.pfd_avg = model.cycles(self.months).pfd_avg
        self.likelihood = model.likelihood(self.pofod)
        self.region = model.region(self.likelihood)
        self.burden = model.burden(self.months, self.likelihood)


class IntervalLimit(ABC):
    """One limit, worked out for a whole fleet."""

    #: What results call it. At most 16 characters.
    code: ClassVar[str]
    name: ClassVar[str]
    #: Follows "24 months, limited by".
    cause: ClassVar[str]
    #: A limit that needs no rating or set pressure is given for an incomplete valve too.
    needs_complete_record: ClassVar[bool] = True
    #: An assessment of an earlier method version is worked out again without it.
    since_version: ClassVar[int] = 1

    def __init__(self, model: RiskModel, candidates: Candidates) -> None:
        self.model, self.candidates = model, candidates
        #: The valves for which no candidate meets it.
        self.unmet: Flags = np.zeros(model.fleet.size, dtype=bool)
        self.months = self.work_out()

    @classmethod
    def applies(cls, model: RiskModel) -> bool:
        """Whether results list it at all."""
        return cls.since_version <= model.version

    @abstractmethod
    def work_out(self) -> Floats:
        """The months that it allows each valve. Infinite where it does not apply."""

    @abstractmethod
    def why(self, date_text: DateText) -> str:
        """A sentence for the valve's page, where the fleet is that one valve."""

    def longest_that_meets(self, met: Flags) -> Floats:
        """Where no candidate meets the limit, the shortest is taken and the valve is marked as `unmet`."""
        months = self.candidates.months
        self.unmet = ~np.any(met, axis=1)
        return np.where(met, months, months[0, 0]).max(axis=1)


class GradeLimit(IntervalLimit):
    code, name, cause = "grade", "Inspection grade", "its inspection grade"

    def work_out(self) -> Floats:
        return grade_table(self.model.policy)[self.model.fleet.rating, self.model.walk.grade]

    def why(self, date_text: DateText) -> str:
        return f"What grade {self.model.walk.grade[0]} allows at consequence rating {self.model.fleet.rating[0] + 1}."


class CodeLimit(IntervalLimit):
    """API 510's maximum, and no longer than to the next overhaul."""

    code, name, cause = "code", "Code maximum", "the code maximum"
    needs_complete_record = False

    def work_out(self) -> Floats:
        policy, clocks = self.model.policy, self.model.clocks
        self.overhaul_due = add_months(clocks.as_new, policy.overhaul_months)
        months_left = whole_months(clocks.clock_start, self.overhaul_due)
        self.until_overhaul = self.longest_that_meets(self.candidates.months <= months_left[:, None])
        self.maximum = np.where(self.model.fleet.clean_service, policy.code_clean_months, policy.code_months)
        if policy.waive_code_limit:
            return self.until_overhaul
        return np.minimum(self.until_overhaul, self.maximum)

    def why(self, date_text: DateText) -> str:
        if self.model.policy.waive_code_limit or self.until_overhaul[0] < self.maximum[0]:
            return f"An overhaul is due by {date_text(date_of(int(self.overhaul_due[0])))}."
        service = "clean" if self.model.fleet.clean_service[0] else "typical process"
        return f"API 510's maximum for {service} service."


class StatutoryLimit(IntervalLimit):
    """The lesser of the valve's own maximum and its rule's. The rule's other terms are days, and not intervals."""

    code, name, cause = "valve_maximum", "Statutory maximum", "its statutory maximum"
    needs_complete_record = False

    def work_out(self) -> Floats:
        fleet, clocks = self.model.fleet, self.model.clocks
        self.rule_keys, self.own_months = fleet.read.texts("statutory_rule"), fleet.read.numbers("max_interval_months")
        self.terms = statute.terms_of(self.rule_keys, self.model.policy)
        # The law counts from the test itself, even where the policy starts the clock at return to service.
        self.tested = np.minimum(clocks.restarted, clocks.clock_start)
        replaces = np.isin(fleet.events.kind, [OVERHAUL, DESIGN_CHANGE]) & clocks.renews
        replaced = last_day(fleet.events, replaces, fleet.size)
        self.fitted = np.where(replaced < NO_DAY, replaced, np.minimum(fleet.installed, clocks.start))
        self.fitted_assumed = (replaced >= NO_DAY) & (fleet.installed >= NO_DAY)
        self.deadlines = statute.deadlines_of(self.terms, self.tested, self.fitted)
        return np.nan_to_num(np.fmin(self.own_months, self.terms.months), nan=np.inf)

    def why(self, date_text: DateText) -> str:
        return statute.why(self.rule_keys[0], self.own_months[0], self.deadlines, self.model.policy, date_text)


class PfdLimit(IntervalLimit):
    code, name, cause = "pfd", "Failure on demand", "its chance of failing on demand"

    def work_out(self) -> Floats:
        policy, candidates = self.model.policy, self.candidates
        self.target = np.where(self.model.fleet.rating < policy.pfd_target_ratings, policy.pfd_target, np.inf)
        return self.longest_that_meets(
            (candidates.pfd_avg <= self.target[:, None]) & (candidates.pofod <= policy.pofod_limit)
        )

    def why(self, date_text: DateText) -> str:
        kept = f"its chance of being stuck at the end within {number(self.model.policy.pofod_limit)}"
        if np.isfinite(self.target[0]):
            kept = f"its average PFD within {number(self.target[0])}, and {kept}"
        return f"No interval keeps {kept}." if self.unmet[0] else f"The longest that keeps {kept}."


class RiskLimit(IntervalLimit):
    """min(longest tolerable, max(longest broadly acceptable, practicable)), for the item that gives the shortest."""

    code, name, cause = "risk", "Risk", "the risk if it sticks"

    def work_out(self) -> Floats:
        model, candidates = self.model, self.candidates
        self.tolerable = self.longest_that_meets(candidates.region != INTOLERABLE)
        self.acceptable = self._acceptable(candidates.likelihood, model.acceptable_below)
        self.practicable = self._practicable(candidates.burden)
        #: What the likeliest item allows, and what any with a greater loss than that one's allows.
        self.by_likeliest = np.minimum(self.tolerable, np.maximum(self.acceptable, self.practicable))
        self.costlier_items = np.flatnonzero(model.money.item_loss > model.loss[model.fleet.demands.item_valve])
        self.by_costlier_item = self._allowed_by(self.costlier_items)
        months = self.by_likeliest.copy()
        np.minimum.at(months, model.fleet.demands.item_valve[self.costlier_items], self.by_costlier_item)
        return months

    def _acceptable(self, likelihood: Floats, acceptable_below: Floats) -> Floats:
        return np.where(likelihood < acceptable_below[:, None], self.candidates.months, 0).max(axis=1)

    def _practicable(self, burden: Floats) -> Floats:
        """The shortest interval that costs no more than the next. The last has no next."""
        no_dearer_than_next = np.ones(burden.shape, dtype=bool)
        no_dearer_than_next[:, :-1] = burden[:, :-1] <= burden[:, 1:]
        return self.candidates.months[0, no_dearer_than_next.argmax(axis=1)]

    def _allowed_by(self, items: Ints) -> Floats:
        model, exposure = self.model, self.model.exposure
        valve = model.fleet.demands.item_valve[items]
        per_year = exposure.item_per_year[items] * exposure.population_factor[valve]
        likelihood = self.candidates.pofod[valve] * per_year[:, None]
        weight = model.disproportion[valve] * model.money.item_loss[items]
        burden = burden_of(self.candidates.months, model.test_cost[valve], weight, likelihood)
        return np.maximum(self._acceptable(likelihood, model.acceptable_below[valve]), self._practicable(burden))

    def why(self, date_text: DateText) -> str:
        if self.unmet[0]:
            return "The risk is intolerable even at the shortest interval."
        if self.months[0] < self.by_likeliest[0]:
            return "What the protected item with a greater loss allows, though another is likelier to be harmed."
        if self.months[0] == self.acceptable[0]:
            return "The longest at which the risk is broadly acceptable."
        if self.months[0] == self.practicable[0]:
            return "Testing more often would cost grossly more than the risk it removes (ALARP)."
        return "The longest at which the risk is tolerable."


class RecoveryLimit(IntervalLimit):
    code, name, cause = "recovery", "Recovery from failure", "a past dangerous failure"
    needs_complete_record = False

    def work_out(self) -> Floats:
        walk = self.model.walk
        longest = self.longest_that_meets(self.candidates.months <= walk.recovery_months[:, None])
        months = np.where(np.isfinite(walk.recovery_months), longest, np.inf)
        grade_0_months = grade_table(self.model.policy)[self.model.fleet.rating, 0]
        return np.where(walk.repeated_failure, np.minimum(months, grade_0_months), months)

    def why(self, date_text: DateText) -> str:
        if not np.isfinite(self.months[0]):
            return "No dangerous failure counts against it."
        rule = "A dangerous failure halves the run it failed in; each thorough pass may double that."
        if self.model.walk.repeated_failure[0]:
            return f"{rule} Repeated failure also holds it to the grade 0 interval."
        return rule


class RiskTargetLimit(IntervalLimit):
    """The candidate before the first at which R exceeds the target, or the longest if it never does."""

    code, name, cause = "risk_target", "Risk target", "the site's risk target"
    since_version = 2

    @classmethod
    def applies(cls, model: RiskModel) -> bool:
        return super().applies(model) and model.policy.risk_target_per_year is not None

    def work_out(self) -> Floats:
        self.target = self.model.policy.risk_target_per_year or np.inf
        within = self.model.money_risk(self.candidates.months) <= self.target
        return self.longest_that_meets(np.logical_and.accumulate(within, axis=1))

    def why(self, date_text: DateText) -> str:
        kept = f"its risk in money within {number(self.target, 12)} a year"
        if np.isnan(self.model.money.leak.total[0]):
            kept += ", with leaks not worked out"
        return f"No interval keeps {kept}." if self.unmet[0] else f"The longest that keeps {kept}."


#: A result is `limited_by` the first of these that equals the recommendation.
LIMIT_TYPES: tuple[type[IntervalLimit], ...] = (
    GradeLimit,
    CodeLimit,
    StatutoryLimit,
    PfdLimit,
    RiskLimit,
    RecoveryLimit,
    RiskTargetLimit,
)
AnyLimit = TypeVar("AnyLimit", bound=IntervalLimit)


class Recommendation:
    """The smallest limit for each valve, and the date that follows."""

    def __init__(self, model: RiskModel) -> None:
        self.candidates = Candidates(model)
        self.limits = [limit(model, self.candidates) for limit in LIMIT_TYPES if limit.applies(model)]
        allowed = np.stack([limit.months for limit in self.limits])
        self.months = allowed.min(axis=0)
        #: A position in `limits`.
        self.limited_by = allowed.argmin(axis=0)
        #: No interval, approved or not, may run past this day.
        self.latest_due = np.minimum.reduce(
            [self.limit(CodeLimit).overhaul_due, self.limit(StatutoryLimit).deadlines.earliest, model.walk.action_due]
        )
        self.due = np.minimum(add_months(model.clocks.clock_start, self.months), self.latest_due)

    def unmet(self, limit_type: type[IntervalLimit]) -> Flags:
        """The valves for which no candidate meets this limit: none, if it does not apply."""
        unmet = (limit.unmet for limit in self.limits if isinstance(limit, limit_type))
        return next(unmet, np.zeros(self.months.size, dtype=bool))

    def limit(self, limit_type: type[AnyLimit]) -> AnyLimit:
        return next(limit for limit in self.limits if isinstance(limit, limit_type))
