"""Write everything, attachments included, to one file. Valvebook can stay in use meanwhile."""

import argparse
import sys
from pathlib import Path

from config.startup import open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, or an earlier backup to replace")


def run(arguments: argparse.Namespace) -> None:
    open_database()
    from config.backup.writing import write_backup

    manifest = write_backup(arguments.file, lambda step: print(step, file=sys.stderr))
    print(f"Backed up to {arguments.file} ({manifest.summary()}).")
