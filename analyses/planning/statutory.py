"""The terms of statutory rules that an interval alone does not show, for looking past a valve's next test."""

import datetime
from typing import NamedTuple

import orjson

from analyses.intervals.assessments.overview import active_standings
from analyses.intervals.policy_versions import current_version
from analyses.methods.fleet.records import as_date
from analyses.methods.months import months_after
from valves.models import Site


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


def terms_by_valve(site: Site) -> dict[int, Terms]:
    """For the valves that name a rule."""
    each_year = calendar_year_rules(site)
    ruled = active_standings(site).filter(assessment__isnull=False).exclude(valve__statutory_rule="")
    return {
        pk: Terms(key in each_year, as_date(orjson.loads(result).get("replace_by")))
        for pk, key, result in ruled.values_list("pk", "valve__statutory_rule", "assessment__result")
    }
