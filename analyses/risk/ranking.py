"""Which valves matter most: each one's expected loss at its interval in force, the greatest first."""

from typing import NamedTuple

import numpy as np

from analyses.risk.selecting import Named, Rows, Selected

TOP = 20
MOST_OF_THE_LOSS = 0.8
#: What valves may be ranked by. Leaks often cost most, and would otherwise hide the valves that are dangerous.
PARTS = {"both": "Both kinds of loss", "failing_to_open": "Failing to open", "leaking": "Leaking"}


class RankedValve(NamedTuple):
    rank: int
    valve_id: int
    tag: str
    unit: str
    expected_loss_per_year: float
    failing_to_open_per_year: float
    #: None where the cost of a leak is not known.
    leaking_per_year: float | None
    #: Of the loss that the valves are ranked by.
    share: float
    #: The share of this valve and all those above it.
    cumulative_share: float
    interval_months: int
    recommended_months: int
    needs_repair: bool
    #: Of the part that the valves are ranked by, or else of its larger part.
    driver: str
    #: Codes of `drivers.ASSUMED`.
    assumptions: list[str]


class NotRanked(NamedTuple):
    incomplete: int
    shutdown_valves: int
    out_of_service: int
    not_yet_assessed: int


class Ranking:
    def __init__(self, selected: Selected, by: str = "both") -> None:
        self._figures = figures = selected.figures
        self._by, self._loss = by, figures.loss
        part = {"both": self._loss, "failing_to_open": figures.open_loss, "leaking": figures.leak_loss}[by]
        known = np.flatnonzero(~np.isnan(part))
        self._order = known[np.argsort(-part[known], kind="stable")]
        self.ranked, self.ranked_loss_per_year = known.size, float(part[known].sum())
        self.expected_loss_per_year = float(np.nansum(self._loss))
        self.failing_to_open_per_year = float(np.nansum(figures.open_loss))
        self.without_leak_cost = int(np.isnan(figures.leak_loss[figures.weighed]).sum())
        self.leaking_per_year = None if np.isnan(figures.leak_loss).all() else float(np.nansum(figures.leak_loss))
        self._shares = part[self._order] / (self.ranked_loss_per_year or 1)
        self._cumulative = np.minimum(np.cumsum(self._shares), 1)
        self.not_ranked = NotRanked(
            incomplete=int((~figures.weighed & ~figures.is_shutdown).sum()),
            shutdown_valves=int(figures.is_shutdown.sum()),
            out_of_service=selected.out_of_service,
            not_yet_assessed=selected.not_yet_assessed,
        )
        self.rows = Rows(figures, self._order, self._row)

    @property
    def valves_with_most_of_the_loss(self) -> int:
        """The fewest that together carry `MOST_OF_THE_LOSS`."""
        return min(int(np.searchsorted(self._cumulative, MOST_OF_THE_LOSS)) + 1, self.ranked)

    def _row(self, place: int, named: Named) -> RankedValve:
        figures, at = self._figures, self._order[place]
        leaking = float(figures.leak_loss[at])
        if self._by == "leaking" or (self._by == "both" and leaking > figures.open_loss[at]):
            driver, assumed = figures.leak_driver[at], figures.leak_assumed[at]
        else:
            driver, assumed = figures.open_driver[at], figures.open_assumed[at]
        return RankedValve(
            rank=place + 1,
            valve_id=int(figures.valve_id[at]),
            tag=named.tag,
            unit=named.unit,
            expected_loss_per_year=float(self._loss[at]),
            failing_to_open_per_year=float(figures.open_loss[at]),
            leaking_per_year=None if np.isnan(leaking) else leaking,
            share=float(self._shares[place]),
            cumulative_share=float(self._cumulative[place]),
            interval_months=int(figures.months_in_force[at]),
            recommended_months=int(figures.recommended_months[at]),
            needs_repair=named.needs_repair,
            driver=driver,
            assumptions=assumed.split(),
        )
