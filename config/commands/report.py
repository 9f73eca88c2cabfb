"""Write the audit report, a valve's dossier or a test certificate.

The report is also kept with its hash, as one issued in the browser is.
"""

import argparse
import datetime
import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from django.core.management import CommandError

from config.output import iso_date, showing_progress
from config.startup import named_site, open_database

if TYPE_CHECKING:
    from analyses.reports.orders import Order
    from valves.models import Event, Site, Valve

_FORMATS = {".pdf": "pdf", ".xlsx": "xlsx"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="ends in .pdf or .xlsx")
    parser.add_argument("--site", help="needed only if there are several")
    parser.add_argument("--as-of", type=iso_date, metavar="DATE", help="what was on record at the end of this day")
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument("--unit", help="only this unit")
    scope.add_argument("--valve", metavar="TAG", help="this valve's dossier")
    parser.add_argument(
        "--test", type=iso_date, metavar="DATE", help="with --valve, the certificate of that day's test"
    )
    parser.add_argument("--dossiers", action="store_true", help="add every valve's dossier to the audit report")


def run(arguments: argparse.Namespace) -> None:
    out: Path = arguments.out
    if out.suffix.lower() not in _FORMATS:
        raise CommandError(f"{out}: the file's name must end in .pdf or .xlsx")
    if out.is_dir():
        raise CommandError(f"{out} is a folder")
    if not out.parent.is_dir():
        raise CommandError(f"there is no folder {out.parent}")
    if arguments.test and arguments.valve is None:
        raise CommandError("--test needs --valve")
    open_database()
    from analyses.reports.issuing import issue
    from valves import files
    from valves.access import Actor

    with showing_progress() as progress:
        report = issue(Actor.command_line(), _order(arguments), progress)
    shutil.copyfile(files.path_of(report.sha256), out)
    print(f"Wrote {out}: {report}, as of {report.as_of}.")
    print(f"SHA-256: {report.sha256}")


def _valve(site: "Site", tag: str) -> "Valve":
    from valves.models.valves import tag_key

    valve = site.valves.filter(tag_key=tag_key(tag)).first()
    if valve is None:
        raise CommandError(f"{site} has no valve tagged {tag!r}")
    return valve


def _test(valve: "Valve", day: datetime.date) -> "Event":
    # A full stroke sorts before a partial one of the same day.
    test = valve.events.filter(date=day, voided=False).exclude(outcome="").order_by("kind").first()
    if test is None:
        raise CommandError(f"{valve} has no test on {day}")
    return test


def _order(arguments: argparse.Namespace) -> "Order":
    from analyses.reports.orders import Order, unit_named

    site = named_site(arguments.site, "report")
    unit = valve = event = None
    if arguments.test:
        event = _test(_valve(site, arguments.valve), arguments.test)
    elif arguments.valve is not None:
        valve = _valve(site, arguments.valve)
    elif arguments.unit is not None:
        unit = unit_named(site, arguments.unit)
    file_format = _FORMATS[arguments.out.suffix.lower()]
    return Order(site, file_format, unit, valve, event, as_of=arguments.as_of, with_dossiers=arguments.dossiers)
