from django.db import models

from valves import choices
from valves.demand_cases import format_cases
from valves.models.base import Tracked, between
from valves.models.register_fields import Section, declared_fields, in_register
from valves.models.sites import Site, Unit
from valves.pressure import PressureUnit
from valves.vents import sides_text

PRESSURE = between(0, 1e9)
MONEY = between(0, 1e12)
OWN_UNIT = "Only if it differs from pressure_unit."


def tag_key(tag: str) -> str:
    """Tags are the same if they differ only in case and outer spaces."""
    return tag.strip().casefold()


class Valve(Tracked):
    """A position in the plant. History belongs to the tag; the serial says which valve is fitted there.

    A blank field is unknown. The analysis makes any assumption, and lists it.
    """

    untracked = frozenset({"tag_key", "version", "revision"})

    site = models.ForeignKey(Site, models.PROTECT, related_name="valves", db_index=False)
    tag_key = models.CharField(max_length=600, editable=False)

    tag = in_register(
        Section.IDENTITY, models.CharField(max_length=200), "The valve's position, unique within its site.", holds="tag"
    )
    unit = in_register(
        Section.IDENTITY,
        models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="valves"),
        "The process unit.",
        holds="tag",
    )
    kind = in_register(
        Section.IDENTITY,
        models.CharField(max_length=10, choices=choices.ValveKind, default=choices.ValveKind.RELIEF.value),
        "Relief, unless stated.",
    )
    status = in_register(
        Section.IDENTITY,
        models.CharField(max_length=16, choices=choices.ServiceStatus, default=choices.ServiceStatus.IN_SERVICE.value),
        "In service, unless stated.",
    )
    description = in_register(Section.IDENTITY, models.CharField(max_length=2000, blank=True))
    serial = in_register(
        Section.IDENTITY, models.CharField(max_length=100, blank=True), "The serial number of the valve fitted."
    )
    manufacturer = in_register(Section.IDENTITY, models.CharField(max_length=100, blank=True))
    model = in_register(Section.IDENTITY, models.CharField(max_length=100, blank=True))
    size = in_register(Section.IDENTITY, models.CharField(max_length=100, blank=True))

    set_pressure = in_register(
        Section.PRESSURE,
        models.FloatField(null=True, blank=True, validators=PRESSURE),
        "A number, with or without its unit.",
        unit_field="pressure_unit",
    )
    pressure_unit = in_register(
        Section.PRESSURE,
        models.CharField(max_length=8, choices=PressureUnit, blank=True),
        "The unit of the row's pressures.",
    )
    cdtp = in_register(
        Section.PRESSURE,
        models.FloatField(
            "CDTP",
            null=True,
            blank=True,
            validators=PRESSURE,
            help_text="Cold differential test pressure: the bench target.",
        ),
        unit_field="cdtp_unit",
    )
    cdtp_unit = in_register(
        Section.PRESSURE, models.CharField("CDTP unit", max_length=8, choices=PressureUnit, blank=True), OWN_UNIT
    )
    operating_pressure = in_register(
        Section.PRESSURE,
        models.FloatField(null=True, blank=True, validators=PRESSURE),
        "The normal operating pressure.",
        unit_field="operating_pressure_unit",
    )
    operating_pressure_unit = in_register(
        Section.PRESSURE, models.CharField(max_length=8, choices=PressureUnit, blank=True), OWN_UNIT
    )

    consequence = in_register(
        Section.CONSEQUENCE,
        models.PositiveSmallIntegerField(
            "consequence rating",
            choices=choices.Consequence,
            null=True,
            blank=True,
            help_text="The worst likely result if the valve stays shut, over everything it protects.",
        ),
        "1 (catastrophic) to 5 (negligible).",
    )
    consequence_driver = in_register(
        Section.CONSEQUENCE,
        models.CharField("rating driven by", max_length=12, choices=choices.ConsequenceDriver, blank=True),
        "What sets the rating.",
    )
    sil = in_register(
        Section.CONSEQUENCE,
        models.PositiveSmallIntegerField(
            "SIL of the upstream trip",
            null=True,
            blank=True,
            validators=between(0, 4),
            help_text="Safety integrity level, 0 to 4, of a trip that acts before this valve.",
        ),
    )
    occupancy = in_register(
        Section.CONSEQUENCE,
        models.FloatField(
            null=True,
            blank=True,
            validators=between(0, 1),
            help_text="Share of the time that people are nearby, 0 to 1.",
        ),
        "Share of the time people are near: 0.4 or 40%.",
        holds="fraction",
    )
    process_shutdown = in_register(
        Section.CONSEQUENCE,
        models.BooleanField(null=True, blank=True, help_text="A shutdown system acts before this valve."),
    )
    rupture_disk_backup = in_register(
        Section.CONSEQUENCE, models.BooleanField(null=True, blank=True, help_text="A rupture disk backs this valve up.")
    )

    valve_type = in_register(
        Section.SERVICE, models.CharField(max_length=20, choices=choices.ValveType, blank=True), "The valve's design."
    )
    severity = in_register(
        Section.SERVICE,
        models.CharField(
            "service severity",
            max_length=10,
            choices=choices.Severity,
            blank=True,
            help_text="Mild: clean, dry and cool. Severe: fouling, corrosive or very hot.",
        ),
    )
    fluid = in_register(Section.SERVICE, models.CharField(max_length=200, blank=True))
    clean_service = in_register(
        Section.SERVICE, models.BooleanField(null=True, blank=True, help_text="Clean, non-fouling and non-corrosive.")
    )
    discharge = in_register(
        Section.SERVICE,
        models.CharField("discharges to", max_length=12, choices=choices.Discharge, blank=True),
        "Where it relieves to.",
    )
    operating_temperature_c = in_register(
        Section.SERVICE,
        models.FloatField("operating temperature (°C)", null=True, blank=True, validators=between(-273.15, 2000)),
        "In °C, unless °F is stated.",
        holds="celsius",
    )
    chatter = in_register(
        Section.SERVICE, models.BooleanField(null=True, blank=True, help_text="Known to open and close rapidly.")
    )
    frequent_lifts = in_register(
        Section.SERVICE, models.BooleanField(null=True, blank=True, help_text="Lifts over five times a year.")
    )
    soft_seat = in_register(Section.SERVICE, models.BooleanField(null=True, blank=True), "It has a soft seat.")
    vibration = in_register(Section.SERVICE, models.BooleanField(null=True, blank=True), "Its piping vibrates.")
    pulsation = in_register(Section.SERVICE, models.BooleanField(null=True, blank=True), "Its service pulsates.")

    installed = in_register(Section.TESTING, models.DateField(null=True, blank=True), "The date it was installed.")
    current_interval_months = in_register(
        Section.TESTING,
        models.PositiveSmallIntegerField(
            "register interval (months)",
            null=True,
            blank=True,
            validators=between(1, 600),
            help_text="In force until an interval is approved.",
        ),
        "The test interval in use today.",
        holds="months",
    )
    next_due = in_register(
        Section.TESTING,
        models.DateField(
            "register's next due date",
            null=True,
            blank=True,
            help_text="Until its next test, or an approval, the valve is due no later than this.",
        ),
    )
    #: The last test or overhaul before `next_due` was given. A later one ends that date.
    next_due_after = models.DateField(null=True, blank=True, editable=False)
    #: Where there was none: `next_due` less the interval.
    assumed_start = models.DateField(null=True, blank=True, editable=False)
    max_interval_months = in_register(
        Section.TESTING,
        models.PositiveSmallIntegerField(
            "statutory maximum (months)",
            null=True,
            blank=True,
            validators=between(1, 600),
            help_text="Set by law or the insurer. Nothing may exceed it.",
        ),
        holds="months",
    )
    statutory_rule = in_register(
        Section.TESTING,
        models.CharField(max_length=200, blank=True, help_text="One of the policy's rules. Nothing may exceed it."),
        "The key or name of one of the policy's rules.",
        holds="tag",
    )
    test_cost = in_register(
        Section.TESTING,
        models.FloatField(null=True, blank=True, validators=MONEY),
        "The cost of one test.",
        holds="money",
    )
    testable_in_service = in_register(
        Section.TESTING,
        models.BooleanField(null=True, blank=True, help_text="Spared or isolable, so it needs no turnaround."),
    )

    vacuum_setting = in_register(
        Section.VENT,
        models.FloatField(
            null=True, blank=True, validators=PRESSURE, help_text="How far below the atmosphere a tank vent opens."
        ),
        unit_field="vacuum_setting_unit",
    )
    vacuum_setting_unit = in_register(
        Section.VENT, models.CharField(max_length=8, choices=PressureUnit, blank=True), OWN_UNIT
    )
    as_left_tolerance = in_register(
        Section.VENT,
        models.FloatField(
            "as-left tolerance",
            null=True,
            blank=True,
            validators=between(0.001, 0.5),
            help_text="A share of the setting, such as 0.1 for ±10%. Blank follows the policy.",
        ),
        "A share of the setting: 0.1 or 10%.",
        holds="fraction",
    )

    orifice = in_register(
        Section.SIZING,
        models.CharField(max_length=30, blank=True, help_text="An API 526 letter, or an area in in² or mm²."),
        holds="orifice",
    )
    inlet_size_inches = in_register(
        Section.SIZING,
        models.FloatField("inlet size (inches)", null=True, blank=True, validators=between(0.1, 120)),
        "A size such as 1.5F2 gives this and the orifice.",
        holds="inches",
    )
    parallel_group = in_register(
        Section.SIZING,
        models.CharField(max_length=100, blank=True, help_text="Give valves that relieve together the same name."),
        holds="tag",
    )
    spare = in_register(
        Section.SIZING,
        models.BooleanField(
            "installed spare", null=True, blank=True, help_text="Not lined up, so it adds nothing to its group."
        ),
    )
    #: Its orifice area over that of all its group's valves that are lined up. The service works out this and the next.
    area_share = models.FloatField("share of its group's area", null=True, blank=True, editable=False)
    #: It is set above the lowest setting in its group.
    further_valve = models.BooleanField(null=True, blank=True, editable=False)

    capacity_kg_per_hour = in_register(
        Section.LEAK_COST,
        models.FloatField("capacity (kg/h)", null=True, blank=True, validators=between(0, 1e9)),
        "The rated capacity, in kg/h.",
    )
    fluid_cost_per_kg = in_register(
        Section.LEAK_COST,
        models.FloatField(null=True, blank=True, validators=MONEY),
        "What a kilogram of the fluid costs.",
        holds="money",
    )
    flare_recovery = in_register(
        Section.LEAK_COST, models.BooleanField(null=True, blank=True, help_text="Its flare has gas recovery.")
    )
    environmental_cost = in_register(
        Section.LEAK_COST,
        models.FloatField(null=True, blank=True, validators=MONEY, help_text="Fines and clean-up after one leak."),
        holds="money",
    )
    repair_cost = in_register(
        Section.LEAK_COST,
        models.FloatField(null=True, blank=True, validators=MONEY),
        "The cost of repairing a leak.",
        holds="money",
    )
    margin_per_day = in_register(
        Section.LEAK_COST,
        models.FloatField(null=True, blank=True, validators=MONEY, help_text="Lost for each day that the unit stops."),
        holds="money",
    )
    shutdown_days = in_register(
        Section.LEAK_COST,
        models.FloatField(
            null=True, blank=True, validators=between(0, 3653), help_text="How long the unit stops to repair a leak."
        ),
    )
    mild_leak_tolerated = in_register(
        Section.LEAK_COST, models.BooleanField(null=True, blank=True, help_text="The unit runs on with a mild leak.")
    )

    external_id = in_register(
        Section.MAINTENANCE_SYSTEM,
        models.CharField("external ID", max_length=100, blank=True, help_text="Its equipment or asset number there."),
        "Its equipment or asset number in SAP or Maximo.",
        holds="tag",
    )
    plan_id = in_register(
        Section.MAINTENANCE_SYSTEM,
        models.CharField("plan ID", max_length=100, blank=True, help_text="Its maintenance plan or PM number there."),
        "Its maintenance plan or PM number in SAP or Maximo.",
        holds="tag",
    )

    valve_failures_per_year = in_register(
        Section.SHUTDOWN,
        models.FloatField("dangerous valve failures a year", null=True, blank=True, validators=between(1e-9, 10)),
        "Shutdown valves: the valve's dangerous failure rate.",
    )
    solenoid_failures_per_year = in_register(
        Section.SHUTDOWN,
        models.FloatField("dangerous solenoid failures a year", null=True, blank=True, validators=between(0, 10)),
        "Shutdown valves: the solenoid's dangerous failure rate.",
    )
    redundant_solenoid = in_register(
        Section.SHUTDOWN,
        models.BooleanField("2oo4D solenoid", null=True, blank=True),
        "Shutdown valves: a 2oo4D solenoid.",
    )
    stroke_coverage = in_register(
        Section.SHUTDOWN,
        models.FloatField(
            null=True,
            blank=True,
            validators=between(0, 1),
            help_text="Share of failures a partial stroke reveals, 0 to 1.",
        ),
        "Shutdown valves: share of failures a partial stroke finds.",
        holds="fraction",
    )
    stroke_interval_days = in_register(
        Section.SHUTDOWN,
        models.PositiveSmallIntegerField(
            "partial stroke interval (days)", null=True, blank=True, validators=between(1, 3653)
        ),
        "Shutdown valves: days between partial strokes.",
        holds="days",
    )
    target_pfd = in_register(
        Section.SHUTDOWN,
        models.FloatField("target PFD", null=True, blank=True, validators=between(1e-9, 1)),
        "Shutdown valves: the highest acceptable PFD.",
    )

    #: The values of the site's own fields. See `OwnField`.
    own_fields = models.JSONField(default=dict, blank=True, editable=False)
    source_import = models.BigIntegerField(null=True, blank=True, editable=False)
    source_row = models.CharField(max_length=300, blank=True, editable=False)
    #: Counts edits of the valve and its equipment, so that two editors get a conflict.
    version = models.PositiveIntegerField(default=1, editable=False)
    #: Also counts changes to its history, so that a result worked out before one is known to be stale.
    revision = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["tag_key", "id"]
        indexes = [
            models.Index(fields=["site", "tag_key", "status"], name="valve_by_tag"),
            models.Index(fields=["serial"], name="valve_by_serial"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["site", "tag_key"], name="tag_unique_in_site"),
            models.CheckConstraint(
                condition=models.Q(set_pressure__isnull=True) | ~models.Q(pressure_unit=""),
                name="set_pressure_has_unit",
            ),
            models.CheckConstraint(condition=models.Q(consequence__range=(1, 5)), name="consequence_1_to_5"),
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return f"/valves/{self.pk}/"

    @property
    def setting_text(self) -> str:
        """Its set pressure, its vacuum setting or both, as they were entered."""
        return sides_text((self.set_pressure, self.pressure_unit), (self.vacuum_setting, self.vacuum_setting_unit))

    def log_scope(self) -> tuple[int | None, int | None]:
        return self.site_id, self.pk


REGISTER_FIELDS = declared_fields()
#: The field that keeps the unit of each of a valve's pressures.
PRESSURE_UNITS = {name: each.unit_field for name, each in REGISTER_FIELDS.items() if each.unit_field}


class Equipment(Tracked):
    """An item that a valve protects, with the ways it can be overpressured."""

    valve = models.ForeignKey(Valve, models.PROTECT, related_name="equipment")
    name = models.CharField(max_length=200, blank=True)
    mawp = models.FloatField(
        "MAWP", null=True, blank=True, validators=PRESSURE, help_text="Maximum allowable working pressure."
    )
    mawp_unit = models.CharField("MAWP unit", max_length=8, choices=PressureUnit, blank=True)
    damage_class = models.CharField(max_length=10, choices=choices.DamageClass, blank=True)
    demand_cases = models.JSONField(default=list, blank=True)
    loss = models.FloatField(
        null=True, blank=True, validators=MONEY, help_text="In money, if it bursts. Blank follows the valve's rating."
    )
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        verbose_name = "protected item"

    def __str__(self) -> str:
        return self.name or "Unnamed item"

    @property
    def demand_cases_text(self) -> str:
        return format_cases(self.demand_cases)
