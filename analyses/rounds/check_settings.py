"""Turning visual checks on and off, their interval, and the checklist."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError

from analyses.rounds.models import Checklist, CheckSettings, Item
from valves import changelog
from valves.access import Actor
from valves.choices import Role
from valves.errors import check_version, required_reason
from valves.models import Site

MOST_ITEMS, LONGEST_WORDING = 20, 120
DEFAULT_ITEMS = [
    Item(wording="Isolation valves are sealed open", vital=True),
    Item(wording="No gag is fitted", vital=True),
    Item(wording="The outlet is not blocked", vital=True),
    Item(wording="The vent and drain are clear", vital=False),
    Item(wording="There is no leak", vital=False),
    Item(wording="The nameplate and seal are intact", vital=False),
]


def settings_of(site: Site | int) -> CheckSettings | None:
    return CheckSettings.objects.filter(site=site).select_related("checklist").first()


def settings_in_force(site: Site | int) -> CheckSettings | None:
    """None unless the site has visual checks turned on."""
    settings = settings_of(site)
    return settings if settings and settings.enabled else None


def change_settings(
    actor: Actor,
    site: Site,
    *,
    enabled: bool | None = None,
    interval_months: int | None = None,
    items: Sequence[Item] | None = None,
    reason: str = "",
    version: int | None = None,
) -> CheckSettings:
    """What is not given stays as it is. Whatever makes check dates later needs an approver, and a reason."""
    actor.require(Role.ENGINEER, site)
    with changelog.writing(site):
        stored = settings_of(site)
        check_version("the visual checks", stored.version if stored else 0, version)
        settings = stored or CheckSettings(site=site, version=0)
        if settings.enabled and enabled is False:
            _require_an_approver(actor, site, "Turning checks off", reason)
        if interval_months is not None and interval_months > settings.interval_months:
            _require_an_approver(actor, site, f"An interval of over {settings.interval_months} months", reason)
        if enabled is not None:
            settings.enabled = enabled
        if interval_months is not None:
            settings.interval_months = interval_months
        old_items = stored.checklist.items if stored else None
        new_items = (old_items or DEFAULT_ITEMS) if items is None else _checked(items)
        if new_items != old_items:
            settings.checklist = changelog.save(actor, Checklist(site=site, items=new_items), reason=reason.strip())
        settings.version += 1
        return changelog.save(actor, settings, reason=reason.strip())


def _require_an_approver(actor: Actor, site: Site, change: str, reason: str) -> None:
    if not actor.may(Role.APPROVER, site):
        raise PermissionDenied(f"{change} makes check dates later, so it needs an approver.")
    required_reason(reason)


def _checked(items: Sequence[Item]) -> list[Item]:
    if not 1 <= len(items) <= MOST_ITEMS:
        raise ValidationError({"items": f"A checklist has from 1 to {MOST_ITEMS} items."})
    checked: dict[str, Item] = {}
    for number, item in enumerate(items, start=1):
        wording = " ".join(item["wording"].split())
        if not 0 < len(wording) <= LONGEST_WORDING or not wording.isprintable():
            raise ValidationError({"items": f"Item {number} must be from 1 to {LONGEST_WORDING} printable characters."})
        if wording.casefold() in checked:
            raise ValidationError({"items": f"“{wording}” is listed twice."})
        checked[wording.casefold()] = Item(wording=wording, vital=item["vital"])
    return list(checked.values())
