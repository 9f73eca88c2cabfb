"""What a test found. This is the only place that decides."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from analyses.methods.arrays import Flags, Floats, Ints


class Outcome(IntEnum):
    """The outcomes of a pop test, as the codes that arrays hold. The record keeps their names, in lower case."""

    NOT_TESTED = 0
    PASS = 1
    FAILED_OTHER = 2
    LEAKED = 3
    LIFTED_LOW = 4
    LIFTED_HIGH = 5
    FAIL_TO_OPEN = 6


OUTCOME_NAMES = tuple(outcome.name.lower() for outcome in Outcome)
#: A setting that was not tested is worse than one that passed: a vent passes only if all its settings do.
_WORST_FIRST = (
    Outcome.FAIL_TO_OPEN,
    Outcome.LIFTED_HIGH,
    Outcome.LIFTED_LOW,
    Outcome.LEAKED,
    Outcome.FAILED_OTHER,
    Outcome.NOT_TESTED,
    Outcome.PASS,
)


class Setting(NamedTuple):
    """The pressure side of some tests, or their vacuum side as magnitudes. A test has it if it has that target."""

    as_found_barg: Floats
    target_barg: Floats

    @property
    def ratio(self) -> Floats:
        return pop_ratio(self.as_found_barg, self.target_barg)


def is_dangerous(outcome: Ints) -> Flags:
    return (outcome == Outcome.FAIL_TO_OPEN) | (outcome == Outcome.LIFTED_HIGH)


def is_failure(outcome: Ints) -> Flags:
    return (outcome != Outcome.NOT_TESTED) & (outcome != Outcome.PASS)


def pop_ratio(as_found_barg: Floats, target_barg: Floats) -> Floats:
    """As-found over target, to six decimals so that 7.7 over 7 is exactly 1.1. NaN where either is unknown."""
    return np.round(as_found_barg / target_barg, 6)


def leaks(bubbles_per_minute: Floats, allowed: Floats) -> Flags:
    return bubbles_per_minute > allowed


def is_measured(settings: Sequence[Setting]) -> Flags:
    """Whether the test has a setting, and a pressure for each one that it has."""
    has_target = ~np.isnan([setting.target_barg for setting in settings])
    has_pressure = ~np.isnan([setting.as_found_barg for setting in settings])
    return np.asarray(has_target.any(axis=0) & (has_pressure | ~has_target).all(axis=0))


def judge_settings(
    settings: Sequence[Setting], band_low: Floats, band_high: Floats, fail_ratio: Floats, **findings: Flags
) -> Ints:
    """The worst outcome over the settings that each test has. `findings` are those of `judge`."""
    first, *others = settings
    worst, judged = judge(first.ratio, band_low, band_high, fail_ratio, **findings), ~np.isnan(first.target_barg)
    place = np.argsort(_WORST_FIRST)
    for setting in others:
        applies = ~np.isnan(setting.target_barg)
        if applies.any():
            outcome = judge(setting.ratio, band_low, band_high, fail_ratio, **findings)
            worst = np.where(applies & (~judged | (place[outcome] < place[worst])), outcome, worst)
            judged |= applies
    return worst


def judge(
    ratio: Floats,
    band_low: Floats,
    band_high: Floats,
    fail_ratio: Floats,
    *,
    stuck: Flags,
    leaked: Flags,
    stated_pass: Flags,
    stated_fail: Flags,
) -> Ints:
    """The first rule that applies. `stuck` is "did not open, or plugged". A pressure with no target counts as none."""
    measured = ~np.isnan(ratio)
    rules = (
        (stuck | (ratio >= fail_ratio), Outcome.FAIL_TO_OPEN),
        (ratio > band_high, Outcome.LIFTED_HIGH),
        (ratio < band_low, Outcome.LIFTED_LOW),
        (stated_fail & ~measured, Outcome.FAIL_TO_OPEN),
        (stated_fail & (ratio > 1), Outcome.LIFTED_HIGH),
        (leaked, Outcome.LEAKED),
        (stated_fail, Outcome.FAILED_OTHER),
        (measured | stated_pass, Outcome.PASS),
    )
    return np.select([when for when, _ in rules], [int(outcome) for _, outcome in rules], int(Outcome.NOT_TESTED))
