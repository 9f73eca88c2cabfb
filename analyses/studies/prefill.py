"""A method's inputs for one valve, from its record and the site's policy."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field

import numpy as np
from django.core.exceptions import ValidationError

from analyses.intervals.policy_versions import current_version
from analyses.intervals.snapshots import read_snapshots
from analyses.intervals.standing import approvals_in_force, open_holds, standing_of
from analyses.methods.fleet import assess
from analyses.methods.fleet.notes import MISSING
from analyses.methods.fleet.records import Snapshot, is_shutdown
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.people import personnel_inputs
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.fleet.shutdown.strokes import StrokeRecord
from analyses.methods.life.history import findings_of
from analyses.methods.months import DAYS_PER_YEAR
from analyses.methods.workbench.leak_cost import case_of
from analyses.methods.workbench.life_rows import LifeRow
from analyses.methods.workbench.method import Values, finite
from analyses.studies.failure_modes import modes_of
from valves.choices import ValveKind
from valves.models import Valve


@dataclass(frozen=True)
class Prefill:
    inputs: Values
    notes: list[str] = field(default_factory=list)


class _Subject:
    def __init__(self, valve: Valve) -> None:
        self.valve, self.policy = valve, current_version(valve.site_id).policy
        self.snapshot = read_snapshots([valve.pk])[valve.pk]
        (self.result,) = assess([self.snapshot], self.policy)
        approval, holds = approvals_in_force([valve.pk]).get(valve.pk), open_holds([valve.pk])[valve.pk]
        self.months = standing_of(self.result, self.policy, approval, None, holds=holds)["interval_months"]

    def relief_snapshot(self) -> Snapshot:
        if self.valve.kind != ValveKind.RELIEF:
            raise ValidationError({"valve": f"This method is for relief valves, and {self.valve} is not one."})
        return self.snapshot

    def model(self) -> RiskModel:
        return RiskModel(Fleet([self.relief_snapshot()]), self.policy)


def prefill(method: str, valve: Valve) -> Prefill:
    """Intervals are the valve's interval in force."""
    return _BUILDERS[method](_Subject(valve))


def _markov(subject: _Subject) -> Prefill:
    model, policy = subject.model(), subject.policy
    rate = float(model.defaults.failure_rate_per_hour[0])
    own = {"interval_months": subject.months, "target_pfd": policy.pfd_target, "failure_rate_per_hour": rate}
    notes = []
    if model.fleet.rating[0] >= policy.pfd_target_ratings:
        notes.append("The policy's target does not bind a valve of this rating.")
    return Prefill(asdict(policy.markov) | own, notes)


def _api581_update(subject: _Subject) -> Prefill:
    model = subject.model()
    inputs = {
        "eta_years": float(model.walk.opening.eta_years[0]),
        "age_years": round(float(model.age_at_start_years[0]) + subject.months / 12, 3),
        "shape": subject.policy.shape,
        "effectiveness": subject.policy.effectiveness["bench"],
    }
    return Prefill(inputs, ["This is its next bench test, at the end of the interval in force."])


def _leak_cost(subject: _Subject) -> Prefill:
    note = "Where the valve gives no margin, flare recovery or fluid cost, the policy's for its unit or fluid is used."
    return Prefill(case_of(subject.model().money.leak_inputs), [note])


def _personnel_risk(subject: _Subject) -> Prefill:
    own, notes = personnel_inputs(subject.relief_snapshot(), subject.policy)
    inputs = asdict(own) | {"interval_months": subject.months}
    if subject.valve.testable_in_service:
        notes.append("It can be tested with the plant running, which this method does not cover.")
    return Prefill(inputs, [*notes, "The other values are the site's QRA values, from the policy."])


def _partial_stroke(subject: _Subject) -> Prefill:
    valve, result = subject.valve, subject.result
    if not is_shutdown(result):
        raise ValidationError({"valve": f"This method is for shutdown valves, and {valve} is not one."})
    if result["missing"]:
        raise ValidationError({"valve": f"{valve} needs: {' '.join(MISSING[code] for code in result['missing'])}"})
    element, days = StrokeRecord(subject.snapshot).element, result["credited_stroke_days"]
    inputs = {
        "failure_rate_per_year": element.failure_rate_per_year,
        "target_pfd": valve.target_pfd,
        "proof_interval_years": subject.months / 12,
        "coverage": element.coverage if days else 0.0,
        "stroke_interval_years": (days or valve.stroke_interval_days or DAYS_PER_YEAR) / DAYS_PER_YEAR,
    }
    note = "The stroke interval is what its log shows." if days else "No logged stroke earns credit, so coverage is 0."
    return Prefill(inputs, [note])


def _life_fit(subject: _Subject) -> Prefill:
    data = findings_of(subject.model(), np.array([subject.valve.pk]), "fail_to_open", for_fitting=True).observations()
    if not data.items:
        raise ValidationError({"valve": f"{subject.valve} has no test that shows how long it lasts."})
    rows = zip(data.lower.round(4).tolist(), data.upper.round(4).tolist(), data.count.astype(int).tolist(), strict=True)
    observations = [LifeRow(lower=lower, upper=finite(upper), count=count) for lower, upper, count in rows]
    inputs = {"observations": observations, "fixed_shape": subject.policy.shape}
    return Prefill(inputs, ["These are its own tests for failure to open, in years since it was last as new."])


def _risk_matrix(subject: _Subject) -> Prefill:
    if not (modes := modes_of(subject.valve.site, subject.valve)):
        raise ValidationError({"valve": f"No failure mode in the risk matrix applies to {subject.valve}."})
    inputs = {"severity": modes[0].severity, "probability": modes[0].probability}
    return Prefill(inputs, [f"This is its highest-scoring failure mode: {modes[0]}."])


_BUILDERS: dict[str, Callable[[_Subject], Prefill]] = {
    "markov": _markov,
    "api581-update": _api581_update,
    "leak-cost": _leak_cost,
    "personnel-risk": _personnel_risk,
    "partial-stroke": _partial_stroke,
    "life-fit": _life_fit,
    "risk-matrix": _risk_matrix,
}
