"""Which valves matter most: each one's expected loss at its interval in force, the greatest first."""

from typing import NamedTuple

import numpy as np

from analyses.risk.selecting import Named, Rows, Selected

TOP = 20
MOST_OF_THE_LOSS = 0.8


class RankedValve(NamedTuple):
    rank: int
    valve_id: int
    tag: str
    unit: str
    expected_loss_per_year: float
    failing_to_open_per_year: float
    #: None where the cost of a leak is not known.
    leaking_per_year: float | None
    share: float
    #: The share of this valve and all those above it.
    cumulative_share: float
    interval_months: int
    recommended_months: int
    needs_repair: bool
    driver: str
    #: Codes of `drivers.ASSUMED`.
    assumptions: list[str]


class NotRanked(NamedTuple):
    incomplete: int
    shutdown_valves: int
    out_of_service: int
    not_yet_assessed: int


class Ranking:
    def __init__(self, selected: Selected) -> None:
        self._figures = figures = selected.figures
        weighed, loss = np.flatnonzero(figures.weighed), figures.loss
        self._order = weighed[np.argsort(-loss[weighed], kind="stable")]
        self._loss = loss[self._order]
        self.ranked = weighed.size
        self.expected_loss_per_year = float(self._loss.sum())
        self.failing_to_open_per_year = float(np.nansum(figures.open_loss))
        self.without_leak_cost = int(np.isnan(figures.leak_loss[weighed]).sum())
        self.leaking_per_year = float(np.nansum(figures.leak_loss)) if self.without_leak_cost < self.ranked else None
        self._shares = self._loss / (self.expected_loss_per_year or 1)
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
        return RankedValve(
            rank=place + 1,
            valve_id=int(figures.valve_id[at]),
            tag=named.tag,
            unit=named.unit,
            expected_loss_per_year=float(self._loss[place]),
            failing_to_open_per_year=float(figures.open_loss[at]),
            leaking_per_year=None if np.isnan(leaking) else leaking,
            share=float(self._shares[place]),
            cumulative_share=float(self._cumulative[place]),
            interval_months=int(figures.months_in_force[at]),
            recommended_months=int(figures.recommended_months[at]),
            needs_repair=named.needs_repair,
            driver=figures.driver[at],
            assumptions=figures.assumed[at].split(),
        )
