"""Which tests and overhauls must wait for a second person's signature, however they come in."""

from collections.abc import Iterable

from valves.access import Actor
from valves.bulk import defaults_of
from valves.choices import EventKind
from valves.judging import FINDING_FIELDS
from valves.kinds import TEST_KINDS
from valves.models import Event, Site
from valves.services.cleaning import Checked

#: An overhaul or a swap restarts the clock as a pass does, so it would otherwise be a way round the signature.
SIGNED_KINDS = TEST_KINDS | {EventKind.OVERHAUL.value}
SIGNATURE_FIELDS = ("awaits_sign_off", "recorded_by", "signed_off_by", "signed_off_at")
#: A signature stands for these. It outlives a change to any other, such as a note or the target.
SIGNED_FOR = frozenset({*FINDING_FIELDS, "date", "concern", "overhauled", "after_overhaul", "returned_on"})


def requires_sign_off(site: Site) -> bool:
    """As the setting is stored now, whatever it was when `site` was read."""
    return Site.objects.filter(pk=site.pk, second_sign_off=True).exists()


def mark_awaiting(actor: Actor, site: Site, events: Iterable[Checked]) -> None:
    """Each of these events is new, or is gaining its findings, or is being corrected."""
    required = requires_sign_off(site)
    for event in events:
        row = event.new
        must_wait = required or row["awaits_sign_off"]
        if not must_wait and not row["signed_off_by"]:
            continue
        if event.old is None or not SIGNED_FOR.isdisjoint(event.edited_fields()):
            row.update({name: defaults_of(Event)[name] for name in SIGNATURE_FIELDS})
            if must_wait and row["kind"] in SIGNED_KINDS:
                row.update(awaits_sign_off=True, recorded_by=actor.name)
