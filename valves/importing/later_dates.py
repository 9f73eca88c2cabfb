"""Accepting, from the command, the later dates that a load left waiting for an approver."""

import hashlib
from collections.abc import Sequence

from valves import changelog
from valves.access import Actor
from valves.importing.models import Import, State
from valves.importing.sheets import Source
from valves.judging import judge_of
from valves.models import Site


def accept_later_dates(actor: Actor, site: Site | None, sources: Sequence[Source]) -> int:
    """Covers every load of exactly these files, so they may be loaded first and accepted after. Counts the valves."""
    hashes = {hashlib.sha256(source.data).hexdigest() for source in sources}
    loads = Import.objects.filter(state=State.LOADED, files__sha256__in=hashes).distinct()
    if site:
        loads = loads.filter(site=site)
    accepted = 0
    with changelog.writing_at(Site.objects.filter(pk__in=loads.values("sites")).values_list("pk", flat=True)):
        for record in loads.order_by("pk"):
            if set(record.files.values_list("sha256", flat=True)) != hashes:
                continue
            for its_site in record.sites.all():
                accepted += judge_of(its_site).accept_held_by_import(actor, record.pk)
    return accepted
