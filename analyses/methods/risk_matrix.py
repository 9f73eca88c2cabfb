"""The operational risk matrix (Cană and Diniță, 2025): score = severity × probability, each from 1 to 10."""

from dataclasses import dataclass

SCALE = range(1, 11)
SEVERITY_LABELS = {1: "Minor", 3: "Moderate", 5: "Significant", 7: "Major", 10: "Critical"}
PROBABILITY_LABELS = {1: "Very unlikely", 3: "Unlikely", 5: "Probable", 7: "Very probable", 10: "Almost certain"}
HIGHEST_SCORE = {"low": 20, "moderate": 40, "high": 100}
RESPONSES = {"low": "Acceptable: keep watching it", "moderate": "Plan corrective action", "high": "Act now"}


@dataclass(frozen=True)
class PublishedMode:
    name: str
    severity: int
    probability: int
    measures: tuple[str, ...]


PUBLISHED_MODES = {
    "blockage": PublishedMode("Blockage", 10, 7, ("Inspect periodically", "Filter the fluid")),
    "leak": PublishedMode("Leak", 7, 6, ("Replace seals", "Check seat tightness")),
    "premature_opening": PublishedMode("Premature opening", 5, 3, ("Reset periodically", "Replace springs")),
    "corrosion": PublishedMode("Corrosion", 8, 4, ("Use materials that resist corrosion",)),
}


def score(severity: int, probability: int) -> int:
    return severity * probability


def level(risk_score: int) -> str:
    return next(name for name, highest in HIGHEST_SCORE.items() if risk_score <= highest)


def scale_label(labels: dict[int, str], value: int) -> str:
    """The scale's word for a value, or the two words that it lies between."""
    if value in labels:
        return labels[value]
    below, above = max(step for step in labels if step < value), min(step for step in labels if step > value)
    return f"{labels[below]} to {labels[above].lower()}"
