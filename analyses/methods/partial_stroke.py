"""Partial stroke testing of shutdown valves (Beckman, 2009). The proof test is taken as perfect. Times are in years."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

USUAL_COVERAGE_LIMIT = 0.8
HIGHEST_SIL = 4


@dataclass(frozen=True)
class FinalElement:
    """A valve and its solenoid: their summed dangerous failure rate λ, and the share C that a stroke reveals."""

    failure_rate_per_year: float
    coverage: float

    @property
    def revealed_rate(self) -> float:
        return self.coverage * self.failure_rate_per_year

    @property
    def hidden_rate(self) -> float:
        return (1 - self.coverage) * self.failure_rate_per_year

    def pfd_avg(self, stroke_interval_years: float, proof_interval_years: float) -> float:
        """PFDavg = C·λ·T_stroke/2 + (1 − C)·λ·T_proof/2, at most 1."""
        return min(1.0, (self.revealed_rate * stroke_interval_years + self.hidden_rate * proof_interval_years) / 2)

    def longest_proof_interval_years(self, stroke_interval_years: float, target_pfd: float) -> float | None:
        """T_proof = (2·target − C·λ·T_stroke) / ((1 − C)·λ). None if no interval meets the target, ∞ if all do."""
        allowance = 2 * target_pfd - self.revealed_rate * stroke_interval_years
        if allowance <= 0:
            return None
        return allowance / self.hidden_rate if self.hidden_rate else math.inf

    def years_supported(self, strokes: Sequence[float], target_pfd: float) -> float:
        """When the average PFD since the proof test first passes the target, given only the strokes at these times.

        With s the last stroke before T and Q the sum of the squared gaps up to s, the average is
        (C·λ·(Q + (T − s)²) + (1 − C)·λ·T²) / 2T. Setting it to the target gives a quadratic in T.
        """
        if not self.failure_rate_per_year:
            return math.inf
        squared_gaps = 0.0
        for last, following in pairwise([0.0, *sorted(strokes), math.inf]):
            half_linear = self.revealed_rate * last + target_pfd
            constant = self.failure_rate_per_year * self.revealed_rate * (squared_gaps + last**2)
            years = (half_linear + math.sqrt(max(0.0, half_linear**2 - constant))) / self.failure_rate_per_year
            if years <= following:
                break
            squared_gaps += (following - last) ** 2
        return years

    def sawtooth(self, strokes: Sequence[float], until_years: float) -> list[tuple[float, float]]:
        """The corners of PFD(t) = C·λ·(t − last stroke) + (1 − C)·λ·t, from one proof test to the next."""
        corners = []
        for last, following in pairwise([0.0, *sorted(at for at in strokes if at < until_years), until_years]):
            peak = self.hidden_rate * following + self.revealed_rate * (following - last)
            corners += [(last, min(1.0, self.hidden_rate * last)), (following, min(1.0, peak))]
        return corners

    def average_pfd_so_far(self, strokes: Sequence[float], years: float) -> float:
        teeth = pairwise(self.sawtooth(strokes, years))
        return sum((end - start) * (low + high) / 2 for (start, low), (end, high) in teeth) / years


def meets(pfd_avg: float, target_pfd: float) -> bool:
    return pfd_avg <= target_pfd or math.isclose(pfd_avg, target_pfd)


def sil(pfd_avg: float) -> int:
    """SIL n covers 10^−(n+1) ≤ PFD < 10^−n; 0 is none. Rounding keeps a PFD of exactly 10^−n out of the better band."""
    return sum(round(pfd_avg, 14) < 1 / 10**level for level in range(1, HIGHEST_SIL + 1))
