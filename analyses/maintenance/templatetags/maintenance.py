from collections import Counter

from django import template

from analyses.maintenance.lists import finding_counts
from valves.models import Site

register = template.Library()


@register.simple_tag
def reconciled(site: Site) -> Counter[str]:
    return finding_counts(site)
