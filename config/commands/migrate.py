"""Create the database, or bring it up to this release, and do nothing else."""

import argparse

from config.startup import open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(arguments: argparse.Namespace) -> None:
    open_database()
    print("The database is up to date.")
