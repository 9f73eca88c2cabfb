"""What is on record about one valve."""

import datetime
from collections.abc import Iterator

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst

from frontend import tags
from frontend.access import PageRequest, object_page
from frontend.register.documents import DocumentForm
from frontend.register.forms import SECTIONS
from frontend.register.valve import VALVES
from valves.choices import FieldOwner
from valves.judging import judge_of
from valves.kinds import is_for_another_kind
from valves.models import Valve
from valves.models.register_fields import OPTIONAL_SECTIONS, Section
from valves.models.valves import PRESSURE_UNITS, REGISTER_FIELDS
from valves.own_values import fields_in_use, filled_in
from valves.pressure import pressure_text
from valves.serials import is_serial
from valves.services.parallel_groups import members_of
from valves.text import money_text


@object_page(VALVES, "site")
def details(request: PageRequest, valve: Valve) -> HttpResponse:
    sections = {}
    for title, names in SECTIONS.items():
        names = [name for name in names if name not in PRESSURE_UNITS.values()]
        is_blank = all(getattr(valve, name) in (None, "") for name in names)
        if not is_for_another_kind(title, valve.kind) and not (is_blank and title in OPTIONAL_SECTIONS):
            sections[title] = [_fact(valve, name) for name in names]
    if valve.parallel_group:
        sections.get(Section.SIZING, []).extend(_group_facts(valve))
    items = list(valve.equipment.filter(removed=False))
    context = {
        "valve": valve,
        "sections": sections,
        "items": items,
        "has_losses": any(item.loss is not None for item in items),
        "form": DocumentForm(),
        "own_facts": filled_in(fields_in_use(request.site, FieldOwner.VALVE), valve.own_fields, request.site),
    }
    return render(request, "register/details.html", context)


def _fact(valve: Valve, name: str) -> tuple[str, object]:
    field, value = REGISTER_FIELDS[name].field, getattr(valve, name)
    if value is None or value == "":
        value = "–"
    elif name == "serial" and is_serial(value):
        value = format_html('<a href="{}">{}</a>', reverse("serial", query={"serial": value}), value)
    elif name == "statutory_rule":
        value = judge_of(valve.site).statutory_rules().get(value, value)
    elif name in PRESSURE_UNITS:
        value = pressure_text(value, getattr(valve, PRESSURE_UNITS[name]))
    elif field.choices:
        value = getattr(valve, f"get_{name}_display")()
    elif isinstance(value, bool):
        value = "Yes" if value else "No"
    elif isinstance(value, datetime.date):
        value = tags.day(value)
    elif REGISTER_FIELDS[name].holds == "money":
        value = money_text(value, valve.site.currency)
    return str(capfirst(field.verbose_name)), value


def _group_facts(valve: Valve) -> Iterator[tuple[str, object]]:
    others = [other for other in members_of(valve.site, valve.parallel_group) if other != valve]
    links = ((other.get_absolute_url(), other.tag, " (spare)" if other.spare else "") for other in others)
    yield (
        "In parallel with",
        format_html_join(", ", '<a href="{}">{}</a>{}', links) or "No other valve names this group",
    )
    if valve.area_share is not None:
        yield "Share of the area lined up", f"{valve.area_share:.0%}"
