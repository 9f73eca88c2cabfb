"""What a list from SAP or Maximo says, whatever its layout."""

import datetime
from typing import NamedTuple

import orjson
from django.db import models


class State(models.TextChoices):
    OPEN = "open", "Still to be done"
    DONE = "done", "Completed"
    CANCELLED = "cancelled", "Cancelled, skipped or inactive"


class Kind(models.TextChoices):
    """What a list is of decides what its silence about a valve means, and which earlier list it replaces."""

    PLANS = "plans", "Plans"
    ORDERS = "orders", "Orders"
    PAST_ORDERS = "past_orders", "Past orders"
    ITEMS = "items", "Plan items, with no dates"


class ListRow(NamedTuple):
    """One order, one call of a plan, or one plan."""

    external_id: str
    plan_id: str
    #: Its functional location, or whatever else may be the valve's tag.
    places: tuple[str, ...]
    order: str
    state: str
    #: When it is scheduled or, once done, when it was completed.
    date: datetime.date | None
    #: For one that is done: when it began, or was to begin.
    started: datetime.date | None
    interval_months: int | None
    description: str

    @property
    def item(self) -> str:
        """What the work is on. Empty where the row names only a plan."""
        return self.external_id or next(iter(self.places), "")


class Listing(NamedTuple):
    kind: str
    rows: list[ListRow]
    #: It covers only part of the plant, so a valve that it leaves out is not missing.
    partial: bool = False


def rows_as_json(rows: list[ListRow]) -> bytes:
    return orjson.dumps(list(map(tuple, rows)))


def rows_from_json(text: bytes) -> list[ListRow]:
    rows = []
    for external_id, plan_id, places, order, state, date, started, months, description in orjson.loads(text):
        rows.append(
            ListRow(external_id, plan_id, tuple(places), order, state, _day(date), _day(started), months, description)
        )
    return rows


def _day(text: str | None) -> datetime.date | None:
    return datetime.date.fromisoformat(text) if text else None
