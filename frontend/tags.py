"""Filters and tags that every template has."""

import datetime
from typing import Any

import orjson
from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from analyses.intervals.review import decisions
from analyses.methods import text
from analyses.methods.fleet.notes import LIMIT_NAMES, REGION_NAMES
from analyses.models import Decision, DueState, ReviewState
from analyses.reports.wording import Wording, months, setting_text
from frontend.access import shown_site
from frontend.charts import Figure
from frontend.glossary import GLOSSARY
from frontend.navigation import valve_tabs
from valves.choices import DANGEROUS_OUTCOMES, Outcome, ServiceStatus
from valves.findings import RESULT_NOT_RECORDED, result_not_recorded
from valves.jobs.models import Job
from valves.models import Event
from valves.pressure import pressure_text
from valves.vents import sides_text

register = template.Library()
register.filter("number", text.number)
register.filter("months", months)
register.filter("setting", setting_text)
register.filter("words", text.words)
register.filter("pressure", pressure_text)
register.filter("limit_name", lambda code: LIMIT_NAMES.get(code, "–"))

_LABELS = {
    **dict(Decision.Status.choices),
    **dict(Job.Status.choices),
    **dict(ServiceStatus.choices),
    **dict(Outcome.choices),
    **dict(ReviewState.choices),
    **dict(DueState.choices),
    **REGION_NAMES,
    "needs_repair": "Needs repair",
    "held": "Date held",
    "stale": "Being reassessed",
}
_TONES = {
    "bad": {*DANGEROUS_OUTCOMES, "overdue", "intolerable", "needs_repair", "reopened", "shorter", "failed", "rejected"},
    "warn": {"due_soon", "deferred", "alarp", "incomplete", "no_date", "lifted_low", "leaked", "failed_other"},
    "good": {"in_date", "broadly_acceptable", "approved", "pass", "done"},
    "info": {"held", "proposed", "longer", "running", "queued", "stale"},
}


@register.simple_tag
def badge(code: str | None, label: str = "", tone: str = "") -> SafeString:
    """A status in words. Its tone (good, warn, bad, info or plain) adds a colour and a shape."""
    if not code:
        return SafeString("")
    shown = label or _LABELS.get(code, text.words(code).capitalize())
    return format_html('<span class="status status-{}">{}</span>', tone or _tone_of(code), shown)


def _tone_of(code: str) -> str:
    for tone, codes in _TONES.items():
        if code in codes:
            return tone
    return "plain"


@register.simple_tag
def outcome_badge(event: Event) -> SafeString:
    if result_not_recorded(event):
        return badge("not_recorded", RESULT_NOT_RECORDED)
    if event.awaits_sign_off:
        return format_html("{} {}", badge(event.outcome), badge("unsigned", "Not signed off", "warn"))
    return badge(event.outcome)


def badges(*codes: str | bool | None) -> SafeString:
    return format_html_join(" ", "{}", ([badge(code)] for code in codes if isinstance(code, str)))


@register.filter
def day(value: datetime.date | str | None) -> str:
    """A date in the site's format."""
    if not value:
        return "–"
    if isinstance(value, str):
        value = datetime.date.fromisoformat(value)
    elif isinstance(value, datetime.datetime):
        value = timezone.localdate(value)
    site = shown_site.get()
    return site.date_text(value) if site else value.isoformat()


@register.filter
def moment(value: datetime.datetime | None) -> str:
    return f"{day(value)} {timezone.localtime(value):%H:%M}" if value else "–"


@register.filter
def money(value: float | None) -> str:
    if value is None:
        return "–"
    site = shown_site.get()
    currency = site.currency if site else ""
    return f"{value:,.0f} {currency}".strip()


@register.filter
def site_pressure(value: float | None, unit: str) -> str:
    """A pressure converted to the site's unit."""
    site = shown_site.get()
    return Wording(site).pressure(value, unit) if site else pressure_text(value, unit)


@register.filter
def as_found(event: Event) -> str:
    return _both_sides(event.as_found_pressure, event.as_found_vacuum, event.pressure_unit)


@register.filter
def as_left(event: Event) -> str:
    return _both_sides(event.as_left_pressure, event.as_left_vacuum, event.pressure_unit)


def _both_sides(pressure: float | None, vacuum: float | None, unit: str) -> str:
    return sides_text((pressure, unit), (vacuum, unit), site_pressure)


@register.simple_tag
def term(word: str, shown: str = "") -> SafeString:
    """A piece of jargon that explains itself on hover, tap or focus."""
    return format_html('<abbr class="term" tabindex="0" title="{}">{}</abbr>', GLOSSARY[word], shown or word)


@register.simple_tag
def chart(figure: Figure, description: str) -> SafeString:
    data = orjson.dumps(figure, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    height = figure["layout"].get("height", 300)
    return format_html(
        '<div class="chart" role="img" aria-label="{}" style="min-height:{}px" data-figure="{}"'
        ' data-state="Loading the chart…"></div>',
        description,
        height,
        data,
    )


@register.simple_tag(takes_context=True)
def form_token(context: Any) -> SafeString:
    """Goes in every POST form. Naming the site keeps a form true to it when another tab has switched site."""
    token = CsrfTokenNode().render(context)
    return format_html('{}<input type="hidden" name="site" value="{}">', token, context["site"].pk)


@register.simple_tag(takes_context=True)
def may_approve(context: Any, decision: Decision) -> bool:
    return decisions.may_approve(context["request"].actor, decision)


@register.inclusion_tag("parts/valve_heading.html", takes_context=True)
def valve_heading(context: Any, valve: Any) -> dict[str, Any]:
    return {
        "valve": valve,
        "may": context["may"],
        "state": valve.standing.state_on(context["today"]),
        "tabs": valve_tabs(context["request"], valve),
    }
