"""Write the register, the history, a blank template or the schedule to a CSV or XLSX file.

`load` reads the first three back. The schedule holds the dates and intervals in force, for SAP or Maximo to load.
"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from django.core.management import CommandError

from config.output import showing_progress
from config.startup import named_sites, open_database
from valves.text import printable

if TYPE_CHECKING:
    from valves.models import Site
    from valves.spreadsheets.tables import Sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", choices=["register", "history", "template", "schedule"])
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="ends in .csv or .xlsx")
    parser.add_argument("--site", help="only this site (default: all)")
    parser.add_argument("--layout", choices=["plain", "sap", "maximo"], help="the schedule's columns (default: plain)")
    parser.add_argument(
        "--only-differing", action="store_true", help="only the valves whose schedule differs from the reconciled lists"
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.what != "schedule" and (arguments.layout or arguments.only_differing):
        raise CommandError("--layout and --only-differing are for the schedule")
    open_database()
    from valves.exporting.record import history_sheet, register_sheet
    from valves.exporting.template import template_sheets
    from valves.models import Event, Valve
    from valves.spreadsheets.tables import TableError, format_of, table_bytes

    sites = named_sites(arguments.site)
    if arguments.what == "register":
        sheets = [register_sheet(Valve.objects.filter(site__in=sites).order_by("site", "tag_key"))]
    elif arguments.what == "history":
        events = Event.objects.filter(valve__site__in=sites)
        sheets = [history_sheet(events.order_by("valve__site", "valve__tag_key", "date", "pk"))]
    elif arguments.what == "schedule":
        sheets = [_schedule(sites, arguments.layout or "plain", arguments.only_differing)]
    else:
        sheets = template_sheets()
    try:
        arguments.out.write_bytes(table_bytes(format_of(arguments.out), sheets))
    except TableError as error:
        raise CommandError(error) from None
    print(f"Wrote the {arguments.what} to {arguments.out}.")


def _schedule(sites: list["Site"], layout: str, only_differing: bool) -> "Sheet":
    from analyses.intervals.assessments.storing import bring_up_to_date
    from analyses.maintenance.sheets import schedule_of

    for site in sites:
        with showing_progress() as progress:
            bring_up_to_date(site, progress)
    schedule = schedule_of(sites, layout, only_differing=only_differing)
    if schedule.left_out:
        print(printable(schedule.why_left_out), file=sys.stderr)
    return schedule.sheet
