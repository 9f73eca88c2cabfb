"""What a fleet's pop tests found, gathered from its snapshots."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analyses.methods.arrays import Ints
from analyses.methods.fleet import Policy
from analyses.methods.fleet.kinds import kind_of
from analyses.methods.fleet.policy import SEVERITIES, VALVE_TYPES
from analyses.methods.fleet.records import Snapshot
from analyses.methods.fleet.relief.inputs import Fleet
from analyses.methods.fleet.relief.outcomes import Outcome
from analyses.methods.fleet.relief.risk import RiskModel
from analyses.methods.life.history import Findings, findings_of


@dataclass(frozen=True)
class Evidence:
    """`valve_ids` is in order, and `valve_type` and `severity` hold each one's code, assumed where it is blank."""

    policy: Policy
    valve_ids: Ints
    valve_type: Ints
    severity: Ints
    tests: int
    starts_assumed: int
    for_fitting: Findings
    for_comparing: Findings

    def of_group(self, valve_type: str, severity: str) -> Findings:
        members = (self.valve_type == VALVE_TYPES.index(valve_type)) & (self.severity == SEVERITIES.index(severity))
        return self.for_fitting.where(np.isin(self.for_fitting.valve_id, self.valve_ids[members]))


def evidence_of(snapshot_batches: Iterable[dict[int, Snapshot]], policy: Policy, failure: str) -> Evidence:
    """From at least one batch of snapshots by valve id, the batches being in order of id."""
    valve_ids, valve_types, severities, fitting, comparing = [], [], [], [], []
    tests = starts_assumed = 0
    for batch in snapshot_batches:
        relief = [pk for pk in sorted(batch) if kind_of(batch[pk]) == "relief"]
        model, ids = RiskModel(Fleet([batch[pk] for pk in relief]), policy), np.array(relief, dtype=np.int64)
        valve_ids.append(ids)
        valve_types.append(model.fleet.valve_type)
        severities.append(model.fleet.severity)
        fitting.append(findings_of(model, ids, failure, for_fitting=True))
        comparing.append(findings_of(model, ids, failure, for_fitting=False))
        tests += int((model.clocks.outcome != Outcome.NOT_TESTED).sum())
        starts_assumed += int(model.clocks.start_assumed.sum())
    return Evidence(
        policy=policy,
        valve_ids=np.concatenate(valve_ids),
        valve_type=np.concatenate(valve_types),
        severity=np.concatenate(severities),
        tests=tests,
        starts_assumed=starts_assumed,
        for_fitting=Findings.joined(fitting),
        for_comparing=Findings.joined(comparing),
    )
