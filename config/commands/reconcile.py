"""Compare a list of plans or orders from SAP or Maximo with the dates in force. It moves no date.

Rows that agree are left out. Unless --dry-run, the list is kept, and the dashboard goes on comparing with it.
"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from config.inputs import pairs_of, source_at
from config.output import FORMATS, print_rows, showing_progress
from config.startup import named_site, open_database
from valves.text import printable

if TYPE_CHECKING:
    from analyses.maintenance.reading.answers import Answers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--format", choices=FORMATS, default="table")
    add("--site", help="the site that the list is of (default: the only site)")
    add("--partial", action="store_true", help="it covers only part of the plant, so no other valve is missing")
    add("--dry-run", action="store_true", help="compare, and do not keep the list")
    add("--map", action="append", default=[], metavar="HEADER=COLUMN", help="match a header; HEADER= leaves it out")
    add("--status", action="append", default=[], metavar="WORD=MEANING", help="a status means open, done or cancelled")
    add("--their-site", default="", metavar="NAME", help="which of the sites in a Maximo list is this one")
    add("--date-order", choices=["dmy", "mdy", "ymd"], default="", help="how to read 03/04/2024")
    add("--encoding", default="", help="the code page of a text file that is not Unicode, such as cp1251")
    add("--struck-rows", choices=["load", "skip"], default="", help="what to do with rows that are struck through")


def run(arguments: argparse.Namespace) -> None:
    open_database()
    from analyses.intervals.assessments.storing import bring_up_to_date
    from analyses.maintenance import lists
    from analyses.maintenance.comparing import compare
    from analyses.maintenance.listing import Listing
    from analyses.maintenance.sheets import DIFFERENCE_COLUMNS
    from valves.access import Actor

    source, answers, site = source_at(arguments.file), _answers(arguments), named_site(arguments.site, "compare")
    if arguments.dry_run:
        reading = lists.read_for(site, source, answers)
        listing, notices = Listing(reading.kind, reading.rows, arguments.partial), reading.notices
    else:
        added = lists.add_list(Actor.command_line(), site, source, answers, partial=arguments.partial)
        listing, notices = lists.listing_of(added), added.notices
    with showing_progress() as progress:
        bring_up_to_date(site, progress)
    comparison = compare(site, [listing])
    print_rows((difference._asdict() for difference in comparison.differences), arguments.format, DIFFERENCE_COLUMNS)
    for line in (*notices, comparison.summary()):
        print(printable(line), file=sys.stderr)


def _answers(arguments: argparse.Namespace) -> "Answers":
    from analyses.maintenance.reading.answers import Answers

    columns = pairs_of(arguments.map, "--map takes HEADER=COLUMN")
    statuses = pairs_of(arguments.status, "--status takes WORD=MEANING")
    return Answers(
        columns={header: column.lower() for header, column in columns.items()},
        statuses={word: meaning.lower() for word, meaning in statuses.items()},
        their_site=arguments.their_site,
        date_order=arguments.date_order,
        encoding=arguments.encoding,
        struck_rows=arguments.struck_rows,
    )
