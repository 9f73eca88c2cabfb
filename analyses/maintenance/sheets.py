"""The files that go out: the schedule for SAP or Maximo to load, and the differences."""

import datetime
from collections.abc import Callable, Iterable
from typing import NamedTuple

from django.core.exceptions import ValidationError

from analyses.maintenance.comparing import Difference, Finding
from analyses.maintenance.lists import comparison_of
from analyses.maintenance.matching import OurValve, our_valves
from valves.choices import ServiceStatus
from valves.models import Site
from valves.spreadsheets.tables import Sheet

DIFFERENCE_COLUMNS = ("tag", "external_id", "ours", "theirs", "finding", "plan_id", "order", "note")
_SAP_EQUIPMENT_DIGITS, _SAP_PLAN_DIGITS = 18, 12
_NAMED = 10


class Scheduled(NamedTuple):
    site: Site
    valve: OurValve
    #: The last day for its test: the due date in force, or the end of a deferral.
    date: datetime.date | None


class Layout(NamedTuple):
    label: str
    columns: dict[str, Callable[[Scheduled], object]]
    #: It is loaded by number, so a valve with no number or no date is left out.
    needs_a_number: bool = True


class Schedule(NamedTuple):
    sheet: Sheet
    #: The tags that the layout has no place for.
    left_out: list[str]

    @property
    def why_left_out(self) -> str:
        more = f" and {len(self.left_out) - _NAMED:,} more" if len(self.left_out) > _NAMED else ""
        return f"Left out, for want of a due date or of any ID: {', '.join(self.left_out[:_NAMED])}{more}."


def _padded(number: str, digits: int) -> str:
    """As SAP stores a number: with leading zeros, unless it has letters."""
    return number.zfill(digits) if number.isascii() and number.isdecimal() else number


LAYOUTS = {
    "plain": Layout(
        "Plain",
        {
            "external_id": lambda row: row.valve.external_id,
            "plan_id": lambda row: row.valve.plan_id,
            "tag": lambda row: row.valve.tag,
            "due": lambda row: row.date,
            "interval_months": lambda row: row.valve.interval_months,
            "deferred": lambda row: row.date != row.valve.due,
            "in_service": lambda row: row.valve.status == ServiceStatus.IN_SERVICE,
            "site": lambda row: row.site.name,
        },
        needs_a_number=False,
    ),
    "sap": Layout(
        "SAP",
        {
            "WARPL": lambda row: _padded(row.valve.plan_id, _SAP_PLAN_DIGITS),
            "EQUNR": lambda row: _padded(row.valve.external_id, _SAP_EQUIPMENT_DIGITS),
            "NPLDA": lambda row: f"{row.date:%Y%m%d}",
            "ZYKL1": lambda row: row.valve.interval_months,
            "ZEIEH": lambda row: "MON",
        },
    ),
    "maximo": Layout(
        "Maximo",
        {
            "PMNUM": lambda row: row.valve.plan_id,
            "ASSETNUM": lambda row: row.valve.external_id,
            "NEXTDATE": lambda row: row.date,
            "FREQUENCY": lambda row: row.valve.interval_months,
            "FREQUNIT": lambda row: "MONTHS",
        },
    ),
}


def schedule_of(sites: Iterable[Site], layout_name: str, *, only_differing: bool = False) -> Schedule:
    """What is in force for each valve that is not retired."""
    layout = LAYOUTS[layout_name]
    rows, left_out = [], []
    for site in sites:
        today, valves = site.today(), our_valves(site)
        if only_differing:
            differing = _differing(site)
            valves = [valve for valve in valves if valve.id in differing]
        for valve in valves:
            if valve.status == ServiceStatus.RETIRED:
                continue
            if layout.needs_a_number and not (valve.due and (valve.external_id or valve.plan_id)):
                left_out.append(valve.tag)
            else:
                rows.append(Scheduled(site, valve, valve.deadline(today)))
    cells = ([value_of(row) for value_of in layout.columns.values()] for row in rows)
    return Schedule(Sheet("Schedule", list(layout.columns), cells), left_out)


def _differing(site: Site) -> set[int | None]:
    comparison = comparison_of(site)
    if comparison is None:
        raise ValidationError(f"{site} has no list from SAP or Maximo to differ from. Reconcile one first.")
    dates = comparison.of(Finding.LATER_THERE, Finding.EARLIER_THERE, Finding.MISSING_THERE)
    return {difference.valve for difference in dates} | comparison.longer_cycles | comparison.shorter_cycles


def differences_sheet(differences: Iterable[Difference]) -> Sheet:
    rows = ([getattr(difference, name) for name in DIFFERENCE_COLUMNS] for difference in differences)
    return Sheet("Differences", DIFFERENCE_COLUMNS, rows, widths={"tag": 20, "external_id": 22, "note": 70})
