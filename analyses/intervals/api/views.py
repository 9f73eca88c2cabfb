import datetime
from collections.abc import Callable
from typing import Any, ClassVar

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from analyses.intervals.api import serializers
from analyses.intervals.assessments.scheduling import run_fleet
from analyses.intervals.filters import (
    AssessmentFilter,
    HoldFilter,
    JobFilter,
    PolicyFilter,
    RegisterFilter,
    ValveDecisionFilter,
)
from analyses.intervals.holds.selectors import waiting_holds
from analyses.intervals.review import approvals, decisions, deferrals, holds
from analyses.intervals.review.policy_changes import adopt_policy, propose_figures
from analyses.models import Approval, Assessment, Decision, Deferral, Hold, PolicyVersion
from valves.api.views import ValveViewSet
from valves.api.viewsets import SiteViewSet
from valves.choices import Role
from valves.jobs.models import Job
from valves.models import ChangeRecord, Site, Valve


class RegisterViewSet(ValveViewSet):
    """The register, with where each valve stands. A valve is never deleted: set its status to `retired`."""

    queryset = Valve.objects.select_related("unit", "site").prefetch_related("equipment", "standing")
    serializer_class = serializers.RegisterEntrySerializer
    filterset_class = RegisterFilter

    def changed_by(self, entries: QuerySet[ChangeRecord], site: Site, since: datetime.datetime) -> Q:
        """A date also moves with a new assessment, whose entry names no valve, and when a deferral runs out."""
        changed = super().changed_by(entries, site, since)
        assessed = entries.filter(object_type=Assessment._meta.label_lower).only("after")
        if firsts := [min(map(int, entry.new["seals"])) for entry in assessed.iterator()]:
            changed |= Q(site=site, standing__assessment__gte=min(firsts))
        day_then, today = since.astimezone(site.zone).date(), site.today()
        if day_then < today:
            changed |= Q(site=site, standing__deferred_to__gte=day_then, standing__deferred_to__lt=today)
        return changed


class AssessmentViewSet(SiteViewSet):
    """Every result ever stored, with its inputs."""

    queryset = Assessment.objects.prefetch_related("valve")
    serializer_class = serializers.AssessmentSerializer
    filterset_class = AssessmentFilter
    site_path = "valve__site"


class JobViewSet(SiteViewSet):
    """Background work and its progress."""

    queryset = Job.objects.filter(parent=None).defer("arguments")
    serializer_class = serializers.JobSerializer
    filterset_class = JobFilter
    roles = {"create": Role.ENGINEER}

    @extend_schema(request=serializers.JobRequestSerializer, responses={202: serializers.JobSerializer})
    def create(self, request: Request) -> Response:
        """Start a fleet run."""
        site = self.site_given(self.valid(serializers.JobRequestSerializer).get("site"))
        return Response(self.get_serializer(run_fleet(self.actor, site)).data, status.HTTP_202_ACCEPTED)


class DecisionViewSet(SiteViewSet):
    roles = {"create": Role.ENGINEER, "approve": Role.APPROVER, "reject": Role.APPROVER}
    grant: ClassVar[Callable[..., Decision]]
    refuse: ClassVar[Callable[..., Decision]] = decisions.reject

    @extend_schema(request=serializers.NoteSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Refused with 409 if what it rests on has changed since it was proposed."""
        decision = type(self).grant(self.actor, self.get_object(), **self.valid(serializers.NoteSerializer))
        return Response(self.get_serializer(decision).data)

    @extend_schema(request=serializers.NoteSerializer)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        """`note` is required."""
        decision = type(self).refuse(self.actor, self.get_object(), **self.valid(serializers.NoteSerializer))
        return Response(self.get_serializer(decision).data)

    def created(self, decision: Any) -> Response:
        return Response(self.get_serializer(decision).data, status.HTTP_201_CREATED)


class ApprovalViewSet(DecisionViewSet):
    """Intervals that were proposed, and what was decided."""

    queryset = Approval.objects.all()
    serializer_class = serializers.ApprovalSerializer
    filterset_class = ValveDecisionFilter
    site_path = "valve__site"
    grant = approvals.approve_interval

    @extend_schema(request=serializers.ProposalSerializer)
    def create(self, request: Request) -> Response:
        return self.created(approvals.propose_interval(self.actor, **self.valid(serializers.ProposalSerializer)))


class DeferralViewSet(DecisionViewSet):
    """Leave to run past a due date."""

    queryset = Deferral.objects.all()
    serializer_class = serializers.DeferralSerializer
    filterset_class = ValveDecisionFilter
    site_path = "valve__site"
    grant = deferrals.approve_deferral

    @extend_schema(request=serializers.DeferralRequestSerializer)
    def create(self, request: Request) -> Response:
        return self.created(deferrals.request_deferral(self.actor, **self.valid(serializers.DeferralRequestSerializer)))


class HoldViewSet(DecisionViewSet):
    """Changes that would make a due date later without new evidence. The earlier date holds until one is approved."""

    queryset = Hold.objects.prefetch_related("valve")
    serializer_class = serializers.HoldSerializer
    filterset_class = HoldFilter
    roles = dict.fromkeys(("approve", "reject", "approve_change", "reject_change"), Role.APPROVER)
    grant = holds.accept_hold
    refuse = holds.reject_hold

    @extend_schema(request=serializers.ChangeVerdictSerializer, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"], url_path="approve-change")
    def approve_change(self, request: Request) -> Response:
        """Approve all that waits of one edit, bulk edit or import."""
        return self._decide_change(holds.accept_holds)

    @extend_schema(request=serializers.ChangeVerdictSerializer, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"], url_path="reject-change")
    def reject_change(self, request: Request) -> Response:
        """`note` is required."""
        return self._decide_change(holds.reject_holds)

    def _decide_change(self, decide: Callable[..., int]) -> Response:
        given = self.valid(serializers.ChangeVerdictSerializer)
        site = self.site_given(given.get("site"))
        chosen = waiting_holds(site).filter(change=given["change"], kind=given["kind"])
        return Response({"decided": decide(self.actor, site, chosen, given["note"])})


class PolicyViewSet(DecisionViewSet):
    """Policy versions. The one in force is a site's approved version with the highest number."""

    queryset = PolicyVersion.objects.order_by("-pk")
    serializer_class = serializers.PolicySerializer
    filterset_class = PolicyFilter
    grant = adopt_policy

    @extend_schema(request=serializers.PolicyChangeSerializer)
    def create(self, request: Request) -> Response:
        values = self.valid(serializers.PolicyChangeSerializer)
        return self.created(propose_figures(self.actor, self.site_given(values.pop("site", None)), **values))
