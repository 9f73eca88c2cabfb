import datetime
from typing import Protocol

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from valves import choices
from valves.models import Event, Site, Tracked, Valve
from valves.models.base import between

#: Neither closed nor withdrawn.
OPEN = Q(done_on=None, withdrawn=False)


# Given as a function, so that a new cause needs no migration here.
def cause_choices() -> list[tuple[str, str]]:
    return [(cause.value, str(cause.label)) for cause in choices.FailureCause]


class Trigger(models.TextChoices):
    """What an event showed, that opened an action."""

    REPEATED_FAILURE = "repeated_failure", "Repeated failure"
    DANGEROUS = "dangerous", "Dangerous failure"
    LEFT_HIGH = "left_high", "Left set too high"
    NOT_PROTECTING = "not_protecting", "Not protecting"
    OPEN_DEFECT = "open_defect", "Open defect"
    FINDING = "finding", "Finding of a visual check"


class State(models.TextChoices):
    OPEN = "open", "Open"
    OVERDUE = "overdue", "Late"
    DONE = "done", "Closed"
    WITHDRAWN = "withdrawn", "Withdrawn"


class Subject(Protocol):
    """What an action is for: a valve or a failure mode."""

    def get_absolute_url(self) -> str: ...


class Action(Tracked):
    """Something to be done by someone, by a date: about a valve, or as a measure against a failure mode.

    No calculation reads it, so nothing done to it moves a valve's due date.
    """

    untracked = frozenset({"version"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="actions")
    valve = models.ForeignKey(Valve, models.PROTECT, null=True, blank=True, related_name="actions")
    event = models.OneToOneField(Event, models.PROTECT, null=True, blank=True, related_name="action")
    mode = models.ForeignKey("reliability.FailureMode", models.PROTECT, null=True, blank=True, related_name="measures")
    #: Blank where a person opened it.
    trigger = models.CharField("opened by", max_length=20, choices=Trigger, blank=True)
    description = models.CharField("what is to be done", max_length=500)
    owner = models.CharField(max_length=200)
    due = models.DateField()
    reference = models.CharField(max_length=100, blank=True, help_text="Its number in another list, or a work order.")
    opened_on = models.DateField(null=True, blank=True)
    cause = models.CharField(max_length=40, choices=cause_choices, blank=True)
    close_out = models.TextField("close-out", max_length=10000, blank=True)
    done_on = models.DateField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False, help_text="It will not be done.")
    #: Who closed or withdrew it.
    closed_by = models.CharField(max_length=200, blank=True)
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["due", "id"]
        indexes = [models.Index(fields=["site", "due"], condition=OPEN, name="open_action_by_due")]
        constraints = [
            models.CheckConstraint(
                condition=Q(valve=None, mode__isnull=False) | Q(valve__isnull=False, mode=None),
                name="action_on_valve_or_mode",
                violation_error_message="An action is for one valve or for one failure mode.",
            )
        ]

    def __str__(self) -> str:
        return self.description

    def get_absolute_url(self) -> str:
        return f"/actions/{self.pk}/"

    def log_scope(self) -> tuple[int | None, int | None]:
        return self.mode.log_scope() if self.mode else (self.site_id, self.valve_id)

    def clean(self) -> None:
        for name in ("valve", "mode"):
            if (related := getattr(self, name)) and related.site_id != self.site_id:
                raise ValidationError({name: f"This site has no such {name}."})
        if self.event and self.event.valve_id != self.valve_id:
            raise ValidationError({"event": "This event is another valve's."})
        for name in ("opened_on", "done_on"):
            if (day := getattr(self, name)) and day > self.site.today():
                raise ValidationError({name: "This is in the future."})
        if self.done_on and self.event and self.done_on < self.event.date:
            raise ValidationError({"done_on": f"This is before the event, on {self.site.date_text(self.event.date)}."})

    @property
    def is_open(self) -> bool:
        return not (self.done_on or self.withdrawn)

    def state_on(self, day: datetime.date) -> State:
        """It is late from the day after its date. `state_filter` is the same rule, for the database."""
        if self.withdrawn:
            return State.WITHDRAWN
        if self.done_on:
            return State.DONE
        return State.OVERDUE if self.due < day else State.OPEN

    @property
    def state(self) -> str:
        return self.state_on(self.site.today()).value

    @property
    def state_label(self) -> str:
        return State(self.state).label

    @property
    def subject(self) -> Subject:
        subject = self.valve or self.mode
        assert subject
        return subject

    @property
    def origin(self) -> str:
        if self.mode_id:
            return "Failure mode"
        return self.get_trigger_display() or "By hand"

    @property
    def known_cause(self) -> str:
        """Its own cause or, until it has one, the one recorded with its event."""
        return self.cause or (self.event.failure_cause if self.event else "")

    @property
    def cause_label(self) -> str:
        return choices.FailureCause(self.known_cause).label if self.known_cause else ""


def state_filter(state: str, today: datetime.date) -> Q:
    return {
        State.OPEN: OPEN & Q(due__gte=today),
        State.OVERDUE: OPEN & Q(due__lt=today),
        State.DONE: Q(done_on__isnull=False, withdrawn=False),
        State.WITHDRAWN: Q(withdrawn=True),
    }[State(state)]


class ActionSettings(Tracked):
    """How a site's actions start. A site with no row has these defaults."""

    site = models.OneToOneField(Site, models.PROTECT, related_name="+")
    owner = models.CharField(
        "owner of new actions",
        max_length=200,
        blank=True,
        help_text="Left blank, they go to the site's first engineer.",
    )
    dangerous_days = models.PositiveSmallIntegerField(
        "days allowed after a dangerous or repeated failure", default=30, validators=between(0, 730)
    )
    defect_days = models.PositiveSmallIntegerField(
        "days allowed for anything else", default=60, validators=between(0, 730)
    )
    history_days = models.PositiveSmallIntegerField(
        "days after which a failure is history",
        default=90,
        validators=between(7, 3650),
        help_text="An older failure opens an action only if it still stands when it is recorded.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "action settings"

    def __str__(self) -> str:
        return f"Action settings of {self.site}"
