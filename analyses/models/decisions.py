"""What one person proposes and another decides: intervals, deferrals and policy versions."""

from functools import cached_property
from typing import cast

from django.db import models

from analyses.methods.fleet import Policy
from analyses.methods.fleet.notes import REGION_NAMES
from analyses.methods.fleet.policy_document import from_document
from analyses.models.assessments import Assessment
from valves.models import Site, Tracked, Valve
from valves.models.base import between


class Decision(Tracked):
    class Status(models.TextChoices):
        PROPOSED = "proposed", "Awaiting approval"
        APPROVED = "approved"
        REJECTED = "rejected"
        SUPERSEDED = "superseded", "Replaced before a decision"

    status = models.CharField(max_length=12, choices=Status, default=Status.PROPOSED.value)
    justification = models.TextField(max_length=10000, blank=True)
    proposed_by = models.CharField(max_length=200)
    proposed_at = models.DateTimeField()
    decided_by = models.CharField(max_length=200, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_note = models.TextField(max_length=10000, blank=True)

    class Meta:
        abstract = True

    @property
    def at_site(self) -> int:
        return cast(int, self.log_scope()[0])

    @property
    def self_approved(self) -> bool:
        return self.status == self.Status.APPROVED and self.decided_by == self.proposed_by


class PolicyVersion(Decision):
    """The site's policy in force is its approved version with the highest number."""

    untracked = frozenset({"effect"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="policies")
    number = models.PositiveIntegerField()
    based_on = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    document = models.JSONField()
    #: Which intervals would move, once a worker has worked that out.
    effect = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["site", "number"], name="policy_number_unique")]

    def __str__(self) -> str:
        return f"policy version {self.number}"

    def get_absolute_url(self) -> str:
        return f"/policy/{self.pk}/"

    @cached_property
    def policy(self) -> Policy:
        return from_document(self.document)


class Approval(Decision):
    """An interval for one valve, bound to the one assessment that its proposer and approver saw."""

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="approvals")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="+")
    interval_months = models.PositiveSmallIntegerField(validators=between(1, 240))
    protection_review = models.CharField(
        max_length=200, blank=True, help_text="The reference of the review of the pressure protection."
    )

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["valve"], condition=models.Q(status="proposed"), name="one_open_proposal")
        ]


class Deferral(Decision):
    """Leave for one valve to run past its due date. It expires at the end of `deferred_to`."""

    class Kind(models.TextChoices):
        SIMPLIFIED = "simplified"
        RISK_ASSESSED = "risk_assessed", "Risk assessed"

    class Reason(models.TextChoices):
        NO_SHUTDOWN = "no_shutdown", "No shutdown before the due date"
        TURNAROUND_MOVED = "turnaround_moved", "The turnaround has moved"
        NO_ISOLATION = "no_isolation", "It cannot be isolated"
        NO_SPARES = "no_spares", "No spare valve or parts"
        NO_ACCESS = "no_access", "No safe access"
        NO_RESOURCES = "no_resources", "No workshop or crew"
        OTHER = "other"

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="deferrals")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind)
    reason = models.CharField(max_length=20, choices=Reason)
    clock_start = models.DateField()
    original_due = models.DateField()
    deferred_to = models.DateField()
    likelihood_per_year = models.FloatField(null=True, blank=True)
    pfd_avg = models.FloatField()
    risk_region = models.CharField(max_length=20, choices=list(REGION_NAMES.items()), blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["valve"], condition=models.Q(status="proposed"), name="one_open_deferral"),
            models.CheckConstraint(
                condition=models.Q(deferred_to__gt=models.F("original_due")), name="deferral_is_later"
            ),
        ]
