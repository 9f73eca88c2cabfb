"""Whether the work on an order or a call has been recorded here."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Q

from analyses.maintenance.listing import ListRow
from analyses.maintenance.numbers import number_key
from valves.event_queries import CLOCK_KINDS
from valves.models import Event, Site

#: A test this near to the days of an order is taken for its result, where neither names the other.
NEAR = datetime.timedelta(days=30)
#: For more valves than this, it is quicker to read the events of the whole site.
_FEW_VALVES = 2000


class _Recorded(NamedTuple):
    date: datetime.date
    is_a_test: bool
    order: str


class Results:
    def __init__(self, site: Site, valve_ids: Collection[int], rows: Collection[ListRow]) -> None:
        self._by_valve: dict[int, list[_Recorded]] = defaultdict(list)
        if not rows:
            return
        wanted = ~Q(work_order="")
        if days := [day for row in rows for day in (row.started, row.date) if day]:
            wanted |= Q(date__gte=max(min(days), datetime.date.min + NEAR) - NEAR)
        of_valves = Q(valve__in=list(valve_ids)) if len(valve_ids) <= _FEW_VALVES else Q(valve__site=site)
        events = Event.objects.filter(of_valves, wanted, voided=False).order_by()
        for valve_id, date, kind, order in events.values_list("valve_id", "date", "kind", "work_order"):
            self._by_valve[valve_id].append(_Recorded(date, kind in CLOCK_KINDS, number_key(order)))

    def name_the_order(self, valve_id: int, row: ListRow) -> bool:
        return bool(row.order) and any(event.order == number_key(row.order) for event in self._by_valve[valve_id])

    def account_for(self, valve_id: int, row: ListRow, other_orders: Collection[str]) -> bool:
        """A test that names one of the valve's `other_orders` is the result of that one."""
        if self.name_the_order(valve_id, row):
            return True
        if row.date is None:
            return False
        first, last = min(row.started or row.date, row.date), row.date
        for event in self._by_valve[valve_id]:
            is_near = first - event.date <= NEAR and event.date - last <= NEAR
            if event.is_a_test and is_near and not (row.order and event.order in other_orders):
                return True
        return False
