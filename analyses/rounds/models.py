from typing import NamedTuple, TypedDict

from django.conf import settings
from django.db import models

from valves.models import Event, Site, Tracked, Valve
from valves.models.base import between

#: Our own figure, after API 576.
DEFAULT_INTERVAL_MONTHS = 60


class Item(TypedDict):
    """One line of a checklist, worded as what should be so."""

    wording: str
    #: If it is not so, the valve is not protecting anything.
    vital: bool


class Answer(models.TextChoices):
    OK = "ok", "OK"
    BAD = "bad", "Not OK"
    NOT_APPLICABLE = "na", "Does not apply"


class Answered(NamedTuple):
    wording: str
    vital: bool
    answer: Answer


class Checklist(Tracked):
    """It is never edited: a change makes a new one, so that an answer keeps the wording it was given under."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="checklists")
    items = models.JSONField(default=list)

    class Meta:
        ordering = ["id"]


class CheckSettings(Tracked):
    """A site has none until it first turns visual checks on."""

    untracked = frozenset({"version"})

    site = models.OneToOneField(Site, models.PROTECT, related_name="+")
    enabled = models.BooleanField("give each valve a date for a visual check", default=False)
    interval_months = models.PositiveSmallIntegerField(
        "months between checks", default=DEFAULT_INTERVAL_MONTHS, validators=between(1, 120)
    )
    checklist = models.ForeignKey(Checklist, models.PROTECT, related_name="+")
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["id"]
        verbose_name = "visual check setting"


class VisualCheck(Tracked):
    """One look at a valve. All those of one day share that day's event, which holds what any of them found."""

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="visual_checks")
    event = models.ForeignKey(Event, models.PROTECT, related_name="visual_checks")
    checklist = models.ForeignKey(Checklist, models.PROTECT, related_name="+")
    #: An `Answer` for each item of the checklist, in its order.
    answers = models.JSONField(default=list)
    passed = models.BooleanField(default=False)
    restored = models.BooleanField("protection restored", default=False)
    checked_by = models.CharField(max_length=200)
    notes = models.TextField(max_length=2000, blank=True)
    #: When it was written down, which for a round may be long before it arrived. It orders the checks of one day.
    noted_at = models.DateTimeField()

    class Meta:
        ordering = ["noted_at", "id"]

    def __str__(self) -> str:
        return f"Visual check of {self.valve} on {self.event.date}"

    @property
    def answered(self) -> list[Answered]:
        pairs = zip(self.checklist.items, self.answers, strict=True)
        return [Answered(item["wording"], item["vital"], Answer(answer)) for item, answer in pairs]

    @property
    def findings(self) -> list[str]:
        """The wording of each item that was not OK."""
        return [line.wording for line in self.answered if line.answer == Answer.BAD]

    @property
    def not_protecting(self) -> bool:
        return any(line.vital and line.answer == Answer.BAD for line in self.answered)


class HeldStart(Tracked):
    """The day that a valve's next check still counts from, after an edit gave a later one without new evidence."""

    valve = models.OneToOneField(Valve, models.PROTECT, related_name="held_check_start")
    #: Blank once new evidence or an approver has ended the hold.
    counts_from = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "held check date"


class FieldEntry(Tracked):
    """The receipt for one entry from a device. An entry that is sent again gets the same receipt, and adds nothing."""

    untracked = frozenset({"digest"})

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="field_entries")
    event = models.ForeignKey(Event, models.PROTECT, related_name="field_entries")
    #: Chosen by the device when the entry was begun.
    key = models.CharField(max_length=36, unique=True)
    #: Of all that the entry said, so that a different entry is never taken for a resend.
    digest = models.CharField(max_length=64)
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    #: By the device's clock.
    noted_at = models.DateTimeField()
    #: What the technician is told: how it was judged, and anything to look at.
    verdict = models.TextField()
    warnings = models.JSONField(default=list, blank=True)

    class Meta:
        verbose_name_plural = "field entries"
