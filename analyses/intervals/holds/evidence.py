"""Which newly recorded events are new evidence, and so may make a date later by themselves."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analyses.intervals.holds.left_high import AS_LEFT
from analyses.intervals.policy_versions import current_version
from analyses.methods.fleet import Policy
from analyses.methods.fleet.relief.findings import is_left_high
from valves.bulk import Row, batches, defaults_of
from valves.choices import DANGEROUS_OUTCOMES, EventKind
from valves.event_queries import CLOCK_KINDS
from valves.judging import BASIS_FIELDS, FINDING_FIELDS, SETTING_FIELDS, give_target, judge_of
from valves.kinds import TEST_KINDS
from valves.models import ChangeRecord, Event, Site, Valve
from valves.pressure import to_barg
from valves.querying import among
from valves.signals import HARMLESS_FIELDS

_KINDS = TEST_KINDS | CLOCK_KINDS
_READ = dict.fromkeys([
    "id", "date", "outcome", "restored", "awaits_sign_off", "signed_off_by", "target_vacuum", "target_vacuum_unit",
    *FINDING_FIELDS, *BASIS_FIELDS,
])  # fmt: skip


class Evidence(NamedTuple):
    event_id: int
    date: datetime.date
    kind: str


@dataclass
class NewEvents:
    """Newly recorded events, by valve id."""

    evidence: dict[int, list[Evidence]] = field(default_factory=lambda: defaultdict(list))
    #: A sentence for each event that is no evidence.
    others: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))


def sort_events(site: Site, event_ids: Collection[int]) -> NewEvents:
    found = NewEvents()
    for ids in batches(sorted(event_ids)):
        events = list(Event.objects.filter(among("pk", ids), voided=False).order_by().values(*_READ))
        doubts = dict(_in_place_of_a_failure(events)) | dict(_passed_on_its_own_terms(site, events))
        doubts |= dict(_signed_after_a_correction(site, events))
        for event in events:
            if _could_be_evidence(event) and event["id"] not in doubts:
                found.evidence[event["valve_id"]].append(Evidence(event["id"], event["date"], event["kind"]))
            else:
                line = f"{EventKind(event['kind']).label} of {site.date_text(event['date'])} logged"
                found.others[event["valve_id"]].append(line + doubts.get(event["id"], ""))
    return found


def _could_be_evidence(event: Row) -> bool:
    """Work becomes evidence when it is signed off. A check is evidence only that protection was restored."""
    return (event["kind"] in _KINDS or event["restored"]) and not event["awaits_sign_off"]


def _signed_after_a_correction(site: Site, events: list[Row]) -> Iterator[tuple[int, str]]:
    """To correct a test that had counted, for the valve or against it, takes an approver and not only a signature."""
    signed = {event["id"]: event for event in events if event["signed_off_by"]}
    if not signed:
        return
    policy = current_version(site).policy
    entries = ChangeRecord.objects.filter(object_type=Event._meta.label_lower, object_id__in=signed)
    for entry in entries.exclude(action__in=["created", "completed", "signed_off"]):
        if HARMLESS_FIELDS.issuperset(entry.old):
            continue
        assert entry.object_id
        was = signed[entry.object_id] | entry.old
        had_counted = entry.old.get("awaits_sign_off") is False
        failure_changed = "outcome" in entry.old and was["outcome"] in DANGEROUS_OUTCOMES
        if had_counted or failure_changed or (AS_LEFT.keys() & entry.old.keys() and _left_high(was, policy)):
            yield entry.object_id, ", and signed off after it was corrected"


def _in_place_of_a_failure(events: list[Row]) -> Iterator[tuple[int, str]]:
    """To void a failure and log that same test again with a better result is to correct it."""
    valve_ids = {event["valve_id"] for event in events}
    voided = Event.objects.filter(among("valve__pk", valve_ids), voided=True).order_by()
    failures = {
        (valve_id, date, kind)
        for valve_id, date, kind, outcome in voided.values_list("valve_id", "date", "kind", "outcome")
        if outcome in DANGEROUS_OUTCOMES
    }
    for event in events:
        if (event["valve_id"], event["date"], event["kind"]) in failures and event["outcome"] not in DANGEROUS_OUTCOMES:
            yield event["id"], ", in place of a failure that was voided"


def _passed_on_its_own_terms(site: Site, events: list[Row]) -> Iterator[tuple[int, str]]:
    """Tests that the policy's band and the valve's own target would judge worse than their own band and target do."""
    tests = [event for event in events if event["target_pressure"] or event["target_vacuum"]]
    if not tests:
        return
    policy = current_version(site).policy
    rows = Valve.objects.filter(among("pk", {test["valve_id"] for test in tests})).order_by()
    valves = {row["id"]: dict(row) for row in rows.values("id", *SETTING_FIELDS)}
    usual_basis = {name: getattr(policy, name, defaults_of(Event)[name]) for name in BASIS_FIELDS}
    pairs = []
    for test in tests:
        usual = test | usual_basis
        give_target(usual, valves[test["valve_id"]])
        for target, unit in AS_LEFT.values():
            if usual[target] is None:
                usual |= {target: test[target], unit: test[unit]}
        if usual != test:
            pairs.append((test, usual))
    if pairs:
        judge_of(site).judge([usual for _, usual in pairs])
    for test, usual in pairs:
        if usual["outcome"] in DANGEROUS_OUTCOMES and test["outcome"] not in DANGEROUS_OUTCOMES:
            yield test["id"], ", with a band or target of its own. By the usual ones it is a dangerous failure"
        elif _left_high(usual, policy) and not _left_high(test, policy):
            yield test["id"], ", with a target of its own. By the usual one it was left too high"


def _left_high(test: Row, policy: Policy) -> bool:
    band_high = np.array(test["band_high"], dtype=float)
    for reading, (target, target_unit) in AS_LEFT.items():
        if test[reading] is not None and test[target] is not None:
            left, aim = to_barg(test[reading], test["pressure_unit"]), to_barg(test[target], test[target_unit])
            if is_left_high(np.array(left), np.array(aim), band_high, policy):
                return True
    return False
