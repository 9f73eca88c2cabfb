"""What follows from a test's workshop record, and how that record reads on a page and on a certificate."""

from collections.abc import Iterator

from valves.bulk import Row
from valves.choices import EventKind
from valves.models import Event, Site
from valves.pressure import pressure_text, to_barg

WORKSHOP_FIELDS = (
    "seat_leak_bubbles_per_minute", "seat_leak_limit", "reseat_pressure", "test_medium", "gauge",
    "gauge_calibration_due", "repair_firm", "parts_replaced", "failure_cause",
)  # fmt: skip
LIFT_FIELDS = ("lift_cause", "reseated", "lift_count")
CHECK_FIELDS = ("not_protecting", "restored")
Fact = tuple[str, str]


def _last_pop_barg(event: Row) -> float | None:
    for name in ("as_left_pressure", "as_found_pressure"):
        if event[name] is not None:
            return to_barg(event[name], event["pressure_unit"])
    if event["target_pressure"] is not None:
        return to_barg(event["target_pressure"], event["target_unit"])
    return None


def blowdown(event: Row) -> float | None:
    """How far below its last pop the valve reseated, as a share of that pop. With no pop, the target stands in."""
    if event["reseat_pressure"] is None or not (pop := _last_pop_barg(event)):
        return None
    return round(1 - to_barg(event["reseat_pressure"], event["pressure_unit"]) / pop, 6)


def gauge_had_lapsed(event: Row) -> bool:
    """A gauge is good up to and including the day that its calibration is due."""
    return event["gauge_calibration_due"] is not None and event["gauge_calibration_due"] < event["date"]


def is_over_its_leak_limit(event: Event) -> bool:
    rate, allowed = event.seat_leak_bubbles_per_minute, event.seat_leak_allowed
    return rate is not None and allowed is not None and rate > allowed


def workshop_warnings(event: Row, site: Site) -> Iterator[tuple[str, str]]:
    if gauge_had_lapsed(event):
        due = site.date_text(event["gauge_calibration_due"])
        yield "gauge_calibration_due", f"The gauge's calibration had lapsed: it was due on {due}."
    if (blowdown(event) or 0) < 0:
        yield "reseat_pressure", "The reseat pressure is above the pop. A valve closes below where it opens."


def workshop_facts(event: Event, site: Site) -> list[Fact]:
    """Those that were recorded."""
    row, share = vars(event), blowdown(vars(event))
    calibration = site.date_text(event.gauge_calibration_due)
    facts = [
        ("Seat leak rate", _bubbles(event.seat_leak_bubbles_per_minute)),
        ("Leak limit", _leak_limit(event)),
        ("Reseat pressure", pressure_text(event.reseat_pressure, event.pressure_unit)),
        ("Blowdown", "" if share is None else f"{share:.1%}"),
        ("Test medium", event.test_medium),
        ("Gauge", event.gauge),
        ("Calibration due", f"{calibration} (had lapsed)" if gauge_had_lapsed(row) else calibration),
        ("Repair firm", event.repair_firm),
        ("Parts replaced", event.parts_replaced),
        ("Cause of failure", event.get_failure_cause_display()),
    ]
    return [(label, text) for label, text in facts if text]


def _bubbles(rate: float | None) -> str:
    if rate is None:
        return ""
    return f"{rate:g} {'bubble' if rate == 1 else 'bubbles'} a minute"


def _leak_limit(event: Event) -> str:
    if event.seat_leak_limit is not None:
        return f"{_bubbles(event.seat_leak_limit)} (the test's own)"
    return _bubbles(event.seat_leak_allowed)


def vacuum_facts(event: Event) -> list[Fact]:
    """None for a valve that has no vacuum side."""
    facts = [
        ("As-found vacuum", pressure_text(event.as_found_vacuum, event.pressure_unit)),
        ("As-left vacuum", pressure_text(event.as_left_vacuum, event.pressure_unit)),
        ("Target vacuum", pressure_text(event.target_vacuum, event.target_vacuum_unit)),
        ("Vacuum found ÷ target", "" if event.vacuum_ratio is None else f"{event.vacuum_ratio:.3f}"),
    ]
    return [(label, text or "–") for label, text in facts] if any(text for _, text in facts) else []


def has_only_a_vacuum_side(event: Event) -> bool:
    no_pressure = event.target_pressure is None and event.as_found_pressure is None and event.as_left_pressure is None
    return no_pressure and event.target_vacuum is not None


def service_facts(event: Event) -> list[Fact]:
    """What a lift or a check found on the plant."""
    if event.kind == EventKind.LIFT:
        reseated = {True: "Yes", False: "No", None: "Not known"}[event.reseated]
        lifts = str(event.lift_count or 1)
        return [("Lifts that day", lifts), ("Cause", event.lift_cause or "Not known"), ("Reseated", reseated)]
    facts = []
    if event.not_protecting:
        facts.append(("Found isolated, gagged or blocked", "Yes"))
    if event.not_protecting or event.restored:
        facts.append(("Protection restored", "Yes" if event.restored else "No"))
    return facts
