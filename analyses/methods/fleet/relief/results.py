"""Results for relief valves. Each key is worked out as a column for the whole fleet, and then cut into rows."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.arrays import Flags, Floats, Ints
from analyses.methods.fleet.policy import Policy
from analyses.methods.fleet.records import Evaluation, GradeChange, ReliefSnapshot, Result, Trigger
from analyses.methods.fleet.relief import notes
from analyses.methods.fleet.relief.clocks import last_of
from analyses.methods.fleet.relief.grades import Reason
from analyses.methods.fleet.relief.inputs import DESIGN_CHANGE, EVENT_KINDS, PROCESS_CHANGE, TEST, Fleet
from analyses.methods.fleet.relief.limits import Recommendation, RecoveryLimit, StatutoryLimit
from analyses.methods.fleet.relief.outcomes import OUTCOME_NAMES, Outcome
from analyses.methods.fleet.relief.risk import REGIONS, RiskModel
from analyses.methods.fleet.statute import Deadlines
from analyses.methods.fleet.versions import METHOD_VERSION
from analyses.methods.months import NO_DAY, add_months, date_of, iso_dates

#: One value for each valve, by the key that it has in the valve's row.
ColumnsByKey = dict[str, Sequence[object]]
Entry = TypeVar("Entry")


class Figures(NamedTuple):
    pofod: Floats
    likelihood_per_year: Floats
    risk_region: Ints
    pfd_avg: Floats
    leaks_per_year: Floats
    leakage_probability: Floats


def figures_at(model: RiskModel, months: Floats) -> Figures:
    """Each valve's figures at its own interval."""
    column = months[:, None]
    pofod, cycles = model.pofod(column), model.cycles(column)
    likelihood = model.likelihood(pofod)
    return Figures(
        pofod=pofod[:, 0],
        likelihood_per_year=likelihood[:, 0],
        risk_region=model.region(likelihood)[:, 0],
        pfd_avg=cycles.pfd_avg[:, 0],
        leaks_per_year=cycles.leaks_per_year[:, 0],
        leakage_probability=model.leakage(column)[:, 0],
    )


def evaluate_relief(
    snapshots: Sequence[ReliefSnapshot], policy: Policy, months: Floats, version: int = METHOD_VERSION
) -> list[Evaluation]:
    model = RiskModel(Fleet(snapshots), policy, version)
    figures = figures_at(model, months)
    columns = _risk_figures(model, figures)
    columns["expected_loss_per_year"] = _where(model.complete, model.yearly_loss(months[:, None]).total[:, 0])
    columns["test_cost"] = model.test_cost.tolist()
    return _rows(columns)


def assess_relief(snapshots: Sequence[ReliefSnapshot], policy: Policy, version: int = METHOD_VERSION) -> list[Result]:
    model = RiskModel(Fleet(snapshots), policy, version)
    walk, clocks, complete = model.walk, model.clocks, model.complete
    advice = Recommendation(model)
    figures = figures_at(model, advice.months)
    flags = notes.flags_of(model, advice, figures.risk_region)
    needs_action = walk.action_due < NO_DAY
    limit_codes = np.array([limit.code for limit in advice.limits])
    columns: ColumnsByKey = {
        "complete": complete.tolist(),
        "missing": notes.codes_per_valve(model.missing),
        "grade": _where(complete, walk.grade),
        "eta_years": _where(complete, walk.opening.eta_years),
        "recommended_months": _whole_months(complete, advice.months),
        "limited_by": _where(complete, limit_codes[advice.limited_by]),
        "recommended_due": iso_dates(np.where(complete, advice.due, NO_DAY)),
        "needs_repair": _where(complete | needs_action, needs_action),
        "repeated_failure": _where(complete, walk.repeated_failure),
        **_risk_figures(model, figures),
        "limits": _limits(model, advice),
        "assumptions": notes.codes_per_valve(notes.assumptions_of(model, advice)),
        "flags": notes.codes_per_valve(flags),
        "clock_start": iso_dates(clocks.clock_start),
        "as_new": iso_dates(clocks.as_new),
        "latest_due": iso_dates(advice.latest_due),
        "hold_due": iso_dates(_due_until_reviewed(model, advice)),
        "register_months": _whole_months(np.isfinite(clocks.register_months), clocks.register_months),
        **_last_test(model),
        "triggers": _triggers(model),
        "grade_changes": _grade_changes(model),
    }
    if version >= 2:
        columns |= _added_by_version_2(model)
    results = _rows(columns)
    _add_parts_in_use(results, model, advice)
    return results


def _risk_figures(model: RiskModel, figures: Figures) -> ColumnsByKey:
    named = figures._asdict() | {"risk_region": np.array(REGIONS)[figures.risk_region]}
    return {key: _where(model.complete, values) for key, values in named.items()}


def _limits(model: RiskModel, advice: Recommendation) -> list[dict[str, int | None]]:
    has_start = ~model.missing["start_date"]
    columns: ColumnsByKey = {}
    for limit in advice.limits:
        applies = model.complete if limit.needs_complete_record else has_start
        columns[limit.code] = _whole_months(applies, limit.months)
    return _rows(columns)


def _due_until_reviewed(model: RiskModel, advice: Recommendation) -> Ints:
    """The recommended date. An incomplete valve has none, but a past failure still limits it."""
    recovery = advice.limit(RecoveryLimit).months
    recovery_due = add_months(model.clocks.clock_start, np.nan_to_num(recovery, posinf=0))
    return np.where(model.complete, advice.due, np.where(np.isfinite(recovery), recovery_due, NO_DAY))


def _last_test(model: RiskModel) -> ColumnsByKey:
    events, outcome = model.fleet.events, model.clocks.outcome
    last = last_of(events, (outcome != Outcome.NOT_TESTED) | events.from_register, model.fleet.size)
    # A valve with no test has the position -1, which picks the value that is appended.
    return {
        "last_test_date": iso_dates(np.append(events.day, NO_DAY)[last]),
        "last_outcome": _where(last >= 0, np.array(OUTCOME_NAMES)[np.append(outcome, 0)[last]]),
    }


def _triggers(model: RiskModel) -> Sequence[object]:
    events = model.fleet.events
    at = np.flatnonzero(model.walk.dangerous | (events.kind == PROCESS_CHANGE) | (events.kind == DESIGN_CHANGE))
    outcomes, kinds = np.array(OUTCOME_NAMES)[model.clocks.outcome[at]], np.array(EVENT_KINDS)[events.kind[at]]
    causes = np.where(events.kind[at] == TEST, outcomes, kinds)
    triggers = map(Trigger, map(date_of, events.day[at].tolist()), causes.tolist())
    return _by_valve(events.valve[at], [trigger.stored() for trigger in triggers], model.fleet.size)


def _grade_changes(model: RiskModel) -> Sequence[object]:
    events, walk = model.fleet.events, model.walk
    at = np.flatnonzero((walk.grade_before != walk.grade_after) & model.complete[events.valve])
    reasons = np.array([reason.name.lower() for reason in Reason])[walk.reason[at]]
    dates = map(date_of, events.day[at].tolist())
    changes = map(GradeChange, dates, walk.grade_before[at].tolist(), walk.grade_after[at].tolist(), reasons.tolist())
    return _by_valve(events.valve[at], [change.stored() for change in changes], model.fleet.size)


def _added_by_version_2(model: RiskModel) -> ColumnsByKey:
    fleet, clocks, tolerable = model.fleet, model.clocks, model.tolerable_months()
    return {
        "next_due": iso_dates(clocks.next_due),
        "interval_stated": (~np.isnan(fleet.current_months)).tolist(),
        "restarted_on": iso_dates(clocks.restarted),
        "renewed_on": iso_dates(clocks.renewed),
        "repair_due": iso_dates(model.walk.action_due),
        "tolerable_months": _where(model.complete & np.isfinite(tolerable), tolerable),
        "set_pressure_barg": _where(~np.isnan(fleet.set_barg), fleet.set_barg),
    }


def _add_parts_in_use(results: list[Any], model: RiskModel, advice: Recommendation) -> None:
    def add(uses: Flags, columns: Callable[[Ints], ColumnsByKey]) -> None:
        at = np.flatnonzero(uses)
        if at.size:
            for position, keys in zip(at.tolist(), _rows(columns(at)), strict=True):
                results[position].update(keys)

    vacuum, since, law = model.fleet.vacuum_barg, model.walk.not_protecting_since, advice.limit(StatutoryLimit)
    add(~np.isnan(vacuum), lambda at: {"vacuum_setting_barg": vacuum[at].tolist()})
    add(since < NO_DAY, lambda at: {"not_protecting_since": iso_dates(since[at])})
    add(law.terms.named, partial(_statutory_dates, law.deadlines))
    add(model.money.in_use & model.complete, partial(_risk_in_money, model, advice.months[:, None]))


def _statutory_dates(deadlines: Deadlines, at: Ints) -> ColumnsByKey:
    return {"statutory_due": iso_dates(deadlines.earliest[at]), "replace_by": iso_dates(deadlines.replace_by[at])}


def _risk_in_money(model: RiskModel, months: Floats, at: Ints) -> ColumnsByKey:
    leak_cost = model.money.leak.total[at]
    return {
        "open_risk_per_year": model.open_risk(model.pofod(months))[at, 0].tolist(),
        "leak_cost": _where(~np.isnan(leak_cost), leak_cost),
        "leak_risk": _where(~np.isnan(leak_cost), model.leak_risk(months)[at, 0]),
        "risk_per_year": model.money_risk(months)[at, 0].tolist(),
    }


def _where(known: Flags, values: ArrayLike) -> list[object]:
    """The values as Python objects, None where they are not known."""
    return np.where(known, np.asarray(values).astype(object), np.array(None)).tolist()


def _whole_months(known: Flags, months: Floats) -> list[object]:
    return _where(known & np.isfinite(months), np.nan_to_num(months, posinf=0).astype(np.int64))


def _by_valve(valve: Ints, entries: Sequence[Entry], size: int) -> list[list[Entry]]:
    lists: list[list[Entry]] = [[] for _ in range(size)]
    for owner, entry in zip(valve.tolist(), entries, strict=True):
        lists[owner].append(entry)
    return lists


def _rows(columns: ColumnsByKey) -> list[Any]:
    """mypy cannot follow keys through this, so a test checks the rows against their types."""
    values_by_valve = zip(*columns.values(), strict=True)
    return list(map(dict, map(zip, repeat(list(columns)), values_by_valve)))
