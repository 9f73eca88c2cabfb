import datetime

from django.conf import settings
from django.db import models
from django.db.models import F, Q

from valves.models import Site, Unit, Valve
from valves.models.base import Tracked, between

DAYS = between(datetime.date(1900, 1, 1), datetime.date(2200, 12, 31))  # type: ignore[arg-type]


class Turnaround(Tracked):
    """A window in which a unit, or with no unit the whole site, is shut down."""

    untracked = frozenset({"version"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="turnarounds")
    name = models.CharField(max_length=100)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="turnarounds")
    starts_on = models.DateField("first day", validators=DAYS)
    ends_on = models.DateField("last day", validators=DAYS)
    valve_limit = models.PositiveIntegerField("most valves", null=True, blank=True, validators=between(0, 1_000_000))
    cancelled = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["starts_on", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(ends_on__gte=F("starts_on")),
                name="turnaround_ends_after_it_starts",
                violation_error_message="The last day cannot be before the first.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/turnarounds/{self.pk}/"

    def serves(self, unit_id: int | None) -> bool:
        return self.unit_id in (None, unit_id)

    def is_open(self, today: datetime.date) -> bool:
        """Whether it can still take work."""
        return not self.cancelled and self.ends_on >= today


class Pin(Tracked):
    """An engineer's choice of turnaround for a valve's next test. With no turnaround, the pin was released."""

    valve = models.OneToOneField(Valve, models.PROTECT, related_name="pin")
    turnaround = models.ForeignKey(Turnaround, models.PROTECT, null=True, blank=True, related_name="pins")
    #: As it stood when the valve was pinned. Once the clock starts later than this, the pin is spent.
    clock_start = models.DateField()
    reason = models.CharField(max_length=2000, blank=True)


class Reminders(Tracked):
    """What one user has asked to be told about one site."""

    untracked = frozenset({"feed_hash", "digest_week"})

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    #: The hash of the secret in the calendar feed's address. The secret itself is shown once.
    feed_hash = models.CharField(max_length=64, blank=True, db_index=True)
    feed_issued_at = models.DateTimeField(null=True, blank=True)
    digest_address = models.EmailField("e-mail address", blank=True)
    #: The Monday of the last week whose digest was claimed for sending.
    digest_week = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "reminder setting"
        constraints = [models.UniqueConstraint(fields=["user", "site"], name="one_set_of_reminders_per_site")]
