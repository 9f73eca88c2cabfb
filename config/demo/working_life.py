"""Synthetic tank vents, workshop records, lifts, a swap, a document and sign-offs for the demo."""

import datetime

from django.core.files.uploadedfile import SimpleUploadedFile

from analyses.methods.months import months_after
from valves.access import Actor
from valves.bulk import Row
from valves.choices import DocumentKind, EventKind, FailureCause, Role, ValveType
from valves.models import Event, Site, Valve
from valves.services.attachments import add_document
from valves.services.events import log_event
from valves.services.lifts import add_lifts
from valves.services.sign_off import sign_off
from valves.services.sites import change_site
from valves.services.swaps import swap_spare
from valves.services.valve_checks import ValveDraft
from valves.services.valves import save_valve
from valves.spreadsheets.tables import Sheet, table_bytes


class _Builder:
    def __init__(self, site: Site, actors: dict[Role, Actor]) -> None:
        self.site, self.actors = site, actors
        self.technician = actors[Role.TECHNICIAN]

    def ago(self, months: int = 0, days: int = 0) -> datetime.date:
        return months_after(self.site.today(), -months) - datetime.timedelta(days=days)

    def valve(self, tag: str, protects: str, cases: tuple[str, ...], **values: object) -> Valve:
        usual = {"tag": tag, "consequence": 4, "installed": self.ago(60), "current_interval_months": 24}
        item = {"name": protects, "damage_class": "minor", "demand_cases": [{"case": case} for case in cases]}
        return save_valve(self.actors[Role.ENGINEER], self.site, ValveDraft(usual | values, equipment=[item]))

    def test(self, valve: Valve, day: datetime.date, **values: object) -> Event:
        return log_event(self.technician, valve, {"date": day, "serial": valve.serial} | self.bench(day) | values)

    def bench(self, day: datetime.date) -> Row:
        return {
            "tested_by": self.technician.name,
            "test_medium": "Air",
            "gauge": "TG-07",
            "gauge_calibration_due": months_after(day, 5),
            "repair_firm": "Site workshop",
        }


def add_working_life(site: Site, actors: dict[Role, Actor]) -> None:
    build = _Builder(site, actors)
    vent = _add_vents(build)
    duty, standby = (_air_valve(build, letter, number) for number, letter in enumerate("AB", 1))
    _add_a_failure_and_a_swap(build, duty, standby)
    _add_lifts(build, standby)
    _add_data_sheet(build, duty)
    _add_sign_offs(build, vent, standby)


def _add_vents(build: _Builder) -> Valve:
    """One of each kind. Returns the one that has both settings."""
    alike: Row = {
        "unit": "Tank farm",
        "fluid": "Diesel vapour",
        "valve_type": ValveType.WEIGHT_LOADED.value,
        "severity": "mild",
        "discharge": "atmosphere",
        "pressure_unit": "mbarg",
        "as_left_tolerance": 0.1,
        "testable_in_service": True,
    }
    for number, (pressure, vacuum) in enumerate([(20, None), (None, 5), (20, 5)], 1):
        tank, cases = f"TK-89{number}", ("overfill_controlled",)
        settings = {"set_pressure": pressure, "vacuum_setting": vacuum, "description": f"Vent of tank {tank}"}
        vent = build.valve(f"80-PVV-90{number}", tank, cases, **alike, **settings)
        for months, drift in ((40, 1.02), (18, 1.06)):
            found = {"as_found_pressure": pressure and pressure * drift, "as_found_vacuum": vacuum and vacuum * drift}
            build.test(vent, build.ago(months), as_left_pressure=pressure, as_left_vacuum=vacuum, **found)
    return vent


def _air_valve(build: _Builder, letter: str, number: int) -> Valve:
    return build.valve(
        f"70-PSV-901{letter}",
        f"V-790{number}",
        ("fire", "blocked_outlet_controlled"),
        unit="Utilities",
        description=f"Plant air receiver V-790{number}",
        serial=f"S91000{number}",
        manufacturer="Maker B",
        model="Series 100",
        size="1.5F2",
        fluid="Plant air",
        valve_type=ValveType.CONVENTIONAL.value,
        severity="mild",
        discharge="atmosphere",
        set_pressure=10,
        pressure_unit="barg",
    )


def _add_a_failure_and_a_swap(build: _Builder, duty: Valve, standby: Valve) -> None:
    """A spare comes off one receiver, is overhauled, and stands in at the other for a valve that leaked."""
    tight: Row = {"as_left_pressure": 10, "reseat_pressure": 9.3, "seat_leak_bubbles_per_minute": 8}
    for valve in (duty, standby):
        build.test(valve, build.ago(30), as_found_pressure=10.2, **tight)
    first, second = build.ago(9), build.ago(7)
    passed = build.bench(first) | tight | {"as_found_pressure": 10.1, "overhauled": True}
    swap_spare(build.technician, standby, {"serial": "S910003", "date": first, "as_left_pressure": 10}, passed)
    leaked = build.bench(second) | {
        "as_found_pressure": 9.9,
        "reseat_pressure": 8.6,
        "seat_leak_bubbles_per_minute": 75,
        "failure_cause": FailureCause.SEAT_DAMAGE.value,
        "gauge_calibration_due": second - datetime.timedelta(days=12),
    }
    swap_spare(build.technician, duty, {"serial": standby.serial, "date": second}, leaked)
    standby.refresh_from_db()


def _add_lifts(build: _Builder, valve: Valve) -> None:
    for days, lifts, cause in ((150, 1, "Compressor unloader stuck"), (61, 2, "Operating too near its set pressure")):
        values = {"kind": EventKind.LIFT.value, "lift_count": lifts, "lift_cause": cause, "reseated": True}
        add_lifts(build.technician, valve, values | {"date": build.ago(days=days)})


def _add_data_sheet(build: _Builder, valve: Valve) -> None:
    rows = [["Tag", valve.tag], ["Size", valve.size], ["Set at", valve.setting_text], ["Source", "Synthetic"]]
    workbook = table_bytes("xlsx", [Sheet("Data sheet", ["Item", "Value"], rows)])
    upload = SimpleUploadedFile(f"{valve.tag} data sheet.xlsx", workbook)
    add_document(build.actors[Role.ENGINEER], valve, upload, DocumentKind.DATA_SHEET.value)


def _add_sign_offs(build: _Builder, vent: Valve, air_valve: Valve) -> None:
    """One test is signed and one waits. The setting ends off, so that a visitor's own tests count at once."""
    administrator = build.actors[Role.ADMINISTRATOR]
    change_site(administrator, build.site, second_sign_off=True)
    repair = {"seat_leak_bubbles_per_minute": 4, "reseat_pressure": 9.4, "parts_replaced": "Disc, gaskets"}
    signed = build.test(air_valve, build.ago(days=6), as_found_pressure=10.3, as_left_pressure=10, **repair)
    sign_off(build.actors[Role.ENGINEER], build.site, {signed.pk: signed.version})
    build.test(vent, build.ago(days=2), as_found_pressure=20.4, as_found_vacuum=5.2)
    change_site(administrator, build.site, second_sign_off=False)
