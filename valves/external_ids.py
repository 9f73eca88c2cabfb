"""Finding a valve by its number in SAP or Maximo. SAP pads a number with zeros, and a spreadsheet drops them."""

import re
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from django.db.models import Q

from valves.choices import ServiceStatus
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


class SharedId(NamedTuple):
    external_id: str
    #: By valve id.
    tags: dict[int, str]

    def __str__(self) -> str:
        tags = ", ".join(islice(self.tags.values(), 5))
        return f"{len(self.tags):,} valves have the external ID {self.external_id}: {tags}. See Data quality."


def shared_external_ids(site: Site, of_valves: Collection[int] | None = None) -> list[SharedId]:
    """Numbers that several valves have, of all or of these. A retired valve may have passed its number on."""
    found: dict[str, SharedId] = {}
    valves = site.valves.exclude(external_id="").exclude(status=ServiceStatus.RETIRED).order_by("tag_key")
    for pk, tag, number in valves.values_list("pk", "tag", "external_id"):
        found.setdefault(id_key(number), SharedId(number, {})).tags[pk] = tag
    shared = [each for each in found.values() if len(each.tags) > 1]
    return [each for each in shared if of_valves is None or any(pk in of_valves for pk in each.tags)]


def has_id(field: str, text: str) -> Q:
    """The same comparison as a query. `field` may be a path, such as `valve__external_id`."""
    key = _bare(text)
    ending = r"(\.0)?" if key.isdecimal() else ""
    return Q(**{f"{field}__icontains": key, f"{field}__iregex": f"^0*{re.escape(key)}{ending}$"})
