"""Restore a backup, into the embedded database or PostgreSQL, whichever it came from."""

import argparse
import sys
from pathlib import Path

from config.startup import open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--overwrite", "--force", action="store_true", help="replace all the data that the installation holds now"
    )


def run(arguments: argparse.Namespace) -> None:
    open_database()
    from config.backup.restoring import restore_backup

    manifest = restore_backup(arguments.file, lambda step: print(step, file=sys.stderr), overwrite=arguments.overwrite)
    print(f"Restored the backup of {manifest.created_at[:16].replace('T', ' ')} UTC ({manifest.summary()}).")
