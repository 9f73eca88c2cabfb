"""A second person's signature on a test or an overhaul. Until it has one, a failure counts and no date gets later."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils import timezone

from valves import changelog
from valves.access import Actor
from valves.bulk import rows_with
from valves.choices import EventKind, Role
from valves.errors import check_version
from valves.models import Event, Site
from valves.querying import at_site
from valves.services.awaiting import requires_sign_off
from valves.services.cleaning import Checked
from valves.services.events import rewrite_events
from valves.signals import announce


def waiting_tests(site: Site) -> QuerySet[Event]:
    return Event.objects.filter(at_site(site), awaits_sign_off=True, voided=False)


def signable_by(actor: Actor, site: Site) -> QuerySet[Event]:
    """Not those that the actor recorded or carried out, unless the site no longer asks for a second person."""
    if not actor.may(Role.TECHNICIAN, site):
        return Event.objects.none()
    if not requires_sign_off(site):
        return waiting_tests(site)
    return waiting_tests(site).exclude(Q(recorded_by=actor.name) | Q(tested_by__iexact=actor.name))


def sign_off(actor: Actor, site: Site, seen: Mapping[int, int | None], note: str = "") -> int:
    """Sign all of these tests, or none. `seen` has the version of each that the signer looked at, by its id."""
    actor.require(Role.TECHNICIAN, site)
    with changelog.writing(site):
        tests = list(rows_with(signable_by(actor, site).order_by("pk"), "id", seen))
        if refused := seen.keys() - {test["id"] for test in tests}:
            raise ValidationError(_why_not(site, min(refused)))
        signature = {"awaits_sign_off": False, "signed_off_by": actor.name, "signed_off_at": timezone.now()}
        for test in tests:
            check_version(
                f"the {EventKind(test['kind']).label.lower()} of {site.date_text(test['date'])}",
                test["version"],
                seen[test["id"]],
            )
        signed = [Checked(test, test | signature) for test in tests]
        announce(site, rewrite_events(actor, site, signed, "signed_off", note))
    return len(tests)


def _why_not(site: Site, event_id: int) -> str:
    event = Event.objects.filter(at_site(site), pk=event_id).select_related("valve").first()
    if event is None:
        return "This site has no such test."
    what = f"The {event.get_kind_display().lower()} of {event.valve} on {site.date_text(event.date)}"
    if event.voided or not event.awaits_sign_off:
        return f"{what} is not waiting to be signed off."
    return f"{what} needs a second person: you recorded it, or carried it out."
