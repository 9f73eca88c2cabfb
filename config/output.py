"""How commands read dates and print rows."""

import argparse
import csv
import datetime
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import orjson

from valves.spreadsheets.formulas import guard
from valves.text import printable

if TYPE_CHECKING:
    from valves.jobs.registry import Progress

FORMATS = ("table", "json", "csv")
#: Work that takes less shows no bar, and the bar is drawn no more often.
_BAR_SECONDS = 0.2


def iso_date(text: str) -> datetime.date:
    try:
        date = datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2026-03-31") from None
    if not 1900 <= date.year <= 2200:
        raise argparse.ArgumentTypeError(f"{text} is not between the years 1900 and 2200")
    return date


def show_progress(done: int, total: int, message: str = "") -> None:
    print(f"{message or 'Done'}: {done:,} of {total:,}", file=sys.stderr)


@contextmanager
def showing_progress() -> Iterator["Progress"]:
    """One bar on a terminal, which is cleared at the end. A log or a pipe gets a line for each step."""
    if not sys.stderr.isatty():
        yield show_progress
        return
    from tqdm import tqdm

    with tqdm(
        leave=False, unit="", dynamic_ncols=True, delay=_BAR_SECONDS, mininterval=_BAR_SECONDS, miniters=0
    ) as bar:

        def advance(done: int, total: int, message: str = "") -> None:
            bar.total = total
            bar.set_description(message, refresh=False)
            bar.update(done - bar.n)

        yield advance


def print_rows(rows: Iterable[Mapping[str, object]], file_format: str, columns: Sequence[str]) -> None:
    """JSON holds every key of each row; a table or CSV holds `columns`."""
    if file_format == "json":
        _print_json(rows)
    elif file_format == "csv":
        _print_csv(rows, columns)
    else:
        _print_table(rows, columns)


def _print_json(rows: Iterable[Mapping[str, object]]) -> None:
    """A row to a line, so that the whole fleet is never in memory."""
    sys.stdout.write("[")
    separator = "\n"
    for row in rows:
        sys.stdout.write(separator + orjson.dumps(row).decode())
        separator = ",\n"
    print("\n]")


def _print_csv(rows: Iterable[Mapping[str, object]], columns: Sequence[str]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        writer.writerow([_csv_cell(row[name]) for name in columns])


def _print_table(rows: Iterable[Mapping[str, object]], columns: Sequence[str]) -> None:
    lines = [list(columns)]
    for row in rows:
        lines.append([_table_cell(row[name]) for name in columns])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "|".join(value)
    return guard(value) if isinstance(value, str) else value


def _table_cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    if value is None:
        return "-"
    text = " ".join(value) if isinstance(value, list) else str(value)
    # A user's text must not break a line or send the terminal a control code.
    return printable(text)
