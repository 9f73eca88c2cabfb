"""Recompute stored assessments, and check the change log and report hashes.

Prints each thing that was altered, and exits with 1 if there is any.
"""

import argparse
import sys

from config.startup import open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--anchor",
        action="append",
        default=[],
        metavar="HASH",
        help="a change log hash noted earlier, as printed on a report; it must still be in the log",
    )


def run(arguments: argparse.Namespace) -> int:
    open_database()
    from analyses.intervals.verification import verify
    from analyses.models import Assessment
    from valves.integrity.chain import check_anchor
    from valves.models import ChainHead, ChangeRecord

    heads = list(ChainHead.objects.exclude(length=0).select_related("site").order_by("-length", "pk"))
    findings = verify(lambda name: print(f"Checking {name}", file=sys.stderr))
    for anchor in arguments.anchor:
        findings += check_anchor(anchor)
    if findings:
        print(*findings, sep="\n")
        print(f"valvebook: verification failed, with {len(findings):,} finding(s)", file=sys.stderr)
        return 1
    assessments, entries = Assessment.objects.count(), ChangeRecord.objects.count()
    print(f"Nothing was altered: {assessments:,} assessments, {entries:,} change log entries.")
    # Each chain has its own anchor. The latest is printed last.
    for head in reversed(heads[1:]):
        print(f"Last hash of {head.site or 'the installation'}: {head.hash}")
    print(f"Latest hash: {heads[0].hash if heads else 'none'}")
    return 0
