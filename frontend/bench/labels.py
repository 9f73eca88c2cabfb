"""Sheets of QR labels, each of which opens its valve's log-a-test page."""

from urllib.parse import urlsplit

import segno
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from frontend.access import PageRequest, page
from frontend.planning.reminders import base_url
from frontend.planning.scope import Selection
from valves.bulk import batches
from valves.models import Valve

PER_SHEET, SHEETS_AT_ONCE = 21, 10


def qr_image(address: str) -> str:
    """It can still be read with 15% of it lost."""
    return segno.make_qr(address, error="m").svg_data_uri(border=4, omitsize=True, light="#fff")


@page()
def labels(request: PageRequest) -> HttpResponse:
    selection, base = Selection(request), base_url(request)
    batch = Paginator(selection.ids(), PER_SHEET * SHEETS_AT_ONCE).get_page(request.GET.get("page"))
    valves = Valve.objects.filter(pk__in=batch.object_list)
    pairs = ((valve, qr_image(base + reverse("valve-log", args=[valve.pk]))) for valve in valves)
    context = {
        "selection": selection,
        "filtering": selection.filtering,
        "batch": batch,
        "sheets": list(batches(pairs, PER_SHEET)),
        "base": base,
        "local": urlsplit(base).hostname in ("localhost", "127.0.0.1", "::1"),
    }
    return render(request, "bench/labels.html", context)
