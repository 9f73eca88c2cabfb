"""The terms of statutory rules that an interval alone does not show, for looking past a valve's next test."""

import datetime
from typing import NamedTuple

import orjson
from django.db.models import QuerySet

from analyses.intervals.assessments.keeping import KeptUntilChanged
from analyses.intervals.policy_versions import current_version
from analyses.methods.fleet.records import as_date
from analyses.methods.months import months_after
from valves.choices import ServiceStatus
from valves.models import Site, Valve


class Terms(NamedTuple):
    each_calendar_year: bool = False
    replace_by: datetime.date | None = None

    def due_after_a_test(self, day: datetime.date, interval_months: int) -> datetime.date:
        """When it would next be due, if it were tested on this day but not replaced."""
        due = months_after(day, interval_months)
        if self.each_calendar_year:
            due = min(due, datetime.date(day.year + 1, 12, 31))
        return min(due, self.replace_by or due)


def calendar_year_rules(site: Site) -> list[str]:
    return [rule.key for rule in current_version(site).policy.statutory_rules if rule.each_calendar_year]


def _terms_of(site: Site, valves: QuerySet[Valve]) -> dict[int, Terms]:
    each_year = calendar_year_rules(site)
    ruled = valves.exclude(statutory_rule="").exclude(status=ServiceStatus.RETIRED).order_by()
    results = ruled.values_list("pk", "statutory_rule", "standing__assessment__result")
    return {
        pk: Terms(key in each_year, as_date(orjson.loads(result).get("replace_by")))
        for pk, key, result in results
        if result
    }


def _with_changes(site: Site, earlier: dict[int, Terms], changed: set[int]) -> dict[int, Terms]:
    unchanged = {pk: terms for pk, terms in earlier.items() if pk not in changed}
    return unchanged | _terms_of(site, Valve.objects.filter(pk__in=changed))


#: For the valves of a site that name a rule.
terms_by_valve = KeptUntilChanged(lambda site: _terms_of(site, site.valves.all()), _with_changes)
