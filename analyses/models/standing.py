import datetime

from django.db import models
from django.db.models import Case, Q, When

from analyses.methods.fleet.due import BASES
from analyses.methods.fleet.notes import LIMIT_NAMES, REGION_NAMES
from analyses.models.assessments import Assessment
from analyses.models.decisions import Approval, Deferral, PolicyVersion
from valves.choices import Outcome, ServiceStatus
from valves.models import Site, Valve

DUE_SOON_DAYS = 90
COUNTED_FIELDS = (
    "review_state",
    "status",
    "consequence",
    "risk_region",
    "last_outcome",
    "needs_repair",
    "repeated_failure",
    "stale",
)


# Given as functions, so that a new limit or basis needs no migration.
def limit_choices() -> list[tuple[str, str]]:
    return list(LIMIT_NAMES.items())


def basis_choices() -> list[tuple[str, str]]:
    return list(BASES.items())


class ReviewState(models.TextChoices):
    REOPENED = "reopened", "Reopened"
    SHORTER = "shorter", "Recommendation fell"
    PROPOSED = "proposed", "Awaiting approval"
    UNREVIEWED = "unreviewed", "Not yet reviewed"
    LONGER = "longer", "Could be longer"
    APPROVED = "approved", "Approved"
    INCOMPLETE = "incomplete", "Incomplete"


class DueState(models.TextChoices):
    OVERDUE = "overdue", "Overdue"
    DEFERRED = "deferred", "Deferred"
    DUE_SOON = "due_soon", "Due soon"
    IN_DATE = "in_date", "In date"
    NO_DATE = "no_date", "No due date"
    OUT_OF_SERVICE = "out_of_service", "Out of service"
    RETIRED = "retired", "Retired"


def due_state(
    status: str, due: datetime.date | None, deferred_to: datetime.date | None, today: datetime.date
) -> DueState:
    """A valve is overdue from the day after its date. `due_state_filter` is the same rule, for the database."""
    if status != ServiceStatus.IN_SERVICE:
        return DueState(status)
    if due is None:
        return DueState.NO_DATE
    if deferred_to and deferred_to >= today:
        return DueState.DEFERRED
    if due < today:
        return DueState.OVERDUE
    return DueState.DUE_SOON if (due - today).days <= DUE_SOON_DAYS else DueState.IN_DATE


def due_state_filter(state: str, today: datetime.date, prefix: str = "") -> Q:
    def where(**conditions: object) -> Q:
        return Q(**{prefix + name: value for name, value in conditions.items()})

    soon = today + datetime.timedelta(days=DUE_SOON_DAYS)
    running = where(status=ServiceStatus.IN_SERVICE)
    not_deferred = running & (where(deferred_to__isnull=True) | where(deferred_to__lt=today))
    return {
        DueState.OVERDUE: not_deferred & where(due__lt=today),
        DueState.DEFERRED: running & where(deferred_to__gte=today),
        DueState.DUE_SOON: not_deferred & where(due__range=(today, soon)),
        DueState.IN_DATE: not_deferred & where(due__gt=soon),
        DueState.NO_DATE: running & where(due__isnull=True),
        DueState.OUT_OF_SERVICE: where(status=ServiceStatus.OUT_OF_SERVICE),
        DueState.RETIRED: where(status=ServiceStatus.RETIRED),
    }[DueState(state)]


def deadline(due: datetime.date, deferred_to: datetime.date | None, today: datetime.date) -> datetime.date:
    """The last day for the test: the end of a deferral that has not expired, or else the due date."""
    if deferred_to and deferred_to >= today:
        return deferred_to
    return due


def deadline_expression(today: datetime.date) -> Case:
    """The same rule as `deadline`, for the database."""
    return Case(When(deferred_to__gte=today, then="deferred_to"), default="due")


def past_recommended_filter(today: datetime.date, prefix: str = "") -> Q:
    """In service and not yet due, but past the date that is recommended."""
    conditions = {"status": ServiceStatus.IN_SERVICE, "due__gte": today, "recommended_due__lt": today}
    return Q(**{prefix + name: value for name, value in conditions.items()})


class Standing(models.Model):
    """Where one valve stands now, for lists to filter and sort by. All of it can be rebuilt from other rows."""

    valve = models.OneToOneField(Valve, models.PROTECT, primary_key=True, related_name="standing")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False)
    status = models.CharField(max_length=16, choices=ServiceStatus)
    consequence = models.PositiveSmallIntegerField(null=True)
    #: The valve, its history or the policy changed after `assessment` was made.
    stale = models.BooleanField(default=True)

    assessment = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="+", db_index=False)
    policy = models.ForeignKey(PolicyVersion, models.PROTECT, null=True, related_name="+", db_index=False)
    grade = models.PositiveSmallIntegerField(null=True)
    recommended_months = models.PositiveSmallIntegerField(null=True)
    limited_by = models.CharField(max_length=16, choices=limit_choices, blank=True)
    recommended_due = models.DateField(null=True)
    likelihood_per_year = models.FloatField(null=True)
    risk_region = models.CharField(max_length=20, choices=list(REGION_NAMES.items()), blank=True)
    needs_repair = models.BooleanField(default=False)
    repeated_failure = models.BooleanField(default=False)
    last_test_date = models.DateField(null=True)
    last_outcome = models.CharField(max_length=16, choices=Outcome, blank=True)
    clock_start = models.DateField(null=True)

    approval = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+", db_index=False)
    proposal = models.ForeignKey(Approval, models.PROTECT, null=True, related_name="+", db_index=False)
    review_state = models.CharField(max_length=12, choices=ReviewState, blank=True)
    interval_months = models.PositiveSmallIntegerField("interval in force", null=True)
    due = models.DateField("due date in force", null=True)
    due_basis = models.CharField(max_length=16, choices=basis_choices, blank=True)
    deferral = models.ForeignKey(Deferral, models.PROTECT, null=True, related_name="+", db_index=False)
    deferred_to = models.DateField(null=True)
    held = models.BooleanField(default=False, help_text="An earlier date, or a need for repair, holds after a change.")
    held_from = models.DateField(null=True, help_text="The later date that the record alone gives, while one is held.")

    class Meta:
        # The dashboard is counted from these alone, without reading a row.
        indexes = [
            models.Index(fields=["site", "status", "due", "deferred_to", "recommended_due"], name="standing_by_due"),
            models.Index(fields=["site", *COUNTED_FIELDS], name="standing_by_kind"),
            models.Index(fields=["site", "status"], condition=Q(stale=True), name="standing_stale"),
            models.Index(
                fields=["site", "status", "deferred_to"],
                condition=Q(deferred_to__isnull=False),
                name="standing_deferred",
            ),
        ]

    def state_on(self, today: datetime.date) -> DueState:
        return due_state(self.status, self.due, self.deferred_to, today)
