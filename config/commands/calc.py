"""Run one method on typed inputs.

FILE holds a JSON list of cases, each an object of named inputs, and a JSON list of results is printed. Omitted inputs
take their defaults. No database is used.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from config.output import print_rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "method",
        metavar="METHOD",
        help="markov, api581-update, leak-cost, personnel-risk, partial-stroke, life-fit or risk-matrix",
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", metavar="FILE", nargs="?", help="the cases; - reads standard input")
    what.add_argument("--describe", action="store_true", help="list the inputs, with their ranges and defaults")
    what.add_argument("--example", action="store_true", help="print an example FILE")


def run(arguments: argparse.Namespace) -> None:
    # Imported here because SciPy's optimisers are slow to load, and every other command would wait for them.
    from analyses.methods.workbench.inputs import InvalidInputs
    from analyses.methods.workbench.registry import METHODS

    if (method := METHODS.get(arguments.method)) is None:
        raise CommandError(f"there is no method {arguments.method!r}; the methods are: {', '.join(METHODS)}")
    if arguments.describe:
        rows = [each.describe() for each in method.inputs]
    elif arguments.example:
        rows = [method.example]
    else:
        try:
            rows = method.calculate(_read(arguments.file))
        except InvalidInputs as error:
            raise CommandError(str(error)) from None
    print_rows(rows, "json", ())


def _read(name: str) -> Any:
    try:
        return json.loads(sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes())
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{name} is not JSON: {error}") from None
