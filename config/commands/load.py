"""Load registers and test histories from CSV, XLSX, XLS, ODS or SAP list files.

Registers and histories are told apart by their columns. The files load whole or not at all, unless --skip-invalid.
"""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from django.core.management import CommandError

from config.inputs import pairs_of, source_at
from config.output import showing_progress
from config.startup import named_sites, open_database

if TYPE_CHECKING:
    from valves.importing.choices import Choices
    from valves.jobs.registry import Progress

_MARKS = {"point": ".", "comma": ","}
_QUIET_BELOW_ROWS = 20_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE")
    add("--dry-run", action="store_true", help="say what would happen, and change nothing")
    add("--skip-invalid", action="store_true", help="load the valid rows and list the others")
    add(
        "--map",
        action="append",
        default=[],
        metavar="HEADER=COLUMN",
        help="match a header; HEADER=own keeps it as the site's own field, and HEADER= leaves it out",
    )
    add("--unit", action="append", default=[], metavar="HEADER=UNIT", help="the unit of one column, such as years")
    add("--value", action="append", default=[], metavar="COLUMN:WORD=VALUE", help="say what an unknown word means")
    add("--pressure-unit", default="", metavar="U", help="the unit of pressures for which the file gives none")
    add("--date-order", choices=["dmy", "mdy", "ymd"], default="", help="how to read 03/04/2024")
    add("--decimal", choices=list(_MARKS), help="how to read 1,234 and 1.234")
    add("--encoding", default="", help="the code page of a text file that is not Unicode, such as cp1251")
    add("--sheet", action="append", default=[], metavar="NAME", help="read only this sheet of a workbook")
    add("--as", dest="kind", choices=["register", "history", "both"], default="", help="what the sheets hold")
    add("--hidden-rows", choices=["load", "skip"], default="", help="what to do with hidden rows (default: load)")
    add("--struck-rows", choices=["load", "skip"], default="", help="what to do with rows that are struck through")
    add("--accept-later-dates", action="store_true", help="accept, as an approver, the due dates that get later")
    add("--site", help="the site of rows that name none (default: the only site)")
    add("--refused", type=Path, metavar="FILE", help="write refused rows, with reasons, to this XLSX or CSV file")


def run(arguments: argparse.Namespace) -> int:
    open_database()
    from valves.access import Actor
    from valves.importing.later_dates import accept_later_dates
    from valves.importing.loading import load_files
    from valves.importing.refused import refused_rows_file
    from valves.importing.summary import summary_lines, verdict
    from valves.spreadsheets.tables import TableError, format_of

    try:
        refused_format = format_of(arguments.refused) if arguments.refused else ""
        if arguments.refused and arguments.refused.resolve() in map(Path.resolve, arguments.files):
            raise CommandError("--refused would overwrite a file that is being loaded")
        choices = _choices(arguments)
        sources = [source_at(path) for path in arguments.files]
    except TableError as error:
        raise CommandError(error) from None
    actor = Actor.command_line()
    # In an empty installation, --site is the name of the site that the load creates.
    site = arguments.site
    if site and named_sites(None):
        site = named_sites(site)[0]
    with showing_progress() as progress:
        rows_done = partial(_show_rows_done, progress)
        loaded = load_files(actor, site, sources, choices, dry_run=arguments.dry_run, progress=rows_done)
    out = sys.stdout if loaded.accepted else sys.stderr
    accepted_dates = 0
    if arguments.accept_later_dates and loaded.accepted and not arguments.dry_run:
        accepted_dates = accept_later_dates(actor, None if isinstance(site, str) else site, sources)
    text = "\n".join([*summary_lines(loaded), verdict(loaded, arguments.dry_run, accepted_dates)])
    encoding = out.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=out)
    if refused_format and loaded.report.problems:
        try:
            arguments.refused.write_bytes(refused_rows_file(loaded.report, refused_format))
        except TableError as error:
            raise CommandError(f"the refused rows were not written. {error}") from None
    return 0 if loaded.accepted else 1


def _choices(arguments: argparse.Namespace) -> "Choices":
    from valves.importing.choices import Choices

    choices = Choices(
        skip_invalid=arguments.skip_invalid,
        pressure_unit=arguments.pressure_unit,
        date_order=arguments.date_order,
        decimal=_MARKS.get(arguments.decimal, ""),
        encoding=arguments.encoding,
        kind=arguments.kind,
        only_sheets=arguments.sheet,
        hidden_rows=arguments.hidden_rows,
        struck_rows=arguments.struck_rows,
    )
    for header, column in pairs_of(arguments.map, "--map takes HEADER=COLUMN").items():
        choices.columns[header] = column.lower()
    choices.units = pairs_of(arguments.unit, "--unit takes HEADER=UNIT")
    for triple in arguments.value:
        column, _, pair = triple.partition(":")
        word, equals, value = pair.rpartition("=")
        if not equals:
            raise CommandError(f"--value takes COLUMN:WORD=VALUE, not {triple!r}")
        choices.values.setdefault(column.strip().lower(), {})[word] = value.strip()
    return choices.checked()


def _show_rows_done(progress: "Progress", done: int, total: int) -> None:
    if total >= _QUIET_BELOW_ROWS:
        progress(done, total, "Rows")
