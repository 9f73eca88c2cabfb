"""What the law allows one shutdown valve."""

import math

import numpy as np

from analyses.methods.fleet import statute
from analyses.methods.fleet.explanation import DateText
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.shutdown.strokes import StrokeRecord
from analyses.methods.months import NO_DAY, add_months


class Law:
    """Days are counted as in `months`, and NO_DAY stands for none."""

    def __init__(self, record: StrokeRecord, policy: Policy) -> None:
        self.policy, self.key = policy, record.snapshot.get("statutory_rule")
        self.own_months = record.snapshot.get("max_interval_months")
        #: The lesser of its own maximum and its rule's.
        self.months = self.own_months
        self.due = self.replace_by = NO_DAY
        self.unknown_rule = self.fitted_assumed = False
        self.deadlines = statute.NO_DEADLINES
        if self.key is not None:
            self._apply_rule(record)

    def _apply_rule(self, record: StrokeRecord) -> None:
        terms = statute.terms_of([self.key], self.policy)
        if not math.isnan(terms.months[0]):
            self.months = int(min(terms.months[0], self.own_months or math.inf))
        fitted = record.replaced if record.replaced < NO_DAY else record.installed
        self.fitted_assumed = fitted == NO_DAY
        if self.fitted_assumed:
            run = record.register_months or self.policy.assumed_interval_months
            fitted = min(int(add_months(record.first_restart, -run)), record.clock_start)
        self.deadlines = statute.deadlines_of(terms, np.array([record.clock_start]), np.array([fitted]))
        self.due, self.replace_by = int(self.deadlines.earliest[0]), int(self.deadlines.replace_by[0])
        self.unknown_rule = bool(terms.unknown[0])

    def why(self, date_text: DateText) -> str:
        return statute.why(self.key, self.own_months or math.nan, self.deadlines, self.policy, date_text)
