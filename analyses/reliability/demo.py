"""The demo's risk matrix, and its first review."""

import datetime
from typing import Any

from django.dispatch import receiver

from analyses.demo.signals import demo_seeded
from analyses.reliability.failure_modes import add_published_modes, save_measure, save_mode
from analyses.reliability.models import FailureMode, Measure
from analyses.reliability.studies import site_review
from valves.access import Actor
from valves.choices import Severity
from valves.models import Site


@receiver(demo_seeded)
def add_failure_modes(site: Site, actor: Actor, **signal: Any) -> None:
    add_published_modes(actor, site, "Inspection", site.today() + datetime.timedelta(days=120))
    values = {"name": "Deposits on the disc", "severity": 8, "probability": 5, "service": Severity.SEVERE}
    fouling = save_mode(actor, FailureMode(site=site), values | {"finding": FailureMode.Finding.LIFTED_HIGH})
    late = {"owner": "Process engineering", "due": site.today() - datetime.timedelta(days=20)}
    save_measure(actor, Measure(mode=fouling), late | {"description": "Trace and lag the inlet lines"})
    site_review(actor, site)
