"""One valve's record, assessment and standing, as they were on a report's day."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import orjson
from django.db.models import Max

from analyses.intervals.standing import approvals_in_force, deferrals_granted, flags_in_force, standing_of
from analyses.methods.fleet.records import Result
from analyses.models import Approval, Assessment, Deferral, DueState, Hold, PolicyVersion, Standing
from analyses.reports.rewinding import Rewind
from valves.bulk import batches
from valves.models import ChangeRecord, Document, Equipment, Event, Valve
from valves.models.valves import tag_key
from valves.signals import DESCRIPTIVE_FIELDS

_OfValve = TypeVar("_OfValve", Equipment, Event, Approval, Deferral, Hold, Document)
_ASSESSED_TYPES = [model._meta.label_lower for model in (Valve, Equipment, Event)]


@dataclass
class Entry:
    valve: Valve
    unit: str
    equipment: list[Equipment]
    #: Oldest first, the voided among them.
    events: list[Event]
    approvals: list[Approval]
    deferrals: list[Deferral]
    assessment: Assessment | None
    #: Worked out for the day, never stored.
    standing: Standing
    state: DueState
    recommended_when_approved: int | None
    #: Oldest first, the ended among them.
    holds: list[Hold] = field(default_factory=list)
    #: Those that had not been withdrawn.
    documents: list[Document] = field(default_factory=list)

    @property
    def sort_key(self) -> str:
        return tag_key(self.valve.tag)

    @property
    def result(self) -> Result | None:
        """None for a valve that had not been assessed yet."""
        return self.assessment.figures if self.assessment else None

    @property
    def flags(self) -> list[str]:
        return flags_in_force(self.result, self.standing.needs_repair) if self.result else []

    @property
    def missing(self) -> list[str]:
        return self.result["missing"] if self.result else []

    @property
    def assumptions(self) -> list[str]:
        return self.result["assumptions"] if self.result else []

    @property
    def tests(self) -> list[Event]:
        return [event for event in self.events if event.outcome and not event.voided]

    @property
    def approval(self) -> Approval | None:
        return next((each for each in self.approvals if each.pk == self.standing.approval_id), None)

    @property
    def deferral(self) -> Deferral | None:
        return next((each for each in self.deferrals if each.pk == self.standing.deferral_id), None)


def read_entries(
    valves: Sequence[Valve],
    rewind: Rewind,
    policies: Sequence[PolicyVersion],
    day: datetime.date,
    moment: datetime.datetime | None,
) -> list[Entry]:
    """`moment` is the end of a past day, or None for now."""
    unit_names: dict[int | None, str] = {unit.pk: unit.name for unit in rewind(rewind.site.units.all())}
    versions = {version.pk: version for version in policies}
    entries = []
    for batch in batches(valves):
        ids = [valve.pk for valve in batch]
        equipment = _by_valve(Equipment, ids, rewind)
        events = _by_valve(Event, ids, rewind)
        approvals = _by_valve(Approval, ids, rewind)
        deferrals = _by_valve(Deferral, ids, rewind)
        holds = _by_valve(Hold, ids, rewind)
        documents = _by_valve(Document, ids, rewind)
        assessments = _latest_assessments(ids, moment)
        changed_since = _outdated(assessments, rewind) if moment else _stale_now(ids)
        approved, granted = approvals_in_force(ids, moment), deferrals_granted(ids, moment)
        for valve in batch:
            assessment, approval = assessments.get(valve.pk), approved.get(valve.pk)
            if assessment:
                assessment.policy = versions[assessment.policy_id]
                fields = standing_of(
                    assessment.figures,
                    assessment.policy.policy,
                    approval,
                    granted.get(valve.pk),
                    _waiting_proposal_id(approvals[valve.pk], assessment),
                    holds=[hold for hold in holds[valve.pk] if hold.ended_at is None],
                )
                stale = valve.pk in changed_since or assessment.policy != policies[0]
                standing = Standing(status=valve.status, stale=stale, **fields)
            else:
                standing = Standing(status=valve.status, stale=True)
            entry = Entry(
                valve,
                unit=unit_names.get(valve.unit_id, ""),
                equipment=[item for item in equipment[valve.pk] if not item.removed],
                events=sorted(events[valve.pk], key=lambda event: event.date),
                approvals=approvals[valve.pk],
                deferrals=deferrals[valve.pk],
                assessment=assessment,
                standing=standing,
                state=standing.state_on(day),
                recommended_when_approved=approval.recommended_then if approval else None,
                holds=holds[valve.pk],
                documents=[document for document in documents[valve.pk] if not document.withdrawn],
            )
            entries.append(entry)
    return entries


def _by_valve(model: type[_OfValve], valve_ids: list[int], rewind: Rewind) -> dict[int, list[_OfValve]]:
    """The valves' rows as they were on the day, oldest first."""
    grouped = defaultdict(list)
    for row in rewind(model._base_manager.filter(valve_id__in=valve_ids).order_by("pk")):
        grouped[row.valve_id].append(row)
    return grouped


def _waiting_proposal_id(approvals: Iterable[Approval], assessment: Assessment) -> int | None:
    for approval in approvals:
        if approval.status == Approval.Status.PROPOSED and approval.assessment_id == assessment.pk:
            return approval.pk
    return None


def _latest_assessments(ids: list[int], moment: datetime.datetime | None) -> dict[int, Assessment]:
    made = Assessment.objects.filter(valve_id__in=ids)
    if moment:
        made = made.filter(created_at__lte=moment)
    latest = made.order_by().values("valve_id").annotate(latest=Max("pk")).values("latest")
    return {assessment.valve_id: assessment for assessment in Assessment.objects.filter(pk__in=latest)}


def _stale_now(ids: list[int]) -> set[int]:
    return set(Standing.objects.filter(pk__in=ids, stale=True).values_list("pk", flat=True))


def _outdated(assessments: Mapping[int, Assessment], rewind: Rewind) -> set[int]:
    """Valves with a change to their inputs between their assessment and the end of the day."""
    if not assessments:
        return set()
    changes = ChangeRecord.objects.filter(
        valve_id__in=list(assessments),
        object_type__in=_ASSESSED_TYPES,
        pk__lte=rewind.entry,
        at__gt=min(assessment.created_at for assessment in assessments.values()),
    )
    outdated = set()
    for valve_id, at, after in changes.values_list("valve_id", "at", "after").iterator():
        if at > assessments[valve_id].created_at and not DESCRIPTIVE_FIELDS.issuperset(orjson.loads(after)):
            outdated.add(valve_id)
    return outdated
