import datetime
import zoneinfo

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from valves.choices import PaperSize
from valves.models.base import Tracked
from valves.pressure import PressureUnit


def validate_time_zone(name: str) -> None:
    if name not in zoneinfo.available_timezones():
        raise ValidationError(f"{name!r} is not a time zone such as Europe/London.")


class DateFormat(models.TextChoices):
    ISO = "%Y-%m-%d", "2026-03-31"
    WORDS = "%d %b %Y", "31 Mar 2026"
    DAY_FIRST = "%d/%m/%Y", "31/03/2026"
    MONTH_FIRST = "%m/%d/%Y", "03/31/2026"
    DOTTED = "%d.%m.%Y", "31.03.2026"


class Site(Tracked):
    name = models.CharField(max_length=100)
    time_zone = models.CharField(
        max_length=64, default="UTC", validators=[validate_time_zone], help_text="Decides when a due date has passed."
    )
    pressure_unit = models.CharField(
        max_length=8,
        choices=PressureUnit,
        default=PressureUnit.BARG.value,
        help_text="Lists show pressures in this unit. Each is stored as it was entered.",
    )
    currency = models.CharField(
        max_length=3,
        default="GBP",
        validators=[RegexValidator(r"^[A-Z]{3}\Z", "Use a three-letter code such as EUR.")],
        help_text="A label for costs and losses. Changing it converts nothing.",
    )
    date_format = models.CharField(max_length=10, choices=DateFormat, default=DateFormat.ISO.value)
    allow_self_approval = models.BooleanField(
        "proposers may approve their own proposals",
        default=False,
        help_text="For a one-person site. Reports say when this is on.",
    )
    second_sign_off = models.BooleanField(
        "a second person signs off each test",
        default=False,
        help_text="Until it is signed off, a failure counts at once and a pass moves no date.",
    )
    paper_size = models.CharField(
        max_length=10, choices=PaperSize, default=PaperSize.A4.value, help_text="For reports and certificates."
    )

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["name"], name="site_name_unique")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        """Case is ignored here and not by a constraint, since stored sites may have names that differ only by it."""
        names = dict(Site.objects.values_list("pk", "name"))
        if names.pop(self.pk, None) != self.name and self.name.casefold() in map(str.casefold, names.values()):
            raise ValidationError({"name": "There is already a site of this name."})

    def log_scope(self) -> tuple[int | None, int | None]:
        return self.pk, None

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.time_zone)

    def today(self) -> datetime.date:
        return timezone.localdate(timezone=self.zone)

    def date_text(self, day: datetime.date | None) -> str:
        return day.strftime(self.date_format) if day else ""


class Unit(Tracked):
    """A process unit."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="units")
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="unit_name_unique")]

    def __str__(self) -> str:
        return self.name
