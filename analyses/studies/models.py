from typing import Any, ClassVar, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models

from analyses.actions.models import Action
from analyses.methods import risk_matrix
from valves import choices
from valves.jobs.models import Job
from valves.models import Site, Tracked, Unit, Valve
from valves.models.base import between

SCORE = between(risk_matrix.SCALE[0], risk_matrix.SCALE[-1])
#: The fields of a failure mode that pick out its group, and the valve's field that each must match.
GROUP_FIELDS = {
    "unit": "unit",
    "valve_type": "valve_type",
    "service": "severity",
    "fluid": "fluid",
    "manufacturer": "manufacturer",
}
_FREE_TEXT_FIELDS = ("fluid", "manufacturer")


class Criterion(NamedTuple):
    """What one field of a valve must hold for a failure mode to apply to it."""

    field: str
    wanted: int | str

    @property
    def ignores_case(self) -> bool:
        return self.field in _FREE_TEXT_FIELDS

    def accepts(self, value: object) -> bool:
        if self.ignores_case:
            return str(value).casefold() == str(self.wanted).casefold()
        return value == self.wanted


class Study(models.Model):
    """A result that a worker works out. One made from the record is kept only until the record moves on."""

    class Kind(models.TextChoices):
        FLEET = "fleet", "Fleet reliability"
        REVIEW = "review", "Predicted against observed failures"
        LIFE_DATA = "life_data", "Life data fit"

    site = models.ForeignKey(Site, models.PROTECT, related_name="studies")
    kind = models.CharField(max_length=12, choices=Kind)
    arguments = models.JSONField()
    arguments_hash = models.CharField(max_length=64, db_index=True)
    #: Changes whenever the site's valves, history or policy do. Blank for a study that does not rest on them.
    basis = models.CharField(max_length=80, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    result = models.JSONField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def get_absolute_url(self) -> str:
        return f"/workbench/life-data/{self.pk}/"

    @property
    def error(self) -> str:
        if self.result is not None:
            return ""
        return self.job.error if self.job else "The job was lost."


class FailureMode(Tracked):
    """One way that a valve, or each valve of a group, can fail. A blank group field matches every valve."""

    class Finding(models.TextChoices):
        FAIL_TO_OPEN = "fail_to_open", "Failed to open, or plugged"
        LIFTED_HIGH = "lifted_high", "Lifted high"
        LIFTED_LOW = "lifted_low", "Lifted low"
        LEAKED = "leaked", "Leaked"
        CONCERN = "concern", "Concern noted"
        FAILED_TO_STROKE = "failed_to_stroke", "Failed to stroke"

    untracked = frozenset({"version"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="failure_modes")
    name = models.CharField("failure mode", max_length=100)
    severity = models.PositiveSmallIntegerField(validators=SCORE)
    probability = models.PositiveSmallIntegerField(validators=SCORE)
    finding = models.CharField(
        "shows in tests as",
        max_length=16,
        choices=Finding,
        blank=True,
        help_text="Tests with this finding are counted beside the probability.",
    )
    valve = models.ForeignKey(Valve, models.PROTECT, null=True, blank=True, related_name="failure_modes")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+")
    valve_type = models.CharField(max_length=20, choices=choices.ValveType, blank=True)
    service = models.CharField("service severity", max_length=10, choices=choices.Severity, blank=True)
    fluid = models.CharField(max_length=200, blank=True)
    manufacturer = models.CharField(max_length=100, blank=True)
    notes = models.TextField("causes and consequences", max_length=10000, blank=True)
    retired = models.BooleanField(default=False, help_text="It no longer applies, and leaves the matrix.")
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(severity__range=(1, 10), probability__range=(1, 10)), name="scores_1_to_10"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"/reliability/modes/{self.pk}/"

    def clean(self) -> None:
        for name in ("valve", "unit"):
            if (related := getattr(self, name)) and related.site_id != self.site_id:
                raise ValidationError({name: f"This site has no such {name}."})
        if self.valve and self.group:
            raise ValidationError({"valve": "Name one valve or describe a group, not both."})

    @property
    def group(self) -> dict[str, Any]:
        return {name: value for name in GROUP_FIELDS if (value := getattr(self, name))}

    @property
    def criteria(self) -> list[Criterion]:
        if self.valve_id:
            return [Criterion("id", self.valve_id)]
        criteria = []
        for own_field, valve_field in GROUP_FIELDS.items():
            if wanted := self.serializable_value(own_field):
                criteria.append(Criterion(valve_field, wanted))
        return criteria

    def matches(self, valve: Valve) -> bool:
        """Whether it applies to this valve of its site. It asks nothing of the database, so it serves a past day."""
        return all(criterion.accepts(valve.serializable_value(criterion.field)) for criterion in self.criteria)

    @property
    def applies_to(self) -> str:
        words = {"valve_type": self.get_valve_type_display(), "service": f"{self.get_service_display()} service"}
        described = ", ".join(words.get(name, str(value)) for name, value in self.group.items())
        return str(self.valve or described or "Every valve")

    @property
    def score(self) -> int:
        return risk_matrix.score(self.severity, self.probability)

    @property
    def level(self) -> str:
        return risk_matrix.level(self.score)

    @property
    def severity_label(self) -> str:
        return risk_matrix.scale_label(risk_matrix.SEVERITY_LABELS, self.severity)

    @property
    def probability_label(self) -> str:
        return risk_matrix.scale_label(risk_matrix.PROBABILITY_LABELS, self.probability)


class MeasureManager(models.Manager["Measure"]):
    def get_queryset(self) -> models.QuerySet["Measure"]:
        return super().get_queryset().filter(mode__isnull=False)


class Measure(Action):
    """An action against a failure mode."""

    objects: ClassVar[MeasureManager] = MeasureManager()

    class Meta:
        proxy = True

    def get_absolute_url(self) -> str:
        return f"/reliability/modes/{self.mode_id}/"
