from django.db import models

from valves import choices
from valves.models.base import Tracked, between
from valves.models.valves import PRESSURE, Valve
from valves.pressure import PressureUnit, to_barg

BUBBLES = between(0, 1e6)


class Event(Tracked):
    """A test, overhaul, change or check. It keeps the target and band that it was judged by."""

    untracked = frozenset({"version"})

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="events")
    date = models.DateField()
    kind = models.CharField("event", max_length=16, choices=choices.EventKind, default=choices.EventKind.TEST.value)
    method = models.CharField(max_length=16, choices=choices.Method, blank=True)
    as_found_pressure = models.FloatField("as-found pressure", null=True, blank=True, validators=PRESSURE)
    as_left_pressure = models.FloatField("as-left pressure", null=True, blank=True, validators=PRESSURE)
    pressure_unit = models.CharField(max_length=8, choices=PressureUnit, blank=True)
    result = models.CharField("stated result", max_length=4, choices=choices.Result, blank=True)
    did_not_open = models.BooleanField(default=False)
    leaked = models.BooleanField("seat leaked", default=False)
    plugged = models.BooleanField("inlet or outlet over 25% plugged", default=False)
    concern = models.BooleanField("concern noted", default=False)
    overhauled = models.BooleanField(null=True, blank=True)
    after_overhaul = models.BooleanField(
        "came after that day's overhaul",
        null=True,
        blank=True,
        help_text="Matters only for a failure on the day of an overhaul that is logged separately.",
    )
    from_register = models.BooleanField(
        default=False, help_text="Known only as a register's last test. A fuller record of that day completes it."
    )
    serial = models.CharField(max_length=100, blank=True)
    tested_by = models.CharField(max_length=200, blank=True)
    work_order = models.CharField(max_length=100, blank=True)
    notes = models.TextField(max_length=10000, blank=True)
    removed_on = models.DateField(null=True, blank=True)
    returned_on = models.DateField("returned to service on", null=True, blank=True)

    #: A vacuum is kept as its magnitude. These three are in `pressure_unit`.
    as_found_vacuum = models.FloatField("as-found vacuum", null=True, blank=True, validators=PRESSURE)
    as_left_vacuum = models.FloatField("as-left vacuum", null=True, blank=True, validators=PRESSURE)
    reseat_pressure = models.FloatField(null=True, blank=True, validators=PRESSURE)
    seat_leak_bubbles_per_minute = models.FloatField(
        "seat leak (bubbles a minute)", null=True, blank=True, validators=BUBBLES
    )
    seat_leak_limit = models.FloatField(
        "leak limit (bubbles a minute)", null=True, blank=True, validators=BUBBLES, help_text="Blank follows API 527."
    )
    test_medium = models.CharField(max_length=100, blank=True)
    gauge = models.CharField(max_length=100, blank=True)
    gauge_calibration_due = models.DateField(null=True, blank=True)
    repair_firm = models.CharField(max_length=200, blank=True)
    parts_replaced = models.CharField(max_length=2000, blank=True)
    failure_cause = models.CharField("cause of failure", max_length=16, choices=choices.FailureCause, blank=True)

    lift_cause = models.CharField("cause of the lift", max_length=200, blank=True)
    reseated = models.BooleanField(null=True, blank=True)
    #: One event stands for all of a day's lifts.
    lift_count = models.PositiveSmallIntegerField(
        "lifts that day", null=True, blank=True, validators=between(1, 1000), help_text="Blank means one."
    )
    not_protecting = models.BooleanField("found isolated, gagged or with its outlet blocked", default=False)
    restored = models.BooleanField("protection restored", default=False)

    #: These four are filled in only at a site that has a second person sign off its tests. Two are usernames.
    awaits_sign_off = models.BooleanField(default=False, editable=False)
    recorded_by = models.CharField(max_length=200, blank=True, editable=False)
    signed_off_by = models.CharField(max_length=200, blank=True, editable=False)
    signed_off_at = models.DateTimeField(null=True, blank=True, editable=False)

    target_pressure = models.FloatField(null=True, blank=True, validators=PRESSURE)
    target_unit = models.CharField(max_length=8, choices=PressureUnit, blank=True)
    target_vacuum = models.FloatField(null=True, blank=True, validators=PRESSURE)
    target_vacuum_unit = models.CharField(max_length=8, choices=PressureUnit, blank=True)
    #: The limit that its seat leak was judged by: its own, or else the standard's for the valve as it then was.
    seat_leak_allowed = models.FloatField(null=True, blank=True, validators=BUBBLES)
    band_low = models.FloatField(null=True, blank=True, validators=between(0.5, 1))
    band_high = models.FloatField(null=True, blank=True, validators=between(1, 1.5))
    fail_ratio = models.FloatField(null=True, blank=True, validators=between(1, 2))
    outcome = models.CharField(max_length=16, choices=choices.Outcome, blank=True, editable=False)

    #: The values of the site's own fields. See `OwnField`.
    own_fields = models.JSONField(default=dict, blank=True, editable=False)
    voided = models.BooleanField(default=False, editable=False)
    void_reason = models.TextField(blank=True, editable=False)
    source_import = models.BigIntegerField(null=True, blank=True, editable=False)
    source_row = models.CharField(max_length=300, blank=True, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["-date", "-id"]
        indexes = [
            models.Index(fields=["date"]),
            models.Index(fields=["outcome", "date"]),
            # A search for a serial goes through this whole index, which is far smaller than the table.
            models.Index(fields=["serial", "valve"], name="event_by_serial"),
            models.Index(fields=["valve"], condition=models.Q(awaits_sign_off=True), name="event_awaiting_sign_off"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["valve", "date", "kind"], condition=models.Q(voided=False), name="one_event_of_a_kind_a_day"
            ),
            models.CheckConstraint(
                condition=models.Q(as_found_pressure__isnull=True) | ~models.Q(pressure_unit=""),
                name="as_found_has_unit",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.valve} on {self.date}"

    def get_absolute_url(self) -> str:
        return f"/events/{self.pk}/"

    @property
    def pop_ratio(self) -> float | None:
        if self.as_found_pressure is None or self.target_pressure is None:
            return None
        return to_barg(self.as_found_pressure, self.pressure_unit) / to_barg(self.target_pressure, self.target_unit)

    @property
    def vacuum_ratio(self) -> float | None:
        if self.as_found_vacuum is None or self.target_vacuum is None:
            return None
        return to_barg(self.as_found_vacuum, self.pressure_unit) / to_barg(self.target_vacuum, self.target_vacuum_unit)


class AttachedFile(Tracked):
    """The bytes are in the file store, under their hash."""

    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Attachment(AttachedFile):
    """An event's certificate or photograph."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="attachments")

    def log_scope(self) -> tuple[int | None, int | None]:
        return self.event.log_scope()


class Document(AttachedFile):
    """A valve's data sheet, sizing calculation or drawing."""

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=16, choices=choices.DocumentKind, default=choices.DocumentKind.OTHER.value)


class InspectionGrade(models.Model):
    """A change of inspection grade and its reason. Correcting the history supersedes the rows it outdates."""

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="grades")
    date = models.DateField()
    previous_grade = models.PositiveSmallIntegerField()
    grade = models.PositiveSmallIntegerField()
    reason = models.CharField(max_length=200)
    superseded = models.BooleanField(default=False)

    class Meta:
        ordering = ["date", "id"]
