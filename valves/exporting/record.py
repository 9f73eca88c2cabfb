"""The register and the history as sheets, in the columns that loading reads."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Case, Count, F, Max, QuerySet, When
from django.db.models.expressions import Combinable
from django.db.models.functions import TruncDate

from valves.bulk import batches
from valves.choices import FieldOwner, Outcome, Result
from valves.demand_cases import format_cases
from valves.event_queries import tests_and_overhauls
from valves.importing.columns import (
    HISTORY,
    ITEM_COLUMNS,
    OWN_PREFIX,
    REGISTER,
    UNNAMED_ITEM,
    exported_columns,
    item_column,
)
from valves.importing.recognising.readings import FOR_INFORMATION, could_be_ours
from valves.kinds import PROOF_TEST_KINDS
from valves.models import Equipment, Event, OwnField, Valve
from valves.own_values import OwnValue, typed_value
from valves.same_day import came_after_overhaul
from valves.spreadsheets.tables import Sheet

SHEET_NAMES = {REGISTER: "Register", HISTORY: "Test history"}
_WIDTHS = {"tag": 22, "description": 40, "notes": 40, "demand_cases": 36, "valve_type": 18}
_VALVE_PATHS = {"site": "site__name", "unit": "unit__name"}
_EVENT_PATHS = {"tag": "valve__tag", "site": "valve__site__name", "event": "kind", "after_overhaul": "came_after"}
_LAST_TEST = ("last_test_date", "last_test_result")
#: No file can sign a test off, so these are only there to be read. The day is in UTC.
_SIGNATURE: dict[str, Combinable] = {
    f"{FOR_INFORMATION}recorded_by": F("recorded_by"),
    f"{FOR_INFORMATION}signed_off_by": F("signed_off_by"),
    f"{FOR_INFORMATION}signed_off_on": TruncDate("signed_off_at", tzinfo=datetime.UTC),
}


def register_sheet(valves: QuerySet[Valve]) -> Sheet:
    """One row for each valve, in the given order. Further protected items, and the site's own fields, follow."""
    listed = valves.order_by().values("pk")
    items = Equipment.objects.filter(removed=False, valve__in=listed).order_by()
    most = items.values("valve").annotate(count=Count("pk")).aggregate(most=Max("count"))["most"] or 1
    numbered = [item_column(name, number) for number in range(2, most + 1) for name in ITEM_COLUMNS]
    own = _OwnColumns(FieldOwner.VALVE, Valve.objects.filter(pk__in=listed).values("site"))
    ours = [*exported_columns(REGISTER), *numbered]
    return Sheet(SHEET_NAMES[REGISTER], [*ours, *own.headers], _register_rows(valves, ours, own), widths=_WIDTHS)


def _register_rows(valves: QuerySet[Valve], headers: list[str], own: "_OwnColumns") -> Iterator[list[object]]:
    names = [name for name in exported_columns(REGISTER) if name not in (*ITEM_COLUMNS, *_LAST_TEST)]
    rows = valves.values_list("pk", "site_id", "own_fields", *(_VALVE_PATHS.get(name, name) for name in names))
    for batch in batches(rows.iterator()):
        ids = [row[0] for row in batch]
        items, last_tests = defaultdict(list), _last_tests(ids)
        stored = Equipment.objects.filter(removed=False, valve_id__in=ids)
        for pk, name, mawp, unit, damage, cases, loss in stored.values_list("valve_id", "name", *ITEM_COLUMNS[1:]):
            label = name or ("" if mawp or damage or cases or loss is not None else UNNAMED_ITEM)
            items[pk].append((label, mawp, unit, damage, format_cases(cases), loss))
        for pk, site_id, own_values, *values in batch:
            row = dict(zip(names, values, strict=True))
            row.update(zip(_LAST_TEST, last_tests.get(pk, ()), strict=False))
            for number, item in enumerate(items[pk], 1):
                row.update(zip((item_column(name, number) for name in ITEM_COLUMNS), item, strict=True))
            yield [*map(row.get, headers), *own.cells(site_id, own_values)]


def _last_tests(valve_ids: list[int]) -> dict[int, tuple[datetime.date, str]]:
    """The date and the result. Any outcome but a pass is a fail, since a register has no room to say more."""
    tests = tests_and_overhauls().filter(valve_id__in=valve_ids, kind__in=PROOF_TEST_KINDS)
    found = {}
    for valve_id, day, outcome in tests.order_by("date").values_list("valve_id", "date", "outcome"):
        if outcome in ("", Outcome.NOT_TESTED):
            found[valve_id] = day, ""
        else:
            found[valve_id] = day, Result.PASS.value if outcome == Outcome.PASS else Result.FAIL.value
    return found


def history_sheet(events: QuerySet[Event]) -> Sheet:
    """One row for each event that is not voided, in the given order, with the target and band it was judged by."""
    events = events.filter(voided=False)
    own = _OwnColumns(FieldOwner.EVENT, events.order_by().values("valve__site"))
    ours = exported_columns(HISTORY)
    # A file keeps no order of entry, so it says outright where a test came after that day's overhaul.
    order = Case(When(came_after_overhaul(), then=True), default="after_overhaul")
    signature = _SIGNATURE if events.exclude(recorded_by="").exists() else {}
    rows = events.annotate(came_after=order).values_list(
        "valve__site", "own_fields", *(_EVENT_PATHS.get(name, name) for name in ours), *signature.values()
    )
    lines = ([*values, *own.cells(site_id, own_values)] for site_id, own_values, *values in rows.iterator())
    return Sheet(SHEET_NAMES[HISTORY], [*ours, *signature, *own.headers], lines, widths=_WIDTHS)


class _OwnColumns:
    """One column for each name that the sites' own fields go by."""

    def __init__(self, owner: FieldOwner, site_ids: QuerySet[Any, Any]) -> None:
        self.by_name: dict[str, dict[int, OwnField]] = defaultdict(dict)
        for field in OwnField.objects.filter(owner=owner, retired=False, site__in=site_ids):
            self.by_name[field.name.casefold()][field.site_id] = field
        names = [next(iter(fields.values())).name for fields in self.by_name.values()]
        self.headers = [OWN_PREFIX + name if could_be_ours(name) else name for name in names]

    def cells(self, site_id: int, values: dict[str, str]) -> Iterator[OwnValue | None]:
        for fields in self.by_name.values():
            field = fields.get(site_id)
            yield typed_value(field, values.get(field.key)) if field else None
