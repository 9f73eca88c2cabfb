"""Sheets of QR labels, each of which opens its valve's log-a-test page."""

from typing import NamedTuple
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
from valves.choices import PaperSize
from valves.models import Valve

SHEETS_AT_ONCE = 10


class Stock(NamedTuple):
    """The sheets of labels that a style sheet is laid out for."""

    per_sheet: int
    label_size: str


STOCKS = {PaperSize.A4: Stock(21, "63.5 × 38.1 mm"), PaperSize.US_LETTER: Stock(14, "4 × 1⅓ in")}


def qr_image(address: str) -> str:
    """It can still be read with 15% of it lost."""
    return segno.make_qr(address, error="m").svg_data_uri(border=4, omitsize=True, light="#fff")


@page()
def labels(request: PageRequest) -> HttpResponse:
    selection, base = Selection(request), base_url(request)
    stock = STOCKS[PaperSize(request.site.paper_size)]
    batch = Paginator(selection.ids(), stock.per_sheet * SHEETS_AT_ONCE).get_page(request.GET.get("page"))
    valves = Valve.objects.filter(pk__in=batch.object_list)
    pairs = ((valve, qr_image(base + reverse("valve-log", args=[valve.pk]))) for valve in valves)
    context = {
        "selection": selection,
        "filtering": selection.filtering,
        "batch": batch,
        "sheets": list(batches(pairs, stock.per_sheet)),
        "stock": stock,
        "base": base,
        "local": urlsplit(base).hostname in ("localhost", "127.0.0.1", "::1"),
    }
    return render(request, "bench/labels.html", context)
