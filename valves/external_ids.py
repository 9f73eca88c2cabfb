"""Finding a valve by its number in SAP or Maximo. SAP pads a number with zeros, and a spreadsheet drops them."""

import re
from collections import defaultdict

from django.db.models import Q

from valves.models import Site

#: The valve's fields that hold such a number, the surer first: one plan may cover several valves.
ID_FIELDS = ("external_id", "plan_id")


def id_key(text: str) -> str:
    """Two numbers are the same if they differ only in case, outer spaces and leading zeros."""
    return _bare(text).casefold()


def _bare(text: str) -> str:
    """Some programs write a whole number as 10001234.0."""
    text = text.strip()
    if text.endswith(".0") and text[:-2].isdecimal():
        text = text[:-2]
    return text.lstrip("0") or text[:1]


def valves_by_id(site: Site, field: str) -> dict[str, list[int]]:
    """The site's valves that have `external_id` or `plan_id`, by its `id_key`. Several valves may share one."""
    found = defaultdict(list)
    for pk, text in site.valves.exclude(**{field: ""}).order_by("pk").values_list("pk", field):
        found[id_key(text)].append(pk)
    return dict(found)


def has_id(field: str, text: str) -> Q:
    """The same comparison as a query. `field` may be a path, such as `valve__external_id`."""
    key = _bare(text)
    ending = r"(\.0)?" if key.isdecimal() else ""
    return Q(**{f"{field}__icontains": key, f"{field}__iregex": f"^0*{re.escape(key)}{ending}$"})
