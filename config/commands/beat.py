"""Run the scheduler, which starts timed work and picks up jobs that were cut short. Run one."""

import argparse
import time

from config.processes import until_stopped
from config.startup import open_database, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(arguments: argparse.Namespace) -> None:
    start_django(log_stream="stdout")
    open_database()
    from config import scheduler

    with until_stopped(), scheduler.running():
        while True:
            time.sleep(60)
