"""The public Python functions. They need no Django, settings or database; `docs/python.md` shows them at work."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from numbers import Real
from typing import Any

from numpy.typing import ArrayLike

from analyses.methods import fleet
from analyses.methods.budget.allocation import Allocator, Measure
from analyses.methods.budget.options import ReliefValves, options_of
from analyses.methods.fleet import METHOD_VERSION
from analyses.methods.fleet.explanation import Explanation
from analyses.methods.fleet.policy_document import read_policy
from analyses.methods.fleet.records import Evaluation, Result, Snapshot
from analyses.methods.fleet.snapshot_check import check_snapshots
from analyses.methods.life import site_rates as rates
from analyses.methods.life.evidence import evidence_of
from analyses.methods.text import number
from analyses.methods.workbench.registry import METHODS

__all__ = ["allocate", "assess", "calculate", "evaluate", "explain", "site_rates"]
Changes = Mapping[str, Any] | None


def assess(
    valves: Iterable[Mapping[str, object]], policy: Changes = None, method_version: int = METHOD_VERSION
) -> list[Result]:
    """Each valve's recommendation.

    `policy` changes default figures by path, such as `{"grade_months.3.0": 18}`, or is a stored policy's document.
    With that, a stored assessment's inputs and its `method_version`, this gives the result that was stored.
    """
    return fleet.assess(_snapshots(valves), _policy(policy), method_version)


def evaluate(
    valves: Iterable[Mapping[str, object]],
    interval_months: ArrayLike,
    policy: Changes = None,
    method_version: int = METHOD_VERSION,
) -> list[Evaluation]:
    """Each valve's figures at an interval of your choice: one for all, or one for each."""
    return fleet.evaluate(_snapshots(valves), interval_months, _policy(policy), method_version)


def explain(valve: Mapping[str, object], policy: Changes = None, method_version: int = METHOD_VERSION) -> Explanation:
    """One valve's recommendation in words, with its working."""
    return fleet.explain(check_snapshots([valve])[0], _policy(policy), version=method_version)


def allocate(
    valves: Iterable[Mapping[str, object]],
    tests_per_year: float | None = None,
    policy: Changes = None,
    *,
    money_per_year: float | None = None,
) -> list[int]:
    """Each valve's interval in months, such that the summed expected loss is least for this budget.

    No interval is longer than its recommendation. Where the recommendations alone pass the budget they are returned,
    with a warning that says by how much.
    """
    if (tests_per_year is None) == (money_per_year is None):
        raise ValueError("Give either tests_per_year or money_per_year.")
    measure: Measure = "tests" if money_per_year is None else "money"
    budget = _number(f"{measure}_per_year", tests_per_year if money_per_year is None else money_per_year, 0, math.inf)
    options = options_of(ReliefValves(_snapshots(valves), _policy(policy)))
    found = Allocator(options, measure).allocate(budget)
    if found.over_by:
        warnings.warn(f"The recommendations alone pass {measure}_per_year by {number(found.over_by)}.", stacklevel=2)
    return found.months.astype(int).tolist()


def site_rates(
    valves: Iterable[Mapping[str, object]], confidence: float = rates.DEFAULT_CONFIDENCE, policy: Changes = None
) -> dict[str, Any]:
    """The `policy` argument that adopts a rate for every valve type and severity that has enough evidence.

    It keeps whatever else the `policy` given here holds.
    """
    confidence = _number("confidence", confidence, rates.LEAST_CONFIDENCE, rates.GREATEST_CONFIDENCE)
    evidence = evidence_of([dict(enumerate(_snapshots(valves)))], _policy(policy), "fail_to_open")
    adopted = rates.with_rates(evidence.policy, *rates.supported_rates(evidence, confidence))
    return {**_document(policy), "site_rates": [asdict(rate) for rate in adopted.site_rates]}


def calculate(method: str, /, **inputs: Any) -> dict[str, Any]:
    """One case of a workbench method, as `valvebook calc` gives it."""
    if method not in METHODS:
        raise ValueError(f"There is no method {method!r}. The methods are: {', '.join(METHODS)}.")
    return METHODS[method].calculate([inputs])[0]


def _snapshots(valves: Iterable[Mapping[str, object]]) -> Sequence[Snapshot]:
    """The check would use up a generator, and leave an empty fleet."""
    return check_snapshots(list(valves))


def _number(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, Real) and math.isfinite(value) and low <= float(value) <= high:
        return float(value)
    wanted = f"of {low:g} or more" if math.isinf(high) else f"from {low:g} to {high:g}"
    raise ValueError(f"{name} must be a number {wanted}.")


def _document(changes: Changes) -> Mapping[str, Any]:
    """A policy version as the API gives it holds its document."""
    changes = changes or {}
    return changes.get("document", changes)


def _policy(changes: Changes) -> fleet.Policy:
    return read_policy(_document(changes))
