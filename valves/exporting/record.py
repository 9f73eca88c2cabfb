"""The register and the history as sheets, in the columns that loading reads."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import Count, Max, QuerySet

from valves.bulk import batches
from valves.demand_cases import format_cases
from valves.exporting.tables import Sheet
from valves.importing.columns import COLUMNS, HISTORY, ITEM_COLUMNS, REGISTER, UNNAMED_ITEM, item_column
from valves.models import Equipment, Event, Valve

SHEET_NAMES = {REGISTER: "Register", HISTORY: "Test history"}
_WIDTHS = {"tag": 22, "description": 40, "notes": 40, "demand_cases": 36, "valve_type": 18}
_VALVE_PATHS = {"site": "site__name", "unit": "unit__name"}
_EVENT_PATHS = {"tag": "valve__tag", "site": "valve__site__name", "event": "kind"}


def register_sheet(valves: QuerySet[Valve]) -> Sheet:
    """One row for each valve, in the given order. Further protected items follow in numbered columns."""
    items = Equipment.objects.filter(removed=False, valve__in=valves.order_by().values("pk")).order_by()
    most = items.values("valve").annotate(count=Count("pk")).aggregate(most=Max("count"))["most"] or 1
    numbered = [item_column(name, number) for number in range(2, most + 1) for name in ITEM_COLUMNS]
    headers = [*COLUMNS[REGISTER], *numbered]
    return Sheet(SHEET_NAMES[REGISTER], headers, _register_rows(valves, headers), widths=_WIDTHS)


def _register_rows(valves: QuerySet[Valve], headers: list[str]) -> Iterator[list[object]]:
    own = [name for name in COLUMNS[REGISTER] if name not in ITEM_COLUMNS]
    rows = valves.values_list("pk", *(_VALVE_PATHS.get(name, name) for name in own))
    for batch in batches(rows.iterator()):
        items = defaultdict(list)
        stored = Equipment.objects.filter(removed=False, valve_id__in=[row[0] for row in batch])
        for pk, name, mawp, unit, damage, cases in stored.values_list("valve_id", "name", *ITEM_COLUMNS[1:]):
            label = name or ("" if mawp or damage or cases else UNNAMED_ITEM)
            items[pk].append((label, mawp, unit, damage, format_cases(cases)))
        for pk, *values in batch:
            row = dict(zip(own, values, strict=True))
            for number, item in enumerate(items[pk], 1):
                row.update(zip((item_column(name, number) for name in ITEM_COLUMNS), item, strict=True))
            yield [row.get(header) for header in headers]


def history_sheet(events: QuerySet[Event]) -> Sheet:
    """One row for each event that is not voided, in the given order, with the target and band it was judged by."""
    headers = list(COLUMNS[HISTORY])
    rows = events.filter(voided=False).values_list(*(_EVENT_PATHS.get(name, name) for name in headers))
    return Sheet(SHEET_NAMES[HISTORY], headers, rows.iterator(), widths=_WIDTHS)
