"""Dataclass fields that carry their own label, unit, range and origin, so that forms and checks are generated."""

from dataclasses import field
from typing import Literal

Origin = Literal["paper", "581", "ours"]


def parameter(default: float, label: str, unit: str, low: float, high: float, origin: Origin = "paper") -> float:
    """A field that may lie anywhere from `low` to `high`, both included."""
    return field(default=default, metadata={"label": label, "unit": unit, "low": low, "high": high, "origin": origin})


def probability(default: float, label: str, origin: Origin = "paper") -> float:
    return parameter(default, label, "", 0.0, 1.0, origin)
