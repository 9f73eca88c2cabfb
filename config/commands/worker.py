"""Run one Celery worker. Start as many as you need."""

import argparse
import os
import socket

from config.processes import exit_with_parent
from config.startup import open_database, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--queue",
        choices=("quick", "bulk"),
        required=True,
        help="quick reassesses a valve that changed; bulk does fleet runs, imports and reports",
    )
    parser.add_argument("--attached", action="store_true", help="stop when standard input closes")


def run(arguments: argparse.Namespace) -> None:
    if arguments.attached:
        exit_with_parent()
    start_django(log_stream="stdout")
    open_database()
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    from config.celery import app

    name = f"{arguments.queue}-{os.getpid()}@{socket.gethostname()}"
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--pool=solo", f"--queues={arguments.queue}", f"--hostname={name}", *quiet])
