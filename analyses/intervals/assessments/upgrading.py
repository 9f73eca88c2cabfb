"""Valves whose assessment was made by an earlier version of the method, and what reassessing them moves."""

import datetime
from collections.abc import Collection, Mapping
from typing import NamedTuple

from django.db.models import QuerySet

from analyses.intervals.holds.changes import Account, Effects
from analyses.intervals.holds.settling import Before, statuses_of, work_out
from analyses.intervals.snapshots import read_snapshots
from analyses.methods.fleet import METHOD_VERSION
from analyses.models import Standing
from valves import chains, changelog
from valves.access import Actor
from valves.models import ChangeRecord, Site
from valves.querying import among

_STANDING = Standing._meta.label_lower


class Dated(NamedTuple):
    due: datetime.date | None
    needs_repair: bool


def by_an_earlier_method(standings: QuerySet[Standing]) -> list[int]:
    behind = standings.filter(assessment__method_version__lt=METHOD_VERSION)
    return list(behind.order_by("pk").values_list("pk", flat=True))


def hold_later_dates(site: Site, methods: Mapping[int, int]) -> None:
    """An upgrade is no evidence, so it makes no date later. `methods` is the version that last assessed each."""
    account = Account(Actor.system().name, "", f"Reassessed by method version {METHOD_VERSION}, after an upgrade")
    for method in sorted(set(methods.values())):
        ids = {pk for pk, version in methods.items() if version == method}
        statuses = statuses_of(ids)
        befores = {pk: Before(snapshot, statuses[pk]) for pk, snapshot in read_snapshots(ids).items()}
        settlement = work_out(site, befores, Effects(edited=ids), earlier_method=method)
        if settlement.newly_held:
            # An upgrade is assessed in parts, but reviewed as one change.
            earlier_part = site.holds.filter(what=account.what).values_list("change", flat=True).first()
            settlement.store(dict.fromkeys(ids, account), earlier_part or chains.end_of(site.pk).length + 1)


def dates_of(valve_ids: Collection[int]) -> dict[int, Dated]:
    rows = Standing.objects.filter(among("valve__pk", valve_ids)).values_list("pk", *Dated._fields)
    return {pk: Dated(due, needs_repair) for pk, due, needs_repair in rows}


def log_moved_dates(site: Site, before: Mapping[int, Dated], after: Mapping[int, Dated]) -> None:
    changes = [
        changelog.Change(site.pk, pk, _STANDING, None, "upgraded", was._asdict(), after[pk]._asdict())
        for pk, was in sorted(before.items())
        if was != after[pk]
    ]
    if changes:
        changelog.append(Actor.system(), changes, f"Reassessed by method version {METHOD_VERSION}")


def moved_by_upgrades(site: Site) -> QuerySet[ChangeRecord]:
    """The entries of the change log that say which dates an upgrade moved."""
    # Unless it is led to these few entries first, SQLite goes through the site's whole log.
    about_standings = ChangeRecord.objects.filter(object_type=_STANDING, object_id=None).values("pk")
    return ChangeRecord.objects.filter(pk__in=about_standings, site=site)
