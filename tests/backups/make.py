"""Writes this release's backup fixture: `python -m tests.backups.make`. Never run it again for a published release."""

import io
import tempfile
import tomllib
from pathlib import Path

from tests.live import ROOT, Installation

CERTIFICATE = b"%PDF-1.7\n% A synthetic certificate.\n" + bytes(range(256))
#: KEPT-2 is a row of a one-sheet register: a last test, a next due date and a column of the site's own.
REGISTER = (
    b"tag,set_pressure,pressure_unit,consequence,installed,last_test,next_due,Paint colour\n"
    b"KEPT-1,10,barg,3,2020-01-31,,,\n"
    b"KEPT-2,10,barg,4,2020-01-31,2024-02-29,2026-05-31,Signal red\n"
)
AWKWARD_TEXT = 'Soupape d’arrêt 安全弁 😀 "quoted" back\\slash \\N %s\ttab\nline'


def fill():
    """A small synthetic plant with an import, own fields, an attachment, a report, a held date and a decided one."""
    from django.contrib.auth.models import User
    from django.core.files.uploadedfile import UploadedFile

    from analyses.intervals.review.holds import accept_hold
    from analyses.reports.issuing import request_report
    from analyses.reports.orders import Order
    from config.demo.seeding import open_demo
    from tests.plant import add_test, edit_valve
    from valves.access import Actor
    from valves.choices import FieldKind, FieldOwner
    from valves.importing import loading
    from valves.importing.choices import Choices
    from valves.importing.sheets import Source
    from valves.jobs.running import run_waiting_jobs
    from valves.models import Site
    from valves.services.attachments import attach
    from valves.services.own_fields import add_field

    open_demo(size=40)
    User.objects.update(password="!")
    site, engineer = Site.objects.get(), Actor.of(User.objects.get(username="engineer"))
    loading.FEW_ROWS = 0  # so that the log has a branch, as after a large load
    loading.load_files(engineer, site, [Source("register.csv", REGISTER)], Choices())
    witness = add_field(engineer, site, FieldOwner.EVENT, "Witness", FieldKind.TEXT)
    written = {"notes": AWKWARD_TEXT, "own_fields": {witness.key: "Insurer"}}
    event = add_test(site.valves.get(tag="KEPT-1"), 1, 0.1 + 0.2 + 10, actor=engineer, **written)
    attach(engineer, event, UploadedFile(io.BytesIO(CERTIFICATE), "certificate.pdf", size=len(CERTIFICATE)))
    accept_hold(
        Actor.of(User.objects.get(username="approver")),
        edit_valve(event.valve, engineer, current_interval_months=24).holds.get(),
        "Agreed for this synthetic valve.",
    )
    edit_valve(event.valve, engineer, current_interval_months=48)
    run_waiting_jobs()
    request_report(engineer, Order(site, event=event), "")
    run_waiting_jobs()


def filled(installation):
    installation.python("from tests.backups.make import fill\nfill()")
    return installation


if __name__ == "__main__":
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with tempfile.TemporaryDirectory() as folder:
        print(filled(Installation(folder)).run("backup", Path(__file__).with_name(f"{version}.zip")).stdout, end="")
