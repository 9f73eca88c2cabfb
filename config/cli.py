"""The `valvebook` command.

Each module in `config.commands` is one subcommand: its docstring is the help, `add_arguments(parser)` declares the
options and `run(arguments)` does the work and may return an exit code. A module imports Django's models only inside
`run`, after `open_database()`, so that `--help` and `calc` start at once.
"""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence

from django.core.exceptions import ImproperlyConfigured, PermissionDenied, ValidationError
from django.core.management import CommandError
from django.db import DatabaseError

from config import commands


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="valvebook", description="Test intervals for pressure relief valves.")
    subcommands = parser.add_subparsers(required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        summary = (module.__doc__ or "").splitlines()[0]
        subparser = subcommands.add_parser(found.name, help=summary, description=module.__doc__)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        return arguments.run(arguments) or 0
    except ValidationError as error:
        message = "\n".join(error.messages)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (CommandError, ImproperlyConfigured, OSError, PermissionDenied) as error:
        message = str(error)
    except DatabaseError as error:
        message = f"the database cannot be used: {error}"
    except KeyboardInterrupt:
        return 130
    print(f"valvebook: {message}", file=sys.stderr)
    return 1
