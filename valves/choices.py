"""The record's vocabulary."""

from django.db.models import IntegerChoices, TextChoices


class Role(IntegerChoices):
    """Each role may do all that the roles before it may."""

    VIEWER = 10
    TECHNICIAN = 20
    ENGINEER = 30
    APPROVER = 40
    ADMINISTRATOR = 50


class ValveKind(TextChoices):
    RELIEF = "relief", "Relief valve"
    SHUTDOWN = "shutdown", "Shutdown valve"


class ServiceStatus(TextChoices):
    IN_SERVICE = "in_service", "In service"
    OUT_OF_SERVICE = "out_of_service", "Out of service"
    RETIRED = "retired", "Retired"


class ValveType(TextChoices):
    CONVENTIONAL = "conventional", "Conventional"
    BALANCED_BELLOWS = "balanced_bellows", "Balanced bellows"
    PILOT = "pilot", "Pilot operated"
    RUPTURE_DISK = "rupture_disk", "Rupture disk"
    WEIGHT_LOADED = "weight_loaded", "Weight loaded"


class Severity(TextChoices):
    MILD = "mild"
    MODERATE = "moderate"
    SEVERE = "severe"


class Discharge(TextChoices):
    ATMOSPHERE = "atmosphere"
    FLARE = "flare"
    CLOSED = "closed", "Closed system"


class Consequence(IntegerChoices):
    CATASTROPHIC = 1, "1 Catastrophic"
    SEVERE = 2, "2 Severe"
    MAJOR = 3, "3 Major"
    MARGINAL = 4, "4 Marginal"
    NEGLIGIBLE = 5, "5 Negligible"


class ConsequenceDriver(TextChoices):
    PEOPLE = "people"
    BUSINESS = "business"
    ASSETS = "assets"
    ENVIRONMENT = "environment"
    REPUTATION = "reputation"


class DamageClass(TextChoices):
    NONE = "none"
    MINIMAL = "minimal"
    MINOR = "minor"
    MODERATE = "moderate"
    SEVERE = "severe"


class DemandCase(TextChoices):
    FIRE = "fire", "Fire"
    COOLING_LOSS = "cooling_loss", "Loss of cooling"
    POWER_FAILURE = "power_failure", "Power failure"
    BLOCKED_OUTLET_CONTROLLED = "blocked_outlet_controlled", "Blocked outlet, with administrative controls"
    BLOCKED_OUTLET = "blocked_outlet", "Blocked outlet"
    CONTROL_VALVE_TO = "control_valve_to_fail_position", "Control valve goes to its fail position"
    CONTROL_VALVE_AGAINST = "control_valve_against_fail_position", "Control valve goes against its fail position"
    RUNAWAY_REACTION = "runaway_reaction", "Runaway reaction"
    TUBE_RUPTURE = "tube_rupture", "Tube rupture"
    REFLUX_FAILURE = "reflux_failure", "Reflux failure"
    THERMAL_CONTROLLED = "thermal_controlled", "Thermal expansion, with administrative controls"
    THERMAL = "thermal", "Thermal expansion"
    OVERFILL_CONTROLLED = "overfill_controlled", "Overfill, with administrative controls"
    OVERFILL = "overfill", "Overfill"


class EventKind(TextChoices):
    TEST = "test", "Test"
    OVERHAUL = "overhaul", "Overhaul"
    PROCESS_CHANGE = "process_change", "Process change"
    DESIGN_CHANGE = "design_change", "Design change"
    EXTERNAL_CHECK = "external_check", "External check"
    PARTIAL_STROKE = "partial_stroke", "Partial stroke test"
    FULL_STROKE = "full_stroke", "Full stroke test"
    LIFT = "lift", "Lift in service"


class Method(TextChoices):
    BENCH = "bench", "Bench, as received"
    BENCH_CLEANED = "bench_cleaned", "Bench, after cleaning"
    IN_SITU = "in_situ", "In situ"
    ASSISTED_LIFT = "assisted_lift", "Assisted lift"


class Result(TextChoices):
    PASS = "pass"
    FAIL = "fail"


class Outcome(TextChoices):
    PASS = "pass", "Pass"
    FAIL_TO_OPEN = "fail_to_open", "Failed to open"
    LIFTED_HIGH = "lifted_high", "Lifted high"
    LIFTED_LOW = "lifted_low", "Lifted low"
    LEAKED = "leaked", "Leaked"
    FAILED_OTHER = "failed_other", "Failed, other"
    FAILED_TO_STROKE = "failed_to_stroke", "Failed to stroke"
    NOT_TESTED = "not_tested", "Not tested"


class FailureCause(TextChoices):
    CORROSION = "corrosion", "Corrosion"
    FOULING = "fouling", "Fouling or deposits"
    STICKING = "sticking", "Sticking or galling"
    SEAT_DAMAGE = "seat_damage", "Damaged seat or disc"
    SPRING = "spring", "Weak or broken spring"
    BELLOWS = "bellows", "Failed bellows"
    SOFT_GOODS = "soft_goods", "Failed seal or diaphragm"
    PILOT = "pilot", "Pilot or sensing line"
    ACTUATOR = "actuator", "Actuator or solenoid"
    VIBRATION = "vibration", "Vibration or chatter"
    FREEZING = "freezing", "Freezing"
    WRONG_SETTING = "wrong_setting", "Set or assembled wrongly"
    HANDLING = "handling", "Handling or installation"
    WRONG_DESIGN = "wrong_design", "Wrong design or material"
    OTHER = "other", "Other"
    NOT_FOUND = "not_found", "No cause found"


class DocumentKind(TextChoices):
    DATA_SHEET = "data_sheet", "Data sheet"
    SIZING = "sizing", "Sizing calculation"
    DRAWING = "drawing", "Drawing"
    OTHER = "other", "Other"


class PaperSize(TextChoices):
    A4 = "a4", "A4"
    US_LETTER = "us_letter", "US Letter"


class FieldOwner(TextChoices):
    VALVE = "valve", "Valve"
    EVENT = "event", "Test"


class FieldKind(TextChoices):
    TEXT = "text"
    NUMBER = "number"
    DATE = "date"
    CHOICE = "choice"


BENCH_METHODS = frozenset({Method.BENCH.value, Method.BENCH_CLEANED.value})
STROKE_KINDS = frozenset({EventKind.PARTIAL_STROKE.value, EventKind.FULL_STROKE.value})
DANGEROUS_OUTCOMES = frozenset({Outcome.FAIL_TO_OPEN.value, Outcome.LIFTED_HIGH.value, Outcome.FAILED_TO_STROKE.value})
