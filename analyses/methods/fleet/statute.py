"""What the law allows each valve, of any kind. Days are counted as in `months`, and NO_DAY stands for none."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.explanation import DateText
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.policy_entries import StatutoryRule
from analyses.methods.months import NO_DAY, add_months, date_of, end_of_next_year


class Terms(NamedTuple):
    """The terms of the rule that each valve names. Months are NaN where there is no such term."""

    named: Flags
    #: It names a rule that the policy lacks. What that allows is unknown, so it gets the shortest interval.
    unknown: Flags
    months: Floats
    each_calendar_year: Flags
    replace_months: Floats


class Deadlines(NamedTuple):
    by_months: Ints
    by_calendar_year: Ints
    replace_by: Ints

    @property
    def earliest(self) -> Ints:
        return np.minimum.reduce(self)


#: For one valve that names no rule.
NO_DEADLINES = Deadlines(*np.full((3, 1), NO_DAY))


def terms_of(keys: Sequence[str | None], policy: Policy) -> Terms:
    rules = policy.statutory_rules
    no_rule, unknown_rule = len(rules), len(rules) + 1
    positions = {None: no_rule} | {rule.key: position for position, rule in enumerate(rules)}
    at = np.array([positions.get(key, unknown_rule) for key in keys], dtype=np.int64)
    months = [*(rule.months for rule in rules), None, policy.shortest_months]
    each_calendar_year = [*(rule.each_calendar_year for rule in rules), False, False]
    replace_months = [*(rule.replace_months for rule in rules), None, None]
    return Terms(
        named=at != no_rule,
        unknown=at == unknown_rule,
        months=np.array(months, dtype=float)[at],
        each_calendar_year=np.array(each_calendar_year)[at],
        replace_months=np.array(replace_months, dtype=float)[at],
    )


def deadlines_of(terms: Terms, tested: Ints, fitted: Ints) -> Deadlines:
    """`tested` is the day of the last test or overhaul, and `fitted` that of the last replacement or installation."""
    return Deadlines(
        by_months=_after(tested, terms.months),
        by_calendar_year=np.where(terms.each_calendar_year, end_of_next_year(tested), NO_DAY),
        replace_by=_after(fitted, terms.replace_months),
    )


def rule_named(key: str | None, policy: Policy) -> StatutoryRule | None:
    return next((rule for rule in policy.statutory_rules if rule.key == key), None)


def why(key: str | None, own_months: float, deadlines: Deadlines, policy: Policy, date_text: DateText) -> str:
    """What limits one valve by law. `own_months` is its own maximum, or NaN."""
    has_own = not np.isnan(own_months)
    if key is None:
        return "Set for this valve by law or its insurer." if has_own else "None is recorded."
    rule = rule_named(key, policy)
    if rule is None:
        return f"The policy has no rule named {key}, so the shortest interval is used."
    sentences = [f"{rule.terms}."]
    if has_own:
        sentences.append(f"Its own maximum is {own_months:g} months.")
    if deadlines.by_calendar_year[0] < deadlines.by_months[0]:
        sentences.append(f"It must be tested by {date_text(date_of(int(deadlines.by_calendar_year[0])))}.")
    if deadlines.replace_by[0] < NO_DAY:
        sentences.append(f"It must be replaced by {date_text(date_of(int(deadlines.replace_by[0])))}.")
    return " ".join(sentences)


def _after(days: Ints, months: Floats) -> Ints:
    later, given = np.full(days.size, NO_DAY), ~np.isnan(months)
    later[given] = add_months(days[given], months[given])
    return later
