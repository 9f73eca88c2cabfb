"""Whether a site, or one valve, has any use for field rounds. Until it has, its pages leave them out."""

from django.db.models import Exists, QuerySet

from analyses.rounds.models import CheckSettings, FieldEntry, VisualCheck
from valves.models import Site, Valve
from valves.querying import at_site


def uses_rounds(site: Site) -> QuerySet[Site]:
    """The site, if it has visual checks turned on or has had an entry from a device."""
    turned_on = CheckSettings.objects.filter(site=site, enabled=True)
    return Site.objects.filter(Exists(turned_on) | Exists(FieldEntry.objects.filter(at_site(site))), pk=site.pk)


def shows_checks(valve: Valve) -> bool:
    """Checks that are on record stay in sight after the site has turned them off."""
    checked = Exists(VisualCheck.objects.filter(valve=valve))
    settings = CheckSettings.objects.filter(site=valve.site_id).values_list("enabled", checked).first()
    return any(settings or ())
