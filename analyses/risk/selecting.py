"""The figures of the valves that a filter names."""

from collections.abc import Callable, Collection, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from django.db.models import QuerySet

from analyses.methods.arrays import Ints
from analyses.risk.figures import Figures
from valves.bulk import BATCH_SIZE, rows_with
from valves.choices import ServiceStatus
from valves.models import Valve

Row = TypeVar("Row")


class Selected(NamedTuple):
    figures: Figures
    # Those that have no figures.
    out_of_service: int
    not_yet_assessed: int


class Named(NamedTuple):
    tag: str
    unit: str
    needs_repair: bool


def select(figures: Figures, valves: QuerySet[Valve]) -> Selected:
    """Retired valves are left out, and not counted."""
    ids = valves.order_by().values_list("pk", flat=True)
    in_service = np.fromiter(ids.filter(status=ServiceStatus.IN_SERVICE), np.int64)
    chosen = figures.of(in_service)
    out_of_service = ids.filter(status=ServiceStatus.OUT_OF_SERVICE).count()
    return Selected(chosen, out_of_service, in_service.size - chosen.valve_id.size)


def names_of(valve_ids: Collection[int]) -> dict[int, Named]:
    rows = rows_with(Valve.objects.order_by(), "pk", valve_ids, "pk", "tag", "unit__name", "standing__needs_repair")
    return {row["pk"]: Named(row["tag"], row["unit__name"] or "", row["standing__needs_repair"]) for row in rows}


class Rows(Generic[Row]):
    """A list for a paginator or an export, whose rows are made only as they are asked for.

    `order` holds positions in the figures, and `row_at` is given a place in that order and the valve's name.
    """

    def __init__(self, figures: Figures, order: Ints, row_at: Callable[[int, Named], Row]) -> None:
        self._valve_ids, self._row_at = figures.valve_id[order], row_at

    def __len__(self) -> int:
        return self._valve_ids.size

    def __getitem__(self, places: slice) -> list[Row]:
        ids = self._valve_ids[places].tolist()
        names = names_of(ids)
        return [self._row_at(place, names[pk]) for place, pk in zip(range(len(self))[places], ids, strict=True)]

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), BATCH_SIZE):
            yield from self[start : start + BATCH_SIZE]


def whole_or_none(months: float) -> int | None:
    return None if np.isnan(months) else int(months)
