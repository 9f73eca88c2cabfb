"""Physical valves, by serial."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.http import urlencode

from analyses.planning.serials import Position, Serial, Whereabouts, serials_of, stays_of
from frontend import lists, tags
from frontend.access import PageRequest, page
from valves.choices import Outcome
from valves.spreadsheets.tables import Sheet

_TONES = {Whereabouts.FITTED: "good", Whereabouts.SPARE: "info", Whereabouts.UNCERTAIN: "warn"}
_EXPORTED: dict[str, Callable[[Serial], object]] = {
    "serial": lambda serial: serial.serial,
    "whereabouts": lambda serial: serial.whereabouts,
    "fitted_at": lambda serial: serial.fitted_at and serial.fitted_at.tag,
    "served_at": lambda serial: "|".join(position.tag for position in serial.served_at),
    "last_seen": lambda serial: serial.last_seen,
    "note": lambda serial: serial.note,
}


def _badge(whereabouts: str) -> str:
    known = Whereabouts(whereabouts)
    return tags.badge(whereabouts, known.label, _TONES[known])


def _links(positions: list[Position]) -> str:
    return format_html_join(", ", '<a href="{}">{}</a>', ((reverse("valve", args=[pk]), tag) for pk, tag in positions))


class SerialTable(lists.Table):
    serial = tables.Column(linkify=lambda value: f"{reverse('serial')}?{urlencode({'serial': value})}")
    whereabouts = tables.Column("Now")
    fitted_at = tables.Column()
    served_at = tables.Column("Has served at")
    last_seen = lists.DayColumn("Last event")
    note = tables.Column()

    class Meta:
        orderable = False

    def render_whereabouts(self, value: str) -> str:
        return _badge(value)

    def render_fitted_at(self, value: Position) -> str:
        return _links([value])

    def render_served_at(self, value: list[Position]) -> str:
        return _links(value)


class SerialQuery(forms.Form):
    q = forms.CharField(required=False)
    serial = forms.CharField(required=False)
    whereabouts = forms.ChoiceField(choices=Whereabouts.choices, required=False)


def _asked(request: PageRequest) -> dict[str, Any]:
    query = SerialQuery(request.GET)
    if not query.is_valid():
        raise Http404
    return query.cleaned_data


@page()
def serial_list(request: PageRequest) -> HttpResponse:
    asked = _asked(request)
    serials = serials_of(request.site, asked["q"])
    counts = Counter(serial.whereabouts for serial in serials)
    shown = [serial for serial in serials if asked["whereabouts"] in ("", serial.whereabouts)]
    if "export" in request.GET:
        rows = ([value(serial) for value in _EXPORTED.values()] for serial in shown)
        return lists.exported(request, "serials", Sheet("Serials", list(_EXPORTED), rows))
    table = SerialTable(shown, empty_text="No serial matches. Serials come from the register and from each test.")
    tabs = [(state, counts[state]) for state in Whereabouts]
    return render(request, "bench/serials.html", {"table": lists.paged(request, table), "tabs": tabs})


@page()
def history(request: PageRequest) -> HttpResponse:
    wanted = _asked(request)["serial"]
    near = serials_of(request.site, wanted) if wanted else []
    serial = next((found for found in near if found.serial.casefold() == wanted.casefold()), None)
    if serial is None:
        raise Http404
    stays = stays_of(request.site, wanted, serial.fitted_at)
    tests = [event for stay in stays for event in stay.events if event.outcome not in ("", Outcome.NOT_TESTED)]
    context = {
        "serial": serial,
        "state": _badge(serial.whereabouts),
        "stays": stays,
        "tests": len(tests),
        "failures": sum(test.outcome != Outcome.PASS for test in tests),
        "tags": len({test.valve_id for test in tests}),
    }
    return render(request, "bench/serial.html", context)
