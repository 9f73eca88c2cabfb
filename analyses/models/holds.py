from django.db import models

from analyses.models.decisions import Decision, Deferral
from valves.choices import ServiceStatus
from valves.models import Event, Site, Valve


class Hold(Decision):
    """What one change would have relaxed for one valve, kept in force until an approver or new evidence ends it.

    Whoever made the change is its proposer, and the reason they gave is its justification. A rejected hold stays in
    force. Each change has a hold of its own, so accepting one never lets another through unseen.
    """

    class Kind(models.TextChoices):
        LATER = "later", "Later date"
        #: This holds nothing back. It only asks for a review.
        WITHDRAWN = "withdrawn", "Taken out of service"
        SERIAL = "serial", "Failed serial fitted"
        #: Each keeps a term of a statutory rule: `interval_months` from `clock_start`, to the next test or replacement.
        RULE = "rule", "Statutory rule relaxed"
        REPLACEMENT = "replacement", "Replacement put off"

    STATUTORY = (Kind.RULE, Kind.REPLACEMENT)

    class Ending(models.TextChoices):
        ACCEPTED = "accepted", "Accepted"
        EVIDENCE = "evidence", "Ended by new evidence"
        UNDONE = "undone", "Ended by a later change"
        REPLACED = "replaced", "Replaced by an earlier date"

    site = models.ForeignKey(Site, models.PROTECT, related_name="holds", db_index=False)
    valve = models.ForeignKey(Valve, models.PROTECT, related_name="holds")
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.LATER.value)
    change = models.BigIntegerField(
        help_text="The change log entry at which the change began. One import or bulk edit is one change."
    )
    source_import = models.BigIntegerField(null=True, blank=True)
    what = models.TextField(help_text="What was changed, a line for each thing.")

    due = models.DateField("date that holds", null=True, blank=True)
    later_due = models.DateField("date after the change", null=True, blank=True)
    needs_repair = models.BooleanField(default=False, help_text="A need for repair holds too.")
    lapsed_deferral = models.ForeignKey(
        Deferral, models.PROTECT, null=True, blank=True, related_name="+", help_text="The change would bring this back."
    )
    clock_start = models.DateField(null=True, blank=True)
    interval_months = models.PositiveSmallIntegerField(null=True, blank=True)
    each_calendar_year = models.BooleanField(default=False, help_text="The rule that holds needs a test in each.")
    interval_only = models.BooleanField(
        default=False, help_text="Only the interval got longer, so approving an interval decides this too."
    )
    former_status = models.CharField(max_length=16, choices=ServiceStatus, blank=True)
    failure = models.ForeignKey(
        Event, models.PROTECT, null=True, blank=True, related_name="+", help_text="Where the fitted serial failed."
    )

    evidence_after = models.DateField(
        null=True, blank=True, help_text="Only a test or overhaul dated after this day can end the hold."
    )
    ended_at = models.DateTimeField(null=True, blank=True)
    ending = models.CharField(max_length=12, choices=Ending, blank=True)
    first_evidence = models.BigIntegerField(
        null=True, blank=True, help_text="The first of the events that ended it. If they are voided, it holds again."
    )

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["site", "status", "change"], name="hold_by_change")]

    def __str__(self) -> str:
        return f"hold {self.pk}"

    @property
    def state(self) -> str:
        """In words, for lists and reports."""
        if self.status == self.Status.REJECTED and self.ending:
            return f"Rejected, then {self.get_ending_display().lower()}"
        return self.get_ending_display() if self.ending else self.get_status_display()
